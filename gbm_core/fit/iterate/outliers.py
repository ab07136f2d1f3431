"""Find the measurements that no potential reconciles with the others."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..bayes.evidence import Hypothesis, Linearised
from ..bayes.survey import survey
from ..data import Data
from ..forward.trial import Trial

Pose = Callable[[Data], Linearised]
"""Gives the linear problem of other data at the same trial."""

#: Fewer measurements cannot outvote one of their number.
FEWEST = 8
MOST_SHARE = 0.12
#: A measurement is suspected beyond this many standard deviations of what the others predict.
_SUSPECT = 3.0
#: ln of the odds against any one measurement being mistyped, high enough that a step in V, which
#: also sets single levels apart, is not taken for one.
_LOG_ODDS = 9.0
_MOST_TRIES = 2
#: One that the others predict to this many standard deviations is taken back.
CLEARED = 5.0
#: A miss below this share of the spacing does the curve no harm, and is physics more often than
#: not.
_TINY = 2e-5
#: A state as wide as this share of the spacing slips over its barrier when the curve moves.
_BROAD = 1e-4


def blurred(data: Data, trial: Trial) -> Array:
    """The measurements whose states the curve does not hold, or not to their uncertainty."""
    sharpest = np.minimum(data.sigma[:, None], _BROAD * trial.spacing[data.ends])
    return np.logical_or.reduce(trial.widths[data.ends] > sharpest, axis=1)


def taken_back(
    data: Data, problem: Linearised, pose: Pose, trial: Trial
) -> tuple[Data, Linearised]:
    """With what was set aside and now fits. Under much slack a typo would fit too."""
    if data.aside.any() and (cleared := ~blurred(data, trial) & _cleared(data, problem)).any():
        data, seeds = replace(data, aside=data.aside & ~cleared), problem.ranking()[:4]
        survey(problem := pose(data), seeds, 0)
    return data, problem


def set_aside(
    data: Data, problem: Linearised, pose: Pose, witness: Hypothesis, trial: Trial
) -> tuple[Data, Linearised]:
    """Without the measurements whose loss raises the evidence enough.

    `witness` is a hypothesis from before the outliers came into view, since the best one may have
    bent to them.
    """
    if data.independent < FEWEST or not data.robust:
        return data, problem
    seeds = problem.ranking()[:4]
    spacing, lost = data.at_first_end(trial.spacing), blurred(data, trial)
    room = int(MOST_SHARE * len(data)) + 1 + np.sum(lost & data.aside)
    # One typo can hide another behind a model error, so a step that gains too little is not final.
    fewer, rival, tries = data, problem, 0
    while fewer.aside.sum() < room and tries < _MOST_TRIES:
        best = rival.best
        judge = best if best.error or witness not in rival.scores else witness
        suspects = _suspects(fewer, rival, judge, spacing)[: room - fewer.aside.sum()]
        if not len(suspects):
            break
        fewer = replace(fewer, aside=fewer.aside | np.isin(np.arange(len(data)), suspects))
        survey(rival := pose(fewer), [*seeds, witness], 0)
        gain = rival.log_odds[rival.best] - problem.log_odds[problem.best]
        tries += 1
        if gain > _LOG_ODDS * np.sum(fewer.aside & ~data.aside):
            data, problem, tries = fewer, rival, 0
    return data, problem


def _suspects(data: Data, problem: Linearised, judge: Hypothesis, spacing: Array) -> Array:
    """The measurement furthest from what the others predict, and any that stand out with it."""
    off, sigma = _off_the_others(problem, judge)
    surprise = np.where(data.aside | (off < _TINY * spacing), 0, off / sigma)
    worst = np.argsort(-surprise)
    if surprise[worst[0]] < min(_SUSPECT, np.sqrt(len(data)) / 2):
        return worst[:0]
    far_out = surprise > max(surprise[worst[0]] / 2, 10 * np.median(off / sigma))
    return worst[: max(1, far_out.sum())]


def _predicted(problem: Linearised, hypothesis: Hypothesis) -> tuple[Array, Array]:
    """What is left of each measurement, and the rows of a factor of its fitted covariance."""
    basis, coefficients, _ = problem.condition(hypothesis, *problem.likeliest(hypothesis))
    response = problem.measurements[:, :-1] @ basis
    left = problem.measurements[:, -1] - response @ coefficients.mean
    return left, response @ coefficients.factor


def _off_the_others(problem: Linearised, hypothesis: Hypothesis) -> tuple[Array, Array]:
    """How far each measurement lies from what all the others predict, and how far it may."""
    noise, error = problem.noise, hypothesis.error
    left, factor = (noise.solve(error, rows) for rows in _predicted(problem, hypothesis))
    own = noise.precision(error)
    precision = np.maximum(own - np.vecdot(factor, factor), 1e-10 * own)
    return np.abs(left) / precision, precision**-0.5


def _cleared(data: Data, problem: Linearised) -> Array:
    best = problem.best
    # What is aside has next to no weight, so this leaves its miss once the unknowns are fitted.
    variance = problem.noise.size(best.error) ** 2
    left, factor = (
        (problem.noise.solve(best.error, rows).T * variance).T for rows in _predicted(problem, best)
    )
    usual = replace(problem.noise, sigma=data.sigma).size(best.error)
    return data.aside & (np.abs(left) < CLEARED * np.hypot(usual, np.linalg.norm(factor, axis=1)))
