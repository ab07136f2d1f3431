"""Tables of J and one branch or several, which give only one end of each line."""

import re

from ..header.columns import Role
from ..header.question import SKIP
from ..rows.series import rises
from .fields import Field, Fields


def branches_in(fields: Fields) -> list[list[str]]:
    """A name for each column, in each way to read the table as branches."""
    ways = _pairs(fields.all) or _single(fields)
    return [[way.get(field, SKIP) for field in fields.all] for way in ways]


def _pairs(fields: list[Field]) -> list[dict[Field, str]]:
    """For columns such as J, P, R, P, R: one pair at a time."""
    Js, Ps, Rs = ([x for x in fields if re.match(f"{k}(?![a-zA-Z])", x.name)] for k in "JPR")
    J = {x: "J_upper" if x.is_named(Role.J_UPPER) else "J" for x in Js[:1]}
    return [J | {P: "P", R: "R"} for P, R in zip(Ps, Rs, strict=False) if J]


def _single(fields: Fields) -> list[dict[Field, str]]:
    """Beside J alone, values that fall or rise evenly are lines. A rotor's levels spread out."""
    if [J.is_named(Role.J) for J in fields.quanta] != [True] or not fields.values:
        return []
    [J], value = fields.quanta, fields.values[0]
    rows = [(n, x) for n, x in zip(J.numbers, value.numbers, strict=True) if n is not None and x]
    lines = {(0, int(n)): x for n, x in rows}
    steps = rises(lines, 1)
    if len(steps) < 2 or len(lines) < len(rows) or min(steps) * max(steps) <= 0:
        return []
    if steps[-1] > 1.02 * steps[0] > 0 or min(lines.values()) <= 0:
        return []
    lowest, position = min(rows)
    is_upper = abs(position - lowest * steps[0]) < steps[0] / 2  # at 2B J′
    return [{J: "J_upper" if is_upper else "J", value: "R" if steps[0] > 0 else "P"}]
