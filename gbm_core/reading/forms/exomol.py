"""ExoMol's .states files of diatomic molecules (Tennyson et al., JQSRT 255, 107228 (2020)).

They have no header. The columns are a count, the energy in cm⁻¹, the weight and J. Then may come an
uncertainty, a lifetime and a Landé factor, each optional but in that order, and then the labels of
the state, which differ from molecule to molecule.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import nsmallest
from itertools import islice, pairwise, takewhile
from os import PathLike

from ...errors import InputError
from ...levels import MAX_LEVELS
from ..header.columns import Role, Sheet
from ..header.question import Unclear
from ..header.roles import contents
from ..report import Report
from ..rows.families import picked
from ..rows.records import whole
from ..text.cells import FIELDS, Line, Row
from ..text.files import streamed_lines
from ..text.statements import Statements
from ..text.table import Table, counts_rows
from ..words.labels import names_electronic_state
from ..words.numbers import plain_value
from .form import Form
from .levels import measurements

_ENERGY, _WEIGHT, _J, _OPTIONAL = 1, 2, 3, 4
_WHOLE = re.compile(r"[0-9]{1,9}(?:\.0)?")
_REAL = re.compile(r"[-+]?(?:\d+[.,]\d+(?:e[-+]?\d+)?|inf(?:inity)?|nan)", re.IGNORECASE)
_MOST_STATES = 200  # electronic ones


@dataclass(frozen=True)
class _Streamed:
    """The lines of a file, read afresh each time that they are gone through."""

    source: bytes | PathLike[str]

    def __iter__(self) -> Iterator[Line]:
        return (Line(*numbered) for numbered in enumerate(streamed_lines(self.source), 1))


def streamed_states(source: bytes | PathLike[str]) -> Table | None:
    """The table of a file of any size, if it is one of ExoMol's. It is never held whole."""
    head = list(islice(_Streamed(source), 50))
    return Table(None, _Streamed(source), FIELDS) if _sheet(Table(None, head, FIELDS)) else None


def _sheet(table: Table) -> Sheet | None:
    rows = [] if table.header else [row for row in table.sample if row.cells[1:]]
    fits = rows and table.width > _OPTIONAL and counts_rows(rows, 0)
    if fits and contents(rows, _ENERGY) == "decimal" and all(map(_has_weight, rows)):
        return Sheet.laid_out(table, {_ENERGY: Role.ENERGY, _J: Role.J}, "cm^-1")
    return None


def _has_weight(row: Row) -> bool:
    """Whether the third cell is 2J + 1 times the nuclei's weight, or J is a fraction."""
    g, J = plain_value(row.cell(_WEIGHT)), plain_value(row.cell(_J))
    return g is not None and J is not None and J >= 0 and (J % 1 > 0 or g % (2 * J + 1) == 0)


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    """The lowest levels of one electronic state and one parity."""
    table, first = sheet.table, sheet.sample[0]
    whole(first.cell(_J), "J", first.number)
    labels = range(_OPTIONAL, table.width)
    state_at = next((at for at in labels if names_electronic_state(first.cell(at).upper())), None)
    rows = _lowest_of_one_state(table, state_at, said)
    parity_at = next((at for at in labels if _seen(rows, at) == {"e", "f"}), None)
    if parity_at is not None:
        rows = [row for row in rows if row.cell(parity_at).lower() == "e"]
        said.report.assume("Only the levels of parity e were read, and not those of parity f.")
    roles = {_vibration(rows, labels): Role.N_R, _J: Role.J, _ENERGY: Role.ENERGY}
    if _OPTIONAL not in roles and _has_uncertainty(table.sample):
        roles[_OPTIONAL] = Role.UNCERTAINTY
    places = ", ".join(f"{role} in column {at + 1}" for at, role in roles.items())
    said.report.assume(f"The file was read as ExoMol states, with {places}.")
    padding = _padding([row.cell(_ENERGY) for row in rows])
    for row in rows:
        row.cells[_ENERGY] = row.cells[_ENERGY].removesuffix(padding)
    return Sheet.laid_out(table.with_rows(rows), roles, "cm^-1")


def _lowest_of_one_state(table: Table, at: int | None, said: Statements) -> list[Row]:
    counts: Counter[str] = Counter()
    for row in _states(table, said.report):
        counts[row.cell(at)] += 1
        if len(counts) > _MOST_STATES:
            raise InputError(f"By row {row.number} there are too many electronic states. Keep one.")
    chosen = picked(counts, said)
    if counts[chosen] > MAX_LEVELS:
        said.report.assume(
            f"Only the lowest {MAX_LEVELS:,} of {counts[chosen]:,} states were read.", check=True
        )
    own = (row for row in _states(table, Report()) if row.cell(at) == chosen)
    return sorted(nsmallest(MAX_LEVELS, own, key=_energy))


def _states(table: Table, report: Report) -> Iterator[Row]:
    for row in table.rows():
        if row.cells[1:] and row.cells[0][:1].isdigit():
            yield row
        else:
            report.leave_out(row.number, "it is no state")


def _energy(row: Row) -> float:
    return plain_value(row.cell(_ENERGY)) or 0


def _seen(rows: list[Row], column: int) -> set[str]:
    return {cell.lower() for cell in {row.cell(column) for row in rows}}


def _vibration(rows: list[Row], columns: range) -> int:
    """The column whose numbers tell the levels of one J apart, and rise with their energy."""
    counting = [at for at in columns if all(map(_WHOLE.fullmatch, _seen(rows, at)))]
    if not counting:
        raise Unclear("The file starts like ExoMol states, but no column can be v.")
    best = max(counting, key=lambda at: len({(row.cell(_J), row.cell(at)) for row in rows}))
    [((J, v), count)] = Counter((row.cell(_J), row.cell(best)) for row in rows).most_common(1)
    if count > 1:
        raise InputError(
            f"The file has {count} levels with J = {J[:9]} and v = {v[:9]}, if column {best + 1} "
            "is v. One V(r) describes neither spin components nor a molecule of three atoms or "
            "more. Use a singlet state of a diatomic molecule."
        )
    ladder = sorted(
        (float(row.cell(best)), _energy(row)) for row in rows if row.cell(_J) == rows[0].cell(_J)
    )
    if any(upper < lower for (_, lower), (_, upper) in pairwise(ladder[:5])):
        raise Unclear("The file starts like ExoMol states, but no column rises like v.")
    return best


def _has_uncertainty(rows: list[Row]) -> bool:
    """Whether the first optional column is neither a lifetime nor a Landé factor.

    A lifetime is written with an exponent, and is endless for the ground state. A Landé factor is 0
    wherever J is. Either can be followed by fewer optional columns than an uncertainty can.
    """
    reals = [_seen(rows, at) for at in range(_OPTIONAL, _OPTIONAL + 3)]
    reals = list(takewhile(lambda seen: all(map(_REAL.fullmatch, seen)), reals))
    if not reals or not all(cell[0].isdigit() for cell in reals[0]):
        return False
    in_powers = [any("e" in cell or "inf" in cell for cell in seen) for seen in reals]
    if len(reals) > 1:
        return len(reals) == 3 or in_powers[1] or not in_powers[0]
    at_rest = [row for row in rows if not plain_value(row.cell(_J))] or rows
    return not in_powers[0] and any(plain_value(row.cell(_OPTIONAL)) for row in at_rest)


def _padding(numbers: list[str]) -> str:
    """The zeros with which all but a few numbers are filled up to the format's six decimals."""
    fractions = [re.split("[.,]", number)[-1] for number in numbers]
    counts = sorted(len(digits) - max(len(digits.rstrip("0")), 1) for digits in fractions)
    count = counts[len(counts) // 100]
    return "0" * count if len(numbers) > 5 and all(map(str.isdecimal, fractions)) else ""


EXOMOL = Form(_sheet, measurements, _arranged)
