"""The fitted V(r) and its uncertainty, to be read off in the user's units."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...window import TAIL
from ..data import Data
from ..forward.guard import Guard
from ..forward.lattice import Lattice
from ..forward.minimum import Minimum, find_minimum
from ..forward.spectrum import extent

#: Standard deviations in the half-width of a 95% band.
_Z = 1.96


@dataclass(frozen=True, eq=False)
class Curve:
    """A `smooth` curve on the lattice, with a factor F of its covariance F Fᵀ, the `spread`.

    `ground` is the ground state's probability at each point. The fields are in the units of `data`.
    """

    data: Data
    lattice: Lattice
    smooth: Array
    guard: Guard
    ground: Array
    spread: Array
    model_error: float

    @cached_property
    def potential(self) -> Array:
        return self.guard.apply(self.lattice.r, self.smooth)

    @cached_property
    def window(self) -> tuple[float, float]:
        return extent(self.lattice, self.ground, TAIL)

    @cached_property
    def width(self) -> float:
        """The ground state's standard deviation of r."""
        return math.sqrt(np.cov(self.lattice.r, aweights=self.ground, ddof=0))

    @cached_property
    def minimum(self) -> Minimum | None:
        """None unless the band shows that the curve bends upwards there."""
        found = find_minimum(self.lattice, self.potential, self.ground)
        return found if found and found.values[2] > 2 * self.sigma(found.rows[2]) else None

    @cached_property
    def half_width(self) -> Array:
        variance = np.vecdot(self.spread, self.spread)
        if found := find_minimum(self.lattice, self.potential, self.ground):
            # To first order, moving a well does not change V at its bottom. To second, it does.
            shift = min(float(self.sigma(found.radius_gradient)), 0.2 * found.radius)
            near = np.abs(self.lattice.r - found.radius) < 3 * self.width
            variance += near * (found.values[2] * shift**2) ** 2
        return _Z * np.sqrt(variance)

    def sigma(self, gradient: Array) -> Array:
        """The standard deviation of each row of `gradient` @ V."""
        return np.linalg.norm(gradient @ self.spread, axis=-1)

    def share(self, ends: tuple[float, float]) -> Array:
        """Weights on the lattice that average over the radii between two `ends`."""
        r, dr = self.lattice.r, self.lattice.dr
        overlap = np.diff(np.clip([r - dr / 2, r + dr / 2], *ends), axis=0)[0]
        return overlap / overlap.sum()

    def variation(self, ends: tuple[float, float]) -> float:
        return math.sqrt(np.cov(self.potential, aweights=self.share(ends), ddof=0))

    def relative_band(self, ends: tuple[float, float]) -> float:
        """The band's mean half-width beside V's standard deviation, between two radii.

        It is capped, or the few radii next to a singular origin would decide.
        """
        return float(np.minimum(self.half_width / self.variation(ends), 2) @ self.share(ends))

    def unsure(self) -> "Curve":
        """With a spread that admits a flat line, and a curve twice as steep."""
        relief = self.potential - self.potential @ self.share(self.window)
        level = np.full(len(relief), self.variation(self.window))
        return replace(self, spread=np.column_stack([self.spread, relief, level]))

    def energy(self, scaled: ArrayLike) -> Array:
        return self.data.zero + self.data.energy_unit * np.asarray(scaled)

    def value(self, r: ArrayLike) -> Array:
        radii, end = np.asarray(r, dtype=float) / self.data.length_unit, self.lattice.r[-1]
        scaled = self.lattice.interpolate_potential(self.potential, np.nan_to_num(radii))
        if (threshold := self.data.threshold) is not None:
            scaled = scaled + (threshold - scaled) * (1 - end / np.maximum(radii, end))
        return np.where(radii >= 0, self.energy(scaled), np.nan)

    def band(self, r: ArrayLike) -> tuple[Array, Array]:
        radii = np.asarray(r, dtype=float) / self.data.length_unit
        logarithm = np.interp(radii, self.lattice.r, np.log(self.half_width), np.inf, np.inf)
        centre, half = self.value(r), self.data.energy_unit * np.exp(logarithm)
        return centre - half, centre + half

    def table_radii(self) -> Array:
        """Radii from well inside the states to well outside, through which a spline is exact."""
        lattice = self.lattice
        y = lattice.y[(lattice.r > lattice.inner / 1.3) & (lattice.r < 4 * lattice.outer)]
        between = np.linspace(0, len(y) - 1, min(max(6 * len(y), 1500), 5000))
        return self.data.length_unit * np.exp(np.interp(between, np.arange(len(y)), y))
