"""How the page writes things: the units on display, and the names of states."""

import re
from decimal import Decimal
from typing import NamedTuple

from gbm_core.levels import Levels, State
from gbm_core.measurements import Measurement
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS, Units

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_SHELLS = "spdfghijk"
_BRANCHES = {-2: "O", -1: "P", 0: "Q", 1: "R", 2: "S"}
_LIGHTEST_MESON = 130  # MeV


class Unit(NamedTuple):
    """A unit of energy or length, or a `power` of one. Without a name it is none."""

    name: str = ""
    power: int = 1

    def __str__(self) -> str:
        return typeset({-3: "1/{}³", -1: "1/{}", 1: "{}", 2: "{}²"}[self.power].format(self.name))


class Display(NamedTuple):
    """The units to show numbers in. An empty name leaves them in the levels' own.

    >>> factor, unit = Display(energy="meV").convert(Unit("eV"))
    >>> round(factor), str(unit)
    (1000, 'meV')
    """

    energy: str = ""
    length: str = ""

    def convert(self, unit: Unit) -> tuple[float, Unit]:
        """What to multiply a number in `unit` by, and the unit that it then has."""
        for wanted, sizes in ((self.energy, ENERGY_UNITS), (self.length, LENGTH_UNITS)):
            if wanted and unit.name in sizes:
                return (sizes[unit.name] / sizes[wanted]) ** unit.power, Unit(wanted, unit.power)
        return 1.0, unit

    def write(self, value: float, unit: str, form: str = ".4g") -> str:
        factor, shown = self.convert(Unit(unit))
        return f"{minus(format(value * factor, form))} {shown}"

    def restate(self, text: str, own: Units) -> str:
        """A sentence of the core's, with its energies and lengths in these units.

        >>> Display("meV", "pm").restate("It is 1.5 eV off, from 1 to 2 angstrom.", Units("eV"))
        'It is 1500 meV off, from 100 to 200 pm.'
        """

        def converted(found: re.Match[str]) -> str:
            factor, shown = self.convert(Unit(found["unit"]))
            if shown.name == found["unit"]:
                return found[0]
            return f"{re.sub(_NUMBER, lambda n: _scaled(n[0], factor), found['sizes'])} {shown}"

        units = "|".join(map(re.escape, (own.energy, own.length)))
        sizes = f"{_NUMBER}(?: (?:to|and|±) {_NUMBER})?"
        return re.sub(rf"(?P<sizes>{sizes}) (?P<unit>{units})(?![\w²])", converted, text)


def _scaled(number: str, factor: float) -> str:
    """With as many digits as it had, and at least two."""
    given = Decimal(number.replace(",", ""))
    digits = max(len(given.as_tuple().digits), 2)
    return f"{float(f'{factor * float(given):.{digits}g}'):.12g}"


OWN_UNITS = Display()


class Letters(NamedTuple):
    """The letters for the two quantum numbers, and for the `shells` of quarks and nuclei."""

    n_r: str = "n_r"
    l: str = "l"
    shells: str = ""

    @classmethod
    def of(cls, levels: Levels) -> "Letters":
        """Whole masses in MeV are those of mesons, and other such levels those of nuclei."""
        if levels.molecular:
            return cls("v", "J")
        if ENERGY_UNITS[levels.units.energy] < ENERGY_UNITS["MeV"] or not levels.rows:
            return cls()
        lowest = levels.rows[0].energy * ENERGY_UNITS[levels.units.energy] / ENERGY_UNITS["MeV"]
        return cls(shells=_SHELLS.upper() if lowest > _LIGHTEST_MESON else _SHELLS)

    def name(self, state: State) -> str:
        """
        >>> [each.name((1, 0)) for each in (Letters(), Letters("v", "J"), Letters(shells="SP"))]
        ['E(1,0)', 'v=1, J=0', '2S']
        """
        n_r, l = state
        if l < len(self.shells):
            return f"{n_r + 1}{self.shells[l]}"
        return f"v={n_r}, J={l}" if self._molecular else f"E({n_r},{l})"

    def full(self, state: State) -> str:
        """With the name that the paper's method gives it, where that is another."""
        name = self.name(state)
        return f"{name} = {Letters().name(state)}" if state[1] < len(self.shells) else name

    def brief(self, state: State) -> str:
        """For a label in a figure."""
        n_r, l = state
        return f"v={n_r}" if self._molecular and not l else self.name(state).removeprefix("E")

    def line(self, upper: State, lower: State) -> str:
        """
        >>> Letters("v", "J").line((1, 3), (0, 2)), Letters().line((0, 1), (0, 0))
        ('1–0 R(2)', 'E(0,1) ← E(0,0)')
        """
        if self._molecular and (branch := _BRANCHES.get(upper[1] - lower[1])):
            return f"{upper[0]}–{lower[0]} {branch}({lower[1]})"
        return f"{self.name(upper)} ← {self.name(lower)}"

    def of_measurement(self, each: Measurement, with_isotopologue: bool = False) -> str:
        name = self.line(each.upper, each.lower) if each.lower else self.name(each.upper)
        whose = with_isotopologue and each.isotopologue
        return f"{name} of {whose.name}" if whose else name

    def restate(self, text: str) -> str:
        """A sentence of the core's, with these names for its levels."""
        if self == Letters():
            return text
        return re.sub(r"E\((\d+),(\d+)\)", lambda e: self.name((int(e[1]), int(e[2]))), text)

    @property
    def ladders(self) -> tuple[str, str]:
        """The two sets of levels that the paper's ladder climbs."""
        return ("E(0,J)", "E(v,0)") if self._molecular else ("E(0,l)", "E(l,0)")

    @property
    def _molecular(self) -> bool:
        return self.l == "J"


def typeset(label: str) -> str:
    """A text with its units as they are printed."""
    return label.replace("cm^-1", "cm⁻¹").replace("angstrom", "Å")


def minus(number: str) -> str:
    return number.replace("-", "−")
