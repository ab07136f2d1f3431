"""The radii on which the fit holds V(r): dense where the states turn quickly, sparse elsewhere."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array

MOST_POINTS = 3000
#: Points for each e-fold of r: wherever a state lives, and everywhere else.
_LEAST_DENSITY, _FLOOR = 18.0, 1.0
#: Points for each radian by which a state turns.
_PER_RADIAN = 2.2
#: The lattice runs this many e-folds past the states. The logarithm turns every power of r at the
#: origin, whole or not, into an exponential, which needs few points.
_INWARDS, _OUTWARDS = 28.0, 3.5
_KNOTS = 13
_INTERPOLATION_POINTS = 8


@dataclass(frozen=True, eq=False)
class Lattice:
    """Whole values of x(y), where y = ln r and dx/dy is a constant plus a sum of Lorentzians.

    The states live between `inner` and `outer`.
    """

    inner: float
    outer: float
    centres: Array
    widths: Array
    heights: Array

    @classmethod
    def resolving(cls, inner: float, outer: float, r: Array, wavenumber: Array) -> "Lattice":
        """For states between two radii, which turn by `wavenumber` rad per unit ln r at `r`."""
        low, high = math.log(inner), math.log(outer)
        centres, width = np.linspace(low, high + 0.1 * (high - low), _KNOTS, retstep=True)
        near = np.abs(np.log(np.clip(r, inner, outer)) - centres[:, None]) < 1.5 * width
        density = np.maximum(_PER_RADIAN * (near * wavenumber).max(axis=1), _LEAST_DENSITY)
        density *= min(1, MOST_POINTS / (density.sum() * width))
        # Two more are low and broad. One eases the way to the origin, unless a wall keeps the
        # states from it, and one carries the curve beyond them.
        ramp = min(density[0] / 6, 12) if outer > 10 * inner else 0
        return cls(
            inner,
            outer,
            np.append(centres, [low - 1.5, high]),
            np.append(np.full(_KNOTS, width), [1.5, 1.0]),
            np.append(density / math.pi, [ramp, 6.0]),
        )

    def resolves(self, wavenumber: Array) -> bool:
        """Whether states that turn so quickly at each point are still computed in full."""
        return bool(np.all(wavenumber * self.stretch < 1.7 / _PER_RADIAN))

    def _scaled(self, y: Array) -> Array:
        return (y[..., None] - self.centres) / self.widths

    def _x(self, y: Array) -> Array:
        return _FLOOR * y + np.arctan(self._scaled(y)) @ (self.heights * self.widths)

    def _density(self, y: Array) -> Array:
        return _FLOOR + (1 / (1 + self._scaled(y) ** 2)) @ self.heights

    @cached_property
    def y(self) -> Array:
        low, high = math.log(self.inner), math.log(self.outer)
        beyond = np.geomspace(self.widths[0] / 4, 1, 40)
        table = np.linspace(low, high, 100)
        table = np.sort(np.r_[low - _INWARDS * beyond, table, high + _OUTWARDS * beyond])
        known = self._x(table)
        x = np.arange(known[0], known[-1])
        y = np.interp(x, known, table)
        for _ in range(4):
            y -= (self._x(y) - x) / self._density(y)
        return y

    @cached_property
    def r(self) -> Array:
        return np.exp(self.y)

    @cached_property
    def stretch(self) -> Array:
        """g = d ln r / dx."""
        return 1 / self._density(self.y)

    @cached_property
    def dr(self) -> Array:
        return self.r * self.stretch

    @cached_property
    def curvature(self) -> Array:
        """The term √g (1/√g)″ / 2 that the change of variable adds to the radial equation."""
        t, g = self._scaled(self.y), self.stretch
        slope = (-2 * t / (1 + t**2) ** 2) @ (self.heights / self.widths)
        bend = ((6 * t**2 - 2) / (1 + t**2) ** 3) @ (self.heights / self.widths**2)
        return g**3 * (bend / 4 - 3 * g * slope**2 / 8)

    def stencil(self, r: Array) -> tuple[Array, Array]:
        """The points and weights that interpolate in ln r, in which V is smoother than in x.

        Beyond the lattice, the end values hold.
        """
        y, k = np.log(np.clip(r, self.r[0], self.r[-1])), np.arange(_INTERPOLATION_POINTS)
        first = np.clip(np.searchsorted(self.y, y) - len(k) // 2, 0, len(self.y) - len(k))
        points = first[..., None] + k
        offsets = y[..., None] - self.y[points]
        others = (offsets[..., k != j] for j in k)
        weights = [np.prod(o / (o - offsets[..., j, None]), axis=-1) for j, o in enumerate(others)]
        return points, np.stack(weights, axis=-1)

    def sampling(self, r: Array) -> Array:
        """The matrix that interpolates values on the lattice to `r`."""
        matrix = np.zeros((len(r), len(self.r)))
        np.put_along_axis(matrix, *self.stencil(r), axis=1)
        return matrix

    def interpolate(self, values: Array, r: Array) -> Array:
        points, weights = self.stencil(r)
        return np.vecdot(values[points], weights)

    def interpolate_potential(self, potential: Array, r: Array) -> Array:
        """Interpolate through an arsinh, which tames a wall or a singularity at the origin."""
        return 30 * np.sinh(self.interpolate(np.arcsinh(potential / 30), r))
