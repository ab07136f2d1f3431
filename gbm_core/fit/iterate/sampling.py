"""Many measurements: a sample finds the curve, and then all of them refine it."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..data import NO_OFFSET, Data
from ..work import Work
from .descent import descend
from .outliers import CLEARED, blurred
from .solution import Solution

#: A linear step costs measurements × points². This much takes about a second.
_MOST_WORK = 3e9
_ALWAYS_AFFORDED = 400
#: The solver can miss the highest states by this share of the span.
_SOLVER_NOISE = 1e-9


def sample(data: Data, rows: Array, count: int) -> Array:
    """About `count` of the `rows`, as far apart in n_r and l as can be.

    A lone line to a far end says nothing, so each comes with the first of those that share it.
    """
    if len(rows) <= count:
        return rows
    # The root favours low quantum numbers, whose levels differ most from their neighbours.
    place = np.column_stack([np.sqrt(q / max(q.max(), 1)) for q in (data.n_r, data.l)])
    place = ((place + place**2) * [3, 1])[data.ends[rows]].reshape(len(rows), -1)
    offset, distance = data.offset[rows], 1e3 - place.sum(axis=1)
    chosen: list[int] = []
    while len(chosen) < count:
        chosen.append(row := int(distance.argmax()))
        apart = place - place[row]
        distance = np.minimum(distance, np.vecdot(apart, apart))
        if offset[row] != NO_OFFSET:
            chosen.append(int(np.argmax(offset == offset[row])))
    return rows[np.unique(chosen)]


def refined(known: Solution, rows: Array, data: Data, work: Work) -> Solution:
    """From the solution that is `known` for some `rows` to that for all of the `data`.

    Where they are too many for so fine a lattice, a larger sample stands for them. The others are
    held against its curve, and those that it misses join the sample.
    """
    afforded = max(_ALWAYS_AFFORDED, int(_MOST_WORK / len(known.trial.smooth) ** 2))
    known, rows = joined(known, rows, sample(data, np.arange(len(data)), afforded), data, work)
    if len(rows) == len(data):
        return known
    whole = _extended(known, rows, data, work)
    allowed = CLEARED * np.hypot(data.sigma, max(known.model_error, _SOLVER_NOISE))
    missed = np.flatnonzero((np.abs(whole.residuals) > allowed) & ~whole.data.aside)
    if len(missed := np.setdiff1d(missed, rows)) and not known.cut_short:
        del whole  # its states fill most of the memory
        known, rows = joined(known, rows, sample(data, missed, afforded // 2), data, work)
        whole = _extended(known, rows, data, work)
    return replace(whole, sample=known)


def joined(
    known: Solution, rows: Array, more: Array, data: Data, work: Work
) -> tuple[Solution, Array]:
    """The solution for the `rows` and some `more` together, and which rows those are.

    Where the search finds none, it stays the `known` one.
    """
    both = np.union1d(rows, more)
    if len(both) == len(rows):
        return known, rows
    if known.converged and not (known.cut_short or work.is_spent):
        start = _extended(known, np.isin(both, rows), data.only(both), work)
        found = descend(start.data, start.trial, start.looseness, work, start.seeds)
        if found.converged:
            return found, both
    return replace(known, cut_short=True), rows


def _extended(known: Solution, rows: Array, data: Data, work: Work) -> Solution:
    """The curve that is `known` from some `rows`, with the states of all the `data`."""
    trial = known.trial.with_states(data.states, data.mass, work)
    # What this curve does not bind waits for a better one, if one is to come.
    aside = data.aside | (blurred(data, trial) & data.robust & (not known.cut_short))
    aside[rows] = known.data.aside
    return replace(known, data=replace(data, aside=aside), trial=trial)
