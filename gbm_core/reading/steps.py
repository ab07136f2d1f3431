"""The steps from a table to its levels, which every form goes through."""

from ..errors import InputError
from ..levels import Levels, Measured
from .forms import FORMATS, recognised
from .forms.form import Form, Found
from .header.columns import VALUES, Sheet
from .header.names import meanings
from .header.question import Unclear, inheriting, names_in, preview_of, renamed, spelled
from .offers import offers_for
from .options import ReadOptions
from .report import Report, quoted
from .rows.choosing import settled
from .rows.facts import IMPOSSIBLE, units_of, with_facts
from .rows.families import of_one_state, with_families, without_mixture
from .rows.isotopologues import with_isotopologues
from .rows.molecule import check_molecule
from .rows.order import check_order, check_uncertainties
from .rows.records import body_of
from .rows.values import Values, with_values
from .text.cells import FIELDS
from .text.statements import Statements
from .text.table import Table
from .words.unit_names import converted

#: What a column can be said to hold. Any other name that a header may have does as well.
ROLES = (
    "skip", "n_r", "l", "energy", "uncertainty", "n", "v", "J", "2j", "state", "binding",
    "wavelength", "isotopologue", "electronic", "v_upper", "J_upper", "v_lower", "J_lower",
    "branch", "P", "R", "B_v", "D_v", "dG",
)  # fmt: skip


def levels_of(table: Table, options: ReadOptions, report: Report) -> Levels:
    report.preview = None if table.delimiter == FIELDS else preview_of(table, ROLES)
    form, sheet = _recognise(table, options)
    said = Statements(sheet.table, options, report)
    if table.header and not sheet.sample:
        raise InputError("The table has a header but no levels. Add a row for each level.")
    sheet = settled(form.arranged(sheet, said))
    is_as_written = sheet.table.body is table.body and table.delimiter != FIELDS
    sheet = with_families(sheet, table) if is_as_written else sheet
    report.preview = preview_of(table, ROLES, spelled(sheet)) if is_as_written else None
    if unused := [quoted(name) for at in sheet.unused if (name := sheet.table.name(at))]:
        report.assume(f"These columns were not used: {', '.join(unused)}.")

    records, texts, unit_row = body_of(sheet, report)
    records = with_isotopologues(of_one_state(records, said), texts, said)
    values = Values(sheet, *with_values(records, sheet, unit_row, said, form.usual_unit), texts)
    values = without_mixture(values._replace(records=form.headed(values, said)), said)
    found = form.measurements(values, said)

    check_order(found.measured, said)
    check_uncertainties(found.measured, sheet, said)
    levels = _levels(found, values, said)
    was_doubted = IMPOSSIBLE in said.texts("doubt")
    if found.of_molecule or said.molecule() or levels.isotopologues or was_doubted:
        check_molecule(levels, said)
    return with_facts(levels, said, values.mark)


def _recognise(table: Table, options: ReadOptions) -> tuple[Form, Sheet]:
    found = (table.delimiter == FIELDS and recognised(table, FORMATS)) or recognised(table)
    if options.columns:
        names = names_in(str(options.columns), table, offers_for)
        if not (asked := recognised(renamed(table, names))):
            has_values = any(c.role in VALUES for name in names for c in meanings(name)[:1])
            raise Unclear(f"The list of columns names no {'state' if has_values else 'energy'}.")
        return asked[0], inheriting(asked[1], table, found[1] if found else None)
    if found:
        return found
    if table.header:
        raise Unclear(
            f"Row {table.top} looks like a header, but does not tell the state and the energy."
        )
    raise Unclear("There is no header that tells what the columns hold.")


def _levels(found: Found, values: Values, said: Statements) -> Levels:
    measurements = [measurement for _, measurement in found.measured]
    # Where isotopologues are named, `Levels` puts the mass of the first in the place of this one.
    named = (1.0, "m_e") if measurements[0].isotopologue else None
    units = units_of(said, values.unit, values.mark, found.mass or named)
    bond = None
    if given := found.bond_length:
        scale = converted(given.unit, units.length, "length")
        bond = Measured(scale * given.value, scale * given.spread)
    return Levels(
        None, units, found.system, found.notes, found.source, threshold=found.threshold,
        bond_length=bond, measurements=measurements,
    )  # fmt: skip
