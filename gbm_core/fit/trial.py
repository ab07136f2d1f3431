"""A trial potential with its states, kept from opening a second well where no level looks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..levels import State
from ..window import TAIL
from .guard import Guard
from .lattice import Lattice, lattice_for
from .prior import Prior
from .spectrum import extent, solve


@dataclass(frozen=True)
class Trial:
    """A `smooth` curve, the `potential` that the guard makes of it, and its states.

    The states are the given ones, followed by the ground state.
    """

    lattice: Lattice
    smooth: Array
    guard: Guard
    potential: Array
    states: list[State]
    energy: Array
    weights: Array

    @classmethod
    def of(
        cls,
        lattice: Lattice,
        smooth: Array,
        guard: Guard,
        states: list[State],
        tick: Callable[[], None],
    ) -> "Trial":
        potential = guard.apply(lattice.r, smooth)
        spectrum = solve(lattice, potential, states, tick)
        return cls(lattice, smooth, guard, potential, states, *spectrum)

    @cached_property
    def jacobian(self) -> Array:
        """∂E/∂`smooth`."""
        return self.guard.pull_back(self.lattice.r, self.smooth, self.weights)

    def reach(self, tail: float = 1e-4) -> tuple[float, float]:
        return extent(self.lattice, self.weights, tail)

    def ground_state(self) -> tuple[float, float]:
        """The mean and the standard deviation of r."""
        radius = float(self.weights[-1] @ self.lattice.r)
        return radius, float(np.sqrt(self.weights[-1] @ (self.lattice.r - radius) ** 2))

    def prior(self) -> Prior:
        return Prior(self.lattice, *self.ground_state(), self.reach(1e-6))

    def bumps(self) -> Array:
        """Features that a smooth curve may have missed, each about ħ²/m width² high.

        They are eight Gaussians across the window, 0.7 times as wide as the ground state, and two
        screened 1/r cores.
        """
        r, width = self.lattice.r[:, None], self.ground_state()[1]
        inner, outer = extent(self.lattice, self.weights[-1], TAIL)
        hills = np.exp(-(((r - np.linspace(inner, outer, 8)) / width) ** 2))
        cores = np.exp(-r / width * [1, 2]) * inner / (r + inner / 10)
        return np.hstack([hills, cores]) / width**2

    def limits(self, energy: Array) -> tuple[Array, Array]:
        """Lattice points beyond the reach of the states, and the least V that binds `energy` there.

        Outside, V + l(l + 1)/2r² must exceed every level. Inside, V must not dip far enough to
        hold a state of its own.
        """
        r, (inner, outer) = self.lattice.r, self.reach(0.01)
        ratio = min(outer / inner, 4)
        radii = np.concatenate(
            [outer * ratio ** np.array([0, 0.3, 0.6, 1]), inner / ratio ** np.array([0, 1])]
        )
        points = np.searchsorted(r, radii).clip(max=len(r) - 1)
        l = np.array([l for _, l in self.states[:-1]])
        top = (energy[:, None] - (l * (l + 1))[:, None] / (2 * r[points] ** 2)).max(axis=0)
        return points, np.where(radii > inner, top, min(self.energy.min(), 0) - 1 / r[points] ** 2)

    def next_guard(self) -> Guard:
        """A guard that leaves V free where these states can tell what it is."""
        r, inner = self.lattice.r, self.reach(1e-5)[0]
        top = self.energy.max()
        height = np.interp(inner, r, self.potential) - top
        wall = top + height / 4 if height > 0 else self.energy.min()
        return Guard(inner, float(wall), float(np.exp(np.max(self.weights @ np.log(r)))))

    def fitting_lattice(self) -> Lattice:
        """The lattice that these states call for."""
        r = self.lattice.r
        l = np.array([l for _, l in self.states])
        square = 2 * r**2 * (self.energy[:, None] - self.potential) - (l[:, None] + 0.5) ** 2
        fastest = np.sqrt(np.max(square, where=self.weights > 1e-6, initial=1))
        mean = self.weights @ np.log(r)
        narrowest = np.sqrt(np.min(np.sum(self.weights * (np.log(r) - mean[:, None]) ** 2, axis=1)))
        return lattice_for(*self.reach(), np.hypot(fastest, 1.5 / max(narrowest, 1e-5)))

    def resolved(self, tick: Callable[[], None]) -> "Trial":
        """This trial, moved to a new lattice if its states have outgrown the old one."""
        old, new = self.lattice, self.fitting_lattice()
        room = (new.end / new.knee) ** 0.1
        if (
            0.6 < old.step / new.step < 1.2
            and 1 / room**2 < old.knee / new.knee < room
            and 1 / min(room, 1.7) < old.end / new.end < room**2
        ):
            return self
        smooth = old.interpolate_potential(self.smooth, new.r)
        return Trial.of(new, smooth, self.guard, self.states, tick)
