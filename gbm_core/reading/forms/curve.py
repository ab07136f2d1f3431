"""A table of r and V, with its units."""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...units import ENERGY_UNITS, LENGTH_UNITS, MASS_UNITS, Units
from ..header.columns import Role, Sheet
from ..header.question import (
    SKIP,
    Unclear,
    inheriting,
    names_in,
    preview_of,
    question,
    renamed,
    spelled,
)
from ..header.roles import contents, numbers_in, sheet_of
from ..options import Ambiguous, ReadOptions
from ..report import Report, quoted
from ..rows.facts import energy_unit, units_of
from ..rows.records import another_table
from ..text.cells import Line, Row
from ..text.layout import Shape, find_table
from ..text.pages import pages_of, with_rows
from ..text.statements import Statements
from ..text.table import Table, counts_rows
from ..words.numbers import decimal_mark, is_missing, is_number, plain_value, quantity
from .curve_checks import Point, checked_points

MIN_POINTS, MAX_POINTS = 4, 100_000
_ADVICE = "Give two columns of numbers under the header r,V."
_MOST_TEXT = 5000
_ROLES = Role.RADIUS, Role.POTENTIAL
_OFFERED = (SKIP, *(role.value for role in _ROLES))


class Points(NamedTuple):
    """Increasing radii and V at each, in `units`."""

    r: tuple[float, ...]
    V: tuple[float, ...]
    units: Units


def parse_table(data: bytes | str) -> tuple[tuple[float, ...], tuple[float, ...]]:
    r"""Increasing radii in bohr, and V at each in hartree, from text or an .xlsx workbook.

    Other units are converted if the header or a comment states them. `read_potential` keeps them
    instead, and takes a mass too.

    >>> parse_table("r;V (Ry)\n1;-2\n2;-1\n4;-0,5\n8;-0,25")
    ((1.0, 2.0, 4.0, 8.0), (-1.0, -0.5, -0.25, -0.125))
    """
    try:
        points, units = _points(data, ReadOptions(), Report())
    except Ambiguous as error:
        raise InputError(f"{error.question} Mend the header, or use read_potential.") from None
    _require_atomic(units)
    length, energy = LENGTH_UNITS[units.length], ENERGY_UNITS[units.energy]
    return tuple(r * length for r, _, _ in points), tuple(V * energy for _, V, _ in points)


def parse_points(data: bytes | str, options: ReadOptions, report: Report) -> Points:
    """The numbers of a table of V(r) as they are written, with the units that they are in."""
    points, units = _points(data, options, report)
    r, V, _ = zip(*checked_points(points, units, report), strict=True)
    return Points(r, V, units)


def _points(data: bytes | str, options: ReadOptions, report: Report) -> tuple[list[Point], Units]:
    table = find_table(with_rows(pages_of(data, report), options.rows), _SHAPE, report)
    said = Statements(table, options, report)
    report.preview = preview_of(table, _OFFERED)
    try:
        sheet = _as_asked(table, str(options.columns)) if options.columns else _sheet(table)
        columns = [column.position for column in sheet.columns]
        units = [[Line(table.top, column.unit)] if column.unit else [] for column in sheet.columns]
        rows = _rows(sheet.table, columns, units)
    except Unclear as cause:
        asked = question(str(cause), _offers(table), table, _OFFERED)
        report.preview = asked.preview
        raise asked from None
    report.preview = preview_of(table, _OFFERED, spelled(sheet))
    mark = decimal_mark((row.cell(c) for row in rows for c in columns), table.delimiter, report)
    points: dict[float, tuple[int, float]] = {}
    for row in rows:
        r = _number(row, columns[0], "r", mark, units[0])
        if r == 0 and not _is_finite(row.cell(columns[1])):
            continue  # a program's value for a singular core
        value = _number(row, columns[1], "V", mark, units[1])
        if r < 0:
            raise InputError(f"Row {row.number}: the radius is negative. Keep the rows with r ≥ 0.")
        first, earlier = points.setdefault(r, (row.number, value))
        if earlier != value and first == rows[0].number and len(points) >= MIN_POINTS:
            raise another_table(first, row.number)
        if earlier != value:
            raise InputError(
                f"Rows {first} and {row.number} give two values of V at r = {r:g}. Keep one, or "
                "for a step move one radius a little."
            )
    if len(points) < MIN_POINTS:
        raise InputError(f"The table has too few radii, {len(points)}. Give at least {MIN_POINTS}.")
    stated = units_of(said, energy_unit(said, units[1]), mark, None, radii=units[0])
    return sorted(Point(r, V, row) for r, (row, V) in points.items()), stated


def _value_column(cells: list[str]) -> int | None:
    sheet = sheet_of(Table(Row(0, cells)), _ROLES)
    return sheet.values[0].position if sheet.values and Role.RADIUS in sheet else None


def _is_data(cells: list[str]) -> bool:
    cells = [cell for cell in cells if cell]
    return len(cells) >= 2 and is_number(cells[0]) and is_number(cells[1])


def _is_finite(cell: str) -> bool:
    return any(letter.isdigit() for letter in cell) and not cell.startswith("#")


def _offers(table: Table) -> list[list[str]]:
    rows = table.sample
    numeric = [at for at in range(table.width) if contents(rows, at) in ("whole", "decimal")]
    has_index = len(numeric) > 2 and counts_rows(rows, 0) and "(" not in table.name(0)
    r, *rivals = numeric[1:] if has_index else numeric or [0]
    return [[{r: "r", V: "V"}.get(at, SKIP) for at in range(table.width)] for V in rivals[:4]]


def _as_asked(table: Table, columns: str) -> Sheet:
    names = names_in(columns, table, _offers)
    return inheriting(_sheet(renamed(table, names)), table)


def looks_like_potential(table: Table) -> bool:
    if table.header and _value_column(table.header.cells) is not None:
        return True
    radii = numbers_in(table.sample, 0) if contents(table.sample, 0) == "decimal" else []
    return table.width == 2 and min(radii, default=-1) >= 0


def looks_like_spectrum(table: Table) -> bool:
    """Whether two or three columns start with a fine, even grid, against which a signal wavers."""
    pairs = [[plain_value(row.cell(at)) for at in (0, 1)] for row in islice(table.rows(), 200)]
    points = [(x, y) for x, y in pairs if x and y is not None]
    if len(points) < 190 or table.width > 3:
        return False
    steps, rises = np.diff(points, axis=0).T
    is_grid = np.ptp(steps) < 0.5 * abs(steps.mean()) < 0.01 * abs(points[0][0])
    return bool(is_grid and np.count_nonzero(rises[1:] * rises[:-1] < 0) > 3)


def holds_potential(data: bytes | str) -> bool:
    """Whether a table's header names r and V, and nothing else."""
    try:
        header = find_table(pages_of(data, Report()), _SHAPE, Report()).header
    except InputError:
        return False
    return bool(header and len(header.cells) == 2 and _value_column(header.cells) is not None)


_SHAPE = Shape(_value_column, _is_data, _ADVICE)


def _sheet(table: Table) -> Sheet:
    """With the column of r, and then that of V."""
    if not table.header:
        if not (cells := next((row.cells for row in table.sample if _is_data(row.cells)), [])):
            raise Unclear("There is no header, and the rows do not start with r and V.")
        start = next(at for at, cell in enumerate(cells) if cell)
        return Sheet.laid_out(table, dict(enumerate(_ROLES, start)))
    sheet, columns = sheet_of(table, _ROLES), []
    for role in _ROLES:
        if not (named := sorted(sheet.all(role), key=lambda column: column.doubt)):
            raise Unclear("The names of the columns do not tell r and V.")
        if named[1:] and named[1].doubt == named[0].doubt:
            first, second = (quoted(column.name) for column in named[:2])
            raise Unclear(f"Row {table.top}: both {first} and {second} could be {role}.")
        columns.append(named[0])
    return sheet.keeping(columns)


def _rows(table: Table, columns: list[int], units: list[list[Line]]) -> list[Row]:
    """The rows with numbers. A row of units under the header adds to `units`."""
    width = len(table.header.cells) if table.header else columns[1] + 1
    rows: list[Row] = []
    for count, row in enumerate(table.rows()):
        cells = [row.cell(column) for column in columns]
        if is_number(cells[0]) or (is_number(cells[1]) and not table.is_spaced):
            if is_number(row.cell(width)):
                raise Unclear(
                    f"Row {row.number} has more columns than r and V. Check for a comma or a space "
                    "inside a number."
                )
            rows.append(row)
        elif not rows and table.header:
            for said, cell in zip(units, cells, strict=True):
                said += [] if is_missing(cell) else [Line(row.number, cell.strip("()[]"))]
        elif is_number(cells[1]) or row.cells[0][:1].isdigit():
            raise InputError(f"Row {row.number} is not a pair of numbers. Correct or remove it.")
        if count - len(rows) > _MOST_TEXT:
            raise InputError(f"By row {row.number} most rows are text. Keep only the table.")
        if len(rows) > MAX_POINTS:
            raise InputError(f"The table has more than {MAX_POINTS:,} rows. Use a coarser grid.")
    return rows


def _number(row: Row, column: int, name: str, mark: str, units: list[Line]) -> float:
    number = quantity(row.cell(column), f"Row {row.number}: {name} =", mark)
    if number.unit and (not units or number.unit != units[-1].text):
        units.append(Line(row.number, number.unit))
    return number.value


def _require_atomic(units: Units) -> None:
    """Bare numbers in bohr and hartree can carry neither a mass nor a warning."""
    if "length unit" in units.assumed and units.length != "bohr":
        raise InputError(f'V is in {units.energy}, but r has no unit. Name it, as in "r (bohr)".')
    if "energy unit" in units.assumed and units.length != "bohr":
        raise InputError(f'r is in {units.length}, but V has no unit. Name it, as in "V (eV)".')
    if not math.isclose(units.mass * MASS_UNITS[units.mass_unit], 1, rel_tol=1e-5):
        raise InputError(
            f"The table gives a reduced mass of {units.mass:.7g} {units.mass_unit}, which two "
            "lists of numbers cannot carry. Read it with read_potential, which keeps the mass."
        )
