"""Units of energy, length and reduced mass, and the one constant that ties them together."""

import math
from dataclasses import dataclass, field
from numbers import Real

from scipy import constants

from .errors import Advice, InputError, Option

_HARTREE_IN_EV = constants.value("Hartree energy in eV")
_ELECTRON_IN_MEV = constants.value("electron mass energy equivalent in MeV")
_BOHR = constants.value("Bohr radius")
_HARTREE_IN_HZ = constants.value("hartree-hertz relationship")
_HARTREE_IN_J_PER_MOL = constants.value("Hartree energy") * constants.N_A

#: The size of each unit in Hartree atomic units.
ENERGY_UNITS = {
    "hartree": 1.0,
    "rydberg": 0.5,
    "eV": 1 / _HARTREE_IN_EV,
    "meV": 1e-3 / _HARTREE_IN_EV,
    "keV": 1e3 / _HARTREE_IN_EV,
    "MeV": 1e6 / _HARTREE_IN_EV,
    "GeV": 1e9 / _HARTREE_IN_EV,
    "cm^-1": 100 / constants.value("hartree-inverse meter relationship"),
    "K": 1 / constants.value("hartree-kelvin relationship"),
    "MHz": 1e6 / _HARTREE_IN_HZ,
    "GHz": 1e9 / _HARTREE_IN_HZ,
    "THz": 1e12 / _HARTREE_IN_HZ,
    "kJ/mol": 1e3 / _HARTREE_IN_J_PER_MOL,
    "kcal/mol": 1e3 * constants.calorie / _HARTREE_IN_J_PER_MOL,
}
MASS_UNITS = {
    "m_e": 1.0,
    "u": 1 / constants.value("electron mass in u"),
    "MeV": 1 / _ELECTRON_IN_MEV,
    "GeV": 1e3 / _ELECTRON_IN_MEV,
}
LENGTH_UNITS = {
    "bohr": 1.0,
    "angstrom": constants.angstrom / _BOHR,
    "fm": constants.femto / _BOHR,
    "nm": constants.nano / _BOHR,
    "pm": constants.pico / _BOHR,
}


@dataclass(frozen=True)
class Units:
    """The units of a set of levels, with the reduced mass of the system.

    An empty `length` becomes bohr for hartree and rydberg, fm from keV up, and ångström otherwise.
    `assumed` names those of "energy unit", "length unit" and "reduced mass" that are only a
    reader's guess. Each gives one of the `warnings`, wherever the units go.
    """

    energy: str = "hartree"
    mass: float = 1.0
    mass_unit: str = "m_e"
    length: str = ""
    assumed: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        _require_known("energy", self.energy, ENERGY_UNITS)
        _require_known("mass", self.mass_unit, MASS_UNITS)
        if not self.length:
            object.__setattr__(self, "length", _natural_length(self.energy))
        _require_known("length", self.length, LENGTH_UNITS)
        object.__setattr__(self, "assumed", tuple(k for k in self._guesses() if k in self.assumed))
        if not isinstance(self.mass, Real):
            raise InputError(f'The mass {self.mass!r} is no number. Write Units("eV", 1.5, "u").')
        if not (math.isfinite(self.mass) and 1e-30 < self.mass < 1e30):
            raise InputError(
                f"The reduced mass is {self.mass:g} {self.mass_unit}, but it must be a positive "
                'number between 1e-30 and 1e30. Give it as, for example, "1.5 u".'
            )

    @property
    def kinetic(self) -> float:
        """ħ²/m in energy × length², so that H = −(kinetic/2) ∇² + V."""
        mass = self.mass * MASS_UNITS[self.mass_unit]
        return float(1 / (mass * ENERGY_UNITS[self.energy] * LENGTH_UNITS[self.length] ** 2))

    @property
    def mass_in_u(self) -> float:
        return self.mass * MASS_UNITS[self.mass_unit] / MASS_UNITS["u"]

    @property
    def newtons_per_metre(self) -> float:
        """The size of energy / length², the unit of a force constant."""
        joules = ENERGY_UNITS[self.energy] * constants.value("Hartree energy")
        return float(joules / (LENGTH_UNITS[self.length] * _BOHR) ** 2)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._guesses()[name] for name in self.assumed)

    @property
    def molecular(self) -> bool:
        """Whether these are the units of two atoms, whose states people label v and J."""
        return self.mass_in_u > 0.4 and ENERGY_UNITS[self.energy] < ENERGY_UNITS["keV"]

    @property
    def doubts(self) -> tuple[str, ...]:
        """The `warnings` that forbid trust: a molecule comes in several units, all as usual."""
        return self.warnings if self.molecular else ()

    def _guesses(self) -> dict[str, str]:
        """A warning for each part that has its default value, and so may be a guess."""
        guesses: dict[str, str] = {}
        if self.energy == "hartree":
            guesses["energy unit"] = Advice(
                "No energy unit is stated, so hartree was assumed. Say which it is, as in ",
                Option("energy_unit", "hartree"), ".",
            )  # fmt: skip
        if self.length == _natural_length(self.energy):
            guesses["length unit"] = Advice(
                f"No length unit is stated, so {self.length} was assumed. Say which it is, as in ",
                Option("length_unit", "angstrom"), " or ", Option("length_unit", "bohr"), ".",
            )  # fmt: skip
        if (self.mass, self.mass_unit) == (1, "m_e"):
            guesses["reduced mass"] = Advice(
                "No reduced mass is stated, so 1 m_e was assumed. Unless this is an electron, the "
                "result is far off: give the mass, as in ",
                Option("mass", "1.5 u"), " or ", Option("mass", "12C 16O"), ".",
            )  # fmt: skip
        return guesses


def as_units(units: object) -> Units:
    """Hartree units, where none are given."""
    if not isinstance(units, Units | None):
        raise InputError(f'The units are {units!r}. Give them as Units("eV", 1.5, "u").')
    return units or Units()


def _natural_length(energy: str) -> str:
    if energy in ("hartree", "rydberg"):
        return "bohr"
    return "fm" if ENERGY_UNITS[energy] >= ENERGY_UNITS["keV"] else "angstrom"


def _require_known(kind: str, unit: str, known: dict[str, float]) -> None:
    if unit not in known:
        raise InputError(f"The {kind} unit {unit!r} is unknown. Use one of {', '.join(known)}.")
