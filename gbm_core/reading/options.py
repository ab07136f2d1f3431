"""What a user may say about a table, and the question put to them where it does not say enough."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from ..errors import Advice, InputError, Option

_NUMERIC = ("threshold", "bond_length")
_VALENCE = (
    "an atom with a closed core: the lowest free shell of each l (3s, 3p, 3d in Na) is n_r = 0"
)

#: The values that each convention may take, with a description to show beside each.
CHOICES = {
    "labels": {
        "atomic": "1s, 2p and 3d have n_r = 0, as in hydrogen",
        "spectroscopic": "1S, 1P and 1D have n_r = 0, as in quarkonium and nuclei",
        "valence": _VALENCE,
    },
    "n_column": {
        "nodes": "n counts radial nodes, n_r = n",
        "from-one": "n counts the levels of each l from 1, n_r = n − 1",
        "principal": "n is the principal quantum number, n_r = n − l − 1",
        "oscillator": "n counts oscillator quanta, n = 2 n_r + l",
        "valence": _VALENCE,
    },
    "energy_sign": {
        "as-given": "the numbers are the energies",
        "binding": "the numbers are binding energies, E = −B",
    },
    "wavelengths": {
        "air": "as measured in standard air, which is usual above 200 nm",
        "vacuum": "as measured in vacuum, or converted to it",
    },
    "fit_state": {
        "upper": "the curve of the upper electronic state",
        "lower": "the curve of the lower electronic state",
        "same": "all lines lie within one electronic state",
    },
}


@dataclass(frozen=True)
class ReadOptions:
    """Statements that override the file. None leaves the matter to the file.

    `energy_unit` says which unit the file's energies are in; it converts nothing. `mass` is text
    such as "1.5 u" or "12C 16O". The options that are named in `CHOICES` take its values.
    `threshold` is V at infinity, on the levels' scale. `bond_length` is text such as "1.67(2)", or
    a pair of the length and its uncertainty. `band` is v′-v″, such as "1-0", for lines that are
    listed by branch and J alone. `columns` says what each column holds, as in "v,J,energy,skip" or
    as a list, and `rows` which lines of the file hold the table, as in "8-13". `electronic_state`
    picks one of several in a file. `molecule` names the two elements, as in "HCl".
    """

    energy_unit: str | None = None
    mass: str | None = None
    length_unit: str | None = None
    labels: str | None = None
    n_column: str | None = None
    energy_sign: str | None = None
    threshold: str | float | None = None
    bond_length: str | float | tuple[float, float] | None = None
    band: str | None = None
    columns: str | Sequence[str | None] | None = None
    electronic_state: str | None = None
    rows: str | None = None
    molecule: str | None = None
    wavelengths: str | None = None
    fit_state: str | None = None

    def __post_init__(self) -> None:
        for option, value in vars(self).items():
            name = option.replace("_", " ")
            if option in _NUMERIC and isinstance(value, Real | tuple | list):
                parts = value if isinstance(value, tuple | list) else [value]
                object.__setattr__(self, option, " ± ".join(map(str, parts)))
            elif option == "columns" and isinstance(value, tuple | list):
                object.__setattr__(self, option, ",".join(str(name or "") for name in value))
            elif value is not None and not isinstance(value, str):
                raise InputError(f"The {name} {value!r} is not text. Put it in quotes.")
            if value and option in CHOICES and value not in CHOICES[option]:
                raise InputError(
                    f"{value[:40]!r} is no choice for the {name}. "
                    f"Use one of {', '.join(CHOICES[option])}."
                )


class Ambiguous(InputError):
    """The table can be read in several ways. Set `option` of `ReadOptions` to one of `choices`.

    `question` is the cause alone, for a page that shows the choices as buttons.
    """

    def __init__(self, question: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(question, option, choices)
        self.question, self._option, self.choices = question, option, choices

    @property
    def option(self) -> str:
        return self._option

    @property
    def message(self) -> str:
        listed = " or ".join(f"{value} ({meaning})" for value, meaning in self.choices.items())
        first = next(iter(self.choices))
        line = f', or with the line "# {self.option.replace("_", " ")}: {first}" in the file'
        return Advice(
            f"{self.question} Choose {listed}. Say which with, for example, ",
            Option(self.option, first), "." if self.option == "rows" else f"{line}.",
        )  # fmt: skip

    def __str__(self) -> str:
        return str(self.message)
