"""The turning points that are shown: those of the region in which a state lives."""

import numpy as np

from ...arrays import Array
from ..forward.trial import Trial

#: Where a state's probability is below this share of its peak, it does not live.
_ABSENT = 1e-9


def turning_points(trial: Trial) -> Array:
    """Rows of the inner and the outer one of each given state; the inner is 0 at the origin.

    Where no level holds it, the curve may have a pocket, whose edges are no state's turning points.
    """
    states, r = trial.given, trial.lattice.r
    ends = states.turning_points.copy()
    likeliest = r[[np.abs(amplitudes).argmax() for amplitudes in states.amplitudes]]
    for row in np.flatnonzero((ends[:, 0] == 0) | (ends[:, 1] < likeliest / 2)).tolist():
        weights = states.amplitudes[row] ** 2
        lives = weights > _ABSENT * weights.max()
        excess = (trial.potential + centrifugal(trial, r, row) - states.energy[row])[lives]
        if excess[0] > 0 > excess.min():
            ends[row, 0] = _first_crossing(excess, r[lives])
        if ends[row, 1] < likeliest[row] / 2:
            ends[row, 1] = _first_crossing(excess[::-1], r[lives][::-1])
    return ends


def centrifugal(trial: Trial, r: Array, row: int = 0) -> Array:
    return trial.l[row] * (trial.l[row] + 1) / (2 * trial.mass[row] * r**2)


def _first_crossing(excess: Array, r: Array) -> float:
    return float(np.interp(0, -np.minimum.accumulate(excess), r))
