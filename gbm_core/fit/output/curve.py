"""The fitted V(r) and its band, to be read off in the user's units."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...window import TAIL
from ..band.band import Band
from ..data import Data
from ..forward.guard import Guard
from ..forward.lattice import Lattice
from ..forward.minimum import Minimum, find_minimum
from ..forward.spectrum import extent
from ..forward.trial import Trial
from .turning import turning_points

#: A band wider than this fraction of V's variation leaves the shape open.
WIDEST_BAND = 0.3
#: Where the band is wider than this share of the levels' span, they do not show V.
_UNSEEN = 0.1


@dataclass(frozen=True, eq=False)
class Curve:
    """A `smooth` curve on the lattice, with its `band`.

    `ground` is the ground state's probability at each point, and `reach` holds the turning points
    of all measured states, the highest of which lies at `top`. All are in the units of `data`.
    """

    data: Data
    lattice: Lattice
    smooth: Array
    guard: Guard
    ground: Array
    reach: tuple[float, float]
    top: float
    band: Band

    @classmethod
    def of(cls, data: Data, trial: Trial, band: Band) -> "Curve":
        lattice, ground = trial.lattice, trial.ground.weights.copy()
        counted = data.counted_ends.ravel()
        (inner, outer), top = turning_points(trial)[counted].T, float(trial.energy[counted].max())
        # Where states reach the origin, the answer starts where the ground state does.
        core = min(extent(lattice, ground, 1e-5)[0], trial.reach(1e-3)[0])
        reach = float(inner.min() or core), float(outer.max())
        return cls(data, lattice, trial.smooth, trial.guard, ground, reach, top, band.on(lattice))

    @cached_property
    def potential(self) -> Array:
        return self.guard.apply(self.lattice.r, self.smooth)

    @cached_property
    def window(self) -> tuple[float, float]:
        return extent(self.lattice, self.ground, TAIL)

    @cached_property
    def minimum(self) -> Minimum | None:
        return find_minimum(self.lattice, self.potential, self.ground)

    @cached_property
    def core(self) -> float | None:
        """The radius inside which the levels leave V open, if they do fix it far outside."""
        r, outer = self.lattice.r, self.reach[1]
        unseen = r[(r < outer) & (self.band.half_width > _UNSEEN)]
        return (
            float(unseen[-1]) if len(unseen) and self.window[0] < unseen[-1] < outer / 3 else None
        )

    @property
    def is_rigid_rotor(self) -> bool:
        """Whether the levels show one rotation and no more, which sets the vibration no limit."""
        return bool(np.ptp(self.data.n_r) == 0 and self.relative_band(self.window) > WIDEST_BAND)

    def share(self, ends: tuple[float, float]) -> Array:
        """Weights on the lattice that average over the radii between two `ends`."""
        r, dr = self.lattice.r, self.lattice.dr
        overlap = np.diff(np.clip([r - dr / 2, r + dr / 2], *ends), axis=0)[0]
        return overlap / overlap.sum()

    def relative_band(self, ends: tuple[float, float]) -> float:
        """The band's mean half-width beside V's standard deviation, between two radii.

        It is capped, or the few radii next to a singular origin would decide.
        """
        share = self.share(ends)
        variation = math.sqrt(np.cov(self.potential, aweights=share, ddof=0))
        return float(np.minimum(self.band.half_width / variation, 2) @ share)

    def energy(self, scaled: ArrayLike) -> Array:
        return self.data.zero + self.data.energy_unit * np.asarray(scaled)

    def radii(self, scaled: tuple[float, float]) -> tuple[float, float]:
        return scaled[0] * self.data.length_unit, scaled[1] * self.data.length_unit

    def value(self, r: ArrayLike) -> Array:
        radii, end = np.asarray(r, dtype=float) / self.data.length_unit, self.lattice.r[-1]
        scaled = self.lattice.interpolate_potential(self.potential, np.nan_to_num(radii))
        if (threshold := self.data.threshold) is not None:
            scaled = scaled + (threshold - scaled) * (1 - end / np.maximum(radii, end))
        return np.where(radii >= 0, self.energy(scaled), np.nan)

    def edges(self, r: ArrayLike) -> tuple[Array, Array]:
        """Those of the band."""
        radii = np.asarray(r, dtype=float) / self.data.length_unit
        centre, half = self.value(r), self.data.energy_unit * self.band.half_width_at(radii)
        return centre - half, centre + half

    def table_radii(self) -> Array:
        """Radii from well inside the states to well outside, through which a spline is exact."""
        lattice = self.lattice
        y = lattice.y[(lattice.r > lattice.inner / 1.3) & (lattice.r < 4 * lattice.outer)]
        between = np.linspace(0, len(y) - 1, min(max(6 * len(y), 1500), 5000))
        return self.data.length_unit * np.exp(np.interp(between, np.arange(len(y)), y))
