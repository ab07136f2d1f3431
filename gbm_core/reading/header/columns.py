"""The one model of a table: a sheet of rows, and columns that each have a role."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from ..text.cells import Row
from ..text.table import Table
from ..words.unit_names import is_unit


class Role(StrEnum):
    """What a column holds. Each value is also a name by which a user may call it."""

    # The state of a level. In a list of lines, a plain v or J is the lower state's.
    N_R = "n_r"
    N = "n"
    L = "l"
    J = "J"
    TWO_J = "2j"
    LABEL = "state"
    CONFIGURATION = "configuration"
    TERM = "term"
    WEIGHT = "g"
    SUFFIX = "suffix"
    # The two states of a line
    V_UPPER = "v_upper"
    J_UPPER = "J_upper"
    V_LOWER = "v_lower"
    J_LOWER = "J_lower"
    N_UPPER = "n_upper"
    N_LOWER = "n_lower"
    UPPER = "upper"
    LOWER = "lower"
    BAND = "band"
    BRANCH = "branch"
    M = "m"
    # Whose they are
    ISOTOPOLOGUE = "isotopologue"
    ELECTRONIC = "electronic"
    ELECTRONIC_UPPER = "electronic_upper"
    ELECTRONIC_LOWER = "electronic_lower"
    # The values, and how well they are known
    ENERGY = "energy"
    BINDING = "binding"
    POSITION = "position"
    WAVELENGTH = "wavelength"
    GAP = "dG"
    UNCERTAINTY = "uncertainty"
    LAST_DIGIT = "last_digit"
    UNIT = "unit"
    # Constants of a molecule
    G_V = "G_v"
    B_V = "B_v"
    D_V = "D_v"
    H_V = "H_v"
    OMEGA_E = "we"
    DUNHAM = "Y"
    X_E = "xe"
    R_E = "re"
    # A table of V(r)
    RADIUS = "r"
    POTENTIAL = "V"
    # What is known to be none of these, such as an intensity
    OTHER = "skip"


LEVEL_STATE = (Role.LABEL, Role.N_R, Role.N, Role.L, Role.J, Role.TWO_J)
LINE_ENDS = (Role.V_UPPER, Role.J_UPPER, Role.V_LOWER, Role.J_LOWER)
LINE_STATE = (
    *LINE_ENDS, Role.N_UPPER, Role.N_LOWER, Role.UPPER, Role.LOWER, Role.BAND, Role.BRANCH, Role.M,
)  # fmt: skip
STATE = (*LEVEL_STATE, *LINE_STATE)
VALUES = (
    Role.ENERGY, Role.BINDING, Role.POSITION, Role.WAVELENGTH, Role.G_V, Role.OMEGA_E,
    Role.POTENTIAL, Role.GAP,
)  # fmt: skip
#: Any table of levels, lines or constants may have these.
SHARED = (Role.UNCERTAINTY, Role.ISOTOPOLOGUE, Role.ELECTRONIC, Role.LAST_DIGIT, Role.UNIT)

SURE, GENERIC, VAGUE = range(3)


class Column(NamedTuple):
    """A quantity is `sign` × `factor` × the number in its cell, in `unit`.

    implies: what its name says of every value below it, as "l=1", "P" and "H37Cl" do.
    doubt: `GENERIC` for a name such as "level", and `VAGUE` for one that goes on with other words.
    powers: for one of Dunham's constants, those of v + ½ and of J(J + 1).
    """

    role: Role
    position: int = 0
    name: str = ""
    unit: str = ""
    factor: float = 1.0
    sign: int = 1
    implies: tuple[tuple[Role, str], ...] = ()
    doubt: int = SURE
    powers: tuple[int, int] | None = None

    @property
    def standing(self) -> int:
        """0 for a name that is sure, 1 for another with a unit of energy, and 2 for the rest."""
        return 0 if self.doubt == SURE else 1 if is_unit(self.unit) else 2


@dataclass(frozen=True)
class Sheet:
    """A table with the columns that are to be read. They are `asked` if the user named them."""

    table: Table
    columns: tuple[Column, ...]
    asked: bool = False

    @classmethod
    def laid_out(cls, table: Table, roles: dict[int, Role], unit: str = "") -> "Sheet":
        """For a table whose layout tells its columns."""
        return cls(table, tuple(Column(role, at, role.value, unit) for at, role in roles.items()))

    def __contains__(self, role: Role) -> bool:
        return any(column.role is role for column in self.columns)

    def all(self, *roles: Role) -> list[Column]:
        """From left to right."""
        return sorted((c for c in self.columns if c.role in roles), key=lambda c: c.position)

    def at(self, *roles: Role) -> int | None:
        """Where the first of these roles stands that any column has."""
        return next((c.position for role in roles for c in self.all(role)), None)

    @property
    def values(self) -> list[Column]:
        """The columns of values, the likeliest first."""
        return sorted(self.all(*VALUES), key=lambda c: (c.standing, not c.unit, c.doubt))

    @property
    def used(self) -> set[int]:
        return {column.position for column in self.columns}

    @property
    def unused(self) -> list[int]:
        return sorted(set(range(self.table.width)) - self.used)

    @property
    def width(self) -> int:
        """How many cells a row should have."""
        names = self.table.names
        return max(len(names), max(self.used) + 1) if names else self.table.width

    @property
    def subject(self) -> str:
        """What named the columns, to open a sentence."""
        return "The list of columns" if self.asked else f"Row {self.table.top}"

    @property
    def sample(self) -> list[Row]:
        return self.table.sample

    def keeping(self, columns: Iterable[Column]) -> "Sheet":
        return replace(self, columns=tuple(columns))

    def without(self, *roles: Role) -> "Sheet":
        return self.keeping(column for column in self.columns if column.role not in roles)

    def recast(self, position: int, role: Role) -> "Sheet":
        """The same with one column in another role."""
        others = [column for column in self.columns if column.position != position]
        return self.keeping([*others, Column(role, position, self.table.name(position))])

    def with_rows(self, rows: Iterable[Row]) -> "Sheet":
        return replace(self, table=self.table.with_rows(rows))
