"""A row for each level, with a label or with n and l.

n_r,l,energy,uncertainty        state,E (eV)
0,0,-0.5,1e-6                   2p,-3.40
"""

import re

from ...errors import InputError
from ...levels import MAX_LEVELS
from ..header.columns import GENERIC, LEVEL_STATE, VAGUE, Role, Sheet
from ..header.names import may_mean, meanings
from ..header.question import Unclear
from ..header.roles import (
    are_short,
    bears_out,
    contents,
    could_be_uncertainties,
    numbers_in,
    sheet_of,
)
from ..rows.counting import node_count
from ..rows.entries import Entry, Numbered, as_levels, merge
from ..rows.isotopologues import by_isotopologue
from ..rows.records import Record, no_label, require_few
from ..rows.signs import signed
from ..rows.values import Values
from ..text.statements import Statements
from ..text.table import Table
from ..words.labels import L_OF, Label, parse_label, weight_of
from ..words.numbers import is_number
from .form import Form, Found

_NAMING = (*LEVEL_STATE, Role.CONFIGURATION, Role.TERM)
_ROLES = (*_NAMING, Role.ENERGY, Role.BINDING)
_FLAT = (
    "The column m looks like the quantum number of a flat system, such as a quantum dot. It is "
    "not l: the equation here is that of three dimensions, whose barrier l(l + 1) differs from "
    "the m² − ¼ of two."
)


def is_level_row(cells: list[str]) -> bool:
    cells = [cell for cell in cells if cell]
    if len(cells) >= 2 and parse_label(cells[0]):
        return is_number(cells[1])
    return len(cells) >= 3 and all(map(is_number, cells[:3]))


def _sheet(table: Table) -> Sheet | None:
    sheet = sheet_of(table, _ROLES)
    if not (values := sheet.values):
        return None
    if any(
        is_number(name) and not meanings(name) for name in table.names[: values[0].position + 2]
    ):
        return None
    unnamed_states = not table.names[0] and values[0].doubt < VAGUE
    levels_are_states = len(values) > 1 and any(column.doubt == GENERIC for column in values)
    has_states = sheet.all(*_NAMING) or unnamed_states or levels_are_states
    return sheet if has_states else None


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    """The state is given by a label, or by one column for n and one for l."""
    if Role.N_R in sheet and Role.N in sheet and Role.L not in sheet:
        [v, *_], [N, *_] = sheet.all(Role.N_R), sheet.all(Role.N)
        if (v.name, N.name) == ("v", "N"):  # a molecule's rotation; its J includes spin
            sheet = sheet.recast(N.position, Role.L)
    n, l = sheet.at(Role.N_R, Role.N), sheet.at(Role.L, Role.J)
    label = None
    if n is None or Role.L not in sheet:
        label = sheet.at(Role.LABEL) if sheet.asked else _label_column(sheet)
    sheet = sheet.without(Role.LABEL, Role.CONFIGURATION, Role.TERM)
    if label is not None:
        return sheet.without(Role.N_R, Role.N, Role.L).recast(label, Role.LABEL)
    subject = sheet.subject
    if l is None and n is not None and _has_m(sheet.table):
        raise InputError(f"{subject} names no column for l. {_FLAT} Keep to levels of a sphere.")
    if (n is None and l is None) or (None in (n, l) and not sheet.asked):
        raise Unclear(
            f"{subject} names no column for {'n_r' if n is None else 'l'}, and none holds labels "
            "such as 2p. A quantum number that no column holds will be taken as 0."
        )
    if None in (n, l):
        said.report.assume(f"No column holds {'n_r' if n is None else 'l'}, so it is 0 throughout.")
    if len(sheet.values) == 1 and _has_second_state(sheet, {n, l}):
        raise Unclear(f"{subject} has a second v and J, so these may be lines and not levels.")
    return sheet.without(Role.N) if Role.N_R in sheet else sheet


def _label_column(sheet: Sheet) -> int | None:
    """The column with most labels. A term, 2S, looks like one, so that comes last."""
    counts = {
        at: sum(parse_label(row.cell(at)) is not None for row in sheet.sample)
        for at in range(len(sheet.table.names))
    }
    best = max(counts, key=lambda at: (counts[at] > 0, at != sheet.at(Role.TERM), counts[at]))
    return best if counts[best] else None


def _has_m(table: Table) -> bool:
    named = [at for at, name in enumerate(table.names) if may_mean(name, Role.M)]
    return any(all(bears_out(Role.M, row.cell(at)) for row in table.sample[:5]) for at in named)


def _has_second_state(sheet: Sheet, first: set[int | None]) -> bool:
    others = {
        name[0].lower()
        for at, name in enumerate(sheet.table.names)
        if at not in first
        and re.fullmatch(r"(?i)[vj][\W_\d]*", name)
        and contents(sheet.sample, at) == "whole"
    }
    return others == {"v", "j"}


def measurements(values: Values, said: Statements) -> Found:
    records, cells = values.records, values.records[0].cells
    require_few(len(records), records[-1].number, MAX_LEVELS, "levels")
    measured = [level for own in by_isotopologue(records) for level in _levels(own, said)]
    by_v = any(column.name[:1].lower() in "vν" for column in values.sheet.all(Role.N_R))
    by_J = Role.J in cells and not cells.keys() & {Role.L, Role.LABEL}
    if any(may_mean(l.name, Role.M) for l in values.sheet.all(Role.L)):
        said.report.doubts.append(_FLAT)
    return Found(measured, by_v or by_J)


def _levels(records: list[Record], said: Statements) -> list[Numbered]:
    report, cells, states = said.report, records[0].cells, list(map(_state, records))
    entries = [
        Entry(
            record.number, state.n, state.l, record.value.value, record.value.uncertainty,
            state.weight or _weight(record), state.component, record.value.last_digit,
        )
        for record, state in zip(records, states, strict=True)
    ]  # fmt: skip
    binding = records[0].column.role is Role.BINDING
    entries = signed(merge(entries, report), said.choice("energy_sign"), binding, report)
    option = "labels" if Role.LABEL in cells else "n_column"
    chosen = said.choice(option)
    if chosen is None and not cells.keys() & {Role.LABEL, Role.N}:
        chosen = "nodes"
        if min(entry.n for entry in entries) == 1:
            report.assume(
                'No level has n_r = 0. If the table counts from 1, add "# n column: from-one".',
                check=True,
            )
    rule = node_count(entries, option, chosen, all(state.lower_case for state in states), report)
    return as_levels(entries, rule, records[0].isotopologue)


def _state(record: Record) -> Label:
    if Role.LABEL in record.cells:
        if label := parse_label(record.cell(Role.LABEL)):
            return label
        raise no_label(record)
    n, l = (
        next((r for r in roles if r in record.cells), None)
        for roles in ((Role.N_R, Role.N), (Role.L, Role.J))
    )
    nodes = record.whole(n) if n else 0
    if l and record.cell(l) in L_OF:
        return Label(nodes, L_OF[record.cell(l)], False)
    return Label(nodes, record.whole(l) if l else 0, False)


def _weight(record: Record) -> int | None:
    """2j + 1, where a column beside l or a label gives j."""
    if Role.TWO_J in record.cells:
        return ((weight_of(record.cell(Role.TWO_J)) or -1) + 1) // 2 or None
    return weight_of(record.cell(Role.J)) if record.cells.keys() & {Role.L, Role.LABEL} else None


def _bare_sheet(table: Table) -> Sheet | None:
    """Without a header: a label or n and l, the energy, and perhaps its uncertainty."""
    sample = [] if table.header else [row for row in table.sample if is_level_row(row.cells)]
    if not sample:
        return None
    start = min(next(at for at, cell in enumerate(row.cells) if cell) for row in sample)
    labelled = any(parse_label(row.cell(start)) for row in sample)
    roles = [Role.LABEL, Role.ENERGY] if labelled else [Role.N, Role.L, Role.ENERGY]
    if any(is_number(row.cell(start + len(roles))) for row in sample):
        roles.append(Role.UNCERTAINTY)
    return Sheet.laid_out(table, dict(enumerate(roles, start)))


def _bare_arranged(sheet: Sheet, said: Statements) -> Sheet:
    """Only a plain table is read by position. Of any other, the user is asked."""
    sample = [row for row in sheet.sample if is_level_row(row.cells)]
    *states, energy = (c.position for c in sheet.without(Role.UNCERTAINTY).columns)
    energies, last = (numbers_in(sample, at) for at in (energy, energy + 1))
    has_states = Role.LABEL in sheet or all(contents(sample[:1], at) == "whole" for at in states)
    has_more = is_number(sample[0].cell(energy + 2))
    if has_more or not (energies and has_states) or (any(last) and _is_other(last, energies)):
        raise Unclear("There is no header that tells what the columns hold.")
    names = ", ".join(column.role for column in sheet.columns)
    said.report.assume(f"There is no header, so the columns were read as {names}.", check=True)
    return sheet


def _is_other(sizes: list[float], energies: list[float]) -> bool:
    """Intensities may be as small as uncertainties, but have more digits and vary widely."""
    is_plain = are_short(sizes) or max(sizes) < 5 * min(sizes)
    return not (is_plain and could_be_uncertainties(sizes, energies))


LEVELS = Form(_sheet, measurements, _arranged)
BARE_LEVELS = Form(_bare_sheet, measurements, _bare_arranged)
