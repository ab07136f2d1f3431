"""The rules of order that any spectrum obeys, but for a few typos."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from statistics import median

from ...errors import InputError
from ...measurements import Measurement
from ..header.columns import Role, Sheet
from ..header.question import Unclear
from ..report import quoted
from ..text.statements import Statements
from .entries import Numbered

_TYPOS = 3
_Step = tuple[Numbered, Numbered]


def check_order(measured: Sequence[Numbered], said: Statements) -> None:
    """A user who states the sign of the energies has looked at their order."""
    if not said.choice("energy_sign") and (cause := disorder(measured)):
        raise InputError(f"{cause} Check the rows, their unit, and which columns were read.")
    for (row, _), (next_row, _) in _falling(_steps_in_n_r(measured))[:1]:
        said.report.object(
            f"The level of row {next_row} has more nodes than that of row {row} but lies lower, "
            "which no potential allows. Check both rows."
        )


def disorder(measured: Sequence[Numbered]) -> str:
    """The rule that more than a few rows break, if any."""
    levels = [(row, m) for row, m in measured if not m.lower]
    steps = _steps_in_n_r(measured) + _steps(levels, lambda m: m.upper[0])
    if len(wrong := _falling(steps)) > max(_TYPOS, len(steps) / 3):
        return (
            f"Energies must rise with n_r and with l, but of {len(steps)} steps {len(wrong)} fall, "
            f"first from row {wrong[0][0][0]} to row {wrong[0][1][0]}."
        )
    lines = [(row, m) for row, m in measured if m.lower]
    steps = _steps(lines, _branch)
    clear = [(a, b) for a, b in steps if abs(b[1].value - a[1].value) > 5 * b[1].sigma]
    turns = [b[0] for (a, b), (c, d) in pairwise(clear) if b == c and _rises(a, b) != _rises(c, d)]
    if len(turns) > max(2 * _TYPOS, len(clear) / 3):
        return (
            f"The lines of a branch must move steadily with J, but they turn back {len(turns)} "
            f"times, first in row {turns[0]}."
        )
    return ""


def check_uncertainties(measured: Sequence[Numbered], sheet: Sheet, said: Statements) -> None:
    """They must be small beside the values' range. A column such as dE may hold values instead."""
    values = [m.value for _, m in measured]
    spreads = [m.uncertainty for _, m in measured if m.uncertainty]
    if len(spreads) < 3 or median(spreads) <= (max(values) - min(values)) / 4:
        return
    for column in sheet.all(Role.UNCERTAINTY):
        cause = f"The uncertainties in {quoted(column.name)} are not small beside the spacings"
        if column.doubt and not sheet.asked:
            raise Unclear(f"{cause}, so that column may hold the values themselves.")
        said.report.object(f"{cause}. Check that column and its unit.")


def _steps_in_n_r(measured: Sequence[Numbered]) -> list[_Step]:
    """Between levels of one l, and between the lines that lead to them from one state."""
    return _steps(measured, lambda m: (m.upper[1], m.lower))


def _steps(measured: Sequence[Numbered], fixed: Callable[[Measurement], Hashable]) -> list[_Step]:
    """From each measurement to that of the next upper state, among those alike in `fixed`."""
    ladders = defaultdict(list)
    for row, m in sorted(measured, key=lambda numbered: numbered[1].upper):
        ladders[m.isotopologue, m.far, fixed(m)].append((row, m))
    steps = (step for ladder in ladders.values() for step in pairwise(ladder))
    return [(a, b) for a, b in steps if a[1].upper != b[1].upper]


def _branch(line: Measurement) -> Hashable:
    (v, J), (v_lower, J_lower) = line.upper, line.lower or line.upper
    return v, v_lower, J - J_lower


def _rises(a: Numbered, b: Numbered) -> bool:
    return b[1].value > a[1].value


def _falling(steps: list[_Step]) -> list[_Step]:
    return [(a, b) for a, b in steps if a[1].value - b[1].value > 3 * (a[1].uncertainty or 0)]
