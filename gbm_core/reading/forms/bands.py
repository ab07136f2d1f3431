"""A molecule's constants for each vibration.

v   G(v)     B(v)      10^6 D
0   1081.59  1.922529  6.12
"""

from ...errors import InputError
from ...levels import Measured
from ..header.columns import Role, Sheet
from ..header.roles import sheet_of
from ..rows.entries import Numbered
from ..rows.isotopologues import by_isotopologue
from ..rows.records import Record, require_few
from ..rows.series import rises
from ..rows.values import Values
from ..text.statements import Statements
from ..text.table import Table
from ..words.labels import parse_label
from ..words.numbers import plain_value
from .form import Form, Found
from .rotor import Band, constant_in, described, require_rotor, rotor_levels

#: The power of J(J + 1) that each goes with, and the sign of its term.
_TERMS = {Role.B_V: (1, 1), Role.D_V: (2, -1), Role.H_V: (3, 1)}
_ROTATION = (Role.L, Role.J, Role.N)
_MOST_BANDS = 2000


def _sheet(table: Table) -> Sheet | None:
    """With v, G and B. A column of J may stand beside them if it is 0 throughout."""
    sheet = sheet_of(table, (Role.N_R, *_TERMS, Role.G_V, Role.ENERGY, *_ROTATION))
    if not (Role.N_R in sheet and Role.B_V in sheet and sheet.values):
        return None
    rotates = any(
        plain_value(r.cell(c.position)) for c in sheet.all(*_ROTATION) for r in table.sample
    )
    if rotates or any(parse_label(cell) for row in table.sample[:1] for cell in row.cells):
        return None
    return sheet.without(*_ROTATION)


def _measurements(values: Values, said: Statements) -> Found:
    require_few(len(values.records), values.records[-1].number, _MOST_BANDS, "vibrations")
    levels = [x for own in by_isotopologue(values.records) for x in _levels(own, values, said)]
    said.report.assume(note := described(levels, "band constants"))
    return Found(levels, of_molecule=True, notes=(note,))


def _levels(records: list[Record], values: Values, said: Statements) -> list[Numbered]:
    bands: dict[int, Band] = {}
    rows: dict[int, int] = {}
    for record in records:
        if plain_value(record.cell(Role.N_R).replace(",", ".")) == -0.5:
            said.report.leave_out(record.number, "v = −½ is the minimum of the well, and no level")
            continue
        v, band = record.whole(Role.N_R, "v"), _band(record, values)
        rows[v] = record.number
        if bands.setdefault(v, band) != band:
            raise InputError(
                f"Row {record.number} gives v = {v} a second time. Keep one row for it."
            )
    steps = rises({(v, 0): band[0].value for v, band in bands.items()}, 0)
    if not steps or min(steps) <= 0:
        raise InputError("Band constants need two vibrations or more, with G rising. Check G(v).")
    for v, band in bands.items():  # near dissociation D and H may take any size, but B may not
        checked = band if v == min(bands) else {1: band[1]} if 1 in band else {}
        require_rotor(checked, steps[0], f"Row {rows[v]}: ")
    return rotor_levels(bands, steps[0], records[0])


def _band(record: Record, values: Values) -> Band:
    band = {0: Measured(record.value.value, record.value.spread)}
    for role, (power, sign) in _TERMS.items():
        for column in values.sheet.all(role)[:1]:
            if term := constant_in(record, column._replace(sign=sign * column.sign), values):
                band[power] = term
    return band


BANDS = Form(_sheet, _measurements, usual_unit="cm^-1")
