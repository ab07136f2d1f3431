"""A molecule's vibrational gaps ΔG(v + ½) = G(v + 1) − G(v), as for a Birge–Sponer plot.

v   ΔG (cm-1)        v+1/2   Delta G
0   4161.14          0.5     4161.14
"""

import re

from ..header.columns import Role, Sheet
from ..header.roles import sheet_of
from ..rows.records import Record, whole
from ..rows.values import Values
from ..text.statements import Statements
from ..text.table import Table
from ..words.labels import weight_of
from .form import Form
from .lines import LINES

_MORE = (Role.G_V, Role.B_V, Role.J, Role.L)  # a table with one of these says more than its gaps
_HALF = r" ?(?:1/2|½|0[.,]5)"
_MIDWAY = re.compile(rf"[vν] ?\+{_HALF}")
_SIDE = re.compile(rf"[vν] ?([-−+]){_HALF}")


def _sheet(table: Table) -> Sheet | None:
    sheet = sheet_of(table, (Role.GAP, Role.N_R, *_MORE))
    for at, name in enumerate(table.names):
        sheet = sheet.recast(at, Role.N_R) if _MIDWAY.fullmatch(name) else sheet
    is_gaps = Role.GAP in sheet and Role.N_R in sheet and not sheet.all(*_MORE)
    return sheet if is_gaps else None


def _headed(values: Values, said: Statements) -> list[Record]:
    first = values.records[0]
    side = _SIDE.search(first.column.name)
    records = [_between(r, ends_at_v=bool(side and side[1] != "+")) for r in values.records]
    lowest = min(int(record.cell(Role.V_LOWER)) for record in records)
    said.report.assume(
        f"The lowest gap was read as that from v = {lowest} to {lowest + 1}.",
        check=lowest > 0 and not side and first.cell(Role.N_R).isdecimal(),
    )
    return records


def _between(record: Record, ends_at_v: bool) -> Record:
    """A half-integer v lies between its two levels."""
    if (weight := weight_of(record.cell(Role.N_R))) and weight % 2 == 0:
        lower = weight // 2 - 1
    else:
        lower = whole(str(record.whole(Role.N_R, "v") - ends_at_v), "v − 1", record.number)
    return record.given(Role.V_LOWER, str(lower)).given(Role.V_UPPER, str(lower + 1))


GAPS = Form(_sheet, LINES.measurements, headed=_headed, usual_unit="cm^-1")
