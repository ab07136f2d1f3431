"""From a file's n to the number of radial nodes."""

from collections.abc import Callable

from ...errors import InputError
from ..options import CHOICES, Ambiguous
from ..report import Report
from .entries import Entry

NodeCount = Callable[[int, int], float]
"""n_r from n and l."""


def node_count(
    entries: list[Entry], option: str, chosen: str | None, lower_case: bool, report: Report
) -> NodeCount:
    """The convention of the "labels" or the "n_column": as `chosen`, or as the table settles it."""
    lowest: dict[int, int] = {}
    for entry in entries:
        lowest[entry.l] = min(entry.n, lowest.get(entry.l, entry.n))
    rules: dict[str, NodeCount] = {
        "nodes": lambda n, l: n,
        "from-one": lambda n, l: n - 1,
        "spectroscopic": lambda n, l: n - 1,
        "principal": lambda n, l: n - l - 1,
        "atomic": lambda n, l: n - l - 1,
        "oscillator": lambda n, l: (n - l) / 2,
        "valence": lambda n, l: n - lowest[l],
    }
    shells = all(_exists(rules["oscillator"](entry.n, entry.l)) for entry in entries)
    if chosen is None:
        if 0 in lowest.values():
            if option == "n_column" and shells and len(entries) > 1:
                raise Ambiguous(
                    "In every row n − l is even, so n may count oscillator quanta.",
                    option,
                    {name: CHOICES[option][name] for name in ("oscillator", "nodes")},
                )
            report.assume("There is a state with n = 0, so n counts radial nodes.")
            return rules["nodes"]
        chosen = _settled(entries, lowest, option, lower_case)
        report.assume(
            f"The states were read by the {chosen} convention: {CHOICES[option][chosen]}."
        )
    for entry in entries:
        if not _exists(rules[chosen](entry.n, entry.l)):
            raise InputError(
                f"Row {entry.row}: there is no state with n = {entry.n} and l = {entry.l} in the "
                f"{chosen} convention. Correct the row, or choose another convention."
            )
    return rules[chosen]


def _exists(n_r: float) -> bool:
    return n_r >= 0 and n_r == int(n_r)


def _settled(entries: list[Entry], lowest: dict[int, int], option: str, lower_case: bool) -> str:
    from_one, principal = (
        ("spectroscopic", "atomic") if option == "labels" else ("from-one", "principal")
    )
    starts = [n - l for l, n in lowest.items() if l > 0]
    possible = {k: text for k, text in CHOICES[option].items() if k != "oscillator"}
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
