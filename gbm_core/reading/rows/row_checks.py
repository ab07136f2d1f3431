"""Rows whose cells may stand in the wrong columns, or leave out what the row above has said."""

import re
from bisect import bisect_left
from itertools import pairwise

from ...errors import InputError
from ..header.columns import VALUES, Role, Sheet
from ..header.question import Unclear
from ..report import Report
from ..text.cells import Row
from ..words.numbers import is_number, plain_value

_INTEGER = re.compile(r"[-+−–]?\d{1,15}")


def check_width(row: Row, sheet: Sheet) -> None:
    """Refuse a row with too many cells, or with too few where they cannot be placed."""
    table, width = sheet.table, sheet.width
    if len(row.cells) > width and is_number(next(filter(None, row.cells[width:]), "")):
        ends_in_text = width - 1 not in sheet.used and not is_number(row.cell(width - 1))
        # Only a comma or a space can split a number, and only an empty cell can push one aside.
        firm = table.delimiter in ("\t", ";", "|") and all(row.cells[:width])
        cause = f"Row {row.number} has {len(row.cells)} cells, but the table has {width} columns."
        if len(sheet.values) > 1 or not (ends_in_text or firm):
            is_whole = _INTEGER.fullmatch(row.cell(sheet.at(*VALUES)))
            may_be_split = table.delimiter == "," and is_whole
            if not may_be_split and all(len(other.cells) > width for other in table.sample):
                raise Unclear(f"{cause} Check for a comma or a space inside a number.")
            raise InputError(
                f"{cause} Name every column, and check for a comma or a space inside a number."
            )
    if row.unsure and not _may_end_early(sheet):
        raise InputError(
            f"Row {row.number} has fewer cells than the header, and spaces do not show which "
            "is empty. Put a dash in the empty cell."
        )


def check_cells(rows: list[Row], sheet: Sheet, report: Report) -> None:
    """Warn of rows that were read, but might mean something else."""
    width = sheet.width
    if wide := next((row for row in rows if is_number(row.cell(width))), None):
        report.assume(
            f"Row {wide.number} has a number in a column without a name, which was not used.",
            check=True,
        )
    last = max(sheet.used)
    if short := next((row for row in rows if row.unsure and len(row.cells) <= last), None):
        report.assume(
            f"Row {short.number} is short, and was taken to lack its last cells. If another is "
            "empty, put a dash in it.",
            check=True,
        )
    if sheet.table.delimiter == ",":
        _check_commas(rows, sheet, report)


def _may_end_early(sheet: Sheet) -> bool:
    """A short row lacks its last cells, if all before its value are needed, as in a matrix."""
    values = sheet.all(*VALUES)
    is_matrix = all(
        c.implies and c.implies[0][0] not in (Role.BRANCH, Role.ISOTOPOLOGUE) for c in values
    )
    return is_matrix or (len(values) == 1 and sheet.used.issuperset(range(values[0].position)))


def _check_commas(rows: list[Row], sheet: Sheet, report: Report) -> None:
    """In a file that commas divide, -13,6 falls into two cells, both of them whole numbers."""
    at, width = sheet.all(*VALUES)[-1].position, sheet.width
    is_spread = any(column.position == at + 1 for column in sheet.all(Role.UNCERTAINTY))
    if at + 1 in sheet.used and not is_spread:
        return
    pointed = [row for row in rows if not _INTEGER.fullmatch(row.cell(at))]
    usual = any(row.cell(at + 1).isdecimal() for row in pointed)
    energies = sorted({plain_value(row.cell(at)) or 0 for row in rows})
    pairs = [
        row
        for row in rows
        if _INTEGER.fullmatch(row.cell(at)) and re.fullmatch(r"(?!0+$)\d{1,15}", row.cell(at + 1))
    ]
    # As uncertainties, such digits would swamp the gap to the next level, or the energy itself.
    vast = {
        r.number
        for r in pairs
        if is_spread and int(r.cell(at + 1)) > _gap(r.cell(at), energies) / 4
    }
    swamped = sum(
        r.number in vast and 4 * int(r.cell(at + 1)) > abs(plain_value(r.cell(at)) or 0)
        for r in pairs
    )
    unlike = bool(pointed) and not usual
    doubts = []
    for row in pairs:
        whole, digits = row.cell(at), row.cell(at + 1)
        doubt = f"Row {row.number}: {whole},{digits} may be one number with a decimal comma"
        suspect = row.number in vast or len(row.cells) > width
        if digits.startswith("0") or (suspect and (unlike or 2 * swamped > len(rows) > 1)):
            raise InputError(f"{doubt}. Write {whole}.{digits}, or else {whole}.0,{digits}.")
        doubts += [doubt] if unlike or row.number in vast else []
    if doubts:
        report.assume(f"{doubts[0]}, but was read as two.", check=True)


def _gap(cell: str, energies: list[float]) -> float:
    """From an energy to the nearest other one."""
    place = bisect_left(energies, value := plain_value(cell) or 0)
    near = energies[max(place - 1, 0) : place + 2]
    return min((abs(other - value) for other in near if other != value), default=abs(value))


def filled_down(rows: list[Row], column: int, rising: int | None, report: Report) -> list[Row]:
    """The rows with each blank in `column` repeating the cell above, if the table is written so.

    Such a table never writes a value in two rows running. Where it groups levels, each value is
    written just once, and the other quantum number, in the column `rising`, rises in each group.
    """
    filled, written = rows[:1], [row.cell(column) for row in rows]
    if all(written) or not written[0] or any(a and a == b for a, b in pairwise(written)):
        return rows
    if rising is not None and len({*written}) - 1 < sum(map(bool, written)):
        return rows
    for row in rows[1:]:
        above = filled[-1]
        if not row.cell(column):
            order = [plain_value(other.cell(rising)) for other in (above, row)]
            if None not in order and (order[1] or 0) < (order[0] or 0):
                return rows
            cells = [*row.cells, *[""] * (column - len(row.cells))]
            row = row._replace(cells=[*cells[:column], above.cell(column), *cells[column + 1 :]])
        filled.append(row)
    first = rows[written.index("")].number
    report.assume(f"A blank in column {column + 1}, as in row {first}, repeats the cell above.")
    return filled
