"""A potential from a table of r and V: interpolated inside it, and continued beyond both ends."""

import os
import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..arrays import Array
from ..errors import InputError
from ..reading import (
    MAX_POINTS,
    MIN_POINTS,
    ReadOptions,
    Report,
    parse_points,
    parse_table,
    read_bytes,
)
from ..units import Units, as_units
from .models import Potential

__all__ = ["parse_potential", "parse_table", "read_potential", "tabulated"]

_Curve = Callable[[Array], Array]
_STEEPEST = 12.0
"""The largest power of r, or of 1/r, with which a continuation may grow."""


def tabulated(r: ArrayLike, V: ArrayLike, units: Units | None = None) -> Potential:
    """The potential through the points (r, V), which by default are in Hartree units.

    Inside the table it is a cubic spline of V, rV or r²V, whichever suits the core, held back
    from overshooting at steps and walls. Beyond each end it goes on as A + B r^q, fitted there.
    An attractive core grows no faster than 1/r, and a falling tail levels off. Levels that reach
    far outside the table rest on these guesses.

    >>> r = np.linspace(0.5, 10, 20)
    >>> tabulated(r, -1 / r)([0.01, 0.8, 100]).round(8).tolist()
    [-100.0, -1.25, -0.01]
    """
    radii, values = _checked(r, V)
    with np.errstate(all="ignore"):
        pieces = [_core(radii, values), _tail(radii, values), _interior(radii, values)]

    def function(r: Array) -> Array:
        return np.piecewise(r, [r < radii[0], r > radii[-1]], pieces)

    description = f"{len(radii)} points from r = {radii[0]:.4g} to {radii[-1]:.4g}"
    points = tuple(radii.tolist()), tuple(values.tolist())
    return Potential("Table", description, function, points=points, units=as_units(units))


def parse_potential(data: bytes | str, options: ReadOptions | None = None) -> Potential:
    r"""The potential of a table of r and V, in the table's own units and with its mass.

    >>> spring = parse_potential("# mass: 12C 16O\nr (pm),V (eV)\n90,4\n100,1\n110,0\n120,1")
    >>> float(spring(100)), spring.units.length, spring.units.mass_unit
    (1.0, 'pm', 'u')

    `units.warnings` says which of them had to be assumed.
    """
    return tabulated(*parse_points(data, options or ReadOptions(), Report()))


def read_potential(
    path: str | os.PathLike[str],
    *,
    energy_unit: str | None = None,
    mass: str | None = None,
    length_unit: str | None = None,
    columns: str | Sequence[str | None] | None = None,
    rows: str | None = None,
) -> Potential:
    """The table of V(r) in a file. The keywords override it, and a guess becomes a warning."""
    options = ReadOptions(energy_unit, mass, length_unit, columns=columns, rows=rows)
    report = Report()
    potential = tabulated(*parse_points(read_bytes(path), options, report))
    for warning in (*report.cautions, *potential.units.warnings):
        warnings.warn(warning, stacklevel=2)
    return potential


def _checked(r: ArrayLike, V: ArrayLike) -> tuple[Array, Array]:
    try:
        table = np.array([r, V], dtype=float)
    except (TypeError, ValueError, OverflowError):
        table = np.empty(0)
    if table.ndim != 2 or not MIN_POINTS <= table.shape[1] <= MAX_POINTS:
        raise InputError(
            f"Give r and V as two equally long lists of {MIN_POINTS} to {MAX_POINTS:,} numbers."
        )
    radii, values = table[:, np.argsort(table[0])]
    if not np.all(np.abs(values) < 1e100):
        raise InputError("A value of V is not finite, or is above 1e100. Remove that point.")
    if not np.all((radii == 0) | ((radii > 1e-30) & (radii < 1e30))):
        raise InputError("A radius is neither 0 nor between 1e-30 and 1e30. Remove that point.")
    if np.any(close := np.diff(radii) <= 1e-12 * radii[1:]):
        raise InputError(f"The radius {radii[1:][close][0]:g} occurs twice. Keep one of them.")
    return radii, values


def _interior(r: Array, V: Array) -> _Curve:
    def misfit(power: int) -> float:
        """How badly every other point of the core is predicted from those between them."""
        held_out = slice(1, min(6, len(r) - 1), 2)
        guess = _spline(r[:24:2], (r**power * V)[:24:2])(r[held_out]) / r[held_out] ** power
        return float(np.abs(guess - V[held_out]).sum() + power * 1e-13 * np.abs(V[:6]).max())

    power = min((0, 1, 2), key=misfit) if r[0] > 0 else 0
    spline = _spline(r, r**power * V)
    return lambda at: spline(at) / at**power


def _spline(x: Array, y: Array) -> _Curve:
    """A cubic spline whose slopes obey Hyman's monotonicity bound wherever the data are rough."""
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    if len(x) < 4:
        return lambda at: np.interp(at, x, y)
    slopes = CubicSpline(x, y)(x, 1)
    secants = np.diff(y) / np.diff(x)
    left, right = np.r_[secants[0], secants], np.r_[secants, secants[-1]]
    bends = np.pad(np.diff(secants) / (x[2:] - x[:-2]), 2, mode="edge")
    near = np.array([bends[:-2], bends[1:-1], bends[2:]]) * np.sign(bends[1:-1])
    smooth = near.max(axis=0) < 10 * near.min(axis=0)
    smooth &= (abs(2 * slopes - left - right) <= abs(left - right)) | (left == right)
    bound = 3 * np.minimum(abs(left), abs(right)) * (np.sign(left) == np.sign(right))
    limited = np.sign(left) * np.clip(np.sign(left) * slopes, 0, bound)
    return CubicHermiteSpline(x, y, np.where(smooth, slopes, limited))


def _core(r: Array, V: Array) -> _Curve:
    if r[0] == 0:
        return lambda at: np.full_like(at, V[0])
    attractive = V[0] < V[1]
    forms = [_power_law(r[:3], V[:3], -1 if attractive else -_STEEPEST, _STEEPEST)]
    # A pole with two milder terms, such as a/r + b + c r, may suit the core better. It is a
    # candidate only where the pole outweighs them, and the fourth point decides.
    for power in (1,) if attractive else (1, 2):
        x, y = r[:3] / r[0], (r[:3] / r[0]) ** power * V[:3]
        slope = np.diff(y) / np.diff(x)
        c = (slope[1] - slope[0]) / (x[2] - 1)
        b = slope[0] - c * (1 + x[1])
        a = y[0] - b - c
        if (-a if attractive else a) > 2 * x[1] * abs(c):
            forms.append(partial(_pole, [c, b, a], power, r[0]))
    return min(forms, key=lambda form: abs(form(r[3]) - V[3]))


def _pole(coefficients: list[float], power: int, scale: float, r: Array) -> Array:
    return np.polyval(coefficients, r / scale) / (r / scale) ** power


def _tail(r: Array, V: Array) -> _Curve:
    # Points well apart keep the rounding of the table out of the exponent.
    middle = int(np.clip(np.searchsorted(r, 0.9 * r[-1]), 2, len(r) - 2))
    inner = int(np.clip(np.searchsorted(r, 0.8 * r[-1]), 1, middle - 1))
    points = [-1, middle, inner]
    if (V[-1] - V[middle]) * (V[middle] - V[inner]) <= 0:
        points = [-1, -2, -3]
    if V[-1] >= V[points[1]]:
        return _power_law(r[points], V[points], -100, _STEEPEST)
    falling = _power_law(r[points], V[points], -100, -1)
    return lambda at: np.maximum(falling(at), min(V[-1], 0))


def _power_law(r: Array, V: Array, lowest: float, highest: float) -> _Curve:
    """A + B r^q through the first two points, and through the third if q stays in its range."""

    def shape(at: Array, q: float) -> Array:
        """((r/r₀)^q − 1) / q, which becomes a logarithm at q = 0."""
        logarithm = np.log(at / r[0])
        return logarithm * exprel(q * logarithm)

    if V[1] == V[0]:
        return lambda at: np.full_like(at, V[0])
    wanted, outward = (V[2] - V[0]) / (V[1] - V[0]), r[1] > r[0]
    for _ in range(60):  # the ratio is monotonic in q, so bisection also stops at a bound
        q = (lowest + highest) / 2
        if (shape(r[2], q) / shape(r[1], q) < wanted) == outward:
            lowest = q
        else:
            highest = q
    if wanted <= 1:  # the data turn round, which no power does: level off
        q = 2 if outward else -_STEEPEST
    return lambda at: V[0] + (V[1] - V[0]) * shape(at, q) / shape(r[1], q)
