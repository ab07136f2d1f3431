"""The columns of a table as numbers, sorted by what their names and their cells allow."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ..header.columns import LINE_ENDS, SURE, VALUES, Role
from ..header.names import may_mean, meanings
from ..header.roles import are_short, contents, could_be_uncertainties, family_in
from ..text.table import Table
from ..words.labels import L_OF
from ..words.numbers import plain_value

_MOST_ROWS, _MOST_FIELDS = 200, 7
#: The places that a quantum number of each name may take. One without a name may take any.
_PLACES = {
    **{role: (role,) for role in (*LINE_ENDS, Role.M, Role.N, Role.L)},
    Role.N_R: (Role.N, Role.V_UPPER, Role.V_LOWER),
    Role.J: (Role.L, Role.J_UPPER, Role.J_LOWER),
}


@dataclass(frozen=True, eq=False)
class Field:
    """A column whose role is open. Its `kind` is that of `contents`."""

    at: int
    name: str
    kind: str
    cells: list[str]

    @cached_property
    def numbers(self) -> list[float | None]:
        if self.kind == "letter":
            return [L_OF.get(cell) for cell in self.cells]
        return [plain_value(x if "." in x else x.replace(",", ".")) for x in self.cells]

    @cached_property
    def known(self) -> list[float]:
        return [x for x in self.numbers if x is not None]

    @cached_property
    def is_whole(self) -> bool:
        """A table of constants may start with the minimum, at v = −½."""
        is_value = any(c.role in VALUES and c.doubt == SURE for c in meanings(self.name)[:1])
        is_small = all((x % 1 == 0 and abs(x) < 1000) or x == -0.5 for x in self.known)
        return is_small and not is_value

    @cached_property
    def places(self) -> tuple[Role, ...]:
        """Those that its name or its letters allow; empty if it has no such name."""
        named = (places for role, places in _PLACES.items() if self.is_named(role))
        return (Role.L,) if self.kind == "letter" else next(named, ())

    @property
    def holds_lines(self) -> bool:
        is_position = may_mean(self.name, Role.POSITION, Role.WAVELENGTH)
        return is_position and not may_mean(self.name, Role.ENERGY)

    @property
    def is_aside(self) -> bool:
        """A G with decimals is the energy of a vibration, and not a weight."""
        is_energy = self.is_named(Role.G_V) and not self.is_whole
        return self.is_named(Role.OTHER, Role.WEIGHT) and not is_energy

    def is_named(self, *roles: Role) -> bool:
        return any(column.role in roles and not column.implies for column in meanings(self.name))

    def may_be(self, role: Role) -> bool:
        """Only m is ever negative, and only the v of a band is the same throughout."""
        if self.places:
            return role in self.places
        varies = len(set(self.known)) > 1 or role in (Role.V_UPPER, Role.V_LOWER)
        return varies and (min(self.known) < -0.5) == (role is Role.M)

    def weighs(self, other: "Field") -> bool:
        """Whether this is 2J + 1 for the other's J."""
        return len(set(self.known)) > 1 and self.known == [2 * J + 1 for J in other.known]

    def is_uncertainty_of(self, value: "Field") -> bool:
        """Without a name that says so, its numbers must be short as well as small."""
        if not self.known or self.is_named(Role.OTHER, *VALUES):
            return False
        is_likely = are_short(self.known) or self.is_named(Role.UNCERTAINTY)
        return is_likely and could_be_uncertainties(self.known, value.known)


class Fields(NamedTuple):
    """`quanta` may be quantum numbers, and `families` name isotopologues or electronic states."""

    all: list[Field]
    quanta: list[Field]
    values: list[Field]
    families: dict[Field, Role]


def fields_of(table: Table) -> Fields:
    rows, places = list(islice(table.rows(), _MOST_ROWS)), range(table.width)
    kinds = [contents(rows, at) for at in places]
    rows = [row for row in rows if any(plain_value(cell) is not None for cell in row.cells[:100])]
    fields = [Field(at, table.name(at), kinds[at], [row.cell(at) for row in rows]) for at in places]
    families = {x: role for x in fields if (role := family_in(set(x.cells), x.name))}
    free = [x for x in fields if x not in families and not x.is_aside]
    numeric = [x for x in free if x.kind in ("whole", "decimal") and x.known]
    values = [field for field in numeric if not field.is_whole] or numeric[-1:]
    whole = [field for field in numeric if field not in values]
    quanta = [field for field in whole if field.places or not _is_idle(field, whole)]
    likeliest = sorted(quanta, key=lambda field: not field.places)[:_MOST_FIELDS]
    quanta = [field for field in quanta if field in likeliest]
    quanta += [field for field in free if field.kind == "letter"][:1]
    values.sort(key=lambda field: not field.is_named(*VALUES))
    return Fields(fields, quanta, values[:_MOST_FIELDS], families)


def _is_idle(field: Field, whole: list[Field]) -> bool:
    """Whether a column is a weight, or only counts the rows from 1, or as the first from 0."""
    start = 0 if field is whole[0] and field.known[0] == 0 else 1
    counts = len(whole) > 2 and field.known == list(range(start, start + len(field.cells)))
    is_J = any(other.weighs(field) for other in whole)
    return any(map(field.weighs, whole)) or (counts and not is_J and field.at == whole[0].at)
