"""The way from bytes to levels."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ..errors import Advice, InputError, Option
from ..levels import Levels, Measured
from .forms import ANY_FORM, FORMATS, recognised
from .forms.curve import looks_like_potential, looks_like_spectrum
from .forms.exomol import streamed_states
from .forms.form import Form, Found
from .header.columns import VALUES, Sheet
from .header.names import meanings
from .header.question import (
    Unclear,
    inheriting,
    names_in,
    preview_of,
    question,
    renamed,
    spelled,
)
from .offers import offers_for, plainest
from .options import Ambiguous, ReadOptions
from .report import Reading, Report, quoted
from .rows.choosing import settled
from .rows.facts import units_of, with_facts
from .rows.families import of_one_state, with_families, without_mixture
from .rows.isotopologues import with_isotopologues
from .rows.records import body_of
from .rows.sense import check_order, check_uncertainties, checked_molecule
from .rows.values import Values, with_values
from .text.cells import FIELDS, Line
from .text.comments import comment_text
from .text.files import TooLarge, read_bytes
from .text.layout import find_table, sections_of
from .text.pages import Pages, pages_of, with_rows
from .text.statements import Statements
from .text.table import Table
from .words.unit_names import converted

#: What a column can be said to hold. Any other name that a header may have does as well.
ROLES = (
    "skip", "n_r", "l", "energy", "uncertainty", "n", "v", "J", "2j", "state", "binding",
    "wavelength", "isotopologue", "electronic", "v_upper", "J_upper", "v_lower", "J_lower",
    "branch", "P", "R", "B_v", "D_v",
)  # fmt: skip
_NO_OPTIONS = ReadOptions()
_TRIED_ROWS = 300  # of a table, for each reading that might be offered

Source = bytes | str | os.PathLike[str]
"""The content of a file, or its path as a `Path`."""


def parse_levels(data: Source, options: ReadOptions = _NO_OPTIONS) -> Reading:
    r"""The levels, lines or constants in a text table or a workbook, told apart by content.

    >>> reading = parse_levels("state;E (eV)\n1s;−13,6\n2s;−3,4\n2p;−3,4")
    >>> reading.levels[0, 1], reading.levels.units.energy
    (-3.4, 'eV')

    Raises `Ambiguous` where an option must settle a convention or name the columns, and
    `InputError` for a fault.
    """
    report = Report()
    return report.on(levels_in(data, options, report))


def levels_in(data: Source, options: ReadOptions, report: Report) -> Levels:
    """As `parse_levels`, for a caller that wants the `report` even of a reading that fails."""
    try:
        pages = pages_of(read_bytes(data) if isinstance(data, os.PathLike) else data, report)
    except TooLarge:
        if isinstance(data, str) or options.rows or not (states := streamed_states(data)):
            raise
        return _read_or_ask(states, options, report)
    table = _table(pages, options, report)
    try:
        return _read_or_ask(table, options, report)
    except InputError as fault:
        if not options.rows and fault.option in ("", "rows", "columns"):
            sections = sections_of(table)
            if sections := {k: v for k, v in sections.items() if _leads_on(pages, k, options)}:
                raise Ambiguous("The file holds several tables.", "rows", sections) from None
        raise


def read_levels(
    path: str | os.PathLike[str],
    *,
    energy_unit: str | None = None,
    mass: str | None = None,
    length_unit: str | None = None,
    labels: str | None = None,
    n_column: str | None = None,
    energy_sign: str | None = None,
    threshold: str | float | None = None,
    bond_length: str | float | tuple[float, float] | None = None,
    band: str | None = None,
    columns: str | Sequence[str | None] | None = None,
    electronic_state: str | None = None,
    rows: str | None = None,
    molecule: str | None = None,
    wavelengths: str | None = None,
    fit_state: str | None = None,
) -> Levels:
    """The levels in a file. The keywords are those of `ReadOptions`, and override the file.

    What should be checked, such as an assumed unit, becomes a `UserWarning`. `parse_levels` gives
    the whole account.
    """
    options = ReadOptions(
        energy_unit, mass, length_unit, labels, n_column, energy_sign, threshold, bond_length,
        band, columns, electronic_state, rows, molecule, wavelengths, fit_state,
    )  # fmt: skip
    reading = parse_levels(Path(path), options)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.levels


def _table(pages: Pages, options: ReadOptions, report: Report) -> Table:
    pages = with_rows(pages, options.rows)
    lines = pages.get("", [])
    head = Table(None, [line for line in lines[:500] if not line.is_comment], FIELDS)
    if options.columns or not recognised(head, FORMATS):
        return find_table(pages, ANY_FORM, report)
    comments = [Line(x.number, comment_text(x.text)) for x in lines[:500] if x.is_comment]
    return Table(None, [line for line in lines if not line.is_comment], FIELDS, comments)


def _read_or_ask(table: Table, options: ReadOptions, report: Report) -> Levels:
    if table.delimiter != FIELDS:
        report.preview = preview_of(table, ROLES)
    try:
        return _read(table, options, report)
    except Unclear as cause:
        raise _asked(str(cause), table, options, report) from None


def _read(table: Table, options: ReadOptions, report: Report) -> Levels:
    """The steps that every form goes through."""
    form, sheet = _recognise(table, options)
    said = Statements(sheet.table, options, report)
    if table.header and not sheet.sample:
        raise InputError("The table has a header but no levels. Add a row for each level.")
    sheet = settled(form.arranged(sheet, said))
    is_as_written = sheet.table.body is table.body and table.delimiter != FIELDS
    sheet = with_families(sheet, table) if is_as_written else sheet
    report.preview = preview_of(table, ROLES, spelled(sheet)) if is_as_written else None
    if unused := [
        name for at, name in enumerate(sheet.table.names) if name and at not in sheet.used
    ]:
        report.assume(f"These columns were not used: {', '.join(map(quoted, unused))}.")

    records, texts, unit_row = body_of(sheet, report)
    records = with_isotopologues(of_one_state(records, said), texts, said)
    values = Values(sheet, *with_values(records, sheet, unit_row, said, form.usual_unit), texts)
    values = without_mixture(values._replace(records=form.headed(values, said)), said)
    found = form.measurements(values, said)

    check_order(found.measured, said)
    check_uncertainties(found.measured, said)
    levels = _levels(found, values, said)
    if found.of_molecule or said.molecule() or levels.isotopologues:
        levels = checked_molecule(levels, said)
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
    named = (
        (1.0, "m_e") if measurements[0].isotopologue else None
    )  # `Levels` puts theirs in its place
    units = units_of(said, values.unit, values.mark, found.mass or named)
    bond = None
    if given := found.bond_length:
        scale = converted(given.unit, units.length, "length")
        bond = Measured(scale * given.value, scale * given.spread)
    return Levels(
        None, units, found.system, found.notes, found.source, threshold=found.threshold,
        bond_length=bond, measurements=measurements, doubts=found.doubts,
    )  # fmt: skip


def _asked(cause: str, table: Table, options: ReadOptions, report: Report) -> InputError:
    """The question which column holds what, with those answers that lead to a spectrum."""
    if looks_like_spectrum(table):
        return InputError(
            Advice("This looks like a spectrometer's record, and not like a list of lines. Read it "
                   "as a spectrum (read_spectrum, in Python), with its molecule: ",
                   Option("molecule", "HCl"), ".")
        )  # fmt: skip
    start = table.with_rows(islice(table.rows(), _TRIED_ROWS))
    offers = [names for names in offers_for(table) if not _objection(start, names, options)]
    if not offers and (plain := plainest(table)):
        if objection := _objection(start, plain[0], options):
            cause = f"{cause} Read as {','.join(plain[0])}, it makes no spectrum: {objection}"
        elif len(start.sample) < 3:  # too few rows to judge by
            offers = [names for names in plain if not _objection(start, names, options)]
    if looks_like_potential(table):
        cause = Advice(cause, " If this is a table of V(r), give it with ", Option("table"), ".")
    asked = question(cause, offers, table, ROLES)
    report.preview = asked.preview
    return asked


def _objection(table: Table, names: list[str], options: ReadOptions) -> str:
    """What speaks against a reading. A further question does not."""
    report = Report()
    try:
        _read(table, replace(options, columns=",".join(names)), report)
    except InputError as fault:
        if fault.option in ("", "energy_sign"):
            return getattr(fault, "question", str(fault))
    return next(iter(report.objections), "")


def _leads_on(pages: Pages, rows: str, options: ReadOptions) -> bool:
    """Whether these rows give a spectrum, or a question that has an answer."""
    options, report = replace(options, rows=rows), Report()
    try:
        _read_or_ask(_table(pages, options, report), options, report)
    except InputError as fault:
        return bool(getattr(fault, "choices", fault.option))
    return not report.objections
