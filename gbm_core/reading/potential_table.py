"""A table of r and V, brought to bohr and hartree."""

import math
import re
import unicodedata

from ..errors import InputError
from ..units import ENERGY_UNITS, LENGTH_UNITS, MASS_UNITS
from .cells import Line, Row
from .layout import Shape, Table, find_table
from .numbers import decimal_mark, is_missing, is_number, quantity
from .options import Ambiguous, ReadOptions
from .report import Report, quoted
from .statements import Statements
from .unit_names import is_unit

MIN_POINTS, MAX_POINTS = 4, 100_000
_ADVICE = "Give two columns of numbers under the header r,V."
_UNIT = r"(?:(?:[ _,/]+(?:in )?|(?= ?[(\[]))(?P<unit>.+))?"
_RADIUS = re.compile(rf"(?:radius|radii|distance|separation|r|x){_UNIT}", re.IGNORECASE)
_VALUE = re.compile(
    rf"(?:potential(?:[ _]energy)?|energy|v|u|e|y)(?: ?\([rx]\))?+{_UNIT}", re.IGNORECASE
)


def parse_table(data: bytes | str) -> tuple[tuple[float, ...], tuple[float, ...]]:
    r"""Increasing radii in bohr, and V at each in hartree, from text or an .xlsx workbook.

    Other units are converted if the header or a comment states them.

    >>> parse_table("r;V (Ry)\n1;-2\n2;-1\n4;-0,5\n8;-0,25")
    ((1.0, 2.0, 4.0, 8.0), (-1.0, -0.5, -0.25, -0.125))
    """
    report = Report()
    table = find_table(data, Shape(_value_column, _is_data, _ADVICE), report)
    said = Statements(table, ReadOptions(), report)
    _require_electron_mass(said)
    columns, units = _columns(table)
    rows = _rows(table, columns, units)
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
        if earlier != value:
            raise InputError(
                f"Rows {first} and {row.number} give two values of V at r = {r:g}. Keep one, or "
                "for a step move one radius a little."
            )
    if len(points) < MIN_POINTS:
        raise InputError(f"The table has too few radii, {len(points)}. Give at least {MIN_POINTS}.")
    length, energy = _scales(said, *units)
    radii = sorted(points)
    return tuple(r * length for r in radii), tuple(points[r][1] * energy for r in radii)


def _named(cells: list[str], pattern: re.Pattern[str]) -> list[tuple[int, str]]:
    """The position and unit of each column whose name fits, those with a clear unit first."""
    matches = (pattern.fullmatch(unicodedata.normalize("NFKC", cell[:80])) for cell in cells)
    found = [(at, (m["unit"] or "").strip(" ()[]")) for at, m in enumerate(matches) if m]
    return sorted(found, key=lambda column: not _is_known(column[1]))


def _is_known(unit: str) -> bool:
    return not unit or is_unit(unit) or is_unit(unit, "length")


def _value_column(cells: list[str]) -> int | None:
    values = _named(cells, _VALUE)
    return values[0][0] if values and _named(cells, _RADIUS) else None


def _is_data(cells: list[str]) -> bool:
    cells = [cell for cell in cells if cell]
    return len(cells) >= 2 and is_number(cells[0]) and is_number(cells[1])


def _is_finite(cell: str) -> bool:
    return any(letter.isdigit() for letter in cell) and not cell.startswith("#")


def _columns(table: Table) -> tuple[list[int], list[list[Line]]]:
    """Where r and V stand, and what the header says of their units."""
    if not table.header:
        cells = next(row.cells for row in table.rows() if _is_data(row.cells))
        start = next(at for at, cell in enumerate(cells) if cell)
        return [start, start + 1], [[], []]
    number, cells = table.header
    columns, units = [], []
    for name, pattern in (("r", _RADIUS), ("V", _VALUE)):
        (at, unit), *others = _named(cells, pattern)
        if others and _is_known(others[0][1]):
            raise InputError(
                f"Row {number}: both {quoted(cells[at])} and {quoted(cells[others[0][0]])} could "
                f"be {name}. Keep one of them."
            )
        columns.append(at)
        units.append([Line(number, unit)] if unit else [])
    return columns, units


def _rows(table: Table, columns: list[int], units: list[list[Line]]) -> list[Row]:
    """The rows with numbers. A row of units under the header adds to `units`."""
    width = len(table.header.cells) if table.header else columns[1] + 1
    rows: list[Row] = []
    for row in table.rows():
        cells = [row.cell(column) for column in columns]
        if is_number(cells[0]) or (is_number(cells[1]) and not table.is_spaced):
            if is_number(row.cell(width)):
                raise InputError(
                    f"Row {row.number} has more columns than r and V. Name each in a header, and "
                    "check for a comma or a space inside a number."
                )
            rows.append(row)
        elif not rows and table.header:
            for said, cell in zip(units, cells, strict=True):
                said += [] if is_missing(cell) else [Line(row.number, cell.strip("()[]"))]
        elif is_number(cells[1]) or row.cells[0][:1].isdigit():
            raise InputError(f"Row {row.number} is not a pair of numbers. Correct or remove it.")
        if len(rows) > MAX_POINTS:
            raise InputError(f"The table has more than {MAX_POINTS:,} rows. Use a coarser grid.")
    return rows


def _number(row: Row, column: int, name: str, mark: str, units: list[Line]) -> float:
    number = quantity(row.cell(column), f"Row {row.number}: {name} =", mark)
    if number.unit and (not units or number.unit != units[-1].text):
        units.append(Line(row.number, number.unit))
    return number.value


def _scales(said: Statements, lengths: list[Line], energies: list[Line]) -> tuple[float, float]:
    """The table's units of length and energy, in bohr and hartree."""
    try:
        energy = said.stated_unit("energy", energies) or said.mentioned_unit("energy")
    except Ambiguous as error:
        raise InputError(f"{error.question} Write it with the right capitals.") from None
    length = said.stated_unit("length", lengths) or said.mentioned_unit("length")
    if length is None and energy not in (None, "hartree", "rydberg"):
        raise InputError(f'V is in {energy}, but r has no unit. Name it, as in "r (angstrom)".')
    if energy is None and length not in (None, "bohr"):
        raise InputError(f'r is in {length}, but V has no unit. Name it, as in "V (eV)".')
    return LENGTH_UNITS[length or "bohr"], ENERGY_UNITS[energy or "hartree"]


def _require_electron_mass(said: Statements) -> None:
    number, unit = said.mass() or (1.0, "")
    mass = number * MASS_UNITS[unit or "m_e"]
    if not math.isclose(mass, 1, rel_tol=1e-5):
        raise InputError(
            f"Row {said.said['mass'][0].number} gives a reduced mass of {mass:.7g} m_e, but a "
            f"potential is solved for 1 m_e. Remove the row and multiply V by {mass:.7g}: the "
            "states stay the same, and the levels grow by that factor."
        )
