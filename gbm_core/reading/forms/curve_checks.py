"""What a table of V(r) must be like: smooth, past its minimum, and in units that suit its mass."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...units import ENERGY_UNITS, LENGTH_UNITS, Units
from ..options import Ambiguous
from ..report import Report
from ..rows.molecule import BONDS

_ABRUPT = 10  # times the slope on either side
_MOST_SPIKES = 20
_FORCE_CONSTANTS = 0.5, 5000  # N/m: from that of Ar₂ to twice that of N₂


class Point(NamedTuple):
    r: float
    V: float
    row: int


def checked_points(points: list[Point], units: Units, report: Report) -> list[Point]:
    """The points without those at which a calculation has failed."""
    spikes = _spikes(points)[:_MOST_SPIKES]
    failed = [point for point in spikes if point.V == 0 or units.molecular]
    for point in spikes:
        cause = f"its V of {point.V:.10g} is far off the curve"
        if point in failed:
            report.leave_out(point.row, f"{cause}, like a failed point", check=True)
        else:
            report.object(f"Check row {point.row}: {cause}.")
    if not spikes and (step := _step(points)):
        report.object(f"V takes a step between rows {step[0]} and {step[1]}. Check that it should.")
    points = [point for point in points if point not in failed] if failed else points

    lowest = min(points, key=lambda point: point.V)
    if lowest is points[-1] and min(point.V for point in points[:-1]) < points[-2].V:
        raise InputError(
            f"V rises, and then drops to its lowest value in row {lowest.row}, the last. If that "
            "point has failed, remove it. Otherwise add points at larger r."
        )
    if lowest is points[-1]:
        raise InputError(
            f"V is still falling in row {lowest.row}, at r = {lowest.r:g}, so the table ends "
            "before its minimum. Add points at larger r."
        )
    if units.molecular and lowest is points[0]:
        report.object(f"The table starts beyond its minimum, in row {lowest.row}. Add smaller r.")
    elif units.molecular:
        _check_bond(lowest.r, units, report)
        _require_stiffness(points[points.index(lowest) - 1 :][:3], units)
    return points


def _spikes(points: list[Point]) -> list[Point]:
    """Points that the curve leaves abruptly and returns from, or zeros far from all the rest."""
    if len(points) < 6:
        return []
    r, V, _ = np.array(points).T
    others = V[V != 0]
    if (
        len(others) > len(V) / 2
        and abs(others).min() > _ABRUPT * np.ptp(others) > 0
        and not V.all()
    ):
        return [point for point in points if point.V == 0]
    slopes = np.pad(np.diff(V) / np.diff(r), 1, constant_values=np.nan)
    before, into, out, after = slopes[:-3], slopes[1:-2], slopes[2:-1], slopes[3:]
    is_abrupt = np.minimum(abs(into), abs(out)) > _ABRUPT * np.fmax(abs(before), abs(after))
    is_large = np.minimum(abs(np.diff(V)[:-1]), abs(np.diff(V)[1:])) > _notable(V)
    return [points[at + 1] for at in np.flatnonzero((into * out < 0) & is_abrupt & is_large)]


def _step(points: list[Point]) -> tuple[int, int] | None:
    """The rows between which V changes far more than the slopes on either side account for."""
    r, V, _ = np.array(points).T
    slopes = np.diff(V) / np.diff(r)
    before, here, after = slopes[:-2], slopes[1:-1], slopes[2:]
    excess = abs(here - (before + after) / 2)
    is_abrupt = excess > np.maximum(_ABRUPT * abs(after - before), abs(before) + abs(after)) / 2
    found = np.flatnonzero(is_abrupt & (excess * np.diff(r)[1:-1] > _notable(V)))
    return (points[found[0] + 1].row, points[found[0] + 2].row) if len(found) else None


def _notable(V: np.ndarray) -> float:
    """A change of V that is more than rounding: a fiftieth of the well's usual depth."""
    return float(np.median(V) - V.min()) / 50


def _check_bond(r: float, units: Units, report: Report) -> None:
    bonds = {unit: r * size / LENGTH_UNITS["angstrom"] for unit, size in LENGTH_UNITS.items()}
    possible = {u: f"a bond of {x:.3g} Å" for u, x in bonds.items() if BONDS[0] < x < BONDS[1]}
    if possible and units.length not in possible:
        cause = f"{units.length} would give a bond of {bonds[units.length]:.3g} Å"
        if "length unit" in units.assumed:
            raise Ambiguous(f"No length unit is stated, and {cause}.", "length_unit", possible)
        report.object(f"Check the unit of r, as {cause}.")


def _require_stiffness(bottom: list[Point], units: Units) -> None:
    r, V, _ = np.array(bottom).T
    curvature = 2 * float(np.diff(np.diff(V) / np.diff(r))[0]) / (r[2] - r[0])
    forces = {u: curvature * replace(units, energy=u).newtons_per_metre for u in ENERGY_UNITS}
    low, high = _FORCE_CONSTANTS
    possible = {u: f"a force constant of {k:.3g} N/m" for u, k in forces.items() if low < k < high}
    if "energy unit" in units.assumed and possible and forces[units.energy] > 4 * high:
        cause = "No energy unit is stated, and in hartree the well is stiffer than any bond."
        raise Ambiguous(cause, "energy_unit", possible)
