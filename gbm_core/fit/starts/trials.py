"""The starts as trials: solved exactly, and made fit to descend from."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..data import Data
from ..forward.guard import Guard
from ..forward.trial import Trial
from ..work import Work
from .start import starts

#: A start that needs more looseness than this, or leaves a level unbound, waits for the others.
_ASTRAY = 0.1


def first_trials(data: Data, work: Work) -> Iterator[tuple[Trial, float]]:
    """Each start with its true levels, and the looseness at which its descent begins."""
    astray, counted = [], data.counted_ends
    guard = Guard(threshold=np.inf if data.threshold is None else data.threshold)
    for potential, lattice, least in starts(data.counted(), work):
        with suppress(np.linalg.LinAlgError):
            trial = Trial.of(lattice, potential(lattice.r), guard, data.states, work, data.mass)
            trial = _levelled(data, trial, work)
            missed = np.abs(data.misfit(trial.energy)) / data.at_first_end(trial.spacing)
            looseness = max(least, 0.3 * float(np.quantile(missed[~data.aside], 0.8)))
            if looseness < _ASTRAY and trial.holds(counted):
                yield trial, looseness
            elif looseness < np.inf:
                astray.append((trial, looseness))
        if work.is_spent:
            break
    yield from sorted(astray, key=lambda pair: (not pair[0].holds(counted), pair[1]))


def _levelled(data: Data, trial: Trial, work: Work) -> Trial:
    """Raised by the typical miss, which is many spacings where levels crowd below a threshold."""
    if data.origin or data.threshold is not None:
        return trial
    weights = (data.is_absolute & ~data.aside) / data.at_first_end(trial.spacing)
    shift = np.quantile(
        data.signs[:, 0] * data.misfit(trial.energy), 0.5, weights=weights, method="inverted_cdf"
    )
    return trial.moved(trial.smooth + shift, trial.guard, work)
