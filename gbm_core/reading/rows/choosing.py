"""One column for each role. Where two could serve, the user is asked."""

import math
from itertools import pairwise

from ...errors import InputError
from ..header.columns import STATE, SURE, VAGUE, VALUES, Column, Role, Sheet
from ..header.names import may_mean
from ..header.question import Unclear
from ..header.roles import bears_out, numbers_in
from ..report import quoted
from ..words.unit_names import converted, unit_named


def settled(sheet: Sheet) -> Sheet:
    """The sheet with only the columns that are read."""
    values = _values(sheet)
    states = sheet.all(*STATE) if _are_blocks(values, sheet) else _states(sheet)
    rest = sheet.without(*STATE, *VALUES, Role.UNCERTAINTY).columns
    chosen = sheet.keeping([*values, *states, *rest])
    return sheet.keeping([*chosen.columns, *_uncertainties(sheet, chosen)])


def parts_of(sheet: Sheet) -> list[tuple[Column, dict[Role, Column]]]:
    """Each column of values, with the column of each other role that goes with it."""
    parts = []
    for value in sheet.all(*VALUES):
        own: dict[Role, Column] = {}
        for column in sheet.without(*VALUES, Role.UNCERTAINTY).all(*Role):
            if column.role not in own or column.position < value.position:
                own[column.role] = column
        if spread := uncertainty_of(value, sheet):
            own[Role.UNCERTAINTY] = spread
        parts.append((value, own))
    return parts


def uncertainty_of(column: Column, sheet: Sheet) -> Column | None:
    """The next to its right. One to the left serves a table that has no other values."""
    spreads = sheet.all(Role.UNCERTAINTY)
    if alike := [x for x in spreads if x.implies and x.implies == column.implies]:
        return alike[0]
    right = [spread for spread in spreads if spread.position > column.position]
    if column.role not in VALUES or sheet.all(Role.B_V, Role.DUNHAM):  # each constant has its own
        return next((spread for spread in right if spread.position == column.position + 1), None)
    return next(iter(right if len(sheet.values) > 1 else right or spreads), None)


def _values(sheet: Sheet) -> list[Column]:
    values = _borne_out(sheet.values, sheet)
    if any(column.role is not Role.WAVELENGTH and column.doubt == SURE for column in values):
        values = [column for column in values if column.role is not Role.WAVELENGTH]
    rivals = [column for column in values if column.standing == values[0].standing]
    telling = [column for column in rivals if column.implies]
    if len(telling) > 1 and len({column.implies for column in telling}) == len(telling):
        return telling
    if _are_blocks(rivals, sheet):
        return rivals
    others = [column for column in rivals[1:] if not _repeats(column, rivals[0], sheet)]
    if others:
        raise _two_columns(rivals[0], others[0], "the values", sheet)
    return rivals[:1]


def _states(sheet: Sheet) -> list[Column]:
    states = []
    for role in dict.fromkeys(column.role for column in sheet.all(*STATE)):
        first, *others = _borne_out(sheet.all(role), sheet)
        for other in others:
            if any(row.cell(first.position) != row.cell(other.position) for row in sheet.sample):
                raise _two_columns(first, other, role.value, sheet)
        states.append(first)
    return states


def _uncertainties(sheet: Sheet, chosen: Sheet) -> list[Column]:
    """An uncertainty that follows some other quantity, such as an intensity, is that one's."""
    spreads = [column for column in sheet.all(Role.UNCERTAINTY) if column.doubt < VAGUE]
    if len(chosen.values) > 1 or chosen.all(Role.B_V, Role.DUNHAM):
        return spreads
    [value], taken = chosen.values, chosen.used | {spread.position for spread in spreads}
    if any(spread.position == value.position + 1 for spread in spreads):
        foreign = [at for at in range(sheet.width) if numbers_in(sheet.sample, at)]
    else:  # of several, none is plainly the value's, and a single one must follow no intensity
        names = enumerate(sheet.table.names if len(spreads) == 1 else [])
        foreign = [at for at, name in names if may_mean(name, Role.OTHER)]
    spreads = [spread for spread in spreads if spread.position - 1 not in {*foreign} - taken]
    if len(spreads) > 1:
        raise _two_columns(spreads[0], spreads[1], "the uncertainty", sheet)
    return spreads


def _are_blocks(values: list[Column], sheet: Sheet) -> bool:
    """Whether several tables stand side by side, each with its states before its values."""
    ends = sorted(column.position for column in values)
    blocks = [
        [column.role for column in sheet.all(*STATE) if start < column.position < end]
        for start, end in pairwise([-1, *ends])
    ]
    return len(blocks) > 1 and all(block and block == blocks[0] for block in blocks)


def _repeats(column: Column, other: Column, sheet: Sheet) -> bool:
    """Whether two columns give the same energies, each in its own unit."""
    try:
        scale = converted(column.unit, unit_named(other.unit, "energy"), "energy")
    except InputError:
        return False
    first, second = (numbers_in(sheet.sample, c.position) for c in (column, other))
    pairs = list(zip(first, second, strict=False))[-5:]
    return scale != 1 and all(math.isclose(a * scale, b, rel_tol=1e-3) for a, b in pairs)


def _borne_out(columns: list[Column], sheet: Sheet) -> list[Column]:
    """Those whose cells suit their role. If none do, the rows will tell what is wrong."""
    fitting = [
        column
        for column in columns
        if column.implies
        or any(bears_out(column.role, r.cell(column.position)) for r in sheet.sample)
    ]
    return fitting or columns[:1]


def _two_columns(first: Column, second: Column, what: str, sheet: Sheet) -> Unclear:
    return Unclear(
        f"{sheet.subject} has two columns that could hold {what}, {quoted(first.name)} and "
        f"{quoted(second.name)}."
    )
