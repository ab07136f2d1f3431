"""A start for a well with a wall: Morse's curve in a coordinate u, and any r(u) that rises.

    V = floor + depth (1 − e^(−u))²,   r = rₑ (1 + z/2)²,   dz/du ∝ exp(c(u)).

As in the RKR method, the Bohr–Sommerfeld rule is nearly linear in dr/du, so a match is found even
for a shelf or a long tail. On the outer branch c has a knot for each n_r; the wall is stiff.
"""

import math

import numpy as np
from scipy.interpolate import make_interp_spline

from ...arrays import Array
from ..data import Data, Rotor

_MOST_KNOTS = 24
#: The wall's points as shares of its lowest u, and the outer ones as shares of asinh u at the top.
_WALL = np.linspace(1, 0, 40)[:-1]
_OUTER = np.concatenate([np.linspace(0, 1, 110), np.linspace(1, 1.7, 16)[1:]])
#: What a parameter that is off by its usual doubt costs, in the units of the misses.
_PULL = 6e-4


def quasi_bound(data: Data) -> Array:
    """Which of a molecule's measurements seem to lie above the threshold, behind a barrier."""
    threshold = data.threshold
    if threshold is None and len(set(data.n_r)) > 2 and (rotor := data.rotor):
        top = data.energy[data.n_r == data.n_r.max()].min()
        threshold = top + min(max(_floor(data, rotor) + rotor.depth - top, 0), _last_margin(data))
    above = (data.l > 0) & (data.energy > (np.inf if threshold is None else threshold))
    return np.logical_or.reduce(above[data.ends], axis=1)


def _floor(data: Data, rotor: Rotor) -> float:
    """The bottom of the well, as seen from the lowest state."""
    row = data.energy.argmin()
    v, l, mass = data.n_r[row] + 0.5, data.l[row], data.mass[row]
    vibration = min(v / math.sqrt(mass), rotor.omega / (2 * rotor.anharmonicity))
    height = rotor.omega * vibration - rotor.anharmonicity * vibration**2
    return float(data.energy[row] - height - rotor.rotation * l * (l + 1) / mass)


class Molecule:
    """The family. Its parameters are the floor, ln of the threshold's margin above the top level,
    ln rₑ, ln ωₑ, the slope of c along the wall, and c at the knots."""

    def __init__(self, data: Data, rotor: Rotor) -> None:
        known = np.inf if data.threshold is None else data.threshold
        # A level with high l may lie above the threshold, behind its barrier.
        lowered = data.energy - data.l * (data.l + 1) / (8 * rotor.radius**2)
        self._top = min(float(lowered.max()), known - 1e-6)
        floor = _floor(data, rotor)
        margin = min(max(floor + rotor.depth - self._top, 0.02), _last_margin(data))
        margin = margin if known == np.inf else known - self._top
        count = int(np.clip(data.n_r.max(), 1, _MOST_KNOTS))
        knots = np.linspace(0, 1, count + 1)
        self._spline = np.array([np.interp(_OUTER, knots, row) for row in np.eye(count + 1)[1:]])
        scales = np.log([margin, rotor.radius, rotor.omega])
        self.guess = np.concatenate([[floor], scales, np.zeros(count + 1)])
        doubts = [2, 2 if known == np.inf else 1e-4, 0.3 if np.ptp(data.l) else 1e-4, 2]
        self.pull = _PULL * np.diag(1 / np.append(doubts, np.ones(count + 1)))
        # The slope of c goes on from the wall, and changes little from knot to knot.
        u_top = _outer_u(*self._depth(self.guess))[0]
        steps = np.diff(np.eye(count + 1), axis=0)[:, 1:]
        wall = np.eye(count + 1)[0] * np.arcsinh(u_top) / count
        bends = np.diff(np.vstack([wall, np.pad(steps, ((0, 0), (1, 0)))]), axis=0)
        self.pull[4, 4] *= 1 / min(self._stretch(self.guess)[0], 1)
        self.pull[5:, 4:] = _PULL * bends * 3 * math.sqrt(count)

    def _depth(self, parameters: Array) -> tuple[Array, Array]:
        """The heights of the top level and of the threshold above the floor."""
        height = np.abs(self._top - parameters[..., :1])
        return height, height + np.exp(parameters[..., 1:2])

    def _stretch(self, parameters: Array) -> Array:
        """dz/du at the minimum."""
        radius_times_omega = np.exp(parameters[..., 2:3] + parameters[..., 3:4])
        return np.sqrt(2 * self._depth(parameters)[1]) / radius_times_omega

    def _points(self, parameters: Array) -> tuple[Array, Array]:
        """u and z."""
        height, depth = self._depth(parameters)
        wall = -np.log1p(np.sqrt(2.5 * (height + 1 - self._top) / depth)) * _WALL
        u = np.hstack([wall, np.sinh(np.arcsinh(_outer_u(height, depth)) * _OUTER)])
        c = np.hstack([parameters[..., 4:5] * wall, parameters[..., 5:] @ self._spline])
        steps = np.exp((c[..., 1:] + c[..., :-1]) / 2) * np.diff(u)
        z = np.cumsum(np.insert(steps, 0, 0, axis=-1), axis=-1)
        return u, (z - z[..., len(_WALL), None]) * self._stretch(parameters)

    def _potential(self, parameters: Array, u: Array) -> Array:
        threshold = self._top + np.exp(parameters[..., 1:2])
        fall = np.exp(np.minimum(-u, 12))
        return threshold + self._depth(parameters)[1] * fall * (fall - 2)

    def curve(self, parameters: Array) -> tuple[Array, Array]:
        u, z = self._points(parameters)
        r = np.exp(parameters[..., 2:3]) * np.maximum(1 + z / 2, 0.03) ** 2
        return r, self._potential(parameters, u)

    def potential(self, parameters: Array, r: Array) -> Array:
        u, z = self._points(parameters)
        at = 2 * np.sqrt(r / np.exp(parameters[2])) - 2
        return self._potential(parameters, make_interp_spline(z, u, k=1)(at))


def _last_margin(data: Data) -> float:
    """How far the highest series rises before its steps vanish, after Birge and Sponer."""
    l = data.l[data.n_r.argmax()]
    rows = np.flatnonzero((data.l == l) & (data.mass == data.mass[data.n_r.argmax()]))
    rows = rows[np.argsort(data.n_r[rows])[-3:]]
    steps = np.diff(data.energy[rows]) / np.diff(data.n_r[rows])
    if len(rows) < 3 or not 0 < steps[1] < 0.7 * steps[0]:
        return np.inf
    return float(steps[1] ** 2 * np.ptp(data.n_r[rows]) / (4 * (steps[0] - steps[1])))


def _outer_u(height: Array, depth: Array) -> Array:
    return -np.log1p(-np.sqrt(height / depth))
