"""Rows that have been understood, and their way to one level for each state."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..levels import MAX_LEVELS, Level, State
from .report import Report


class Entry(NamedTuple):
    """A level under the file's own n. With a `weight`, 2J + 1, it is one part of a multiplet."""

    row: int
    n: int
    l: int
    energy: float
    uncertainty: float | None = None
    weight: int | None = None
    component: str = ""


def require_few(count: int, row: int) -> None:
    if count > MAX_LEVELS:
        raise InputError(
            f"By row {row} there are more than {MAX_LEVELS:,} levels. Keep the lowest ones."
        )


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
    """The uncertainties are averaged too: the parts of a multiplet tend to share their errors."""
    if len(parts) == 1:
        return parts[0]
    total = sum(part.weight or 0 for part in parts)
    first = parts[0]
    energy = first.energy + sum((p.weight or 0) * (p.energy - first.energy) for p in parts) / total
    uncertainty = None
    if all(part.uncertainty is not None for part in parts):
        uncertainty = sum((p.weight or 0) * (p.uncertainty or 0) for p in parts) / total
    return first._replace(energy=energy, uncertainty=uncertainty, weight=total)


def check_order(entries: list[Entry], report: Report) -> None:
    """Warn of the first level that lies below one of the same l with fewer nodes."""
    for lower, upper in pairwise(sorted(entries, key=lambda entry: (entry.l, entry.n))):
        if lower.l == upper.l and upper.energy < lower.energy:
            report.assume(
                f"The level of row {upper.row} has more nodes than that of row {lower.row} but "
                "lies lower, which no potential allows. Check both rows.",
                check=True,
            )
            return


def as_levels(entries: list[Entry], nodes: Callable[[int, int], float]) -> list[Level]:
    """Levels with n_r = nodes(n, l), none of them below the ground state."""
    levels = [Level(int(nodes(e.n, e.l)), e.l, e.energy, e.uncertainty) for e in entries]
    ground = next((entry for entry in entries if entry.l == nodes(entry.n, 0) == 0), None)
    for entry in entries:
        if ground and entry.energy < ground.energy:
            raise InputError(
                f"Row {entry.row}: the level at {entry.energy:.10g} lies below the ground state of "
                f"row {ground.row}, at {ground.energy:.10g}. Check its quantum numbers and the "
                "sign of the energies."
            )
    return levels
