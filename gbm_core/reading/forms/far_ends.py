"""Lines between two electronic states. The end that is not in the state of V(r) is the far one."""

from collections import Counter

from ...measurements import FarEnd
from ..header.columns import Role
from ..rows.entries import Numbered
from ..rows.families import picked
from ..rows.molecule import two_states
from ..rows.records import Record
from ..text.statements import Statements
from ..words.numbers import is_missing

NAMED_STATES = (Role.ELECTRONIC_UPPER, Role.ELECTRONIC_LOWER)
_FAR_ENDS = {"upper": FarEnd("lower"), "lower": FarEnd("upper")}  # for each state that is fitted


def may_cross(record: Record, said: Statements) -> bool:
    return said.choice("fit_state") in _FAR_ENDS or not record.cells.keys().isdisjoint(NAMED_STATES)


def with_far_ends(lines: list[Numbered], records: list[Record], said: Statements) -> list[Numbered]:
    """Without the lines that have no end in the state of V(r)."""
    if records[0].cells.keys().isdisjoint(NAMED_STATES):
        far = _FAR_ENDS.get(said.choice("fit_state") or "")
        return [(row, line._replace(far=far)) for row, line in lines] if far else lines
    names = [["" if is_missing(x) else x for x in map(r.cell, NAMED_STATES)] for r in records]
    wanted, kept = _wanted_state(names, said), []
    for (row, line), (upper, lower) in zip(lines, names, strict=True):
        if upper == lower == wanted:
            kept.append((row, line))
        elif upper == wanted:
            kept.append((row, line._replace(far=FarEnd("lower", lower))))
        elif lower == wanted:
            kept.append((row, line._replace(far=FarEnd("upper", upper))))
        else:
            said.report.leave_out(row, "it has no end in the electronic state that is fitted")
    return kept


def _wanted_state(names: list[list[str]], said: Statements) -> str:
    """The one without a name, or else that which is asked for by its name or by its end."""
    counts = Counter(name for pair in names for name in set(pair))
    crossing = [(upper, lower) for upper, lower in names if upper != lower]
    if "" in counts:
        return ""
    if crossing and not (said.options.electronic_state or said.texts("electronic_state")):
        if (end := said.choice("fit_state")) in _FAR_ENDS:
            return picked(
                Counter(upper if end == "upper" else lower for upper, lower in crossing), said
            )
        if len(set(crossing)) == 1:
            raise two_states("The lines join two electronic states.", "upper", "lower")
    return picked(counts, said)
