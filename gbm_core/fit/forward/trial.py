"""A trial potential with its states, kept from opening a second well where no level looks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import State
from ..work import Work
from .guard import Guard
from .lattice import Lattice
from .minimum import Minimum, find_minimum
from .spectrum import Spectrum, extent, solve, turning_points

#: This many states, spread over all, stand for them where only their extent matters.
_SAMPLE = 300
#: A trial's row for the ground state, which follows the given ones.
GROUND = -1


class Ground(NamedTuple):
    """The state (0, 0) of unit mass, with the mean and the standard deviation of its r."""

    energy: float
    spacing: float
    radius: float
    width: float
    amplitudes: Array
    weights: Array
    jacobian: Array


@dataclass(frozen=True)
class Trial:
    """A `smooth` curve, the `potential` that the guard makes of it, and its states.

    The rows are the `given` states, each with its own `mass`, and then the `ground` state.
    """

    lattice: Lattice
    smooth: Array
    guard: Guard
    potential: Array
    states: list[State]
    mass: Array
    energy: Array
    amplitudes: Array

    @classmethod
    def of(
        cls,
        lattice: Lattice,
        smooth: Array,
        guard: Guard,
        states: list[State],
        work: Work,
        mass: Array | float = 1.0,
        guess: Spectrum | None = None,
    ) -> "Trial":
        """The given `states`, to which the ground state is added."""
        potential = guard.apply(lattice.r, smooth)
        states, mass = [*states, (0, 0)], np.append(np.broadcast_to(mass, len(states)), 1.0)
        spectrum = solve(lattice, potential, states, work, guess, mass)
        return cls(lattice, smooth, guard, potential, states, mass, *spectrum)

    def moved(self, smooth: Array, guard: Guard, work: Work) -> "Trial":
        """A nearby curve, solved from these states."""
        change = self.means(guard.apply(self.lattice.r, smooth) - self.potential)
        guess, given = Spectrum(self.energy + change, self.amplitudes), self.given
        return Trial.of(self.lattice, smooth, guard, given.states, work, given.mass, guess)

    def with_states(self, states: list[State], mass: Array, work: Work) -> "Trial":
        """The same curve. Known states are kept: one next to the threshold is hard to find."""
        trial = Trial.of(self.lattice, self.smooth, self.guard, states, work, mass)
        known = {key: row for row, key in enumerate(zip(self.states, self.mass, strict=True))}
        for row, key in enumerate(zip(trial.states, trial.mass, strict=True)):
            if key in known:
                trial.energy[row] = self.energy[known[key]]
                trial.amplitudes[row] = self.amplitudes[known[key]]
        return trial

    def only(self, rows: Array | slice) -> "Trial":
        """Some of the given states, and the ground state."""
        return self._rows(np.append(np.arange(len(self.states) - 1)[rows], GROUND))

    def _rows(self, rows: Array | slice) -> "Trial":
        states = [self.states[row] for row in np.arange(len(self.states))[rows]]
        arrays = {name: getattr(self, name)[rows] for name in ("mass", "energy", "amplitudes")}
        return replace(self, states=states, **arrays)

    @cached_property
    def given(self) -> "Trial":
        """The rows without the ground state, to be read and not moved."""
        return self._rows(slice(GROUND))

    @cached_property
    def ground(self) -> Ground:
        own, r = self._rows(slice(GROUND, None)), self.lattice.r
        (amplitudes,), (weights,), (jacobian,) = own.amplitudes, own.weights, own.jacobian
        radius = float(weights @ r)
        width = float(np.sqrt(weights @ (r - radius) ** 2))
        return Ground(
            own.energy.item(), own.spacing.item(), radius, width, amplitudes, weights, jacobian
        )

    @cached_property
    def minimum(self) -> Minimum | None:
        return find_minimum(self.lattice, self.potential, self.ground.weights)

    @cached_property
    def weights(self) -> Array:
        """Each state's probability at each point, which is also ∂E/∂V."""
        return self.amplitudes**2

    def means(self, values: Array) -> Array:
        """`weights` @ `values`, without the memory for all of the weights."""
        return np.einsum("ij,ij,j->i", self.amplitudes, self.amplitudes, values)

    @cached_property
    def jacobian(self) -> Array:
        """∂E/∂`smooth`."""
        return self.guard.pull_back(self.lattice.r, self.smooth, self.weights)

    @cached_property
    def l(self) -> Array:
        return np.array([l for _, l in self.states])

    @cached_property
    def _rotation(self) -> Array:
        """The centrifugal term is this over r²."""
        return self.l * (self.l + 1) / (2 * self.mass)

    @cached_property
    def centrifugal(self) -> Array:
        """Each state's energy of rotation."""
        return self._rotation * self.means(self.lattice.r**-2)

    @cached_property
    def spacing(self) -> Array:
        """∂E/∂n_r at each state, which semiclassically is 2⟨T⟩ / (n_r + ½) for radial motion."""
        kinetic = self.energy - self.means(self.potential) - self.centrifugal
        return 2 * np.abs(kinetic) / (np.array([n_r for n_r, _ in self.states]) + 0.5)

    @cached_property
    def turning_points(self) -> Array:
        """Rows of the inner and the outer one."""
        return turning_points(self.lattice, self.potential, self.l, self.energy, self.mass)

    @cached_property
    def held(self) -> Array:
        """False for the states that only the end of the lattice turns back."""
        r, (_, outer) = self.lattice.r, self.turning_points.T
        return (outer < r[-1] / 2) & (self.means(1.0 * (r > r[-1] / 2)) < 1e-3)

    @cached_property
    def widths(self) -> Array:
        """The energy by which tunnelling blurs each state: infinite if it is not held."""
        r, widths = self.lattice.r, np.where(self.held, 0, np.inf)
        for row in np.flatnonzero(self.held & (self.energy > self.potential[-1])):
            excess = self.potential - self.energy[row] + self._rotation[row] / r**2
            barrier = np.sqrt(np.maximum(2 * self.mass[row] * excess, 0)) * self.lattice.dr
            action = barrier[np.abs(self.amplitudes[row]).argmax() :].sum()
            widths[row] = self.spacing[row] / (2 * np.pi) * np.exp(-2 * action)
        return widths

    def holds(self, states: Array) -> bool:
        return bool(self.held[states].all())

    @cached_property
    def _sample(self) -> Array:
        """Indices of held states, with the ground state and those that lie furthest out."""
        held = np.append(np.flatnonzero(self.held[:GROUND]), GROUND)
        order = held[np.argsort(self.means(self.lattice.y)[held])]
        even = np.linspace(0, len(order) - 1, min(len(order), _SAMPLE)).round().astype(int)
        return np.append(order[even], [held[self.energy[held].argmax()], GROUND])

    @cached_property
    def _sample_weights(self) -> Array:
        return self.amplitudes[self._sample] ** 2

    def reach(self, tail: float) -> tuple[float, float]:
        return extent(self.lattice, self._sample_weights, tail)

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
        # The barrier of a rotating molecule holds its states, however far V + l(l + 1)/2r² falls.
        turn = np.minimum(self.turning_points[:, 1], outer)
        turn = np.where(self.energy > self.potential[-1], turn, outer)
        top = np.max(energy - (self._rotation / turn**2)[:GROUND])
        return points, np.where(radii > inner, top, min(self.energy.min(), 0) - 1 / r[points] ** 2)

    def next_guard(self) -> Guard:
        """A guard that leaves V free where these states can tell what it is."""
        r, inner = self.lattice.r, self.reach(1e-5)[0]
        top = self.energy[self._sample].max()
        height = np.interp(inner, r, self.potential) - top
        wall = top + height / 4 if height > 0 else self.energy.min()
        outer = np.exp(np.max(self._sample_weights @ self.lattice.y))
        return self.guard._replace(inner=inner, wall=float(wall), outer=float(outer))

    def _wavenumber(self) -> Array:
        """At each point, the most radians per unit ln r by which a state turns or tapers."""
        r, y, rows = self.lattice.r, self.lattice.y, self._sample
        weights = self._sample_weights
        kinetic = self.mass[rows, None] * (self.energy[rows, None] - self.potential)
        square = 2 * r**2 * kinetic - (self.l[rows, None] + 0.5) ** 2
        variance = np.vecdot(weights, (y - (weights @ y)[:, None]) ** 2)
        taper = 1.5**2 / np.maximum(variance, 1e-10)
        square = np.maximum(square, 0) + taper[:, None]
        return np.sqrt(np.max(square, axis=0, where=weights > 1e-5, initial=0))

    @property
    def is_resolved(self) -> bool:
        return self.lattice.resolves(self._wavenumber())

    def resolved(self, work: Work) -> "Trial":
        """This trial, moved to a new lattice if its states have outgrown the old one."""
        old, wavenumber = self.lattice, self._wavenumber()
        new = Lattice.resolving(*self.reach(1e-5), old.r, wavenumber)
        room = (new.outer / new.inner) ** 0.12
        if (
            old.resolves(wavenumber)
            and old.inner < new.inner * room
            and new.outer < old.outer * room
            and old.heights @ old.widths < 1.4 * new.heights @ new.widths
        ):
            return self
        smooth = old.interpolate_potential(self.smooth, new.r)
        chi = old.sampling(new.r) @ (self.amplitudes / np.sqrt(old.dr)).T
        guess = Spectrum(self.energy, chi.T * np.sqrt(new.dr) * (new.r < old.r[-1]))
        return Trial.of(new, smooth, self.guard, self.given.states, work, self.given.mass, guess)
