"""What a figure is, apart from any library that draws it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gbm_core.arrays import Array
from gbm_core.levels import State

from ..style.notation import Display, Unit, typeset

#: An axis on the page may stay this much longer than a plot asks for, so curves run on as far.
OVERSHOOT = 1.5
NO_UNIT = Unit()

Limits = tuple[float, float]


class Series(NamedTuple):
    """A line, a band's outline, or markers. One without a label stays out of the legend.

    Under the pointer it goes by its `alias`, if it has one, and each marker or rule by its entry
    in `names`. A marker's name of several lines says it all, and no value is added.
    """

    role: str
    x: Array
    y: Array
    label: str = ""
    look: str = "line"
    alias: str = ""
    names: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.alias or self.label


class Axis(NamedTuple):
    """With `whole` it counts something. A `bare` one leaves its title to its neighbour."""

    label: str
    low: float
    high: float
    unit: Unit = NO_UNIT
    log: bool = False
    whole: bool = False
    bare: bool = False

    @property
    def title(self) -> str:
        label = self.label.replace("n_r", "nᵣ")
        return typeset(f"{label} ({self.unit})" if self.unit.name else label)


class Handle(NamedTuple):
    """Where a level is grasped. It has been moved by `shift` to get there."""

    state: State
    name: str
    x: float
    energy: float
    shift: float


@dataclass(frozen=True)
class Plot:
    """`caption` says what to look for, and `message` why something is missing."""

    title: str
    caption: str
    x: Axis
    y: Axis
    series: tuple[Series, ...] = ()
    message: str = ""
    handles: tuple[Handle, ...] = ()
    chosen: State | None = None

    def in_units(self, display: Display) -> "Plot":
        """The same figure in other units. Its handles stay in those of the levels."""
        (across, x), (up, y) = _converted(self.x, display), _converted(self.y, display)
        if (x, y) == (self.x, self.y):
            return self
        series = tuple(s._replace(x=across * s.x, y=up * s.y) for s in self.series)
        return replace(self, x=x, y=y, series=series)

    def with_ghost(self, original: "Plot") -> "Plot":
        """With the answer of `original` behind its own: its curve, or its poles."""
        ghosts = [
            series._replace(role="ghost", label="original", alias="")
            for series in original.series
            if series.role in ("gbm", "fit") and series.look in ("line", "cross")
        ][-1:]
        behind = [s for s in self.series if s.look == "band" or s.role == "exact"]
        ahead = [s for s in self.series if s.look != "band" and s.role != "exact"]
        return replace(self, series=(*behind, *ghosts, *ahead))


def axis(
    label: str, *values: ArrayLike, unit: Unit = NO_UNIT, margin: float = 0.0, steps: int = 5
) -> Axis:
    """Round limits that hold the finite `values`. Being round, they seldom move under a slider."""
    finite = _finite(values)
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    span = max(high - low, 1e-12 * abs(high)) if high > low else abs(high) or 1.0
    low, high = low - margin * span, max(high, low + span) + margin * span
    decade = 10.0 ** math.floor(math.log10((high - low) / steps))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade * (steps + 1) >= high - low)
    first, last = math.floor(2 * low / step + 1e-9), math.ceil(2 * high / step - 1e-9)
    return Axis(label, first * step / 2, last * step / 2, unit)


def log_axis(
    label: str, *values: ArrayLike, unit: Unit = NO_UNIT, decades: int = 16, steps: int = 4
) -> Axis:
    """Whole decades from the largest value down to all but the deepest dips."""
    finite = _finite(values)
    powers = np.log10(finite[finite > 0]) if np.any(finite > 0) else np.zeros(1)
    top = math.ceil(powers.max())
    is_curve = powers.size > 99
    lowest = np.quantile(powers, 0.02) if is_curve else powers.min()
    bottom = math.floor(max(lowest, top - decades))
    step = math.ceil(max(top - bottom, 1) / steps)
    top, bottom = -(-top // step) * step, min(bottom, top - 1) // step * step
    return Axis(label, 10.0**bottom, 10.0**top, unit, log=True)


def count_axis(label: str, first: int, last: int) -> Axis:
    return Axis(label, first - 0.6, last + 0.6, whole=True)


def following(shown: Axis, wanted: Axis) -> Axis:
    """The axis to show next. Moving one is slow, and hides how the curves move.

    So the limits of `shown` stay while they serve, and outgrown ones gain room to spare.
    """
    if (shown.title, shown.log) != (wanted.title, wanted.log) or wanted.whole:
        return wanted
    ends = [shown.low, shown.high, wanted.low, wanted.high]
    low, high, start, end = np.log10(ends) if shown.log else ends
    span = end - start
    if low <= start and end <= high:
        serves = high - low <= span * (2 if shown.log else OVERSHOOT)
        return wanted._replace(low=shown.low, high=shown.high) if serves else wanted
    spare = 0.2 * span
    if shown.log or max(low - start, end - high) >= spare:
        return wanted
    roomy = axis("", start - spare if start < low else start, end + spare if end > high else end)
    serves = roomy.high - roomy.low <= OVERSHOOT * span
    return wanted._replace(low=roomy.low, high=roomy.high) if serves else wanted


def markers(
    role: str,
    points: Sequence[tuple[float, float]],
    label: str,
    look: str,
    names: Iterable[str] = (),
) -> Series:
    x, y = np.reshape(points, (-1, 2)).T
    return Series(role, x, y, label, look, names=tuple(names))


def band(role: str, x: ArrayLike, edges: Iterable[ArrayLike], label: str) -> Series:
    along, lower, upper = np.broadcast_arrays(x, *edges)
    kept = ~(np.isnan(lower) | np.isnan(upper))
    along, lower, upper = along[kept], lower[kept], upper[kept]
    return Series(role, np.r_[along, along[::-1]], np.r_[lower, upper[::-1]], label, "band")


def windowed(
    role: str, r: Array, values: Array, window: tuple[float, float], label: str
) -> list[Series]:
    """A curve that is faded outside its window."""
    inside = (window[0] <= r) & (r <= window[1])
    strictly = (window[0] < r) & (r < window[1]) & np.roll(inside, 1) & np.roll(inside, -1)
    return [
        Series(role, r, np.where(strictly, np.nan, values), "", "faded", f"{label} (unsure)"),
        Series(role, r[inside], values[inside], label),
    ]


def clipped(values: Array, along: Axis) -> Array:
    """Values far beyond an axis, infinite ones too, brought to just outside it."""
    if along.log:
        return np.clip(values, along.low / 10, along.high * 10)
    span = along.high - along.low
    return np.clip(values, along.low - span, along.high + span)


def _converted(along: Axis, display: Display) -> tuple[float, Axis]:
    factor, unit = display.convert(along.unit)
    return factor, along._replace(low=factor * along.low, high=factor * along.high, unit=unit)


def _finite(values: tuple[ArrayLike, ...]) -> Array:
    joined = np.concatenate([np.empty(0), *(np.ravel(value) for value in values)])
    return joined[np.abs(joined) < 1e250]
