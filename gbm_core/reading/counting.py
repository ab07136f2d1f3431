"""From a file's n to the number of radial nodes."""

from collections.abc import Callable

from ..errors import InputError
from .entries import Entry
from .options import CHOICES, Ambiguous
from .report import Report

FirstN = Callable[[int], int]
"""The n of the nodeless level of each l."""


def first_n(
    entries: list[Entry], option: str, chosen: str | None, lower_case: bool, report: Report
) -> FirstN:
    """The convention of the "labels" or the "n_column": as `chosen`, or as the table settles it."""
    lowest: dict[int, int] = {}
    for entry in entries:
        lowest[entry.l] = min(entry.n, lowest.get(entry.l, entry.n))
    rules: dict[str, FirstN] = {
        "nodes": lambda l: 0,
        "from-one": lambda l: 1,
        "spectroscopic": lambda l: 1,
        "principal": lambda l: l + 1,
        "atomic": lambda l: l + 1,
        "valence": lambda l: lowest.get(l, 0),
    }
    if chosen is None:
        if 0 in lowest.values():
            report.assume("There is a state with n = 0, so n counts radial nodes.")
            return rules["nodes"]
        chosen = _settled(entries, lowest, option, lower_case)
        report.assume(
            f"The states were read by the {chosen} convention: {CHOICES[option][chosen]}."
        )
    for entry in entries:
        if entry.n < rules[chosen](entry.l):
            raise InputError(
                f"Row {entry.row}: there is no state with n = {entry.n} and l = {entry.l} in the "
                f"{chosen} convention. Correct the row, or choose another convention."
            )
    return rules[chosen]


def _settled(entries: list[Entry], lowest: dict[int, int], option: str, lower_case: bool) -> str:
    from_one, principal = (
        ("spectroscopic", "atomic") if option == "labels" else ("from-one", "principal")
    )
    starts = [n - l for l, n in lowest.items() if l > 0]
    possible = dict(CHOICES[option])
    if any(start < 1 for start in starts):  # such as 1P, which no atom has
        if 1 in lowest.values():
            return from_one
        del possible[principal], possible["valence"]
        if len(possible) == 1:
            return from_one
    elif lowest.get(0) == 1:
        if not starts:  # s states alone, on which the two agree
            return from_one
        if _hydrogen_like(entries) or (set(starts) == {1} and (lower_case or len(starts) > 1)):
            return principal
        possible = {name: possible[name] for name in (principal, from_one)}
    subject = "The labels" if option == "labels" else "The values of n"
    raise Ambiguous(f"{subject} do not show which states have no radial node.", option, possible)


def _hydrogen_like(entries: list[Entry]) -> bool:
    """Whether states of equal n all but coincide, which they cannot if n counts nodes."""
    s_states = {entry.n: entry.energy for entry in entries if entry.l == 0}
    splittings = [
        abs(entry.energy - s_states[entry.n])
        < 0.01 * abs(s_states[entry.n] - s_states[entry.n - 1])
        for entry in entries
        if entry.l == 1 and entry.n in s_states and entry.n - 1 in s_states
    ]
    return bool(splittings) and all(splittings)
