"""Energies or binding energies: the sign of a table's numbers."""

from collections.abc import Mapping

from ...levels import State
from ..options import CHOICES, Ambiguous
from ..report import Report
from .entries import Entry
from .series import rises


def look_like_binding_energies(energies: Mapping[State, float]) -> bool:
    """Whether no number is negative and they fall with n_r and with l, as no energies can."""
    steps = rises(energies, 0) + rises(energies, 1)
    return bool(steps) and min(energies.values()) >= 0 and max(steps) <= 0 and min(steps) < 0


def signed(
    entries: list[Entry], chosen: str | None, named_binding: bool, report: Report
) -> list[Entry]:
    """The entries with true energies. `named_binding` tells whether the header says "binding"."""
    falling = look_like_binding_energies({(entry.n, entry.l): entry.energy for entry in entries})
    if chosen is None and named_binding and all(entry.energy <= 0 for entry in entries):
        report.assume("The binding energies are negative, so they were taken as the energies.")
    elif chosen is None and named_binding and (falling or _deepest_is_first(entries)):
        report.assume("The header names binding energies, so their signs were reversed.")
        chosen = "binding"
    elif chosen is None and (falling or named_binding):
        top = max(entries, key=lambda entry: entry.energy)
        cause = (
            f"The numbers fall from row {top.row} on, so as energies they would lie below the "
            "ground state. They may be binding energies."
            if falling
            else f"The header names binding energies, but row {top.row} has the largest, though it "
            "is not the lowest state."
        )
        choices = CHOICES["energy_sign"]
        raise Ambiguous(
            cause, "energy_sign", dict(reversed(choices.items())) if falling else choices
        )
    if chosen == "binding":
        return [entry._replace(energy=0.0 - entry.energy) for entry in entries]
    return entries


def _deepest_is_first(entries: list[Entry]) -> bool:
    first = min(entries, key=lambda entry: (entry.l, entry.n))
    return first.energy == max(entry.energy for entry in entries)
