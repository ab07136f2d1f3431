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
from ..bayes.linearise import linearise, misfit, noise_for
from ..bayes.survey import FIRST_SEEDS, survey
from ..data import STAGE, Data
from ..forward.guard import Guard
from ..forward.spectrum import Tick
from ..forward.trial import Trial
from ..preparing import prepare
from ..starts.molecule import quasi_bound
from ..starts.start import Start, starts
from .descent import descend
from .outliers import FEWEST, out_of_order
from .sampling import refined, sample
from .slips import find_slips
from .solution import Solution

#: Starts are matched to this many levels, and a large set is first fitted by a sample as large.
_SAMPLE = 64
#: Two descents whose log evidence differs by less have found the same curve.
_SAME = 5
#: A model error below this share of the span is not worth another start.
_NEGLIGIBLE = 1e-5
_MOST_STARTS = 2
#: A start that needs more looseness than this, or leaves a level unbound, waits for the others.
_ASTRAY = 0.1
#: The looseness for a start that meets the levels already.
_NEAR = 1e-3


def best_solution(levels: Levels, keep_all: bool, tick: Tick) -> Solution:
    if keep_all:
        solution = _solve(replace(prepare(levels), robust=False), tick)
    else:
        solution = _solve(prepare(levels, out_of_order(levels)), tick)
        # A mistyped level at either end has set the scale and misled the start.
        data = solution.data
        if np.ptp(data.energy[data.ends[~data.aside]]) < 0.8:
            solution = _solve(prepare(levels, data.position[data.aside]), tick)
    slips = find_slips(levels, solution, partial(_solve, tick=tick), tick)
    return replace(_sharpened(solution, tick), slips=slips)


def _sharpened(solution: Solution, tick: Tick) -> Solution:
    """Where short values such as 1.5 and 2.5 prove to be exact, the curve meets them exactly.

    By chance, rounded levels raise the evidence by a factor F once in F times at most.
    """
    data, trial, seeds = solution.data, solution.trial, solution.seeds
    if not solution.converged or data.rounding.max() < _NEGLIGIBLE:
        return solution

    def best(data: Data) -> tuple[float, float]:
        """The highest log evidence, and the model error that goes with it."""
        problem = linearise(data, trial, solution.prior, noise_for(data, trial, 0), tick)
        survey(problem, seeds, 0)
        return problem.log_odds[problem.best], problem.best.error

    evidence, error = best(replace(data, rounding=data.rounding / 30))
    if evidence < best(data)[0] + _SAME or error > np.median(data.sigma) / 3:
        return solution
    looseness = float(np.max(data.rounding / trial.spacing[data.ends[:, 0]])) / 10
    sharp = replace(data, rounding=0 * data.rounding, robust=False)
    exact = descend(sharp, trial, min(looseness, 0.01), tick, FIRST_SEEDS + seeds)
    if not exact.converged or exact.log_evidence < solution.log_evidence + 2 * _SAME:
        return solution
    return replace(solution, trial=exact.trial, prior=exact.prior, taken_as_exact=True)


def no_curve() -> ReconstructionError:
    return ReconstructionError(
        STAGE,
        "No trial potential came near these levels.",
        "Check their quantum numbers and energies, or fit the lowest few alone.",
    )


def _solve(data: Data, tick: Tick) -> Solution:
    """States behind a barrier, which a rough curve would lose, join the fit last if they can."""
    counted, frail = np.flatnonzero(~data.aside), np.zeros(len(data), bool)
    frail[counted] = quasi_bound(data.only(counted))
    if frail.any() and np.sum(~frail) >= FEWEST:
        rows = np.flatnonzero(~data.aside & ~frail)
        if (solution := _from_sample(data, rows, tick)).converged:
            return solution
    if len(data) <= 1.25 * _SAMPLE:
        return _from_starts(data, tick)
    return _from_sample(data, counted, tick)


def _from_sample(data: Data, rows: Array, tick: Tick) -> Solution:
    rows = sample(data, rows, _SAMPLE)
    return refined(_from_starts(data.only(rows), tick), rows, data, tick)


def _from_starts(data: Data, tick: Tick) -> Solution:
    """Descend from the best start, and from the next unless that meets the measurements."""
    found: list[Solution] = []
    for trial, looseness in islice(_first_trials(data, tick), _MOST_STARTS):
        reached = [each.looseness for each in found if each.converged]
        if reached and looseness > 1:
            break
        with suppress(np.linalg.LinAlgError):
            found.append(descend(data, trial, looseness, tick, rival_stall=min(reached, default=0)))
            if _is_final(found[-1]):
                break
    if data.threshold is not None and not any(each.converged for each in found):
        # A start that knows nothing of the threshold may have put levels above it.
        free = _from_starts(replace(data, threshold=None), tick)
        guard = free.trial.guard._replace(threshold=data.threshold)
        trial = free.trial.moved(free.trial.smooth, guard, tick)
        found.append(descend(data, trial, max(free.looseness, _NEAR), tick))
    if not found:
        raise no_curve()
    return max(found, key=lambda solution: (solution.converged, solution.log_evidence))


def _is_final(solution: Solution) -> bool:
    """What is left of a molecule's misfit is in the data, and no other start would do better."""
    is_met = solution.model_error < np.median(solution.data.sigma) + _NEGLIGIBLE
    return not solution.failed and bool(is_met or solution.data.electron)


def _first_trials(data: Data, tick: Tick) -> Iterator[tuple[Trial, float]]:
    """Each start with its true levels, and the looseness at which its descent begins."""
    astray, counted = [], data.ends[~data.aside]
    for start in starts(data.counted(), tick):
        with suppress(np.linalg.LinAlgError):
            trial = _levelled(data, _holding(data, start, tick), tick)
            missed = np.abs(misfit(data, trial)) / trial.spacing[data.ends[:, 0]]
            looseness = max(start.looseness, 0.3 * float(np.quantile(missed[~data.aside], 0.8)))
            if looseness < _ASTRAY and trial.holds(counted):
                yield trial, looseness
            elif looseness < np.inf:
                astray.append((trial, looseness))
    yield from sorted(astray, key=lambda pair: (not pair[0].holds(counted), pair[1]))


def _levelled(data: Data, trial: Trial, tick: Tick) -> Trial:
    """Raised by the typical miss, which is many spacings where levels crowd below a threshold."""
    if data.origin or data.threshold is not None:
        return trial
    weights = (data.is_absolute & ~data.aside) / trial.spacing[data.ends[:, 0]]
    shift = np.quantile(
        data.signs[:, 0] * misfit(data, trial), 0.5, weights=weights, method="inverted_cdf"
    )
    return trial.moved(trial.smooth + shift, trial.guard, tick)


def _holding(data: Data, start: Start, tick: Tick) -> Trial:
    """The start, widened until it binds every level. An unbound one could never be drawn in."""
    guard = Guard(threshold=np.inf if data.threshold is None else data.threshold)
    lattice = start.lattice
    trial = first = Trial.of(
        lattice, start.potential(lattice.r), guard, data.states, tick, data.mass
    )
    radius, widening = first.ground.radius, 0.15 / (data.n_r.max() + 1)
    counted = data.ends[~data.aside]
    for step in (1, 2, 4):
        if trial.holds(counted):
            return trial
        r = radius * (lattice.r / radius) ** (1 / (1 + step * widening))
        trial = Trial.of(lattice, start.potential(r), guard, data.states, tick, data.mass)
    return trial if trial.holds(counted) else first
