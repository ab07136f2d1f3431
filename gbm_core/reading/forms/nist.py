"""Level exports of the NIST Atomic Spectra Database, for atoms with one valence electron."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from ...errors import Advice, InputError, Option
from ...units import ENERGY_UNITS
from ..header.columns import Column, Role, Sheet
from ..header.roles import sheet_of
from ..report import Report, quoted
from ..rows.entries import Entry, as_levels, merge
from ..rows.records import MAX_VALUES, Record, require_few
from ..rows.values import Values
from ..text.cells import Row
from ..text.statements import Statements
from ..text.table import Table
from ..words import atoms
from ..words.labels import LETTERS, weight_of
from ..words.numbers import is_missing, is_number, plain_value
from .form import Form, Found

_SOURCE = "NIST Atomic Spectra Database"
_ION = re.compile(r"([A-Z][a-z]?) ([IVXLC]+)\b")
_OFFSET = re.compile(r"\+ ?[a-zA-Z]")
_FLAGS = re.compile(r"[\[\]()?†&]|(?<=[\d.\])]) ?[a-z]$|(?<=\d),(?!\d)")
_NUMBERED = (Role.N_R, Role.N, Role.L)
_ROLES = (Role.CONFIGURATION, Role.TERM, Role.J, Role.WEIGHT, Role.SUFFIX, Role.ENERGY, *_NUMBERED)
#: The columns of an export, once each row says all of itself.
_TIDY = (Role.CONFIGURATION, Role.TERM, Role.WEIGHT, Role.SUFFIX, Role.ENERGY, Role.UNCERTAINTY)
_LIMIT = "Limit"


class _Atom(NamedTuple):
    lowest: Record
    ground: atoms.Configuration
    limit: Record | None


def _sheet(table: Table) -> Sheet | None:
    sheet = sheet_of(table, _ROLES)
    if not sheet.values or Role.CONFIGURATION not in sheet:
        return None
    numbered = Role.L in sheet and sheet.all(Role.N_R, Role.N)
    called_level = sheet.values[0].name.lower().startswith("level")
    return sheet if (Role.TERM in sheet or called_level) and not numbered else None


def _bare_sheet(table: Table) -> Sheet | None:
    """An export that was copied without its header: configuration, term, J, g, level."""
    rows = table.sample
    if table.header or table.is_spaced or not rows or not atoms.is_configuration(rows[0].cell(0)):
        return None
    cells = rows[0].cells
    j = next((at for at in (1, 2) if re.fullmatch(r"\d+(/2)?", rows[0].cell(at))), None)
    if j is None or not ("." in cells[0] if j == 1 else re.match(r"\d[A-Za-z\[]", cells[1])):
        return None
    decimal = (at for at in range(j + 1, len(cells)) if re.search(r"\d[.,]|^0$", cells[at]))
    if (level := next(decimal, None)) is None:
        return None
    roles = {0: Role.CONFIGURATION, 1: Role.TERM, j: Role.J, level: Role.ENERGY}
    if level + 1 < table.width and all(len(row.cell(level + 1)) <= 2 for row in rows):
        roles[level + 1] = Role.SUFFIX
    return Sheet.laid_out(table, roles)


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    table = sheet.table
    if table.is_spaced:
        raise InputError(
            f"Row {table.top} starts a NIST table whose columns are divided by spaces alone, "
            "which hide its empty cells. Export it in the tab-delimited, CSV or ASCII format."
        )
    if not table.header:
        names = ", ".join(column.role for column in sheet.columns)
        said.report.assume(f"There is no header, so NIST's was assumed: {names}.")
    if not (rows := _tidy_rows(sheet, said.report)):
        raise InputError("The NIST export holds no levels. Export them again, with energies.")
    units = {c.role: c.unit for c in (*sheet.all(Role.UNCERTAINTY)[:1], sheet.values[0])}
    if not (units[Role.ENERGY] or said.options.energy_unit or said.stated_unit("energy")):
        units[Role.ENERGY] = _series_unit(rows, said.report)
    columns = tuple(Column(role, at, role, units.get(role, "")) for at, role in enumerate(_TIDY))
    return Sheet(Table(Row(table.top, list(_TIDY)), delimiter="\t", cells=rows), columns)


def _tidy_rows(sheet: Sheet, report: Report) -> list[Row]:
    """The rows that have an energy, each with its configuration, and without NIST's marks."""
    table, level = sheet.table, sheet.values[0].position
    rows = list(islice(table.rows(), MAX_VALUES + 1))
    require_few(len(rows), rows[-1].number)
    at = {role: sheet.at(role) for role in Role}
    names = [row.cell(at[Role.CONFIGURATION]) for row in rows]
    names_each = table.delimiter != "|" and any(a and a == b for a, b in pairwise(names))
    step = min((b.number - a.number for a, b in pairwise(rows)), default=1)
    tidy, configuration, term = [], "", ""
    for above, row in pairwise([Row(table.top, []), *rows]):
        named, named_term = row.cell(at[Role.CONFIGURATION]), row.cell(at[Role.TERM])
        is_limit = _LIMIT in (named_term.title(), named.title()) or bool(_ION.match(named))
        # The ASCII form names a configuration and a term only once for a group of rows.
        goes_on = not (named or named_term or names_each) and row.number == above.number + step
        if not (is_limit or goes_on):
            configuration, term = named, named_term
        marks = row.cell(level) + row.cell(at[Role.SUFFIX])
        number, spread = _FLAGS.sub("", row.cell(level)).strip(), row.cell(at[Role.UNCERTAINTY])
        if row.cells == table.names:
            report.leave_out(row.number, "it repeats the header")
        elif is_missing(number):
            report.leave_out(row.number, "it has no energy")
        elif _OFFSET.search(marks):
            report.leave_out(row.number, "its energy has an unknown offset, such as +x")
        elif not is_number(number):
            raise InputError(f"Row {row.number}: {quoted(number)} is not a number. Correct it.")
        else:
            g, j = row.cell(at[Role.WEIGHT]), row.cell(at[Role.J])
            weight = g if re.fullmatch("[1-9][0-9]{0,3}", g) else str(weight_of(j) or j)
            state = [named, _LIMIT] if is_limit else [configuration, term]
            spread = spread.lstrip("-") if is_number(spread) else ""
            tidy.append(Row(row.number, [*state, weight, marks, number, spread]))
    return tidy


def _series_unit(rows: list[Row], report: Report) -> str:
    """Where the export names no unit, the one in which its levels follow Rydberg's formula."""
    found = ((atoms.one_electron(row.cell(0)), row.cell(_TIDY.index(Role.ENERGY))) for row in rows)
    unit = atoms.rydberg_unit({x.valence: plain_value(level) or 0 for x, level in found if x})
    if unit:
        report.assume(
            f"No unit is stated, but the Rydberg series shows it to be {unit}.", check=True
        )
    return unit or ""


def _measurements(values: Values, said: Statements) -> Found:
    """Term averages below the first ionisation limit, which becomes the zero of energy."""
    report, atom = said.report, _atom(values.records)
    entries = merge(_valence_entries(values.records, atom, report), report)
    if not entries:
        raise InputError("No level lies below the ionisation limit. Check the row called Limit.")
    if partial := [entry for entry in entries if entry.weight != 4 * entry.l + 2]:
        report.assume(
            f"For {_names(partial)}, the values of J do not make up one doublet, so the average "
            "may be off by part of the fine structure.",
            check=True,
        )
    first, counting = _nodeless_shells(entries, atom, said)
    zero = "The export has no ionisation limit, so its own zero of energy was kept."
    if atom.limit:
        zero = f"The zero is the first ionisation limit, {atom.limit.value.value!r} {values.unit}."
    report.assume(counting)
    report.assume(zero, check=atom.limit is None)

    # The limit's row names the ion that is left behind, unless that is a bare nucleus.
    ion = _ION.match(atom.limit.cell(Role.CONFIGURATION)) if atom.limit else None
    element, is_bare = ion[1] if ion else None, atom.ground.valence == (1, 0)
    if atom.limit and is_bare and not ion:
        binding = atom.limit.value.value - atom.lowest.value.value
        element = atoms.hydrogen_like_element(binding * ENERGY_UNITS[values.unit])
    mass = atoms.reduced_mass(element, is_bare) if element else None
    if mass and not said.has_mass:
        report.assume(
            f"The ionisation limit identifies the element as {element}, which gives a reduced "
            f"mass of {mass:.7f} m_e for its commonest isotope."
        )
    whose = f"{element}, outside a core of {ion[0]}" if ion else element or "an atom"
    return Found(
        as_levels(entries, lambda n, l: n - first[l]), mass=(mass, "m_e") if mass else None,
        system=f"valence electron of {whose}", source=_SOURCE, notes=(counting, zero),
        threshold=0.0 if atom.limit else None,
    )  # fmt: skip


def _atom(records: list[Record]) -> _Atom:
    limits = [record for record in records if record.cell(Role.TERM) == _LIMIT]
    bound = [record for record in records if record.cell(Role.TERM) != _LIMIT]
    if not bound:
        raise InputError("The NIST export holds only limits. Export the levels too.")
    lowest = min(bound, key=lambda r: (r.value.value, r.cell(Role.CONFIGURATION).isdigit()))
    if not (ground := atoms.one_electron(name := lowest.cell(Role.CONFIGURATION))):
        raise InputError(
            f"Row {lowest.number}: the lowest configuration is {quoted(name)}, so this is not an "
            "atom with one valence electron outside closed shells, and no V(r) describes it. Use "
            "a spectrum such as H I, Li I, Na I or Ca II."
        )
    return _Atom(lowest, ground, min(limits, key=lambda r: r.value.value, default=None))


def _valence_entries(records: list[Record], atom: _Atom, report: Report) -> list[Entry]:
    entries, doubtful = [], []
    zero, core = atom.limit.value.value if atom.limit else 0, atom.ground.core
    for record in records:
        name, term, weight, marks = map(record.cell, _TIDY[:4])
        found, (energy, spread, _, place) = atoms.one_electron(name), record.value
        if term == _LIMIT:
            if record is not atom.limit:
                report.leave_out(record.number, "it is a higher ionisation limit")
        elif name.isdigit():
            report.leave_out(record.number, "it gives n alone, without l")
        elif not name:
            report.leave_out(record.number, "it has no configuration")
        elif not found or not (found.core <= core or found.core >= core):
            report.leave_out(record.number, "it is not one electron outside the unexcited core")
        elif atom.limit and energy >= zero:
            report.leave_out(record.number, "it lies above the first ionisation limit")
        elif not (weight[:9].isdecimal() or is_missing(weight)):
            raise InputError(
                f"Row {record.number}: J is {quoted(weight)}, which a spreadsheet may have made "
                "of a fraction such as 1/2. Use the export as it was downloaded."
            )
        else:
            n, l = found.valence
            count = 4 * l + 2 if is_missing(weight) else int(weight[:9])
            entries.append(Entry(record.number, n, l, energy - zero, spread, count, "", place))
            doubtful += entries[-1:] if "?" in marks + name + term else []
    if doubtful:
        report.assume(
            f"NIST marks {_names(doubtful)} as questionable, but they were kept.", check=True
        )
    return entries


def _nodeless_shells(
    entries: list[Entry], atom: _Atom, said: Statements
) -> tuple[dict[int, int], str]:
    """For each l, the n that has n_r = 0, and a sentence that says so."""
    shells = [(entry.n, entry.l) for entry in entries]
    first = atoms.lowest_free_n(atom.ground, shells)
    if atom.ground.valence[1] > 0 and said.choice("labels") == "atomic":
        counting = "Every shell is counted, also within the core: n_r = n − l − 1."
        return {l: l + 1 for l in first}, counting
    if atom.ground.valence[1] > 0 and (first.get(0), 0) in shells:
        name = quoted(atom.lowest.cell(Role.CONFIGURATION))
        raise InputError(
            Advice(f"Row {atom.lowest.number}: the ground state is {name}, with l > 0, as the s "
                   "shells below it are full. In one potential an s level is the lowest, so those "
                   "shells must be counted. Give ", Option("labels", "atomic"),
                   " to count them: 4s then has n_r = 3.")
        )  # fmt: skip
    series = ", ".join(f"{first[l]}{LETTERS[l]}" for l in sorted(first))
    return first, f"Each of {series} has n_r = 0, as the lowest shell of its l outside the core."


def _names(entries: list[Entry]) -> str:
    names = list(dict.fromkeys(f"{entry.n}{LETTERS[entry.l]}" for entry in entries))
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


NIST = Form(_sheet, _measurements, _arranged)
BARE_NIST = Form(_bare_sheet, _measurements, _arranged)
