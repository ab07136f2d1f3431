"""Rows that have been understood, and their way to one level for each state."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from ...errors import InputError
from ...measurements import Isotopologue, Measurement, State
from ..report import Report

Numbered = tuple[int, Measurement]
"""A measurement and the row that it comes from."""


class Entry(NamedTuple):
    """A level under the file's own n. With a `weight`, 2J + 1, it is one part of a multiplet."""

    row: int
    n: int
    l: int
    energy: float
    uncertainty: float | None = None
    weight: int | None = None
    component: str = ""
    last_digit: float = 0.0


def merge(entries: Iterable[Entry], report: Report) -> list[Entry]:
    """One entry for each (n, l): repeats are dropped and multiplets averaged."""
    multiplets: dict[State, dict[object, Entry]] = {}
    for entry in entries:
        parts = multiplets.setdefault((entry.n, entry.l), {})
        first = next(iter(parts.values()), entry)
        if entry.weight and first.weight:
            first = parts.get((entry.weight, entry.component), entry)
        if first is entry:
            parts[entry.weight, entry.component] = entry
        elif first.energy == entry.energy:
            report.leave_out(entry.row, f"it repeats row {first.row}")
        else:
            raise InputError(
                f"Rows {first.row} and {entry.row} give two different energies for one state "
                f"(n = {entry.n}, l = {entry.l}). Keep one of them."
            )
    if any(len(parts) > 1 for parts in multiplets.values()):
        report.assume("Fine structure was averaged with weights 2J + 1.")
    return [_mean(list(parts.values())) for parts in multiplets.values()]


def _mean(parts: list[Entry]) -> Entry:
    """Uncertainties and last digits are averaged too: a multiplet's parts tend to share errors."""
    if len(parts) == 1:
        return parts[0]
    total = sum(part.weight or 0 for part in parts)
    first = parts[0]
    energy = first.energy + sum((p.weight or 0) * (p.energy - first.energy) for p in parts) / total
    uncertainty = None
    if all(part.uncertainty is not None for part in parts):
        uncertainty = sum((p.weight or 0) * (p.uncertainty or 0) for p in parts) / total
    place = sum((p.weight or 0) * p.last_digit for p in parts) / total
    return first._replace(energy=energy, uncertainty=uncertainty, weight=total, last_digit=place)


def as_levels(
    entries: list[Entry], nodes: Callable[[int, int], float], whose: Isotopologue | None = None
) -> list[Numbered]:
    """Levels with n_r = nodes(n, l), none of them below the ground state."""
    by_state = {(int(nodes(entry.n, entry.l)), entry.l): entry for entry in entries}
    ground, lowest = by_state.get((0, 0)), min(entries, key=lambda entry: entry.energy)
    if ground and lowest.energy < ground.energy:
        advice = "Check its quantum numbers and the sign of the energies."
        pairs = pairwise(sorted(entries, key=lambda entry: (entry.l, entry.n)))
        if lowest.l > 0 and all(a.energy <= b.energy for a, b in pairs if a.l == b.l):
            advice = (
                "In one potential, a level with l > 0 is never the lowest. If it is here because "
                "the lower s shells are full, as in aluminium, count them in n_r: 4s has n_r = 3."
            )
        raise InputError(
            f"Row {lowest.row}: the level at {lowest.energy:.10g} lies below the ground state of "
            f"row {ground.row}, at {ground.energy:.10g}. {advice}"
        )
    return [
        (x.row, Measurement(state, None, x.energy, x.uncertainty, x.last_digit, whose))
        for state, x in by_state.items()
    ]
