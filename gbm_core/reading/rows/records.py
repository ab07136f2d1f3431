"""From the rows of a sheet to records: one for each value, with all that is said of it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import Advice, InputError, Option
from ...measurements import Isotopologue
from ..header.columns import STATE, VALUES, Column, Role, Sheet
from ..header.roles import bears_out, looks_like_header
from ..report import Report, quoted
from ..text.cells import Line, Row
from ..words.labels import L_OF, parse_label
from ..words.nuclides import mentions
from ..words.numbers import Quantity, is_gap, is_missing, is_number, is_plain, quantity
from ..words.unit_names import is_unit
from .choosing import parts_of
from .row_checks import check_cells, check_width, filled_down

MAX_VALUES = 30_000
#: In these, as in n and l, a table may write each value once and leave blanks below it.
_GROUPING = (Role.V_UPPER, Role.V_LOWER, Role.BAND, Role.ISOTOPOLOGUE, Role.ELECTRONIC)


class Record(NamedTuple):
    """`cells` holds the text of each role, be it in the row or implied by the name of `column`."""

    row: Row
    column: Column
    cells: dict[Role, str]
    value: Quantity = Quantity(0.0)
    isotopologue: Isotopologue | None = None

    @property
    def number(self) -> int:
        return self.row.number

    @property
    def text(self) -> str:
        """The value as it is written."""
        return self.row.cell(self.column.position)

    def cell(self, *roles: Role) -> str:
        """That of the first of these roles that the record has."""
        return next((self.cells[role] for role in roles if role in self.cells), "")

    def given(self, role: Role, text: str) -> "Record":
        return self._replace(cells=self.cells | {role: text})

    def whole(self, role: Role, name: str = "") -> int:
        return whole(self.cell(role), name or role.value, self.number)


def body_of(sheet: Sheet, report: Report) -> tuple[list[Record], list[Line], Row | None]:
    """The records of a sheet, the rows of text between them, and any row of units."""
    units, texts = _unit_row(sheet), list[Line]()
    rows = list(_data_rows(sheet, units, texts, report))
    n, l = sheet.at(Role.N_R, Role.N), sheet.at(Role.L, Role.J)
    grouped = [(column.position, None) for column in sheet.all(*_GROUPING)]
    for at, rising in [(n, l), (l, n), *grouped]:
        rows = rows if at is None else filled_down(rows, at, rising, report)
    records, parts = [], parts_of(sheet)
    for row in rows:
        for column, own in parts:
            cells = {role: row.cell(c.position) for role, c in own.items()} | dict(column.implies)
            record = Record(row, column, cells)
            if len(parts) == 1 and is_missing(record.text):
                _require_state(record)  # a row with the wrong delimiter is a fault, not a gap
                report.leave_out(row.number, "it has no energy", check=True)
            elif len(parts) == 1 or not is_gap(record.text):
                records.append(record)
        require_few(len(records), row.number)
    if not records:
        raise InputError(
            "No row of the table has both a state and an energy. Add such rows, or if the "
            "energies are formulas, paste their values."
        )
    check_cells(list({record.number: record.row for record in records}.values()), sheet, report)
    return records, texts, units


def require_few(count: int, row: int, most: int = MAX_VALUES, what: str = "values") -> None:
    if count > most:
        raise InputError(f"By row {row} there are more than {most:,} {what}. Keep the lowest ones.")


def another_table(first: int, row: int) -> InputError:
    cause = f"Row {row} starts another table. Point at one, as in "
    return InputError(Advice(cause, Option("rows", f"{first}-{row - 1}"), "."))


def whole(cell: str, name: str, row: int) -> int:
    """The quantum number in a cell such as "2", "2.0" or "v=2"."""
    if cell.isascii() and cell.isdecimal() and len(cell) < 10:
        return int(cell)
    if is_number(number := re.sub(r"^[^\W\d]{1,3} ?= ?", "", cell)):
        value, spread, unit, _ = quantity(
            number, f"Row {row}: {name} =", "," if "," in cell else "."
        )
        if value >= 0 and value.is_integer() and spread is None and not unit:
            return int(value)
    if name.startswith("J") and re.fullmatch(r"\d+[.,]50*|\d*[13579]/2", cell):
        raise InputError(
            f"Row {row}: {name} = {cell} is half-integer, so it includes electron spin, "
            "which one potential V(r) does not describe. Use a singlet state, or give the "
            "rotation N as l."
        )
    raise InputError(
        f"Row {row}: the quantum number {name} is {quoted(cell) if cell else 'missing'}. "
        "Give a whole number from 0 up."
    )


def _require_state(record: Record) -> None:
    for role, cell in record.cells.items():
        if role in (Role.N_R, Role.N, Role.L) and cell not in L_OF:
            record.whole(role)
        elif role is Role.LABEL and not parse_label(cell):
            raise no_label(record)


def no_label(record: Record) -> InputError:
    return InputError(
        f"Row {record.number}: {quoted(record.cell(Role.LABEL))} is not a state label. "
        "Write it like 2p, 1D, 2p3/2 or 1^3P_2."
    )


def _unit_row(sheet: Sheet) -> Row | None:
    """The second line of a header, if it gives the units."""
    if not (sheet.table.header and sheet.sample):
        return None
    row = sheet.sample[0]
    if sheet.table.is_spaced and all(is_unit(cell) or is_missing(cell) for cell in row.cells):
        units = {cell for cell in row.cells if is_unit(cell)}
        if len(units) == 1:
            return Row(row.number, list(units) * sheet.table.width)
    cell = row.cell(sheet.values[0].position)
    stateless = not any(re.search(r"\d", row.cell(c.position)) for c in sheet.all(*STATE))
    is_text = not (is_number(cell) or is_missing(cell))
    return row if stateless and is_text and not _is_heading(row) else None


def _data_rows(sheet: Sheet, units: Row | None, texts: list[Line], report: Report) -> Iterator[Row]:
    """The rows that are meant as data. The others are left out, and go into `texts`."""
    states, values, count = sheet.all(*STATE), sheet.all(*VALUES), 0
    for row in sheet.table.rows():
        if units and row.number == units.number:
            continue
        cells = [row.cell(column.position) for column in values]
        value = next(filter(is_number, cells), "")
        if _is_data(row, states, value) and (is_plain(value) or not _is_heading(row)):
            check_width(row, sheet)
            require_few(count := count + 1, row.number)
            yield row
        elif row.cells == sheet.table.names:
            report.leave_out(row.number, "it repeats the header")
        elif not sheet.table.is_spaced and not sheet.asked and looks_like_header(row.cells):
            raise another_table(1, row.number)
        else:
            texts.append(line := Line(row.number, " ".join(filter(None, row.cells))))
            why = f"{quoted(line.text)} is text"
            if Role.LABEL in sheet and value:
                label = row.cell(sheet.at(Role.LABEL))
                why = f"{quoted(label)} has no label such as 2S or 1D, to tell its state"
            suspect = (bool(value) or row.cells[0][:1].isdigit()) and not _is_heading(row)
            report.leave_out(row.number, why, check=suspect)


def _is_data(row: Row, states: list[Column], value: str) -> bool:
    cells = [row.cell(column.position) for column in states]
    if not cells:
        return bool(value)
    if is_number(cells[0]) or parse_label(cells[0]):
        return True
    if value and (max(map(len, cells)) <= 1 or any(map(is_number, cells))):
        return True
    if value and any(bears_out(c.role, cell) for c, cell in zip(states, cells, strict=True)):
        return True
    text = "".join(row.cells)
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))


def _is_heading(row: Row) -> bool:
    """Whether a row names an isotopologue, as "13C 16O" does, and holds no data."""
    return not any(map(is_plain, row.cells)) and bool(mentions(" ".join(row.cells[:6])))
