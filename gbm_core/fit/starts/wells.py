"""Match a family of wells to the levels by the Bohr–Sommerfeld rule.

That only gives the descent a start with the right wall and threshold, where a power law has
neither. Nothing of the family enters the prior.
"""

import math
from typing import Protocol

import numpy as np

from ...arrays import Array
from ..data import Data
from ..work import Work

#: By how much of a step in n_r the rule itself may be off.
_USUAL_MISS = 0.01


class Family(Protocol):
    """`pull` @ (parameters − `guess`) counts beside the misses."""

    guess: Array
    pull: Array

    def curve(self, parameters: Array) -> tuple[Array, Array]:
        """Radii, and V on them, for each row of parameters."""

    def potential(self, parameters: Array, r: Array) -> Array: ...


class Basin:
    """V = threshold − depth (1 + (r/R)ᵖ/q)^−q: a well around the origin.

    The threshold lies a margin above the highest level, whose energy is 1.
    """

    def __init__(self, data: Data, r: Array, floor: float, radius: float) -> None:
        known = (data.threshold or 0) - 1
        self._r = r
        self.guess = np.array([floor, math.log(known) if known > 0 else -2, math.log(radius), 1, 1])
        self.pull = np.diag([3e-4, 10 if known > 0 else 3e-4, 3e-4, 3e-4, 3e-4])

    def curve(self, parameters: Array) -> tuple[Array, Array]:
        return self._r, self.potential(parameters, self._r)

    def potential(self, parameters: Array, r: Array) -> Array:
        floor, log_margin, log_radius, log_p, log_q = parameters.T[..., None]
        threshold = 1 + np.exp(log_margin)
        rise = np.logaddexp(0, np.exp(log_p) * (np.log(r) - log_radius) - log_q)
        return threshold - (threshold - floor) * np.exp(-np.exp(log_q) * rise)


class Atom:
    """V = threshold − charge (1 + z e^(−r/a))/r: a nucleus behind a core of electrons.

    The guess comes from the upper half of the levels, for which E = threshold − charge²/2n².
    """

    def __init__(self, data: Data, r: Array) -> None:
        n = data.n_r + data.l + 1.0
        outer = n >= np.median(np.unique(n))
        slope = abs(np.polyfit(n[outer] ** -2, data.energy[outer], 1)[0])
        margin = (data.threshold or 0) - 1
        known, charge = margin > 0, math.sqrt(2 * slope)
        margin = margin if known else slope / n.max() ** 2
        self._r = r
        self.guess = np.log([margin, charge, 1, 1 / charge])
        self.pull = np.diag([10 if known else 3e-4, 3e-4, 3e-4, 3e-4])

    def curve(self, parameters: Array) -> tuple[Array, Array]:
        return self._r, self.potential(parameters, self._r)

    def potential(self, parameters: Array, r: Array) -> Array:
        margin, charge, z, size = np.exp(parameters.T[..., None])
        return 1 + margin - charge * (1 + z * np.exp(-r / size)) / r


def wavenumbers_squared(data: Data, r: Array, potential: Array) -> Array:
    """(p r)² of each state at each radius, with Langer's (l + ½)²."""
    kinetic = data.mass[:, None] * (data.energy[:, None] - potential[..., None, :])
    return 2 * r[..., None, :] ** 2 * kinetic - (data.l[:, None] + 0.5) ** 2


def nodes(data: Data, r: Array, potential: Array) -> Array:
    """n_r = ∫p dr / π − ½ at each level's energy, for potentials along the last axis.

    p² is taken as linear between radii, which keeps the turning points smooth. A level below the
    bottom of the well continues to negative values, so that it still pulls on the parameters.
    """
    square = wavenumbers_squared(data, r, potential)
    allowed = np.maximum(square, 0)
    cube = allowed * np.sqrt(allowed)
    rise = np.diff(square)
    mean = np.diff(cube) / np.where(rise == 0, 1, rise)
    if data.l.any():  # what lies beyond a barrier does not count
        leaving = (square[..., :-2] > 0) & (square[..., 1:-1] <= 0)
        mean[..., 1:] *= ~np.logical_or.accumulate(leaving, axis=-1)
    action = np.vecdot(mean, np.diff(np.log(r))[..., None, :]) * 2 / 3
    deficit = np.minimum(square.max(axis=-1), 0)
    return action / np.pi - 0.5 + deficit / (2 * data.l + 1)


class Matcher:
    """Compares potentials with levels whose ∂E/∂n_r is about `spacing`.

    Levels with nearly the same n_r and energy share their semiclassical error. Their differences,
    the rotational steps of a molecule, therefore count for far more than their size. A
    start may miss them by as much as they are at the bottom, where the constant is `rotation`.
    """

    def __init__(self, data: Data, spacing: Array, rotation: float = 0) -> None:
        self._data = data
        steps = (
            np.subtract.outer(x, x) ** 2 for x in (data.energy, rotation * data.l * (data.l + 1))
        )
        apart = sum(steps) / np.median(spacing) ** 2
        shared = np.exp(-(apart + (data.n_r[:, None] - data.n_r) ** 2) / 2)
        # What a level has for itself is a tenth of its distance from the nearest other one.
        distance = 1 - np.max(shared - np.eye(len(shared)), axis=1)
        size = np.sqrt(1 + data.n_r / 3)
        own = (
            1e-2 * np.minimum(20 * distance, 1) * size**2
            + (data.state_sigma / spacing / _USUAL_MISS) ** 2
        )
        factor = np.linalg.cholesky(shared * np.outer(size, size) + np.diag(own + 1e-10 * size**2))
        self._whiten = np.linalg.inv(factor).T

    def misses(self, r: Array, potential: Array) -> Array:
        """Independent combinations of the misses in n_r, whose norm is their typical size."""
        misses = nodes(self._data, r, potential) - self._data.n_r
        return misses @ self._whiten / np.sqrt(len(self._whiten))

    def fit(self, family: Family, work: Work) -> Array:
        """The family's parameters, by Levenberg–Marquardt.

        While the misses are large the pull is as much firmer, or the first steps would run wild.
        """
        parameters, unit = family.guess, np.eye(len(family.guess))

        def misses(sets: Array) -> Array:
            return np.nan_to_num(self.misses(*family.curve(sets)), nan=1e6).clip(-1e6, 1e6)

        here, damping, slow, firmness = misses(parameters[None])[0], 1e-2, 0, np.inf
        for _ in range(40):
            work.add()
            firmness = min(firmness, max(1, np.linalg.norm(here) / _USUAL_MISS))
            pull = firmness * family.pull.T
            slopes = np.hstack([(misses(parameters + 1e-6 * unit) - here) / 1e-6, pull])
            joined = np.append(here, (parameters - family.guess) @ pull)
            dampings = damping * np.array([0.01, 0.1, 1, 10])
            systems = slopes @ slopes.T + dampings[:, None, None] * unit * (joined @ joined)
            options = parameters - np.linalg.solve(systems, slopes @ joined)
            outcomes = misses(options)
            costs = np.sum(np.hstack([outcomes, (options - family.guess) @ pull]) ** 2, axis=1)
            best = int(costs.argmin())
            if (ratio := costs[best] / (joined @ joined)) < 1:
                parameters, here, damping = options[best], outcomes[best], dampings[best]
            else:
                damping *= 1000
            slow = slow + 1 if ratio > 0.95 else 0
            if slow == 2:
                break
        return parameters
