"""Background work that is no method's answer: extended precision, and error against inputs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from gbm_core.benchmarks import Curves, error_curves
from gbm_core.experiment import METHODS, Experiment
from gbm_core.paper import MAX_ORDER, rising_orders

from ..plots import errors
from ..plots.errors import Raised
from ..plots.spec import Plot
from ..state.jobs import Job, Report, Run


class Study(Job[Any]):
    """A job that knows its work, and what of an experiment that work depends on."""

    def __init__(
        self, key: Callable[[Experiment], object], work: Callable[[Experiment, Report], Any]
    ) -> None:
        super().__init__()
        self.key, self._work = key, work

    def restart(self, experiment: Experiment) -> Run[Any]:
        return self.start(self.key(experiment), partial(self._work, experiment))

    def ensure(self, experiment: Experiment) -> Run[Any]:
        return self.of(self.key(experiment)) or self.restart(experiment)


class Studies:
    """`precise` redoes the result with the settings' digits, and `orders` does so at rising
    orders. `inputs` draws each method's error against the number of its inputs."""

    def __init__(self) -> None:
        self.precise = Study(lambda run: run.inputs("gbm"), lambda run, _: run.result.rounding)
        self.orders = Study(lambda run: run.inputs("gbm"), _rising)
        self.inputs = Study(lambda run: (run.inputs("lsq"), run.settings), self._curves)
        self.jobs = self.precise, self.orders, self.inputs
        self._slow: tuple[object, Curves] = None, {}

    def drop_unless(self, experiment: Experiment) -> None:
        for study in self.jobs:
            study.drop_unless(study.key(experiment))

    def figures(self, experiment: Experiment) -> dict[str, Callable[[], Plot]]:
        """Those that are finished, by the names of their files."""
        found: dict[str, Callable[[], Plot]] = {}
        if curves := self.inputs.result(self.inputs.key(experiment)):
            found["error-against-inputs"] = partial(errors.against_inputs, curves)
        if raised := self.orders.result(self.orders.key(experiment)):
            found["rounding"] = partial(errors.against_orders, raised, experiment.settings.digits)
        return found

    def _curves(self, experiment: Experiment, report: Report) -> Curves:
        """The paper's settings change its own curve only, so the slow ones are kept."""
        quick, (key, slow) = error_curves(experiment, ["gbm"]), self._slow
        if key != experiment.inputs("lsq"):
            others = sorted(METHODS.keys() - {"gbm"}, reverse=True)  # the fit is the slowest
            slow = error_curves(experiment, others, lambda share, new: report(share, quick | new))
            self._slow = experiment.inputs("lsq"), slow
        return quick | slow


def _rising(experiment: Experiment, report: Report) -> tuple[Raised, ...]:
    found: tuple[Raised, ...] = ()
    for result in rising_orders(experiment.result):
        assert result.rounding and result.settings.pade
        scores = (experiment.score_of(c.potential) for c in (result.curves, result.precise))
        found += (Raised(result.settings.pade, result.rounding.shape, *scores),)
        report(result.settings.pade[1] / MAX_ORDER, found)
    return found
