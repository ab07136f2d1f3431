"""The bottom of a well: its place and its derivatives, as linear functions of V on the lattice."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from ...arrays import Array
from .lattice import Lattice

#: The polynomial spans this many widths of the ground state each way, and this share of r at most.
_WIDTHS, _SHARE = 3.5, 0.4
_FEWEST_POINTS = 15


class Minimum(NamedTuple):
    """`rows` @ V are V and its first five derivatives at `radius`; `values` are those of this V."""

    radius: float
    rows: Array
    values: Array

    @property
    def radius_gradient(self) -> Array:
        return -self.rows[1] / self.values[2]

    @property
    def gradients(self) -> Array:
        """∂/∂V of V and its first four derivatives, at the minimum as it moves."""
        return self.rows[:5] + np.outer(self.values[1:], self.radius_gradient)


def find_minimum(
    lattice: Lattice, potential: Array, ground: Array, degree: int = 12
) -> Minimum | None:
    """The lowest point where the ground state lives, from a polynomial through the curve around it.

    `ground` is its probability at each point. None where V only falls towards the origin.
    """
    width = math.sqrt(np.cov(lattice.r, aweights=ground, ddof=0))
    seen = np.flatnonzero(np.abs(np.cumsum(ground) - 0.5) < 0.497)
    lowest = seen[potential[seen].argmin()]
    if lowest in (seen[0], seen[-1]):
        return None
    centre = float(lattice.r[lowest])
    distance = np.abs(lattice.r - centre)
    half = max(min(_WIDTHS * width, _SHARE * centre), np.sort(distance)[_FEWEST_POINTS - 1])
    near, series = distance <= half, np.zeros((degree + 1, len(potential)))
    basis = chebyshev.chebvander((lattice.r[near] - centre) / half, degree)
    weight = np.sqrt(ground[near]) + 1e-3
    series[:, near] = np.linalg.pinv(basis * weight[:, None]) * weight
    curve = Chebyshev(series @ potential)
    flat = curve.deriv().roots()
    flat = flat[(flat.imag == 0) & (np.abs(flat) < 0.7)].real
    flat = flat[curve.deriv(2)(flat) > 0]
    if not len(flat):
        return None
    x = flat[curve(flat).argmin()]
    unit = np.eye(degree + 1)
    rows = np.array([chebyshev.chebval(x, chebyshev.chebder(unit, k, 1 / half)) for k in range(6)])
    return Minimum(centre + half * float(x), rows @ series, rows @ series @ potential)
