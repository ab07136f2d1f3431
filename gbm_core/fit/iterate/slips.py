"""Look for one slip of the user's that would explain a misfit.

Lines may be misnumbered by one, and a bond length or a threshold may be wrong. Each candidate is
screened by a linear fit, and counts only if a whole new search then meets the measurements.
Mistyped values are found on the way, as `outliers`.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from ...arrays import Array
from ...errors import GBMError
from ...levels import Levels
from ...measurements import Isotopologue, Measurement
from ..bayes.linearise import linearise, noise_for, prior_for
from ..bayes.survey import FIRST_SEEDS, survey
from ..data import Data
from ..dunham import dunham_series
from ..preparing import prepare
from ..work import Work
from .solution import Contradicted, Misnumbered, Solution

Search = Callable[[Data], Solution]
_Band = tuple[Isotopologue | None, int, int]

#: A cure shrinks the misfit at least this many times.
_CURE = 5
#: A cure raises the log evidence by at least this much.
_DECISIVE = 15
#: Only the bands that are missed most are renumbered, and only the best cures are searched.
_MOST_BANDS, _MOST_CURES = 10, 2
#: What is added to v′, to v″ and to both J, or taken from them.
_STEP_IN_J, _STEPS_IN_V = (0, 0, 1), ((1, 0, 0), (0, 1, 0), (1, 1, 0))


def find_slips(
    levels: Levels, solution: Solution, search: Search, work: Work
) -> tuple[Misnumbered | Contradicted, ...]:
    """Each would explain the misfit alone. There are two where the lines cannot tell which."""
    misnumbered = tuple(_misnumbered(levels, solution, search, work))
    return misnumbered or tuple(_contradicted(solution, search, work))


def _misfit(data: Data, misses: Array) -> float:
    """The mean miss in uncertainties, of outliers too."""
    return float(np.mean(np.abs(misses) / data.sigma))


def _misnumbered(
    levels: Levels, solution: Solution, search: Search, work: Work
) -> Iterator[Misnumbered]:
    data = replace(solution.data, aside=np.zeros(len(solution.data), bool))
    before = _misfit(data, solution.residuals)
    if not (data.rotor and data.is_line.any() and before > _CURE):
        return
    series, cures = dunham_series(data), []
    for slip in _candidates(data, _suspect_bands(data, series.misses, before)):
        work.add()
        with suppress(GBMError):  # a quantum number below 0, or a line from a state to itself
            mended = prepare(replace(levels, measurements=_mended(levels, slip)))
            loss = series.log_evidence - dunham_series(mended).log_evidence
            if loss < -_DECISIVE:
                cures.append((loss, slip, mended))
    found = []
    for _, slip, mended in sorted(cures, key=lambda cure: cure[0])[:_MOST_CURES]:
        with suppress(GBMError):
            cured = search(mended)
            if cured.converged and _CURE * _misfit(mended, cured.residuals) < before:
                found.append((_evidence(cured), slip))
    best = max((evidence for evidence, _ in found), default=0)
    yield from (slip for evidence, slip in found if evidence > best - _DECISIVE)


def _evidence(solution: Solution) -> float:
    """On the user's scale of energy, since renumbering changes the fit's own."""
    return solution.log_evidence - solution.data.independent * np.log(solution.data.energy_unit)


def _band(line: Measurement) -> _Band:
    assert line.lower
    return line.isotopologue, line.upper[0], line.lower[0]


def _branch(line: Measurement) -> int:
    assert line.lower
    return line.upper[1] - line.lower[1]


def _candidates(data: Data, bands: list[_Band]) -> Iterator[Misnumbered]:
    """In each of the `bands`, and then in all bands at once: each branch, and all of the lines."""
    lines = [each for each in data.measurements if each.lower]
    tried = set()
    for band in [*bands, None]:
        own = tuple(line for line in lines if band in (None, _band(line)))
        for branch in [*sorted(set(map(_branch, own))), None]:
            chosen = tuple(line for line in own if branch in (None, _branch(line)))
            if chosen in tried:
                continue
            tried.add(chosen)
            steps = [_STEP_IN_J, *(_STEPS_IN_V if band and chosen == own else ())]
            for step, sign in product(steps, (1, -1)):
                yield Misnumbered(chosen, band and band[1:], branch, *(sign * s for s in step))


def _suspect_bands(data: Data, misses: Array, misfit: float) -> list[_Band]:
    """Among the bands that the series `misses` most, those without which the `misfit` is cured."""
    rows: dict[_Band, list[int]] = {}
    for row in np.flatnonzero(data.is_line).tolist():
        rows.setdefault(_band(data.measurements[row]), []).append(row)

    def is_suspect(band: _Band) -> bool:
        if not len(others := np.setdiff1d(np.arange(len(data)), rows[band])):
            return True
        rest = data.only(others)
        return _CURE * _misfit(rest, dunham_series(rest).misses) < misfit

    missed = {band: np.sum(np.abs(misses[own]) / data.sigma[own]) for band, own in rows.items()}
    worst = sorted(missed, key=missed.__getitem__, reverse=True)[:_MOST_BANDS]
    return list(filter(is_suspect, worst))


def _mended(levels: Levels, slip: Misnumbered) -> tuple[Measurement, ...]:
    wrong = set(slip.lines)
    return tuple(slip.mended(each) if each in wrong else each for each in levels.measurements)


def _contradicted(solution: Solution, search: Search, work: Work) -> Iterator[Contradicted]:
    data = solution.data
    if data.bond_length and data.rotor and np.ptp(data.l):
        rotor = dunham_series(replace(data, bond_length=None)).rotor
        without = replace(data, bond_length=None, rotor=rotor)
        if free := _better_without(solution, without, search, work):
            minimum = free.trial.minimum
            yield Contradicted("bond length", minimum and minimum.radius * data.length_unit)
            return
    is_missed = not solution.converged or _misfit(data, solution.residuals) > _CURE
    if data.threshold is not None and is_missed:
        free = _better_without(solution, replace(data, threshold=None), search, work)
        if free and _CURE * _misfit(data, free.residuals) < _misfit(data, solution.residuals):
            yield Contradicted("threshold")


def _better_without(
    solution: Solution, without: Data, search: Search, work: Work
) -> Solution | None:
    """The solution `without` one statement, if its evidence is much higher."""

    def linear_evidence(data: Data) -> float:
        trial = solution.trial
        noise = noise_for(data, trial, solution.looseness)
        problem = linearise(data, trial, prior_for(data, trial), noise, work)
        survey(problem, solution.seeds + FIRST_SEEDS, 0)
        return problem.log_evidence

    # A molecule's search never stalls for physics, and from where it did, no step shows the way.
    if not solution.failed and linear_evidence(without) < linear_evidence(solution.data) + _CURE:
        return None
    free = search(replace(without, aside=np.zeros(len(without), bool)))
    return free if free.log_evidence > solution.log_evidence + _DECISIVE else None
