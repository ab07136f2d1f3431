"""A molecule's constants at equilibrium, as handbooks give them: across, or listed.

State  ωe        ωexe    Be          we = 2169.814
X      2169.814  13.288  1.93128     Be = 1.93128
"""

import math
import re
from dataclasses import replace

from ...errors import InputError
from ...levels import Measured
from ..header.columns import Column, Role, Sheet
from ..header.names import meanings, unit_in
from ..header.roles import contents, family_in, sheet_of
from ..report import Report, quoted
from ..rows.entries import Numbered
from ..rows.isotopologues import by_isotopologue
from ..rows.records import Record
from ..rows.values import Values
from ..text.cells import Line, Row
from ..text.statements import Statements
from ..text.table import Table
from ..words.numbers import Quantity, is_missing, is_number, quantity
from ..words.unit_names import is_unit
from .form import Form, Found
from .rotor import Band, constant_in, described, require_rotor, rotor_levels

_CONSTANTS = (Role.OMEGA_E, Role.DUNHAM, Role.X_E, Role.R_E)
_OMEGA, _OMEGA_X, _B, _ALPHA, _D = (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)
_VIBRATIONS = range(5)  # a series of two or three terms says little about higher ones
_USUAL_ANHARMONICITY = 0.01  # ω_e x_e / ω_e, where it is not given; it may be twice that, or half
_PEKERIS_ERROR = 0.3  # of α_e by Pekeris's relation, as a share of it
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?(?P<letter>[a-zA-Z*†])$|(?<=\.\d{3}) (?P<digits>\d\d?)$")
Series = dict[tuple[int, int], Measured]
"""Dunham's Y_kl of E = Σ Y_kl (v + ½)^k [J(J + 1)]^l, by k and l."""


def _sheet(table: Table) -> Sheet | None:
    sheet = sheet_of(table, (*_CONSTANTS, Role.N_R, Role.L, Role.J))
    is_enough = Role.OMEGA_E in sheet and len(sheet.all(*_CONSTANTS)) > 1
    return sheet if is_enough and not sheet.all(Role.N_R, Role.L, Role.J) else None


def _listed_sheet(table: Table) -> Sheet | None:
    """The list turned round, with a column for each constant and a row for each molecule."""
    if not any(map(_listed, table.sample)) or sheet_of(table, (Role.N_R, Role.L, Role.J)).all(
        Role.N_R, Role.L, Role.J
    ):
        return None
    found = {row.number: entry for row in _all_rows(table) if (entry := _listed(row))}
    unit = "" if table.top in found else next(filter(is_unit, map(unit_in, table.names)), "")
    columns = [
        column._replace(position=at, unit=column.unit or ("" if column.role is Role.R_E else unit))
        for at, (column, _) in enumerate(found.values(), 1)
    ]
    rows = _molecules(table, [*found]) or [Row(min(found), ["", *(x for _, x in found.values())])]
    header = Row(table.top, ["", *(column.name for column in columns)])
    titles = [Line(r.number, " ".join(r.cells)) for r in _all_rows(table) if r.number not in found]
    titles = [
        line for line in titles if line.number != table.top or not _molecules(table, [*found])
    ]
    sheet = Sheet(replace(table, header=header, body=(), cells=rows, titles=titles), tuple(columns))
    return sheet if Role.OMEGA_E in sheet and len(columns) > 1 else None


def _all_rows(table: Table) -> list[Row]:
    titles = [Row(number, [text]) for number, text in table.titles]
    return [*titles, *([table.header] if table.header else []), *table.sample]


def _listed(row: Row) -> tuple[Column, str] | None:
    """The constant and its value in a row such as "ωe = 2169.8 cm-1" or "Be,1.93,cm-1"."""
    parts = [p.strip() for cell in row.cells[:9] for p in re.split("[=:]", cell[:80]) if p.strip()]
    at = next((at for at, part in enumerate(parts) if at and is_number(part)), None)
    if at is None:
        return None
    unit = next((p for p in parts[at + 1 : at + 3] if is_unit(p) or is_unit(p, "length")), "")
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


def _measurements(values: Values, said: Statements) -> Found:
    levels: list[Numbered] = []
    for record, *others in by_isotopologue(values.records):
        if others or record.row.unsure:
            raise InputError(
                f"Row {record.number} is not the one row of its state, with a cell under each "
                "name. Keep one row, and put a dash in any empty cell."
            )
        series, depth = _series(record, values, said.report)
        levels += _levels(_completed(series, said.report), record)
    said.report.assume(note := described(levels, "equilibrium constants"))
    bond = None if _B in series else _bond_length(record, values)
    return Found(levels, of_molecule=True, notes=(note,), threshold=depth, bond_length=bond)


def _series(record: Record, values: Values, report: Report) -> tuple[Series, float | None]:
    """The constants that are given, and the depth of the well, which shares the name D_e."""
    given = [
        (c, x) for c in values.sheet.all(*_CONSTANTS[:2]) if (x := constant_in(record, c, values))
    ]
    omega = next(x for column, x in given if column.powers == _OMEGA)
    if omega.value <= 0:
        raise InputError(f"Row {record.number}: ω_e is {omega.value:g}. Give a positive number.")
    B = next((x.value for column, x in given if column.powers == _B), 0)
    series, depth = Series(), None
    for column, constant in given:
        assert column.powers
        if column.powers == _D and -constant.value > omega.value:
            depth = -constant.value
            report.assume("D_e is larger than ω_e, so it was taken as the depth of the well.")
        elif column.doubt and abs(constant.value) > B / 10:
            report.assume(f"{quoted(column.name)} is too large for α_e, and was not used.")
        elif series.setdefault(column.powers, constant) != constant:
            raise InputError(
                f"Row {record.number}: {quoted(column.name)} is given twice. Keep one."
            )
    for column in values.sheet.all(Role.X_E):
        if x_e := constant_in(record, column._replace(unit=""), values):
            series.setdefault(
                _OMEGA_X, Measured(-omega.value * x_e.value, omega.value * x_e.uncertainty)
            )
    for small, large, names in (
        (_OMEGA_X, _OMEGA, ("ω_e x_e", "ω_e")),
        (_ALPHA, _B, ("α_e", "B_e")),
    ):
        if (
            small in series
            and large in series
            and abs(series[small].value) > abs(series[large].value) / 3
        ):
            raise InputError(
                f"Row {record.number}: {names[0]} is {abs(series[small].value):.6g}, but must be "
                f"far smaller than {names[1]}. Name its unit or its factor, as in (10^-3 cm-1)."
            )
    return series, depth


def _completed(series: Series, report: Report) -> Series:
    """No molecule lacks ω_e x_e or α_e. Where they are not given, they are estimated loosely."""
    omega, estimates = series[_OMEGA].value, Series()
    usual = Measured(-_USUAL_ANHARMONICITY * omega, _USUAL_ANHARMONICITY * omega)
    bend = series.get(_OMEGA_X) or estimates.setdefault(_OMEGA_X, usual)
    if _B in series and _ALPHA not in series and (B := series[_B].value) > 0:
        rise = 6 * math.sqrt(abs(bend.value) * B**3) / omega
        alpha = rise - 6 * B**2 / omega
        spread = math.hypot(
            _PEKERIS_ERROR * alpha, rise * bend.uncertainty / (2 * abs(bend.value) or 1)
        )
        estimates[_ALPHA] = Measured(-alpha, spread)
    for powers, (value, spread) in estimates.items():
        name = "ω_e x_e" if powers == _OMEGA_X else "α_e"
        report.assume(f"{name} is not given, so it was estimated as {-value:.2g} ± {spread:.1g}.")
    return series | estimates


def _levels(series: Series, record: Record) -> list[Numbered]:
    omega = series[_OMEGA].value
    anharmonicity = abs(series[_OMEGA_X].value / omega)
    vibrations = [v for v in _VIBRATIONS if v < 2 or v * anharmonicity < 0.2]
    bands = {v: _band(series, v, anharmonicity) for v in vibrations}
    require_rotor(bands[0], omega, f"Row {record.number}: ")
    return rotor_levels(bands, omega, record)


def _band(series: Series, v: int, anharmonicity: float) -> Band:
    """Each term of a series is smaller than the last by about half the anharmonicity.

    That gives the first term that is lacking. All bands share the errors of the constants, which
    are widened as those within a band are.
    """
    band, shared = {}, math.sqrt(len(_VIBRATIONS))
    for power in sorted({l for _, l in series}):
        terms = {k: term for (k, l), term in series.items() if l == power}
        value = sum(term.value * (v + 0.5) ** k for k, term in terms.items())
        errors = [shared * term.uncertainty * (v + 0.5) ** k for k, term in terms.items()]
        lacking = max(terms) + 1
        size = max(abs(x.value) * (anharmonicity / 2) ** (lacking - k) for k, x in terms.items())
        band[power] = Measured(value, math.hypot(*errors, size * (v + 0.5) ** lacking))
    return band


def _bond_length(record: Record, values: Values) -> Quantity | None:
    for column in values.sheet.all(Role.R_E):
        if not is_missing(cell := record.row.cell(column.position)):
            r_e = quantity(cell, f"Row {record.number}: r_e", values.mark or ".")
            unit = r_e.unit or column.unit or "angstrom"
            return Quantity(column.factor * r_e.value, column.factor * r_e.spread, unit)
    return None


CONSTANTS = Form(_sheet, _measurements, _arranged, usual_unit="cm^-1")
LISTED_CONSTANTS = CONSTANTS._replace(sheet=_listed_sheet)
