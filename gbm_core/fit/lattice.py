"""The radii on which the fit holds V(r): even in ln r, and thinning out towards the origin."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array

MOST_POINTS = 1500
_INNER_E_FOLDS = 24
_THINNING_POINTS = 15
_INTERPOLATION_POINTS = 8


@dataclass(frozen=True)
class Lattice:
    """ln(r / knee) = x − w exp(−x / w) for x in equal steps, up to r = `end`.

    The logarithm turns every power of r at the origin, whole or not, into an exponential, and
    the second term crosses ten decades below the knee in about 60 points.
    """

    knee: float
    end: float
    step: float

    @property
    def _width(self) -> float:
        return _THINNING_POINTS * self.step

    @cached_property
    def _x(self) -> Array:
        first = -self._width * math.log(_INNER_E_FOLDS / self._width)
        last = math.log(self.end / self.knee)
        return self.step * np.arange(math.floor(first / self.step), math.ceil(last / self.step) + 1)

    @cached_property
    def stretch(self) -> Array:
        """g = d ln r / dx."""
        return 1 + np.exp(-self._x / self._width)

    @cached_property
    def r(self) -> Array:
        return self.knee * np.exp(self._x - self._width * (self.stretch - 1))

    @cached_property
    def dr(self) -> Array:
        return self.r * self.stretch * self.step

    @cached_property
    def curvature(self) -> Array:
        """The term √g (1/√g)″ / 2 that the change of variable adds to the radial equation."""
        share = 1 - 1 / self.stretch
        return share * (0.375 * share - 0.25) / self._width**2

    def interpolate(self, values: Array, r: Array) -> Array:
        """Local polynomial interpolation in x. Beyond the lattice, the end values hold."""
        target = np.log(np.clip(r, self.r[0], self.r[-1]) / self.knee)
        x = np.interp(target, np.log(self.r / self.knee), self._x)
        for _ in range(3):
            bend = np.exp(-x / self._width)
            x = x - (x - self._width * bend - target) / (1 + bend)
        position = (x - self._x[0]) / self.step
        count = _INTERPOLATION_POINTS
        first = np.clip(position.astype(int) - count // 2 + 1, 0, len(values) - count)
        result = np.zeros_like(position)
        for j in range(count):
            factors = [(position - first - k) / (j - k) for k in range(count) if k != j]
            result += values[first + j] * np.prod(factors, axis=0)
        return result

    def interpolate_potential(self, potential: Array, r: Array) -> Array:
        """Interpolate through an arsinh, which tames a wall or a singularity at the origin."""
        return 30 * np.sinh(self.interpolate(np.arcsinh(potential / 30), r))


def lattice_for(inner: float, outer: float, wavenumber: float) -> Lattice:
    """A lattice for states that live between two radii and turn `wavenumber` rad per unit ln r."""
    ratio = outer / inner
    knee, end = inner / min(ratio**0.5, 1.2), outer * min(ratio**2, 8)
    step = max(min(0.035, 0.5 / wavenumber), math.log(end / knee) / MOST_POINTS)
    return Lattice(knee, end, step)
