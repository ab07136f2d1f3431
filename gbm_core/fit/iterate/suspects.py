"""Typos that show before there is a curve.

They would mislead the start, or a supple curve would bend to them. So they wait aside until the
others have given a curve, which takes back any that it meets.
"""

from dataclasses import replace

import numpy as np

from ...levels import Levels
from ..data import Data
from ..dunham import dunham_series
from ..preparing import prepare
from .outliers import FEWEST, MOST_SHARE

#: More measurements than this outvote a typo without help.
_MANY = 250
#: More outliers than this are no typos, but levels that one potential cannot meet.
MOST_TYPOS = 3
_CANDIDATES = 4
#: In σ: how closely a series must meet the rest, and how far it must miss a typo.
_MET, _MISSED = 4, 10


def without_suspects(levels: Levels) -> Data:
    data = prepare(levels, aside := _out_of_order(levels))
    if typos := _off_the_series(data):
        return prepare(levels, [*aside, *typos])
    return data


def _out_of_order(levels: Levels) -> list[int]:
    """The positions of the levels at which E fails to rise with n_r and with l, worst first."""
    given = [each for each in levels.measurements if not each.lower]  # they come first
    if len(given) < FEWEST:
        return []
    n_r, l, energy = np.array([(*each.upper, each.value) for each in given]).T
    mass = np.array([each.isotopologue.mass if each.isotopologue else 1 for each in given])
    pairs: list[tuple[int, int]] = []
    for along, fixed in ((n_r, l), (l, n_r)):
        order = np.lexsort((along, fixed, mass))
        for gap in (1, 2, 3):
            low, high = order[:-gap], order[gap:]
            in_series = (fixed[low] == fixed[high]) & (mass[low] == mass[high])
            falls = in_series & (energy[low] > energy[high])
            pairs += zip(low[falls], high[falls], strict=True)
    found, left = [], np.array(pairs, dtype=np.intp).reshape(-1, 2)
    while len(left):
        counts = np.bincount(left.ravel())
        found += np.flatnonzero(counts == counts.max())[:2].tolist()
        left = left[~np.isin(left, found).any(axis=1)]
        if len(found) > max(2, MOST_SHARE * len(given)):
            return []
    return found


def _off_the_series(data: Data) -> list[int]:
    """The positions of the few measurements without which a Dunham series meets a molecule's."""
    if not (data.electron and FEWEST <= data.independent <= _MANY):
        return []
    series, room = dunham_series(data), min(MOST_TYPOS, int(MOST_SHARE * len(data)) + 1)
    while (misses := np.abs(series.misses) / data.sigma)[~data.aside].max() > _MET:
        if data.aside.sum() >= room:
            return []
        # The series bends towards a typo, which need not be the one that it misses most.
        worst = np.argsort(misses * ~data.aside)[-_CANDIDATES:]
        fewer = [replace(data, aside=data.aside | (np.arange(len(data)) == row)) for row in worst]
        fitted = ((each, dunham_series(each)) for each in fewer)
        data, series = max(fitted, key=lambda pair: pair[1].log_evidence)
    return data.position[data.aside & (misses > _MISSED)].tolist()
