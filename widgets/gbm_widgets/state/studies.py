"""Work in the background that is no method's answer. Each gives plain data."""

from typing import NamedTuple

from gbm_core import Experiment, bootstrap
from gbm_core.benchmarks import Curves, error_curves
from gbm_core.experiment import METHODS, Report, Task
from gbm_core.paper import MAX_ORDER, Bands, Orders, rising_orders
from gbm_core.scoring import Score


class Raised(NamedTuple):
    """One pair of orders: the rounding, and the errors in doubles and in extended precision."""

    orders: Orders
    rounding: float
    double: Score | None
    precise: Score | None


def _bands(run: Experiment, report: Report) -> Bands:
    return bootstrap(run.result, seed=run.seed, progress=report)


def _rising(run: Experiment, report: Report) -> tuple[Raised, ...]:
    found: tuple[Raised, ...] = ()
    for result in rising_orders(run.result):
        assert result.rounding and result.settings.pade
        scores = (run.score_of(curves.potential) for curves in (result.curves, result.precise))
        found += (Raised(result.settings.pade, result.rounding.shape, *scores),)
        report(result.settings.pade[1] / MAX_ORDER, found)
    return found


def _slow_curves(run: Experiment, report: Report) -> Curves:
    others = sorted(METHODS.keys() - {"gbm"}, reverse=True)  # the fit is the slowest
    return error_curves(run, others, report)


def _curves(run: Experiment, report: Report) -> Curves:
    """The paper's settings change its own curve only, so the slow ones are a task apart."""
    quick = error_curves(run, ["gbm"], lambda *_: report(0.0))
    return quick | run.compute(_SLOW, lambda share, slow: report(share, quick | slow))


BANDS = Task("the noise bands", lambda run: (run.inputs("gbm"), run.seed), _bands)
PRECISE = Task(
    "extended precision",
    lambda run: run.inputs("gbm"),
    lambda run, report: run.result.measure_rounding(report),
)
ORDERS = Task("rounding at rising orders", lambda run: run.inputs("gbm"), _rising)
INPUTS = Task("error against inputs", lambda run: (run.inputs("lsq"), run.settings), _curves)
STUDIES = BANDS, PRECISE, ORDERS, INPUTS
_SLOW = Task("the slow methods' errors", lambda run: run.inputs("lsq"), _slow_curves)
