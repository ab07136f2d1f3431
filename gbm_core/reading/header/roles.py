"""From a header to columns: each name in the meaning that a form wants and the cells bear out."""

import re
from collections.abc import Sequence
from statistics import median

from ..text.cells import Row
from ..text.table import Table
from ..words.labels import ARROW, BAND, BRANCH_LABEL, L_OF, names_electronic_state, parse_label
from ..words.nuclides import elements_in, isotopologue_named, mentions, names_two_atoms
from ..words.numbers import is_gap, is_number, plain_value
from .columns import SHARED, STATE, VALUES, Column, Role, Sheet
from .names import may_mean, meanings, of_isotopologue

_QUANTUM_NUMBER = re.compile(r"(?:[a-zA-Zνℓ_]{1,3} ?= ?)?[-+−]?\d+(?:[.,][05]0*|/2)?")


def sheet_of(table: Table, roles: Sequence[Role], checked: Sequence[Role] = ()) -> Sheet:
    """The columns that have one of these `roles`, of which the earlier wins, or a shared one.

    A column has a role of `checked` only if some row of the sample bears it out.
    """
    order = {role: rank for rank, role in enumerate((*roles, *SHARED))}
    columns = []
    for at, name in enumerate(table.names):
        fitting = [
            column
            for column in meanings(name) or _beside_isotopologues(name, table.names)
            if column.role in order
            and all(role in order for role, _ in column.implies)
            and (column.role not in checked or _is_borne_out(column.role, at, table.sample))
        ]
        if fitting:
            column = min(fitting, key=lambda c: (order[c.role], not c.implies))
            columns.append(
                column._replace(position=at, unit=column.unit or table.units.get(name, ""))
            )
    return Sheet(table, tuple(columns))


def looks_like_header(cells: list[str]) -> bool:
    named = (any(may_mean(name, *roles) for name in cells[:100]) for roles in (STATE, VALUES))
    return len(cells) > 1 and all(named)


def bears_out(role: Role, cell: str) -> bool:
    """Whether this is what a column of that role holds."""
    cell = cell[:80]
    if role in (Role.UPPER, Role.LOWER, Role.LABEL):
        return parse_label(cell) is not None
    if role is Role.BRANCH:
        ends = ARROW.split(cell)
        is_pair = len(ends) == 2 and (all(map(parse_label, ends)) or ends[1].isdecimal())
        return is_pair or bool(BRANCH_LABEL.fullmatch(cell))
    if role is Role.BAND:
        return bool(re.search(rf"(?i){BAND}|fundamental|overtone", cell))
    if role in VALUES:
        return is_number(cell) and not parse_label(cell)
    return bool(_QUANTUM_NUMBER.fullmatch(cell))  # so not JP, as in 1-


def contents(rows: list[Row], column: int) -> str:
    """What most cells of a column hold: label, branch, letter, whole, decimal or text."""
    cells = [cell for row in rows if not is_gap(cell := row.cell(column))]
    numbers = [value for cell in cells if (value := plain_value(cell)) is not None]
    whole = all(0 <= number < 1000 and number.is_integer() for number in numbers)
    counts = {
        "label": sum(parse_label(cell) is not None for cell in cells),
        "branch": sum(bool(re.fullmatch(r"[PQR] ?\(?\d*\)?", cell)) for cell in cells),
        "letter": sum(cell in L_OF for cell in cells),
        "whole" if whole else "decimal": len(numbers),
    }
    return next((kind for kind, count in counts.items() if 2 * count > len(cells)), "text")


def numbers_in(rows: list[Row], column: int) -> list[float]:
    values = (plain_value(row.cell(column)) for row in rows)
    return [value for value in values if value is not None]


def could_be_uncertainties(sizes: list[float], values: list[float]) -> bool:
    """Small beside the spacings, and neither a count nor far below the values' digits."""
    spacing = (max(values) - min(values)) / (len(values) - 1) if values[1:] else abs(values[0])
    is_count = all(x.is_integer() for x in sizes) and any(round(x, 1) != x for x in values)
    least = 1e-15 * max(map(abs, values))
    return min(sizes) >= 0 and not is_count and least < max(sizes) and median(sizes) < spacing / 10


def are_short(numbers: list[float]) -> bool:
    """Whether most have at most two digits, as uncertainties do."""
    return 2 * sum(float(f"{x:.2g}") == x for x in numbers) > len(numbers)


def family_in(cells: set[str], name: str = "") -> Role | None:
    """The role of a column that tells several isotopologues or electronic states apart."""
    for role in (Role.ISOTOPOLOGUE, Role.ELECTRONIC):
        if len(cells) > 1 and may_mean(name, role):
            return role
    cells = {cell for cell in cells if not is_gap(cell)}
    if not 1 < len(cells) <= 50 or any(map(parse_label, cells)):
        return None
    if any(map(mentions, cells)) and all(mentions(x) or names_two_atoms(x) for x in cells):
        return Role.ISOTOPOLOGUE
    is_short = all(cell[0].isalpha() and len(cell) < 20 for cell in cells)
    return Role.ELECTRONIC if is_short and any(map(names_electronic_state, cells)) else None


def _is_borne_out(role: Role, at: int, sample: list[Row]) -> bool:
    return not sample or any(bears_out(role, row.cell(at)) for row in sample)


def _beside_isotopologues(name: str, names: list[str]) -> list[Column]:
    """A plain HCl is an isotopologue, too, if DCl stands beside it. HF alone may be a method."""
    others = [one for other in names for column in meanings(other) for one in column.implies]
    others = [one for one in others if one[0] is Role.ISOTOPOLOGUE and names_two_atoms(one[1])]
    for word in re.findall(r"[A-Z]\w+", name[:80]) if others else ():
        if word.isalpha() or word.endswith("2"):
            molecule = elements_in(isotopologue_named(others[0][1]))
            if names_two_atoms(word) and elements_in(isotopologue_named(word)) == molecule:
                return of_isotopologue(name, word)
    return []
