"""The starts as trials: solved exactly, and made fit to descend from."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..data import Data
from ..forward.guard import Guard
from ..forward.spectrum import Tick
from ..forward.trial import Trial
from .start import Start, starts

#: A start that needs more looseness than this, or leaves a level unbound, waits for the others.
_ASTRAY = 0.1


def first_trials(data: Data, tick: Tick) -> Iterator[tuple[Trial, float]]:
    """Each start with its true levels, and the looseness at which its descent begins."""
    astray, counted = [], data.ends[~data.aside]
    for start in starts(data.counted(), tick):
        with suppress(np.linalg.LinAlgError):
            trial = _levelled(data, _holding(data, start, tick), tick)
            missed = np.abs(data.misfit(trial.energy)) / trial.spacing[data.ends[:, 0]]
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
        data.signs[:, 0] * data.misfit(trial.energy), 0.5, weights=weights, method="inverted_cdf"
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
