"""How the page writes things: the units on display, and the names of states."""

import re
from typing import NamedTuple

from gbm_core.levels import Levels, State
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS


class Unit(NamedTuple):
    """A unit of energy or length, or with `power` −1 its inverse. Without a name it is none."""

    name: str = ""
    power: int = 1

    def __str__(self) -> str:
        return typeset({-1: "1/{}", 1: "{}", 2: "{}²"}[self.power].format(self.name))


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


class Letters(NamedTuple):
    """The letters for the two quantum numbers."""

    n_r: str = "n_r"
    l: str = "l"

    @classmethod
    def of(cls, levels: Levels) -> "Letters":
        return cls("v", "J") if levels.molecular else cls()

    def name(self, state: State) -> str:
        n_r, l = state
        return f"E({n_r},{l})" if self == Letters() else f"{self.n_r}={n_r}, {self.l}={l}"

    def brief(self, state: State) -> str:
        """For a label in a figure."""
        n_r, l = state
        if self == Letters():
            return f"({n_r},{l})"
        return self.name(state) if l else f"{self.n_r}={n_r}"

    @property
    def ladders(self) -> tuple[str, str]:
        """The two sets of levels that the paper's ladder climbs."""
        return ("E(0,l)", "E(l,0)") if self == Letters() else ("E(0,J)", "E(v,0)")


def typeset(label: str) -> str:
    """A text with its units as they are printed."""
    return label.replace("cm^-1", "cm⁻¹").replace("angstrom", "Å")


def without_flags(text: str) -> str:
    """The reader's advice, with the page's controls in place of the command's flags.

    >>> without_flags('Give --labels atomic, as in --mass "1.5 u".')
    'Give “atomic” under Labels, as in “1.5 u” under Mass.'
    """
    text = text.replace("--table", "Upload a table of V(r)")
    return re.sub(
        r'--(mass|labels|columns) (?:"([^"]+)"|(\w+(?:,\w+)*))',
        lambda flag: f"“{flag[2] or flag[3]}” under {flag[1].capitalize()}",
        text,
    )


def minus(number: str) -> str:
    return number.replace("-", "−")
