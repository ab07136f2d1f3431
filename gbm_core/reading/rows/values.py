"""The value of each record, with its uncertainty, and the one unit that they are in."""

import re
from statistics import median
from typing import NamedTuple

from ...errors import InputError
from ...units import ENERGY_UNITS
from ..header.columns import STATE, VALUES, Role, Sheet
from ..header.names import unit_in
from ..options import CHOICES, Ambiguous
from ..report import quoted
from ..text.cells import Line, Row
from ..text.statements import Statements, agreed
from ..words.numbers import Quantity, decimal_mark, is_missing, quantity
from ..words.unit_names import NANOMETRES, converted, is_unit, unit_named
from ..words.wavelengths import vacuum_wavelength
from .choosing import uncertainty_of
from .facts import energy_unit
from .records import Record

_AIR_ABSORBS = 200  # nm; below this, wavelengths are those in vacuum
_VISIBLE = 200, 1000  # numbers between these are nm, where no unit is stated


class Values(NamedTuple):
    """What a form makes measurements of. `mark` is the decimal mark, and `texts` are headings."""

    sheet: Sheet
    records: list[Record]
    unit: str
    mark: str
    texts: list[Line]


def with_values(
    records: list[Record], sheet: Sheet, units: Row | None, said: Statements, usual: str
) -> tuple[list[Record], str, str]:
    """The records with their values, the unit of those, and the table's decimal mark."""
    kind = "wavelength" if Role.WAVELENGTH in sheet else "energy"
    places = sheet.without(*STATE).used
    cells = (record.row.cell(at) for record in records for at in places)
    mark = decimal_mark(cells, sheet.table.delimiter, said.report)
    records = [
        r._replace(value=quantity(r.text, f"Row {r.number}: the {kind}", mark)) for r in records
    ]
    stated = _stated_units(records, sheet, units, kind)
    if kind == "wavelength":
        unit = _wavelength_unit(records, stated, said)
    else:
        is_frequency = sheet.values[0].name.lower().startswith("freq")  # of which MHz is as usual
        unit = energy_unit(said, stated, "" if is_frequency else usual)

    same, spread_units = {"", *(line.text for line in stated)}, {}
    for column in sheet.all(*VALUES):
        spread = uncertainty_of(column, sheet)
        below = units.cell(spread.position).strip("()[]") if units and spread else ""
        spread_units[column] = Line(sheet.table.top, below or (spread.unit if spread else ""))

    def completed(record: Record) -> Record:
        value = record.value
        if given := _uncertainty(record, mark):
            row, text = (
                Line(record.number, given.unit) if given.unit else spread_units[record.column]
            )
            if text == "%":
                raise InputError(
                    f"Row {row} gives an uncertainty in per cent, which depends on the zero of "
                    f"energy. Give it in {unit}."
                )
            scale = 1 if text in same else converted(text, unit, kind, f"Row {row}: ")
            value = value._replace(uncertainty=given.value * scale)
        if cell := record.cell(Role.LAST_DIGIT):
            place = quantity(cell, f"Row {record.number}: the last digit", mark).value
            value = value._replace(last_digit=place)
        return record._replace(value=value)

    records = list(map(completed, records))
    if kind == "wavelength":
        return _as_wavenumbers(records, NANOMETRES[unit], said), "cm^-1", mark
    return records, unit, mark


def _stated_units(records: list[Record], sheet: Sheet, units: Row | None, kind: str) -> list[Line]:
    """Each spelling of a unit that the header, the row below it or a cell gives."""
    stated = [Line(sheet.table.top, column.unit) for column in sheet.all(*VALUES)]
    if units:
        stated += [Line(units.number, units.cell(c.position).strip("()[]")) for c in sheet.values]
    known = ", ".join(ENERGY_UNITS if kind == "energy" else NANOMETRES)
    first: Line | None = None  # no option can mend rows in different units
    for record in records:
        if record.value.unit and not is_unit(record.value.unit, kind):
            raise InputError(
                f"Row {record.number}: the {kind} {quoted(record.text)} is not a number, or its "
                f"unit is unknown. Use one of {known}."
            )
        if text := record.value.unit or record.cell(Role.UNIT):
            first = first or Line(record.number, text)
            if text != first.text:
                raise InputError(
                    f"Row {first.number} is in {quoted(first.text)}, but row {record.number} in "
                    f"{quoted(text)}. Give all values in one unit."
                )
    return [line for line in (*stated, first) if line and line.text]


def _uncertainty(record: Record, mark: str) -> Quantity | None:
    cell = record.cell(Role.UNCERTAINTY)
    if not cell or is_missing(cell := re.sub(r"^(±|\+/?-) *", "", cell)):
        return None
    given = quantity(cell, f"Row {record.number}: the uncertainty", mark)
    if given.value < 0:
        raise InputError(f"Row {record.number}: the uncertainty is negative. Give its size alone.")
    return given


def _wavelength_unit(records: list[Record], stated: list[Line], said: Statements) -> str:
    if asked := said.options.energy_unit:
        if is_unit(asked, "wavelength") or not stated:
            return unit_named(asked, "wavelength")
        said.report.assume(f"Wavelengths become cm^-1, so the unit {quoted(asked)} was not used.")
    comments = [
        *said.said["energy_unit"],
        *(Line(n, unit_in(t.rstrip("."))) for n, t in said.prose[:500] if "avelength" in t),
    ]
    stated = stated or [line for line in comments if is_unit(line.text, "wavelength")]
    named = (Line(row, unit_named(text, "wavelength", f"Row {row}: ")) for row, text in stated)
    if unit := agreed("unit", named):
        return unit
    if not _VISIBLE[0] < median(record.value.value for record in records) < _VISIBLE[1]:
        choices = {"angstrom": "ångström", "nm": "nanometres", "um": "micrometres"}
        raise Ambiguous("The wavelengths have no unit.", "energy_unit", choices)
    said.report.assume("The wavelengths have no unit, so nm was taken, as for visible light.")
    return "nm"


def _as_wavenumbers(records: list[Record], nanometres: float, said: Statements) -> list[Record]:
    """In cm⁻¹. Every uncertainty and last digit keeps its share of the value."""
    if wrong := next((record for record in records if not record.value.value > 1e-9), None):
        raise InputError(f"Row {wrong.number}: the wavelength must be positive. Correct it.")
    in_air = _medium(records, nanometres, said) == "air"

    def wavenumber(given: Quantity) -> Quantity:
        length = given.value * nanometres
        value = 1e7 / (vacuum_wavelength(length) if in_air and length > _AIR_ABSORBS else length)
        scale = value / given.value
        spread = None if given.uncertainty is None else given.uncertainty * scale
        return Quantity(float(f"{value:.14g}"), spread, "", given.last_digit * scale)

    return [record._replace(value=wavenumber(record.value)) for record in records]


def _medium(records: list[Record], nanometres: float, said: Statements) -> str:
    """Air shortens a wavelength by 3 parts in 10,000, which coarse digits do not show."""
    texts = " ".join([records[0].column.name, *(text for _, text in said.prose[:500])]).lower()
    named = [
        m for m in CHOICES["wavelengths"] if re.search(rf"(?<![a-z]){m[:3]}(uum)?(?![a-z])", texts)
    ]
    if medium := said.choice("wavelengths") or (named[0] if len(named) == 1 else ""):
        said.report.assume(f"The wavelengths were taken as measured in {medium}, and became cm^-1.")
        return medium
    values = (record.value for record in records)
    if any(v.value * nanometres > _AIR_ABSORBS and 3e-4 * v.value > v.spread for v in values):
        raise Ambiguous(
            "The wavelengths are precise enough to differ between air and vacuum.",
            "wavelengths",
            CHOICES["wavelengths"],
        )
    said.report.assume("The wavelengths became cm^-1. At their precision, air does not matter.")
    return "vacuum"
