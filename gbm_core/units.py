"""Units of energy, length and reduced mass, and the one constant that ties them together."""

import math
from dataclasses import dataclass
from numbers import Real

from scipy import constants

from .errors import InputError

_HARTREE_IN_EV = constants.value("Hartree energy in eV")
_ELECTRON_IN_MEV = constants.value("electron mass energy equivalent in MeV")
_BOHR = constants.value("Bohr radius")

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
}


@dataclass(frozen=True)
class Units:
    """The units of a set of levels, with the reduced mass of the system.

    An empty `length` becomes bohr for hartree and rydberg, fm from keV up, and ångström otherwise.
    """

    energy: str = "hartree"
    mass: float = 1.0
    mass_unit: str = "m_e"
    length: str = ""

    def __post_init__(self) -> None:
        _require_known("energy", self.energy, ENERGY_UNITS)
        _require_known("mass", self.mass_unit, MASS_UNITS)
        if not self.length:
            object.__setattr__(self, "length", _natural_length(self.energy))
        _require_known("length", self.length, LENGTH_UNITS)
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


def _natural_length(energy: str) -> str:
    if energy in ("hartree", "rydberg"):
        return "bohr"
    return "fm" if ENERGY_UNITS[energy] >= ENERGY_UNITS["keV"] else "angstrom"


def _require_known(kind: str, unit: str, known: dict[str, float]) -> None:
    if unit not in known:
        raise InputError(f"The {kind} unit {unit!r} is unknown. Use one of {', '.join(known)}.")
