"""How well numbers follow the rules of a spectrum, if their states are as a trial has them."""

from typing import NamedTuple

from ...measurements import State
from ..header.columns import Role
from ..rows.series import rises, series_of

_LINE_MISFIT = 0.05  # of the lines' spread
#: Added to the misfit of a reading that needs a second state or family, so that a plain one wins.
FAR_FETCHED = 0.01


class Datum(NamedTuple):
    upper: State
    lower: State | None
    value: float


def misfit_of(data: list[Datum], roles: set[Role]) -> float | None:
    """The share of the values that a short series leaves unexplained; None if a rule is broken."""
    if len({datum.value for datum in data}) < 2:
        return None
    return _of_lines(data, roles) if data[0].lower else _of_levels(data, roles)


def _of_levels(data: list[Datum], roles: set[Role]) -> float | None:
    energies = {datum.upper: datum.value for datum in data}
    n_steps, l_steps = rises(energies, 0), rises(energies, 1)
    if Role.LABEL in roles:  # whose n may count in any way
        return 0.0 if not n_steps or _rise(n_steps) else None
    if (Role.N in roles and not _rise(n_steps)) or (Role.L in roles and not _rise(l_steps)):
        return None
    # In any usual well a node costs about as much as a unit of l, or more. A rotor has no nodes.
    is_swapped = n_steps and l_steps and l_steps[0] > 1.5 * n_steps[0]
    as_rotor = [abs(step - k * n_steps[0]) < step / 20 for k, step in enumerate(n_steps[:5], 1)]
    if is_swapped or (len(as_rotor) > 2 and all(as_rotor)):
        return None
    return series_of([*energies], None, [*energies.values()]).misfit


def _of_lines(data: list[Datum], roles: set[Role]) -> float | None:
    lines = {(datum.upper, datum.lower or datum.upper): datum.value for datum in data}
    v_steps, J_steps = ({upper[axis] - lower[axis] for upper, lower in lines} for axis in (0, 1))
    if min(lines.values()) <= 0 or max(map(abs, J_steps)) > 2:
        return None
    if roles == {Role.V_UPPER, Role.V_LOWER}:
        bands = {(upper[0], -lower[0]): value for (upper, lower), value in lines.items()}
        if not _rise(rises(bands, 0) + rises(bands, 1)):
            return None
    uppers, lowers = zip(*lines, strict=True)
    vibration, rotation, offset, misfit = series_of(uppers, lowers, [*lines.values()])
    rotates = rotation > 0 or J_steps == {0}
    vibrates = vibration > 4 * rotation or v_steps == {0}
    starts_at_zero = offset > -max(rotation / 2, vibration / 10)  # or above, between two states
    if not (rotates and vibrates and starts_at_zero and misfit < _LINE_MISFIT):
        return None
    return misfit + FAR_FETCHED if offset > min(lines.values()) / 10 else misfit


def _rise(steps: list[float]) -> bool:
    return sum(step > 0 for step in steps) > 0.9 * len(steps)
