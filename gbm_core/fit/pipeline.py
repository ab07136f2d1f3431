"""The whole way from levels to a potential with its band."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import ReconstructionError
from ..levels import Levels, require_levels
from .data import within_limits
from .following import MOST_FOLLOWED, Anchor, step_towards
from .forward.trial import Trial
from .iterate.solution import Solution
from .iterate.solving import best_solution, no_curve
from .output.report import report
from .output.result import Fit
from .work import Work


def fit_levels(
    levels: Levels, *, progress: Callable[[float], None] | None = None, keep_all: bool = False
) -> Fit:
    """Find a smooth V(r) whose levels are `levels`, with a 95% band and predictions.

    >>> bohr = Levels({(n, l): -0.5 / (n + l + 1) ** 2 for n in range(3) for l in range(3)})
    >>> round(float(fit_levels(bohr).potential_at(2.0)), 6)
    -0.5

    Any set of two or more (n_r, l) will do, in any units. A level without an uncertainty is known
    to its last digit. Those that the others contradict become `outliers`, unless `keep_all` is set.
    `progress` is called often with the fraction done, and may raise `Cancelled`.
    Raises `ReconstructionError` where no curve can be given.
    """
    require_levels(levels)
    work = Work(len(levels.states), progress)
    with np.errstate(all="ignore"), _explained():
        solution = best_solution(levels.only(filter(within_limits, levels.states)), keep_all, work)
        fit = report(levels, solution, work)
    if progress:
        progress(1.0)
    return _followable(fit, solution)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except np.linalg.LinAlgError:
        raise no_curve() from None


def _followable(fit: Fit, solution: Solution) -> Fit:
    if len(solution.data.states) > MOST_FOLLOWED:
        return fit
    return replace(
        fit, _follow=partial(_follow, Anchor(solution, fit._curve.band), solution.trial, fit.levels)
    )


def _follow(anchor: Anchor, trial: Trial, before: Levels, levels: Levels) -> Fit | None:
    require_levels(levels)
    states = levels.states
    if (
        (levels.units, levels.threshold) != (before.units, before.threshold)
        or len(states) > MOST_FOLLOWED
        or not all(map(within_limits, states))
    ):
        return None
    try:
        with np.errstate(all="ignore"):
            if not (solution := step_towards(anchor, trial, levels)):
                return None
            fit = report(levels, solution, Work(), kept=anchor.band)
    except (ReconstructionError, np.linalg.LinAlgError):
        return None
    return replace(fit, _follow=partial(_follow, anchor, solution.trial, levels))
