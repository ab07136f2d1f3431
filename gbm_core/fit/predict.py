"""Levels that were not given, and which of them would narrow the band the most."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..levels import Levels, State
from .data import Data
from .result import NextLevel
from .spectrum import solve
from .trial import Trial

MOST_PREDICTIONS = 200


class Predictions(NamedTuple):
    """Bound states, their energies, and the rows of the factor of their covariance."""

    states: list[State]
    energy: Array
    spread: Array


def predict(
    levels: Levels, data: Data, trial: Trial, spread: Array, tick: Callable[[], None]
) -> Predictions:
    """The holes and neighbours of the given levels that the fitted potential binds.

    Levels do not show where a well ends, so near a threshold the true one may bind fewer.
    """
    states = _candidates(levels, data)
    energy, weights = solve(trial.lattice, trial.potential, states, tick)
    r = trial.lattice.r
    edge = r > r[-1] * (trial.lattice.knee / r[-1]) ** 0.03
    bound = (energy < trial.potential[edge].min()) & (weights[:, edge].sum(axis=1) < 1e-4)
    kept = [state for state, is_bound in zip(states, bound, strict=True) if is_bound]
    return Predictions(kept, energy[bound], weights[bound] @ spread)


def most_useful(
    predictions: Predictions, spread: Array, share: Array, noise: float
) -> NextLevel | None:
    """The level that, measured to `noise`, shrinks the `share`-weighted mean of the band most.

    Measuring E takes cov(V, E)² / (var E + noise²) from the variance of V.
    """
    if not predictions.states:
        return None
    variance = np.sum(spread**2, axis=1)
    total = np.sum(predictions.spread**2, axis=1) + noise**2
    gain = (predictions.spread @ spread.T) ** 2 / total[:, None]
    narrowing = 1 - np.sqrt(np.maximum(variance - gain, 0)) @ share / (np.sqrt(variance) @ share)
    best = int(np.argmax(narrowing))
    return NextLevel(*predictions.states[best], float(max(narrowing[best], 0)))


def _candidates(levels: Levels, data: Data) -> list[State]:
    """The next state in n_r and in l from each level, then all states below one, lowest first."""
    given = data.states
    beside = {(n_r + up, l + 1 - up) for n_r, l in given for up in (0, 1)}
    below = {(n, k) for n_r, l in given for n in range(n_r + 1) for k in range(l + 1)}
    missing = [state for state in beside | below if state not in levels]
    missing.sort(key=lambda state: (state not in beside and any(state), sum(state), state))
    return sorted(missing[:MOST_PREDICTIONS], key=lambda state: state[::-1])
