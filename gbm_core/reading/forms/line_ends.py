"""The two states of each line, from whichever of them its row and its headings give."""

import re

from ...errors import InputError
from ...measurements import State
from ..header.columns import VALUES, Role
from ..header.question import Unclear
from ..options import Ambiguous
from ..report import quoted
from ..rows.counting import node_count
from ..rows.entries import Entry
from ..rows.families import Headings, has_spare_numbers
from ..rows.records import Record
from ..rows.values import Values
from ..text.cells import Line
from ..text.statements import Statements
from ..words.labels import ARROW, BAND, BRANCH_LABEL, BRANCH_STEPS, Label, parse_label, rotation_of

Ends = tuple[State, State | None]
"""The upper state and the lower. A level among lines has a dash for its lower state."""

BRANCH_HEADING = re.compile(r"\b([O-S])[ _-]?branch", re.IGNORECASE)
_NAMED_BANDS = {"fundamental": 1, "second overtone": 3, "overtone": 2, "rotational": 0}
_BAND_MENTION = re.compile(
    rf"{BAND}\)? band|(?:band:?|\bv['′″\"]* ?=) ?\(?{BAND}|fundamental|(?:second )?overtone",
    re.IGNORECASE,
)
_TWO_J = re.compile(rf"(?:J ?= ?)?{BAND}")  # a line of pure rotation, as in 2-1
_VIBRATIONAL_BANDS = {"1-0": "the fundamental", "2-0": "the first overtone"}
_ROTATIONAL_BANDS = {"0-0": "pure rotation", "1-1": "rotation in the first excited vibration"}
_ROTATION = {Role.J, Role.J_UPPER, Role.J_LOWER, Role.BRANCH, Role.M}


def headed_lines(values: Values, said: Statements) -> list[Record]:
    """The records with the band and the branch that an option or a heading gives them."""
    records, cells = values.records, values.records[0].cells.keys()
    if is_atomic(records[0]):
        return records
    texts = [*said.prose[:2000], *values.texts]
    if cells & _ROTATION == {Role.J} or cells & _ROTATION == {Role.J_LOWER}:
        blocks = values.sheet.all(*VALUES)
        found = [(n, BRANCH_HEADING.findall(text[:500])) for n, text in texts]
        found = [(n, letters) for n, letters in found if len(letters) == len(blocks)]
        said.report.keep(n for n, _ in found)
        branches = {c: Headings(Line(n, x[at]) for n, x in found) for at, c in enumerate(blocks)}
        records = [branches[record.column].given(record, Role.BRANCH) for record in records]
    if Role.V_LOWER in cells and Role.V_UPPER not in cells and has_spare_numbers(values.sheet):
        raise Unclear("The lines give v″ but no v′, unless a column was missed.")
    has_v = cells & {Role.V_LOWER, Role.N_R} and cells & {Role.V_UPPER, Role.J_UPPER}
    if has_v or Role.BAND in cells:
        return records
    if said.options.band:
        _band(said.options.band, "The band")
    bands = Headings(
        [Line(0, said.options.band)]
        if said.options.band
        else said.said["band"] or _mentioned_bands(texts)
    )
    if not bands.lines and has_spare_numbers(values.sheet):
        raise Unclear("The lines do not say which band they are of, unless a column was missed.")
    if not bands.lines:
        raise Ambiguous("The lines do not say which band they are of.", "band", _bands(records))
    used = [bands.above(record.number) or bands.lines[0] for record in records]
    for number, text in sorted(set(used)):
        band = _band(text, f"Row {number}: the band")
        if not (said.options.band or said.said["band"]):
            said.report.keep([number])
            said.report.assume(
                f"The band {band[0]}-{band[1]} was taken from the text of row {number}."
            )
    return [r.given(Role.BAND, x.text) for r, x in zip(records, used, strict=True)]


def molecular_ends(record: Record, in_one_state: bool) -> Ends:
    """An unprimed v or J is the lower state's."""
    cells = record.cells
    if cells.get(Role.V_LOWER) == cells.get(Role.J_LOWER) == "-":
        return (record.whole(Role.V_UPPER, "v"), record.whole(Role.J_UPPER, "J")), None
    v_role = next((role for role in (Role.V_LOWER, Role.N_R) if role in cells), None)
    if Role.V_UPPER in cells and v_role:
        v = record.whole(Role.V_UPPER, "v′"), record.whole(v_role, "v″")
    elif Role.BAND not in cells and v_role:
        v = (record.whole(v_role, "v"),) * 2
    else:
        v = _band(cells[Role.BAND], f"Row {record.number}: the band")
        v = (max(v), min(v)) if in_one_state else v  # whichever is written first
        if Role.V_UPPER in cells:
            v = record.whole(Role.V_UPPER, "v′"), v[1]
        elif v_role and record.whole(v_role, "v") not in v:
            raise InputError(f"Row {record.number}: v is not of the band. Give columns v' and v''.")
    if v[0] == v[1] and (J := _TWO_J.fullmatch(record.cell(Role.BRANCH)[:80])):
        return (v[0], int(J[1])), (v[0], int(J[2]))
    upper, lower = _rotation(record)
    if min(upper, lower) < 0:
        raise InputError(
            f"Row {record.number}: this line would end at J = {upper}. Check its label."
        )
    return (v[0], upper), (v[1], lower)


def is_atomic(record: Record) -> bool:
    """Whether the states are given as in an atom, by labels or by n and l."""
    return bool(record.cells.keys() & {Role.N_UPPER, Role.UPPER} or parse_label(_labels(record)[0]))


def atomic_ends(records: list[Record], said: Statements) -> list[Ends]:
    by_number = Role.N_UPPER in records[0].cells
    if by_number:
        ends = (Role.N_UPPER, Role.J_UPPER), (Role.N_LOWER, Role.J_LOWER)
        labels = [Label(r.whole(n, "n"), r.whole(l, "l"), False) for r in records for n, l in ends]
    else:
        labels = [label for record in records for label in _two_labels(record)]
    if any(label.weight for label in labels):
        said.report.assume(
            "One V(r) has no fine structure, so lines that differ only in j count as repeats.",
            check=True,
        )
    option = "n_column" if by_number else "labels"
    entries = [Entry(records[at // 2].number, x.n, x.l, 0.0) for at, x in enumerate(labels)]
    lower_case = all(label.lower_case for label in labels)
    nodes = node_count(entries, option, said.choice(option), lower_case, said.report)
    states = [(int(nodes(entry.n, entry.l)), entry.l) for entry in entries]
    return list(zip(states[::2], states[1::2], strict=True))


def _labels(record: Record) -> list[str]:
    if Role.UPPER in record.cells:
        return [record.cell(Role.UPPER), record.cell(Role.LOWER)]
    return ARROW.split(record.cell(Role.BRANCH)[:80], maxsplit=1)


def _two_labels(record: Record) -> list[Label]:
    labels = [label for label in map(parse_label, _labels(record)) if label]
    if len(labels) < 2:
        text = quoted(" ".join(_labels(record)))
        raise InputError(f"Row {record.number}: {text} are not two state labels like 2p.")
    return labels


def _bands(records: list[Record]) -> dict[str, str]:
    """Those that the lines may be of. Lines of pure rotation lie at 2B J′."""
    if _TWO_J.fullmatch(records[0].cell(Role.BRANCH)[:80]):
        return _ROTATIONAL_BANDS
    uppers = {record.value.value: _rotation(record)[0] for record in records}
    sizes = [value / max(J, 1) for value, J in uppers.items()]
    if max(sizes) > 1.5 * min(sizes):
        return _VIBRATIONAL_BANDS
    is_sure = max(sizes) < 1.05 * min(sizes) and len(set(uppers.values())) > 1
    return _ROTATIONAL_BANDS if is_sure else _VIBRATIONAL_BANDS | _ROTATIONAL_BANDS


def _mentioned_bands(texts: list[Line]) -> list[Line]:
    return [
        Line(number, matches[0][0])
        for number, text in texts
        if (matches := list(_BAND_MENTION.finditer(text[:500])))
        and len({frozenset(_band(match[0], "")) for match in matches}) == 1
        and not re.search(r"\bbands\b", text, re.IGNORECASE)
    ]


def _band(text: str, what: str) -> tuple[int, int]:
    """v′ and v″."""
    if match := re.search(BAND, text, re.IGNORECASE):
        return int(match[1]), int(match[2])
    for name, upper in _NAMED_BANDS.items():
        if name in text.lower():
            return upper, 0
    raise InputError(f"{what} {quoted(text)} does not give v′ and v″. Write it as 1-0.")


def _rotation(record: Record) -> tuple[int, int]:
    """J′ and J″."""
    cells = record.cells
    J_role = Role.J_LOWER if Role.J_LOWER in cells else Role.J
    if Role.J_UPPER in cells and J_role in cells:
        return record.whole(Role.J_UPPER, "J′"), record.whole(J_role, "J″")
    if label := BRANCH_LABEL.fullmatch(record.cell(Role.BRANCH)):
        step = BRANCH_STEPS[label[1].upper()]
        if not label[2] and Role.J_UPPER in cells:
            return (upper := record.whole(Role.J_UPPER, "J′")), upper - step
        lower = int(label[2]) if label[2] else record.whole(J_role, "J″")
        return lower + step, lower
    if number := re.fullmatch(r"([-+−]?[1-9]\d{0,2})(?:[.,]0+)?", record.cell(Role.M)):
        return rotation_of(int(number[1].replace("−", "-")))
    if not cells.keys() & _ROTATION:
        return 0, 0  # band origins
    fault = InputError if cells.keys() & {Role.BRANCH, Role.M} else Unclear
    raise fault(
        f"Row {record.number} does not give both J′ and J″. Give a column for each, or label the "
        "line like P(3) or R(0)."
    )
