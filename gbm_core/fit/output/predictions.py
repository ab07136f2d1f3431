"""Levels that were not given, and which of them would narrow the band the most."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import State
from ..data import within_limits
from ..forward.spectrum import Tick, turning_points
from .curve import Curve
from .result import NextLevel
from .states import solve_held

MOST_PREDICTIONS = 200


class Predictions(NamedTuple):
    """Bound states. `spread` holds the rows of a factor of the covariance of their energies."""

    states: list[State]
    energy: Array
    sigma: Array
    spread: Array
    turning_points: Array
    doubtful: Array


def predict(curve: Curve, top: float, tick: Tick) -> Predictions:
    """The holes and neighbours of the given levels that the fitted potential binds.

    Levels do not show where a well ends. A state is doubtful unless it lies below the `top` given
    level, or below a height that the whole band reaches, or below the known threshold.
    If the well ends at that rim, a state above it would sink there, and its σ allows for that.
    """
    candidates, n_r = _candidates(curve.data.states), curve.data.n_r
    if np.ptp(n_r) == 0 and curve.relative_band(curve.window) > 1:
        # A rigid rotor's levels put no upper limit on its vibration.
        candidates = [state for state in candidates if state[0] == n_r[0]]
    solved = solve_held(curve, candidates, tick)
    trial, rim = solved.trial, curve.data.threshold
    ceiling = curve.potential[-1] if rim is None else rim
    if rim is None:
        beyond = curve.lattice.r > curve.window[1]
        rim = max(top, (curve.potential - curve.half_width)[beyond].max())
    bound = np.flatnonzero(solved.energy < ceiling)
    energy = solved.energy[bound]
    sigma = np.maximum(solved.sigma[bound], (energy - rim) / 3)
    return Predictions(
        [trial.states[index] for index in bound],
        energy,
        sigma,
        solved.spread[bound],
        turning_points(trial.lattice, trial.potential, trial.l[bound], energy),
        energy + 2 * sigma > rim,
    )


def most_useful(predictions: Predictions, curve: Curve) -> NextLevel | None:
    """The level that, measured as well as the others, shrinks the band over the window most.

    Measuring E takes cov(V, E)² / (var E + noise²) from the variance of V.
    """
    sure = np.flatnonzero(~predictions.doubtful)
    if not len(sure):
        return None
    share = curve.share(curve.window)
    spread, share, rows = curve.spread[share > 0], share[share > 0], predictions.spread[sure]
    variance = np.vecdot(spread, spread)
    noise = np.median(curve.data.sigma) ** 2 + curve.model_error**2
    gain = (rows @ spread.T) ** 2 / (np.vecdot(rows, rows) + noise)[:, None]
    narrowing = 1 - np.sqrt(np.maximum(variance - gain, 0)) @ share / (np.sqrt(variance) @ share)
    best = int(np.argmax(narrowing))
    n_r, l = predictions.states[sure[best]]
    return NextLevel(n_r, l, float(max(narrowing[best], 0)))


def _candidates(given: list[State]) -> list[State]:
    """The next state in n_r and in l from each level, then all states below one, lowest first."""
    beside = {(n_r + up, l + 1 - up) for n_r, l in given for up in (0, 1)}
    widest = dict(sorted(given))
    below = {
        (n, k) for n_r, l in widest.items() for n in range(n_r + 1) for k in range(min(l, 40) + 1)
    }
    missing = list(filter(within_limits, (beside | below).difference(given)))
    missing.sort(key=lambda state: (state not in beside and any(state), sum(state), state))
    return sorted(missing[:MOST_PREDICTIONS], key=lambda state: state[::-1])
