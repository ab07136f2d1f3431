"""The question which column holds what, and a table under the names of its answer."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...errors import Advice, InputError, Option
from ..options import Ambiguous
from ..report import Preview, quoted
from ..text.cells import Row
from ..text.table import Table
from .columns import VALUES, Column, Role, Sheet
from .constant_names import written_constant
from .names import meanings, unit_in

SKIP = Role.OTHER.value
_IMPLIED = {Role.BRANCH: "{} branch", Role.V_UPPER: "v'={}", Role.V_LOWER: "v''={}"}
_UNUSED = ("", SKIP, "-", "_", "ignore", "none")
_CONSTANTS = (Role.B_V, Role.D_V, Role.H_V, Role.DUNHAM, Role.X_E, Role.R_E)


class Unclear(InputError):
    """Why a step cannot tell the columns. The reader makes `UnclearColumns` of it."""


class UnclearColumns(Ambiguous):
    """Set `columns` of `ReadOptions`. `preview` holds the first rows, and the likeliest roles."""

    def __init__(self, question: str, choices: dict[str, str], preview: Preview) -> None:
        super().__init__(question, "columns", choices)
        self.args = question, choices, preview
        self.preview = preview

    @property
    def advice(self) -> str:
        offers = [(", or ", Option("columns", r), f" for {m}") for r, m in self.choices.items()]
        parts = [part for offer in offers for part in offer][1:]
        usual = "as in ", Option("columns", ",".join(self.preview.offered[1:4]))
        roles = f" (a column may be {', '.join(self.preview.offered)})."
        return Advice("Say what each column holds: ", *(parts or usual), roles)

    @property
    def message(self) -> str:
        rows = "; ".join(" | ".join(cells) for cells in self.preview.lines[:4])
        return Advice(self.question, f" The first rows read: {rows}. ", self.advice)


def preview_of(table: Table, offered: Sequence[str], roles: Sequence[str] = ()) -> Preview:
    def padded(cells: Sequence[str], filling: str) -> list[str]:
        return [*cells, *[filling] * table.width][: table.width]

    def short(cells: list[str]) -> tuple[str, ...]:
        return tuple(cell if len(cell) <= 24 else cell[:23] + "…" for cell in padded(cells, ""))

    rows = table.sample[:5]
    return Preview(
        short(table.names) if table.header else (), tuple(short(row.cells) for row in rows),
        tuple(padded(roles, SKIP)), tuple(dict.fromkeys([*offered, *roles])),
        tuple(row.number for row in rows),
    )  # fmt: skip


def question(
    cause: str, offers: list[list[str]], table: Table, offered: Sequence[str]
) -> UnclearColumns:
    """`offers` name each column, the likeliest first."""
    choices = {",".join(names): _meaning(names, table.names) for names in offers}
    offered = [*offered, *(name for names in offers for name in names)]
    return UnclearColumns(cause, choices, preview_of(table, offered, offers[0] if offers else ()))


def spelled(sheet: Sheet) -> list[str]:
    """The name of each column, as a user would give it to have the sheet read in this way."""
    names = [SKIP] * max(sheet.width, sheet.table.width)
    for column in sheet.columns:
        said = [
            _IMPLIED.get(role, f"{role}={{}}").format(text)
            for role, text in column.implies
            if role not in (Role.ISOTOPOLOGUE, Role.BAND)  # these stay with their column
        ]
        name = Role.ENERGY.value if column.role is Role.POSITION else column.role.value
        names[column.position] = re.sub("(?<=[PQR]) branch", "", said[0]) if said else name
    return names


def names_in(columns: str, table: Table, offers: Callable[[Table], list[list[str]]]) -> list[str]:
    """A name for each column, from a list. One column's name picks the offer that reads it."""
    wanted = columns.strip().casefold()
    titles = [(name.casefold(), name.casefold().partition("(")[0].strip()) for name in table.names]
    for at in (at for at, spellings in enumerate(titles[: table.width]) if wanted in spellings):
        if offer := next((names for names in offers(table) if names[at] in VALUES), None):
            return offer
    names = re.split("[,;]" if re.search("[,;]", columns) else " +", columns.strip())
    names = [SKIP if name.strip().lower() in _UNUSED else name.strip() for name in names]
    if any(name != SKIP for name in names[table.width :]):
        raise Unclear(f"{len(names)} columns were named, but the table has {table.width}.")
    for name in names:
        if name != SKIP and not meanings(name) and not re.fullmatch(r"\w+ ?= ?\d+", name):
            raise Unclear(f"{quoted(name)} is nothing that a column can hold.")
    return [*names, *[SKIP] * table.width][: table.width]


def renamed(table: Table, names: list[str]) -> Table:
    return replace(table, header=Row(table.top, ["" if n == SKIP else n for n in names]), units={})


def inheriting(sheet: Sheet, original: Table, unasked: Sheet | None = None) -> Sheet:
    """A renamed sheet, in which each column keeps what its old name said beside its role.

    `unasked` is the sheet as it was recognised, whose layout may tell a unit that no name does.
    """
    units = {at: original.units.get(name, "") for at, name in enumerate(original.names)}
    if unasked and not original.header:
        units = {column.position: column.unit for column in unasked.all(*VALUES)}
    own = (_inherit(c, original.name(c.position), units.get(c.position, "")) for c in sheet.columns)
    return replace(sheet.keeping(own), asked=True)


def _inherit(column: Column, name: str, unit: str) -> Column:
    column = column._replace(name=name or column.name)
    if column.role in _CONSTANTS:
        _, old = written_constant(name[:40])
        factor, sign = column.factor * old.factor, column.sign * old.sign
        return column._replace(unit=column.unit or old.unit, factor=factor, sign=sign)
    if column.role not in (*VALUES, Role.UNCERTAINTY, Role.RADIUS):
        return column
    implied = dict(one for meaning in meanings(name) for one in meaning.implies)
    kept = {role: text for role, text in implied.items() if role is not Role.BRANCH}
    unit = column.unit or unit_in(name) or unit
    implies = tuple((kept | dict(column.implies)).items())
    return column._replace(unit=unit, implies=implies)


def _meaning(names: list[str], header: list[str]) -> str:
    for at, name in enumerate(names):
        if name in (*VALUES, "P"):
            return f"{name} in column {quoted(header[at]) if any(header[at : at + 1]) else at + 1}"
    return "a matrix of energies"
