"""Levels that were not given, and which of them would narrow the band the most."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Level, State
from ..band.energies import sinking_sigma
from ..data import within_limits
from ..work import Work
from .curve import Curve
from .masses import Mass
from .rows import NextLevel
from .states import solve_held
from .turning import turning_points

MOST_PREDICTIONS = 200


class Predictions(NamedTuple):
    """Bound states. The covariance of their energies is `factor` @ `factor`ᵀ."""

    levels: tuple[Level, ...] = ()
    doubtful: frozenset[State] = frozenset()
    factor: Array = np.empty((0, 0))
    turning_points: Array = np.empty((0, 2))


def predict(curve: Curve, states: list[State], mass: Mass, work: Work) -> Predictions:
    """Those of the `states` that the fitted potential binds.

    Levels do not show where a well ends. A state is doubtful unless it lies below the rim: the
    known threshold, or else the top given level or a height that the whole band reaches.
    """
    data = curve.data
    if curve.is_rigid_rotor:
        states = [state for state in states if state[0] == data.n_r[0]]
    solved = solve_held(curve, states, mass, work)
    given, ceiling, rim = solved.trial.given, data.threshold, data.threshold
    if ceiling is None or rim is None:
        lower_edge = (curve.potential - curve.band.half_width)[curve.lattice.r > curve.window[1]]
        ceiling, rim = curve.potential[-1], max(curve.top, lower_edge.max())
    sigma = np.maximum(solved.sigma, sinking_sigma(given.energy, rim))
    bound = np.flatnonzero(given.energy < ceiling)
    energies, sigmas = curve.energy(solved.energy).tolist(), (data.energy_unit * sigma).tolist()
    return Predictions(
        tuple(Level(*given.states[row], energies[row], sigmas[row]) for row in bound),
        frozenset(given.states[row] for row in bound if given.energy[row] + 2 * sigma[row] > rim),
        solved.factor[bound],
        turning_points(solved.trial)[bound],
    )


def most_useful(predictions: Predictions, curve: Curve) -> NextLevel | None:
    """The level that, measured as well as the others, shrinks the band over the window most.

    Measuring E takes cov(V, E)² / (var E + noise²) from the variance of V.
    """
    levels = predictions.levels
    sure = [row for row, level in enumerate(levels) if level.state not in predictions.doubtful]
    if not sure:
        return None
    share = curve.share(curve.window)
    factor, share, rows = curve.band.factor[share > 0], share[share > 0], predictions.factor[sure]
    variance = np.vecdot(factor, factor)
    noise = np.median(curve.data.sigma) ** 2 + curve.band.model_error**2
    gain = (rows @ factor.T) ** 2 / (np.vecdot(rows, rows) + noise)[:, None]
    narrowing = 1 - np.sqrt(np.maximum(variance - gain, 0)) @ share / (np.sqrt(variance) @ share)
    best = int(np.argmax(narrowing))
    return NextLevel(*levels[sure[best]].state, float(max(narrowing[best], 0)))


def around(given: Collection[State], without: Collection[State]) -> list[State]:
    """The next state in n_r and in l from each given one, then all up to one, lowest first."""
    beside = {(n_r + up, l + 1 - up) for n_r, l in given for up in (0, 1)}
    widest = dict(sorted(given))
    below = {
        (n, k) for n_r, l in widest.items() for n in range(n_r + 1) for k in range(min(l, 40) + 1)
    }
    missing = list(filter(within_limits, (beside | below).difference(without)))
    missing.sort(key=lambda state: (state not in beside and any(state), sum(state), state))
    return sorted(missing[:MOST_PREDICTIONS], key=lambda state: state[::-1])
