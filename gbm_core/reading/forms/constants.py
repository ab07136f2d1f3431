"""A molecule's constants at equilibrium, as handbooks give them: across, or listed.

State  ωe        ωexe    Be          we = 2169.814
X      2169.814  13.288  1.93128     Be = 1.93128
"""

import re
from dataclasses import replace

from ...errors import InputError
from ..header.columns import Column, Role, Sheet
from ..header.names import meanings, unit_in
from ..header.roles import contents, family_in, sheet_of
from ..report import Report, quoted
from ..text.cells import Line, Row
from ..text.statements import Statements
from ..text.table import Table
from ..words.numbers import is_number
from ..words.unit_names import is_some_unit, is_unit
from .equilibrium import measurements
from .form import Form

_CONSTANTS = (Role.OMEGA_E, Role.DUNHAM, Role.X_E, Role.R_E)
_STATES = (Role.N_R, Role.L, Role.J)
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?(?P<letter>[a-zA-Z*†])$|(?<=\.\d{3}) (?P<digits>\d\d?)$")


def _sheet(table: Table) -> Sheet | None:
    sheet = sheet_of(table, _CONSTANTS)
    return sheet if _is_enough(sheet) and not _names_states(table) else None


def _listed_sheet(table: Table) -> Sheet | None:
    """The list turned round, with a column for each constant and a row for each molecule."""
    if not any(map(_listed, table.sample)) or _names_states(table):
        return None
    found = {row.number: entry for row in _all_rows(table) if (entry := _listed(row))}
    unit = "" if table.top in found else next(filter(is_unit, map(unit_in, table.names)), "")
    columns = [
        column._replace(position=at, unit=column.unit or ("" if column.role is Role.R_E else unit))
        for at, (column, _) in enumerate(found.values(), 1)
    ]
    molecules = _molecules(table, [*found])
    taken = [*found, table.top] if molecules else found
    others = [row for row in _all_rows(table) if row.number not in taken]
    turned = replace(
        table, header=Row(table.top, ["", *(column.name for column in columns)]), body=(),
        cells=molecules or [Row(min(found), ["", *(value for _, value in found.values())])],
        titles=[Line(row.number, " ".join(row.cells)) for row in others],
    )  # fmt: skip
    return sheet if _is_enough(sheet := Sheet(turned, tuple(columns))) else None


def _is_enough(sheet: Sheet) -> bool:
    return Role.OMEGA_E in sheet and len(sheet.all(*_CONSTANTS)) > 1


def _names_states(table: Table) -> bool:
    return bool(sheet_of(table, _STATES).all(*_STATES))


def _all_rows(table: Table) -> list[Row]:
    titles = [Row(number, [text]) for number, text in table.titles]
    return [*titles, *([table.header] if table.header else []), *table.sample]


def _listed(row: Row) -> tuple[Column, str] | None:
    """The constant and its value in a row such as "ωe = 2169.8 cm-1" or "Be,1.93,cm-1"."""
    parts = [p.strip() for cell in row.cells[:9] for p in re.split("[=:]", cell[:80]) if p.strip()]
    at = next((at for at, part in enumerate(parts) if at and is_number(part)), None)
    if at is None:
        return None
    unit = next((p for p in parts[at + 1 : at + 3] if is_some_unit(p) or p == "A"), "")
    column = next((c for c in meanings(" ".join(parts[:at])) if c.role in _CONSTANTS), None)
    return (column._replace(unit=unit or column.unit), parts[at]) if column else None


def _molecules(table: Table, numbers: list[int]) -> list[Row]:
    """If these rows stand under a header: each column of numbers as a row, its name first."""
    rows = [row for row in table.sample if row.number in numbers]
    if len(rows) < len(numbers):
        return []
    spreads = {column.position for column in sheet_of(table, ()).all(Role.UNCERTAINTY)}

    def value(row: Row, at: int) -> str:
        has_spread = at + 1 in spreads and is_number(row.cell(at + 1))
        return f"{row.cell(at)} ± {row.cell(at + 1)}" if has_spread else row.cell(at)

    return [
        Row(numbers[0], [name, *(value(row, at) for row in rows)], any(row.unsure for row in rows))
        for at, name in enumerate(table.names)
        if at not in spreads and contents(rows, at) == "decimal"
    ]


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    """Without a row of units and footnotes. The first column names each of several rows."""
    rows, omega = sheet.sample, sheet.values[0].position
    if is_unit(rows[0].cell(omega).strip("()[]")) and not rows[0].unsure:
        units, *rows = rows
        named = (c._replace(unit=units.cell(c.position).strip("()[]")) for c in sheet.columns)
        sheet = sheet.keeping(named)
    rows = [row for row in rows if re.search(r"\d", row.cell(omega))]
    if not rows:
        raise InputError("No row gives a number for ω_e. Add the constants below their names.")
    if len(rows) > 1 and 0 not in sheet.used:
        sheet = sheet.recast(0, family_in({row.cell(0) for row in rows}) or Role.ELECTRONIC)
    return sheet.with_rows(_without_footnotes(row, sheet, said.report) for row in rows)


def _without_footnotes(row: Row, sheet: Sheet, report: Report) -> Row:
    """In 0.614 9 the 9 is a footnote, if the other numbers do not group their digits."""
    cells, ungrouped = list(row.cells), any(re.search(r"\.\d{4}", cell) for cell in row.cells)
    for at in (column.position for column in sheet.all(*_CONSTANTS)):
        mark = _FOOTNOTE.search(row.cell(at))
        if mark and (ungrouped if mark["digits"] else mark["letter"] not in "KA"):
            cells[at] = cells[at][: mark.start()]
            report.assume(
                f"Row {row.number}: {quoted(row.cell(at))} was read as {cells[at]} and a footnote.",
                check=bool(mark["digits"]),
            )
    return row._replace(cells=cells)


CONSTANTS = Form(_sheet, measurements, _arranged, usual_unit="cm^-1")
LISTED_CONSTANTS = CONSTANTS._replace(sheet=_listed_sheet)
