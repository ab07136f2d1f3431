"""The exact ground state of a model: what the reconstruction is compared with, and never sees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..window import central_window
from .mesh import Mesh


@dataclass(frozen=True)
class GroundState:
    """The (0, 0) state, as w = χ/√r on the nodes of a mesh."""

    _mesh: Mesh
    _w: Array

    def density(self, r: ArrayLike) -> Array:
        """χ²(r) = r² ρ(r), normalised to 1."""
        radii = np.maximum(np.asarray(r, dtype=float), 1e-300)
        return radii * self._mesh.interpolate(self._w, np.log(radii)) ** 2

    def moments(self, orders: ArrayLike) -> Array:
        """⟨rⁿ⟩ for each real n in `orders`, from −2 to about 24."""
        return np.power(self._mesh.r, np.asarray(orders, dtype=float)[..., None]) @ self._shares

    def laplace(self, q: ArrayLike) -> Array:
        """L(q) = ∫ exp(−qr) χ² dr."""
        return np.exp(-np.multiply.outer(np.asarray(q), self._mesh.r)) @ self._shares

    @cached_property
    def window(self) -> tuple[float, float]:
        """The radii that hold the central 98% of the probability."""
        reached = np.cumsum(self._shares)
        first, last = np.searchsorted(reached, [1e-7, 1 - 1e-7])
        r = np.geomspace(self._mesh.r[max(first - 1, 0)], self._mesh.r[last], 1500)
        return central_window(r, self.density(r))

    @cached_property
    def _shares(self) -> Array:
        return self._mesh.weights * (self._mesh.r * self._w) ** 2
