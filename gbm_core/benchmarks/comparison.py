"""The least-squares baseline on an experiment's potential, and the paper's Table 2 for the pair."""

import time
from collections.abc import Callable

from ..baseline import LSQResult, table_two
from ..experiment import Experiment
from ..export import Cell
from ..paper import reconstruct

METRICS = (
    "inputs",
    "iterations",
    "time (s)",
    "L² error of q",
    "RMSE of λ, DD",
    "RMSE of λ, DN",
    "largest misfit of λ",
    "final F",
    "relative L² of V",
    "shape error of V",
)


def why_no_baseline(experiment: Experiment) -> str:
    """Empty where the baseline can run."""
    return experiment.why_not("lsq")


def run_baseline(
    experiment: Experiment, progress: Callable[[LSQResult], None] | None = None
) -> LSQResult:
    """`Experiment.baseline`, with each iteration's fit passed to `progress`."""
    return experiment.answer("lsq", lambda _, so_far: progress(so_far) if progress else None)


def lsq_column(experiment: Experiment, fit: LSQResult) -> list[Cell]:
    """The `METRICS` of a finished baseline."""
    costs = [fit.spectra.both.size, fit.iterations, fit.seconds]
    return _column(experiment, fit, fit.potential_at, costs, float(fit.history[-1]))


def gbm_column(experiment: Experiment, fit: LSQResult) -> list[Cell]:
    """The `METRICS` of the paper's method, in the box of `fit`."""
    started = time.perf_counter()
    result = reconstruct(experiment.levels, experiment.settings)
    if result.failure:
        return [None] * len(METRICS)
    costs = [len(result.ladder.states), None, time.perf_counter() - started]
    return _column(experiment, fit, result.curves.potential, costs, None)


def _column(
    experiment: Experiment, fit: LSQResult, curve: Callable, costs: list, objective: Cell
) -> list[Cell]:
    assert experiment.potential
    in_box = table_two(curve, experiment.potential, fit.spectra, experiment.lsq)
    return [
        *costs,
        *in_box,
        objective,
        *(experiment.score_of(curve, experiment.box) or (None, None)),
    ]
