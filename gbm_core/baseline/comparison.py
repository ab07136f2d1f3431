"""The least-squares baseline on an experiment's potential, and the paper's Table 2 for the pair."""

import time
from collections.abc import Callable

from ..errors import InputError
from ..experiment import Experiment
from ..export.table import Cell
from ..pipeline import reconstruct
from .lsq import LSQResult, box_spectra, least_squares, table_two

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
    if not experiment.potential:
        return (
            "Least squares needs two spectra of the true potential between artificial walls, and "
            "measured levels have none. Choose a model, or use the spectral fit."
        )
    return "" if experiment.spectrum else str(experiment.result.failure)


def run_baseline(
    experiment: Experiment, progress: Callable[[LSQResult], None] | None = None
) -> LSQResult:
    if not (experiment.potential and experiment.lsq_box):
        raise InputError(why_no_baseline(experiment))
    spectra = box_spectra(experiment.potential, experiment.lsq_box, experiment.lsq)
    return least_squares(spectra, experiment.lsq, progress)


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
    return [*costs, *in_box, objective, *(experiment.score_of(curve) or (None, None))]
