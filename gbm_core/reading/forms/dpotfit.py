"""The data files of Le Roy's dPotFit (JQSRT 186, 179 (2017)): a block for each band or series.

 1  0 'X' 'X' 12 16           v′, v″, the two electronic states, and the two mass numbers
 1  1  0  1 2147.081 0.001    J′ and its parity, J″ and its parity, the line, its uncertainty
-1  1 -1  1 0 0               the end of the block

The upper state 'FS' marks a fluorescence series: its heading has v′ and J′, its rows v″ and J″.
"""

import re
from itertools import islice, product

from ...errors import Advice, InputError, Option
from ..header.columns import LINE_ENDS, Role, Sheet
from ..options import Ambiguous
from ..report import Report, quoted
from ..text.cells import Row
from ..text.statements import Statements
from ..text.table import Table
from ..words.nuclides import elements_with
from ..words.numbers import is_number
from .lines import LINES

_HEADING = re.compile(
    r"\s*(-?\d{1,4})[\s,]+(-?\d{1,4})[\s,]+'([^']{1,5})'[\s,]*'([^']{1,5})'[\s,]*(\d{1,3})[\s,]+(\d{1,3})\b"
)
_SERIES = ("FS", "FLS")
#: Binding energies, values of B or V, widths and virial coefficients
_NO_LINES = ("PA", "PAS", "BV", "BVV", "VV", "VVV", "WI", "WID", "VR", "VIR", "VA", "VAC")
_ROLES = (
    Role.ISOTOPOLOGUE, Role.ELECTRONIC_UPPER, Role.ELECTRONIC_LOWER, *LINE_ENDS, Role.POSITION,
    Role.UNCERTAINTY,
)  # fmt: skip


def _sheet(table: Table) -> Sheet | None:
    if any(_HEADING.match(line.text) for line in islice(table.body, 3)):
        return Sheet.laid_out(table, dict(enumerate(_ROLES)), "cm^-1")
    return None


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    rows, heading, series = [], None, set()
    for number, text in sheet.table.body:
        cells = text[:200].replace(",", " ").split()[:6]
        if found := _HEADING.match(text):
            if found[1].startswith("-"):  # the end of the data
                break
            heading, top = found, number
        elif not heading:
            said.report.leave_out(
                number, "it stands outside any block", check=is_number("".join(cells[:1]))
            )
        elif any(cell.startswith("-") for cell in cells[0:3:2]):
            heading = None
        elif heading[3].strip().upper() in _NO_LINES:
            said.report.leave_out(
                number, f"its block, {quoted(heading[3])}, holds no lines", check=True
            )
        elif len(cells) < 6 or not all(map(is_number, cells)):
            raise InputError(
                f"Row {number} is not six numbers, as a line of dPotFit's is. Mend it."
            )
        else:
            rows.append(Row(number, _line(heading, top, cells)))
            series |= {rows[-1].cells[1]} if heading[3].strip().upper() in _SERIES else set()
    if not rows:
        raise InputError("The blocks of this dPotFit file hold no lines. Add a band or a series.")
    # A fluorescence series says nothing of its own state, so one other state is the one to fit.
    if len(states := {name for row in rows for name in row.cells[1:3]} - series) == 1:
        for row in rows:
            row.cells[1:3] = ["" if name in states else name for name in row.cells[1:3]]
    if not said.molecule():
        _name_elements(rows, said.report)
    said.report.assume("The file was read as dPotFit's.")
    return sheet.with_rows(rows)


def _line(heading: re.Match[str], top: int, cells: list[str]) -> list[str]:
    """The cells of `_ROLES`. Levels of parity f count as a state of their own."""
    v_upper, v_lower, upper, lower, *masses = map(str.strip, heading.groups())
    first, upper_parity, J_lower, lower_parity, position, spread = (x.lstrip("+") for x in cells)
    ends = [v_upper, first, v_lower, J_lower]
    if upper.upper() in _SERIES:
        upper, position = f"series of row {top}", position.lstrip("-")
        ends = [v_upper, v_lower, first, J_lower]
    elif upper_parity.startswith("-"):
        upper += " f"
    lower += " f" if lower_parity.startswith("-") else ""
    return [" ".join(masses), upper, lower, *ends, position, spread]


def _name_elements(rows: list[Row], report: Report) -> None:
    """The file has only mass numbers. Those of the natural isotopes often tell the elements."""
    pairs = {tuple(map(int, row.cells[0].split())) for row in rows}
    firsts, seconds = (elements_with(set(numbers)) for numbers in zip(*pairs, strict=True))
    molecules = list(islice(product(firsts, seconds), 12))
    cause = f"The file gives the mass numbers {rows[0].cells[0]}, but not the elements."
    if not molecules:
        raise InputError(Advice(f"{cause} Name them, as in ", Option("molecule", "HCl"), "."))
    if len(molecules) > 1:
        names = {a + b if a != b else f"{a}2": f"{a} and {b}" for a, b in molecules}
        raise Ambiguous(cause, "molecule", names)
    [(a, b)] = molecules
    report.assume(f"In nature only {a} and {b} have these mass numbers, so those were taken.")
    for row in rows:
        row.cells[0] = " ".join(n + x for n, x in zip(row.cells[0].split(), (a, b), strict=True))


DPOTFIT = LINES._replace(sheet=_sheet, arranged=_arranged)
