"""From levels to the best solution: which descents are made, and on which of the levels."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ...arrays import Array
from ...errors import ReconstructionError
from ...levels import Levels
from ..data import STAGE, Data
from ..preparing import prepare
from ..starts.molecule import quasi_bound
from ..starts.trials import first_trials
from ..work import Work
from .descent import descend
from .exact import sharpened
from .outliers import FEWEST
from .sampling import joined, refined, sample
from .slips import find_slips
from .solution import Solution
from .suspects import MOST_TYPOS, without_suspects

#: Starts are matched to this many levels, and a large set is first fitted by a sample as large.
_SAMPLE = 64
#: A model error below this share of the span is not worth another start.
_NEGLIGIBLE = 1e-5
_MOST_STARTS = 2
#: The looseness for a start that meets the levels already.
_NEAR = 1e-3


def best_solution(levels: Levels, keep_all: bool, work: Work) -> Solution:
    if keep_all:
        solution = _solve(replace(prepare(levels), robust=False), work)
    else:
        solution = _solve(without_suspects(levels), work)
        # A mistyped level at either end has set the scale and misled the start.
        data = solution.data
        if data.aside.sum() <= MOST_TYPOS and np.ptp(data.energy[data.counted_ends]) < 0.8:
            again = _solve(prepare(levels, data.position[data.aside]), work)
            solution = again if again.converged else solution
    slips = find_slips(levels, solution, partial(_solve, work=work), work)
    return replace(sharpened(solution, work), slips=slips)


def no_curve() -> ReconstructionError:
    return ReconstructionError(
        STAGE,
        "No trial potential came near these levels.",
        "Check their quantum numbers and energies, or fit the lowest few alone.",
    )


def _solve(data: Data, work: Work) -> Solution:
    """The first way that does not fail, or else the first that leads anywhere."""
    found: list[Solution] = []
    for parts in _ways(data):
        try:
            found.append(_grown(data, parts, work))
        except ReconstructionError:  # that a part has no start says nothing against the whole
            if not found:
                raise
        if not found[-1].failed or work.is_spent:
            break
    return max(found, key=lambda solution: (not solution.failed, solution.converged))


def _ways(data: Data) -> Iterator[list[Array]]:
    """Each is a list of rows: those that find a curve, and any that join it before the rest."""
    counted = np.flatnonzero(~data.aside)
    # A rough curve would lose the states behind a barrier.
    if FEWEST <= len(bound := counted[~quasi_bound(data.only(counted))]) < len(counted):
        yield [sample(data, bound, _SAMPLE)]
    yield [np.arange(len(data)) if len(data) <= 1.25 * _SAMPLE else sample(data, counted, _SAMPLE)]
    # No start may come near a long series, but one comes near its lowest levels.
    if len(counted) >= 2 * FEWEST:
        rising = counted[np.argsort(data.energy[data.counted_ends].max(axis=1), kind="stable")]
        counts = np.maximum(len(rising) // np.array([8, 4, 2, 1]), FEWEST)
        yield [sample(data, np.sort(rising[:count]), _SAMPLE) for count in counts]


def _grown(data: Data, parts: list[Array], work: Work) -> Solution:
    rows, *later = parts
    known = _from_starts(data.only(rows), work)
    for more in later:
        known, rows = joined(known, rows, more, data, work)
    return refined(known, rows, data, work)


def _from_starts(data: Data, work: Work) -> Solution:
    """Descend from the best start, and from the next unless that meets the measurements."""
    found: list[Solution] = []
    for trial, looseness in islice(first_trials(data, work), _MOST_STARTS):
        if looseness > 1 and any(each.converged for each in found):
            break
        with suppress(np.linalg.LinAlgError):
            found.append(descend(data, trial, looseness, work))
            if _is_final(found[-1]) or work.is_spent:
                break
    if data.threshold is not None and not (any(each.converged for each in found) or work.is_spent):
        # A start that knows nothing of the threshold may have put levels above it.
        free = _from_starts(replace(data, threshold=None), work)
        guard = free.trial.guard._replace(threshold=data.threshold)
        trial = free.trial.moved(free.trial.smooth, guard, work)
        found.append(descend(data, trial, max(free.looseness, _NEAR), work))
    if not found:
        raise no_curve()
    return max(found, key=lambda solution: (solution.converged, solution.log_evidence))


def _is_final(solution: Solution) -> bool:
    """What is left of a molecule's misfit is in the data, and no other start would do better."""
    is_met = solution.model_error < np.median(solution.data.sigma) + _NEGLIGIBLE
    return not solution.failed and bool(is_met or solution.data.electron)
