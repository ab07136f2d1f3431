r"""A matrix of energies, with n down and l across or the other way round.

n_r,l=0,l=1        n,s,p        v\J   0    1
0,1.5,2.5          1,1.5,2.5    0     1.5  2.5
"""

import re
from itertools import takewhile

from ..header.columns import Column, Role, Sheet
from ..header.names import unit_in
from ..text.statements import Statements
from ..text.table import Table
from ..words.labels import LETTERS
from .form import Form
from .levels import measurements

_NAME = r"(n_?r|[nvνlℓj])"
_NUMBERED = re.compile(rf"(?:E\w* ?[(,_]? ?)?{_NAME} ?= ?(\d{{1,3}})\)?(?: ?[(\[/].*)?", re.I)
_CORNER = re.compile(rf"{_NAME}(?: ?[\\/|] ?{_NAME})?(?: ?[(\[].*)?", re.IGNORECASE)
_ROLES = {"n": Role.N, "l": Role.L, "ℓ": Role.L, "j": Role.J}  # the other names are n_r
_PARTNERS = {"n": "l", "nr": "l", "n_r": "l", "v": "j", "ν": "j", "l": "n", "ℓ": "n", "j": "v"}


def _sheet(table: Table) -> Sheet | None:
    header = table.names
    start = next((at for at, cell in enumerate(header) if cell), None)
    if start is None:
        return None
    corner = _CORNER.fullmatch(header[start][:40])
    first = start + 1 if corner or not (start or _NUMBERED.fullmatch(header[0][:40])) else start
    cells = [cell[:40].lower() for cell in header[first:]]
    if len(cells) < 2 or not (corner or _NUMBERED.fullmatch(cells[0]) or cells[0] == "s"):
        return None
    down_at, first = max(first, 1) - 1, max(first, 1)
    if _NUMBERED.fullmatch(cells[0]):  # other columns may follow
        cells = list(takewhile(_NUMBERED.fullmatch, cells))
        after = start + len(cells)
        if not corner and (corner := _CORNER.fullmatch("".join(header[after : after + 1])[:40])):
            down_at, first = after, start
    numbered = [match for cell in cells if (match := _NUMBERED.fullmatch(cell))]
    if len(numbered) > 1 and len({match[1] for match in numbered}) == 1:
        across, numbers = numbered[0][1], [match[2] for match in numbered]
    elif cells == list(LETTERS[: len(cells)]):
        across, numbers = "l", list(map(str, range(len(cells))))
    elif corner and all(cell.isdecimal() for cell in cells):
        across, numbers = (corner[2] or _PARTNERS[corner[1].lower()]).lower(), cells
    else:
        return None
    down = corner[1].lower() if corner else _PARTNERS[across]
    down_role, across_role = (_ROLES.get(name, Role.N_R) for name in (down, across))
    if (down_role in (Role.L, Role.J)) == (across_role in (Role.L, Role.J)):
        return None
    units = [unit_in(re.sub(r"\(\w+ ?= ?\d+\)", "", name)) for name in header] + [""]
    columns = [Column(down_role, down_at, down)]
    for at, number in enumerate(numbers, first):
        name, unit = f"{across}={number}", units[at] or units[down_at]
        columns.append(Column(Role.ENERGY, at, name, unit, implies=((across_role, number),)))
    return Sheet(table, tuple(columns))


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    down, across = sheet.columns[0].role, sheet.values[0].implies[0][0]
    said.report.assume(f"The table was read as a matrix, with {down} down and {across} across.")
    return sheet


MATRIX = Form(_sheet, measurements, _arranged)
