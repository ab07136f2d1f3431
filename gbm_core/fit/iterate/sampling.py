"""Many measurements: a sample finds the curve, and then all of them refine it."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..data import NO_OFFSET, Data
from ..forward.spectrum import Tick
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


def refined(first: Solution, rows: Array, data: Data, tick: Tick) -> Solution:
    """From the solution for some `rows` to that for all of the `data`.

    Where they are too many for so fine a lattice, a larger sample stands for them. The others are
    held against its curve, and those that it misses join the sample.
    """
    afforded = max(_ALWAYS_AFFORDED, int(_MOST_WORK / len(first.trial.smooth) ** 2))
    if len(data) <= afforded:
        return _descended(_extended(first, rows, data, tick), tick)
    more = sample(data, np.flatnonzero(~data.aside), afforded)
    first, rows = _joined(first, rows, more, data, tick)
    whole = _extended(first, rows, data, tick)
    allowed = CLEARED * np.hypot(data.sigma, max(first.model_error, _SOLVER_NOISE))
    missed = np.flatnonzero((np.abs(whole.residuals) > allowed) & ~whole.data.aside)
    if len(missed := np.setdiff1d(missed, rows)):
        del whole  # its states fill most of the memory
        first, rows = _joined(first, rows, sample(data, missed, afforded // 2), data, tick)
        whole = _extended(first, rows, data, tick)
    return replace(whole, sample=first)


def _joined(
    known: Solution, rows: Array, more: Array, data: Data, tick: Tick
) -> tuple[Solution, Array]:
    """The solution for the `rows` and some `more` together, and which rows those are."""
    both = np.union1d(rows, more)
    return _descended(_extended(known, np.isin(both, rows), data.only(both), tick), tick), both


def _extended(known: Solution, rows: Array, data: Data, tick: Tick) -> Solution:
    """The curve that is `known` from some `rows`, with the states of all the `data`."""
    trial = known.trial.with_states(data.states, data.mass, tick)
    # What this curve does not bind waits for a better one.
    aside = data.aside | (blurred(data, trial) & data.robust)
    aside[rows] = known.data.aside
    return replace(known, data=replace(data, aside=aside), trial=trial)


def _descended(start: Solution, tick: Tick) -> Solution:
    return descend(start.data, start.trial, start.looseness, tick, start.seeds)
