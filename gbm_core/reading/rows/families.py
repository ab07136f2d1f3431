"""Whose each record is. Families of rows are told apart, and never merged."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import islice, pairwise
from statistics import median

from ..header.columns import STATE, Role, Sheet
from ..header.names import meanings
from ..header.question import Unclear
from ..header.roles import bears_out, contents, family_in
from ..options import Ambiguous
from ..report import quoted
from ..text.cells import Line
from ..text.statements import Statements
from ..text.table import Table
from ..words.numbers import is_number
from .records import MAX_VALUES, Record
from .values import Values

_STATES = "electronic states"
_MOST_FAMILIES = 20
#: As shares of the spacing: how far repeats may scatter, and how far all may be shifted one way.
_SCATTER, _SHIFT = 0.1, 0.005  # H81Br is shifted by 0.02
_APART = 5e-4  # of the largest value, however wide the spacing
_IDENTITY = {*STATE, Role.ELECTRONIC, Role.ELECTRONIC_UPPER, Role.ELECTRONIC_LOWER}


class Headings:
    """Lines that each hold for the rows below them."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = sorted(lines)

    def above(self, row: int) -> Line | None:
        place = bisect_left(self.lines, (row,))
        return self.lines[place - 1] if place else None

    def text_above(self, row: int) -> str:
        return (self.above(row) or Line(0, "")).text

    def given(self, record: Record, role: Role) -> Record:
        """The record with its heading in that role."""
        return record.given(role, self.text_above(record.number))


def with_families(sheet: Sheet, original: Table) -> Sheet:
    """No unused column is dropped that names several isotopologues or electronic states."""
    start = islice(sheet.table.rows(), MAX_VALUES if sheet.unused else 0)
    rows = [row for row in start if len(row.cells) > 2 and row.cells != original.names]
    for at in sheet.unused:
        name, cells = original.name(at), {row.cell(at) for row in rows} - {""}
        if name.lower() == "state" and Role.L not in sheet and all(c[0].isalpha() for c in cells):
            name = Role.ELECTRONIC  # beside v and J
        if (role := family_in(cells, name)) and role not in sheet:
            sheet = sheet.recast(at, role)
    return sheet


def of_one_state(records: list[Record], said: Statements) -> list[Record]:
    """The records of one electronic state. Of several, the user picks one."""
    headings = Headings(said.said["electronic_state"])
    if len({line.text for line in headings.lines}) > 1:
        records = [headings.given(record, Role.ELECTRONIC) for record in records]
    is_code = records[0].cell(Role.ELECTRONIC).isdecimal()
    return _chosen(records, said, "families of rows" if is_code else _STATES)


def _chosen(records: list[Record], said: Statements, kind: str) -> list[Record]:
    name = picked(Counter(record.cell(Role.ELECTRONIC) for record in records), said, kind)
    return [record for record in records if record.cell(Role.ELECTRONIC) == name]


def picked(counts: Counter[str], said: Statements, kind: str = _STATES) -> str:
    """The one of these names that the option or the file asks for, in full or by its start."""
    if len(counts) == 1:
        return next(iter(counts))
    stated = set(said.texts("electronic_state"))
    asked = said.options.electronic_state or (stated.pop() if len(stated) == 1 else "")
    alike = [name for name in counts if name.lower() == asked.lower()]
    fits = [asked] if asked in counts else alike or [x for x in counts if x.startswith(asked)]
    if not asked or len(fits) != 1:
        cause = f"{quoted(asked)} is not one of the" if asked else "The file holds"
        cause += f" {len(counts)} {kind}, each with a potential of its own."
        listed = islice(counts.items(), _MOST_FAMILIES)
        choices = {name[:40]: f"{n:,} row{'s' if n > 1 else ''}" for name, n in listed}
        raise Ambiguous(cause, "electronic_state", choices)
    [chosen] = fits
    said.report.assume(f"Only {quoted(chosen)} was read, of {len(counts)} {kind}.")
    if chosen.isdecimal():
        said.report.assume(
            f"If {quoted(chosen)} stands for an isotopologue, check that the mass is its own.",
            check=True,
        )
    return chosen


def without_mixture(values: Values, said: Statements) -> Values:
    """Where many states have two values, what tells them apart is looked for and asked about."""
    sheet, records = values.sheet, values.records
    if not (pairs := conflicts(records)):
        return values
    for role, cell in pairs[0][0].cells.items():
        if (
            role in (Role.N_R, Role.N, Role.L, Role.J)
            and is_number(cell)
            and not bears_out(role, cell)
        ):
            pairs[0][0].whole(role)  # raises: the rows are alike because that is no quantum number
    if len(pairs) > len(records) / 10 and has_spare_numbers(sheet):
        first, second = (record.number for record in pairs[0])
        raise Unclear(f"Rows {first} and {second} have the same state, unless a column was missed.")
    headings = Headings([*said.prose, *values.texts])
    tellers = {
        f"column {at + 1}": [record.row.cell(at) for record in records]
        for at in sheet.unused
        if contents(sheet.sample, at) != "decimal"
    }
    tellers["their headings"] = [headings.text_above(record.number) for record in records]
    for where, names in tellers.items():
        named = [r.given(Role.ELECTRONIC, name) for r, name in zip(records, names, strict=True)]
        if len(set(names)) <= min(_MOST_FAMILIES, len(pairs) + 1) and not conflicts(named):
            return values._replace(records=_chosen(named, said, f"families of rows, by {where}"))
    return values


def has_spare_numbers(sheet: Sheet) -> bool:
    """Whether a column that nobody has named might hold a quantum number."""
    spare = (at for at in sheet.unused if not meanings(sheet.table.name(at)))
    return not sheet.asked and any(contents(sheet.sample, at) == "whole" for at in spare)


def conflicts(records: list[Record]) -> list[tuple[Record, Record]]:
    """Pairs that give one state or line two values, too far apart to be two measurements."""
    if records[0].cells.keys().isdisjoint(STATE):
        return []
    firsts: dict[object, Record] = {}
    pairs = []
    for record in records:
        state = tuple(text for role, text in record.cells.items() if role in _IDENTITY)
        if (first := firsts.setdefault((record.isotopologue, state), record)) is not record:
            pairs.append((first, record))
    values = sorted(record.value.value for record in firsts.values())
    spacing = median([b - a for a, b in pairwise(values)] or [0])
    is_scatter = len({a.value.value > b.value.value for a, b in pairs}) > 1
    least = min(spacing * (_SCATTER if is_scatter else _SHIFT), _APART * max(map(abs, values)))
    return [
        (a, b)
        for a, b in pairs
        if abs(a.value.value - b.value.value) > max(5 * (a.value.spread + b.value.spread), least)
    ]
