"""Whose each record is. Families of rows are told apart, and never merged."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import islice, pairwise
from statistics import median

from ..header.columns import STATE, Role, Sheet
from ..header.names import meanings
from ..header.roles import family_in
from ..options import Ambiguous
from ..report import quoted
from ..text.cells import Line
from ..text.statements import Statements
from ..text.table import Table
from ..words.numbers import is_number
from .records import MAX_VALUES, Record
from .values import Values

_FAMILIES = (Role.ISOTOPOLOGUE, Role.ELECTRONIC)
_STATES = "electronic states"
_IDENTITY = {*STATE, Role.ELECTRONIC_UPPER, Role.ELECTRONIC_LOWER}


class Headings:
    """Lines that each hold for the rows below them."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = sorted(lines)

    def above(self, row: int) -> Line | None:
        place = bisect_left(self.lines, (row,))
        return self.lines[place - 1] if place else None

    def given(self, record: Record, role: Role) -> Record:
        """The record with its heading in that role."""
        heading = self.above(record.number)
        return record._replace(cells=record.cells | {role: heading.text if heading else ""})


def with_families(sheet: Sheet, original: Table) -> Sheet:
    """No unused column is dropped that names several isotopologues or electronic states."""
    unused = [at for at in range(sheet.table.width) if at not in sheet.used]
    cells: dict[int, set[str]] = defaultdict(set)
    for row in islice(sheet.table.rows(), MAX_VALUES if unused else 0):
        for at in unused:
            if (
                len(cells[at]) <= 100
                and row.cells != original.names
                and len(row.cells) > 2
                and row.cell(at)
            ):
                cells[at].add(row.cell(at))
    for at in unused:
        name = original.header.cell(at) if original.header else ""
        named = [column.role for column in meanings(name)]
        if (
            name.lower() == "state"
            and Role.L not in sheet
            and all(c[:1].isalpha() for c in cells[at])
        ):
            named = [Role.ELECTRONIC]  # beside v and J
        by_name = next((r for r in named if r in _FAMILIES), None) if len(cells[at]) > 1 else None
        if (role := by_name or family_in(cells[at])) and role not in sheet:
            sheet = sheet.recast(at, role)
    return sheet


def of_one_state(records: list[Record], said: Statements) -> list[Record]:
    """The records of one electronic state. Of several, the user picks one."""
    headings = Headings(said.said["electronic_state"])
    if len({line.text for line in headings.lines}) > 1:
        records = [headings.given(record, Role.ELECTRONIC) for record in records]
    return chosen_family(records, lambda record: record.cell(Role.ELECTRONIC), said)


def chosen_family(
    records: list[Record], name_of: Callable[[Record], str], said: Statements, kind: str = _STATES
) -> list[Record]:
    counts = Counter(map(name_of, records))
    if len(counts) < 2:
        return records
    chosen = picked(counts, said, kind)
    said.report.assume(f"Only {quoted(chosen)} was read, of {len(counts)} {kind}.")
    return [record for record in records if name_of(record) == chosen]


def picked(counts: Counter[str], said: Statements, kind: str = _STATES) -> str:
    """The one of these names that the option or the file asks for, in full or by its start."""
    stated = set(said.texts("electronic_state"))
    asked = said.options.electronic_state or (stated.pop() if len(stated) == 1 else "")
    tests = (
        asked.__eq__,
        lambda name: name.lower() == asked.lower(),
        lambda name: name.startswith(asked),
    )
    chosen = next((fits[0] for test in tests if len(fits := [*filter(test, counts)]) == 1), None)
    if not asked or chosen is None:
        cause = f"{quoted(asked)} is not one of the" if asked else "The file holds"
        raise Ambiguous(
            f"{cause} {len(counts)} {kind}, each with a potential of its own.",
            "electronic_state",
            {name[:40]: f"{n:,} row{'s' if n > 1 else ''}" for name, n in [*counts.items()][:20]},
        )
    return chosen


def without_mixture(values: Values, said: Statements) -> Values:
    """Where states have two values, a column or a heading that tells them apart is asked about."""
    sheet, records, texts = values.sheet, values.records, values.texts
    if not (count := len(conflicts(records))):
        return values
    headings = Headings([*said.prose, *texts])
    tellers: list[tuple[str, Callable[[Record], str]]] = [
        (f"column {at + 1}", lambda record, at=at: record.row.cell(at))  # type: ignore[misc]
        for at in range(sheet.table.width)
        if at not in sheet.used and not (sheet.asked and is_number(records[0].row.cell(at)))
    ]
    tellers += [("their headings", lambda r: (headings.above(r.number) or Line(0, "none")).text)]
    for where, name_of in tellers:
        groups = defaultdict(list)
        for record in records:
            groups[name_of(record)].append(record)
        is_few = 1 < len(groups) <= min(20, len(records) / 2) and 4 * count >= min(
            map(len, groups.values())
        )
        if is_few and not any(map(conflicts, groups.values())):
            kind = f"families of rows, by {where}"
            return values._replace(records=chosen_family(records, name_of, said, kind))
    return values


def conflicts(records: list[Record]) -> list[tuple[Record, Record]]:
    """Pairs that give one state or line two values, too far apart to be two measurements."""
    firsts: dict[object, Record] = {}
    pairs = []
    for record in records:
        state = tuple(text for role, text in record.cells.items() if role in _IDENTITY)
        if (
            state
            and (first := firsts.setdefault((record.isotopologue, state), record)) is not record
        ):
            pairs.append((first, record))
    if not pairs:
        return []
    values = sorted(record.value.value for record in firsts.values())
    spacing = median([b - a for a, b in pairwise(values)] or [0])
    return [
        (a, b)
        for a, b in pairs
        if abs(a.value.value - b.value.value)
        > max(5 * (a.value.spread + b.value.spread), spacing / 200)
    ]
