"""What the fit is given, in units that forget the zero and the size of energy."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array
from ..levels import Measured
from ..measurements import Isotopologue, Measurement, State, Term

STAGE = "spectral fit"
#: The lattice cannot follow a state with more nodes, or one that is narrower.
HIGHEST_N_R = 300
HIGHEST_L = 2000
#: No level is trusted beyond this fraction of the span: the accuracy of the fit's own solver.
PRECISION = 3e-11
#: Levels given to this share of their span come from a computation, and from no measurement.
_COMPUTED = 1e-12
#: In `Data.offset`, a measurement that needs none.
NO_OFFSET = -1

_BY_MEASUREMENT = (
    "position", "signs", "offset", "value", "stated", "rounding", "error_factor", "aside",
)  # fmt: skip


class Rotor(NamedTuple):
    """A vibrating rotor's ωₑ, Bₑ and ωₑxₑ, with the relative doubt of the last.

    It `is_placed` if Bₑ or the bond length is measured, and `is_shaped` if ωₑxₑ and αₑ both are.
    """

    omega: float
    rotation: float
    anharmonicity: float
    anharmonicity_doubt: float
    is_placed: bool
    is_shaped: bool

    @property
    def radius(self) -> float:
        return 1 / math.sqrt(2 * self.rotation)

    @property
    def depth(self) -> float:
        """That of Morse's curve."""
        return self.omega**2 / (4 * self.anharmonicity)

    def in_units_of(self, unit: float) -> "Rotor":
        return self._replace(
            omega=self.omega / unit,
            rotation=self.rotation / unit,
            anharmonicity=self.anharmonicity / unit,
        )


@dataclass(frozen=True)
class Data:
    """Measurements as (E − zero) / energy_unit, for lengths in which ħ = m = 1.

    Every measurement is Σ sign × (E − offset) over its two `ends`, which index the `terms`: the
    states of V(r), each of one isotopologue. A line has the `signs` (1, −1). A level has (1, 0),
    and a line with a far end (1, 0) or (−1, 0); their one state fills both ends. An offset is an
    unknown energy: that of a far end, or the zero of a further isotopologue's levels. `offset`
    indexes the `offsets`, which say whose each is.

    energy: of each state, from 0 to 1. Where no level gives it, it is only an estimate.
    origin: the state that lies at the user's zero, where no measurement fixes the scale.
    position: where each measurement stood among those that were given.
    stated, rounding: the given uncertainty, and that of the last digit where none was given.
    error_factor: the factor by which a model error applies to each.
    aside: what does not count. Only in `robust` data may anything be set aside.
    electron: mₑ/μ for a molecule, and 0 for anything else.
    rotor: a first sketch of the well, where the measurements look like a molecule's.
    """

    terms: list[Term]
    energy: Array
    origin: Term | None
    offsets: list[Term | Isotopologue]
    measurements: list[Measurement]
    position: Array
    ends: Array
    signs: Array
    offset: Array
    value: Array
    stated: Array
    rounding: Array
    error_factor: Array
    aside: Array
    zero: float
    energy_unit: float
    length_unit: float
    threshold: float | None
    bond_length: Measured | None
    isotopologues: tuple[Isotopologue, ...]
    electron: float
    rotor: Rotor | None = None
    robust: bool = True

    def __len__(self) -> int:
        return len(self.value)

    @cached_property
    def is_line(self) -> Array:
        return np.array([each.lower is not None for each in self.measurements])

    @property
    def noun(self) -> str:
        if self.is_line.all():
            return "lines"
        return "levels and lines" if self.is_line.any() else "levels"

    @property
    def assumes_morse(self) -> bool:
        """Whether these are a molecule's measurements, which leave some of its well open."""
        rotor = self.rotor
        return bool(self.electron and rotor and not (rotor.is_placed and rotor.is_shaped))

    @property
    def is_computed(self) -> bool:
        return bool(np.median(np.hypot(self.stated, self.rounding)) < _COMPUTED)

    @property
    def is_absolute(self) -> Array:
        """Which measurements give the energy of their state outright."""
        return (self.signs[:, 1] == 0) & (self.offset == NO_OFFSET)

    @property
    def counted_ends(self) -> Array:
        """The `ends` of the measurements that are not set aside."""
        return self.ends[~self.aside]

    @property
    def independent(self) -> int:
        """How many measurements are left to test the curve, once the offsets are known."""
        return len(self) - len(set(self.offset) - {NO_OFFSET})

    @cached_property
    def states(self) -> list[State]:
        return [term.state for term in self.terms]

    @cached_property
    def n_r(self) -> Array:
        return np.array([n_r for n_r, _ in self.states])

    @cached_property
    def l(self) -> Array:
        return np.array([l for _, l in self.states])

    @cached_property
    def mass(self) -> Array:
        """Each state's, in units of the first isotopologue's."""
        own = np.array([one.mass if (one := term.isotopologue) else 1.0 for term in self.terms])
        return own / (self.isotopologues[0].mass if self.isotopologues else 1)

    @cached_property
    def sigma(self) -> Array:
        # Far from their zero, exact levels are only as fine as floating point.
        floating = np.spacing(abs(self.zero) + self.energy_unit) / self.energy_unit
        return np.hypot(np.hypot(self.stated, self.rounding), max(PRECISION, floating))

    @cached_property
    def state_sigma(self) -> Array:
        """For each state, the uncertainty of its best measurement."""
        best = np.full(len(self.terms), self.sigma.max())
        np.minimum.at(best, self.ends, self.sigma[:, None])
        return best

    @cached_property
    def design(self) -> csr_array:
        """∂(measurement)/∂(energy of a state)."""
        places = np.repeat(np.arange(len(self)), 2), self.ends.ravel()
        return csr_array((self.signs.ravel(), places), shape=(len(self), len(self.terms)))

    @cached_property
    def offset_design(self) -> csr_array:
        """∂(measurement)/∂(offset). No measurement has two offsets."""
        rows = np.flatnonzero(self.offset != NO_OFFSET)
        entries = -self.signs[rows, 0], (rows, self.offset[rows])
        return csr_array(entries, shape=(len(self), len(self.offsets)))

    def observe(self, by_state: Array) -> Array:
        """From rows for the states, rows for the measurements with every offset at 0."""
        return self.design @ by_state[: len(self.terms)]

    def at_first_end(self, by_state: Array) -> Array:
        """For each measurement, the value of its one state, or of its upper one."""
        return by_state[self.ends[:, 0]]

    def best_offsets(self, rows: Array, sigma: Array) -> Array:
        """The offsets that take the most out of `rows` for the measurements: weighted means."""
        weighted = (self.offset_design * sigma[:, None] ** -2.0).T
        total = np.maximum(abs(weighted).sum(axis=1), 1e-300)
        return ((weighted @ rows).T / total).T

    def without_offsets(self, rows: Array, sigma: Array) -> Array:
        if not self.offsets:
            return rows
        return rows - self.offset_design @ self.best_offsets(rows, sigma)

    def misfit(self, energy: Array) -> Array:
        """Given minus computed, with the offsets that suit the measurements that count."""
        misses = self.value - self.observe(energy)
        return self.without_offsets(misses, np.where(self.aside, 1, self.sigma))

    def only(self, rows: Array) -> "Data":
        """Some of the measurements, in rising order, with the states that they touch."""
        origin = [self.terms.index(self.origin)] if self.origin else []
        used = np.unique([*self.ends[rows].flat, *origin])
        return replace(
            self,
            terms=[self.terms[index] for index in used],
            energy=self.energy[used],
            measurements=[self.measurements[row] for row in rows],
            ends=np.searchsorted(used, self.ends[rows]),
            **{name: getattr(self, name)[rows] for name in _BY_MEASUREMENT},
        )

    def counted(self) -> "Data":
        """Without what is set aside."""
        return self.only(np.flatnonzero(~self.aside))


def within_limits(state: State) -> bool:
    return state[0] <= HIGHEST_N_R and state[1] <= HIGHEST_L
