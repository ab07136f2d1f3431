"""Where in a series the band's origin lies, which gives every line its J.

Positions cannot tell: a series that is numbered one off is as smooth as the right one. Heights can.
No line stands at m = 0, and on both sides the lines follow |m| exp(−B J″(J″ + 1) / kT).
"""

from typing import NamedTuple

import numpy as np
from scipy import constants

from ..arrays import Array
from .peaks import Peaks
from .series import Series

#: The lead in log odds at which a choice counts as settled.
SETTLED = 4.5
ROOM = 295 * constants.value("Boltzmann constant in inverse meter per kelvin") / 100  # kT, in cm⁻¹
_SCATTER = 0.08  # no heights follow the envelope more closely than this share
_ABSENT = 4.5  # the cost of a line that should be there and is not, or the reverse
_STRAY = np.log(3.5)  # a peak this far off the envelope is another gas's


class Numbering(NamedTuple):
    """A series with m = 0 at its origin.

    rivals: what might as well be added to every m, the likeliest first.
    absent: the share of its strong lines that the spectrum should show, and does not.
    """

    series: Series
    rivals: tuple[int, ...]
    absent: float


class Envelope(NamedTuple):
    """`cost` is minus the log of its odds, and `strays` are the m of peaks that it rules out.

    roughness: the median squared miss, which is about 1 for heights that are as good as assumed.
    """

    cost: float
    roughness: float
    absent: float
    strays: Array


def number(series: Series, peaks: Peaks) -> Numbering:
    """The likeliest numbering. It is only sure where the gap at the origin is in the spectrum."""
    fits = {at: envelope(series.counted_from(at), peaks) for at in _origins(series, peaks)}
    best, *others = sorted(fits, key=lambda at: fits[at].cost)
    numbered, fitted = series.counted_from(best), fits[best]
    # Without the first lines beside it, the gap rests on the heights, which may be distorted.
    firsts = {m for m in (-1, 1) if np.isfinite(peaks.signal_at(numbered.curve(m)))}
    lead = SETTLED if firsts <= set(numbered.lines) else 2 * SETTLED * max(fitted.roughness, 1)
    rivals = [best - at for at in others if fits[at].cost < fitted.cost + lead]
    sound = fitted.absent < 0.1 and series.evidence > 3 * SETTLED
    if not rivals and not (sound and _shows_its_gap(numbered, peaks)):
        rivals = [best - at for at in others[:2]]
    return Numbering(numbered.without(fitted.strays), tuple(rivals[:3]), fitted.absent)


def envelope(series: Series, peaks: Peaks) -> Envelope:
    """How well the heights, the gap and the empty places agree with a numbering."""
    m, heights = series.numbers, peaks.height[series.peaks]
    warmth = abs(series.curve.mean[1]) / 2 / ROOM
    # Saturation flattens the envelope, so the power of |m| is free, as are the temperature and the
    # tilt that favours one branch. So is the weight 2J″ + 1, which textbooks put in place of |m|.
    expected = np.array([0, 1, -warmth, 0, 0])
    freedom = np.array([1e3, 0.2, 0.5 * warmth, 0.15 * np.sqrt(warmth), 0.3])
    terms, logs = _terms(m) * freedom, np.log(heights) - _terms(m) @ expected
    scatter = np.hypot(_SCATTER, 1.5 * peaks.noise_at(peaks.position[series.peaks]) / heights)
    if heights.max() < 10:  # a large absorbance is not in proportion any more
        scatter = np.hypot(scatter, 0.2 * np.minimum(heights, 2) ** 2)
    weights, step = scatter**-2, np.full(len(freedom), 3.0)
    for _ in range(5):  # Student's t, so that neither a blend nor a cold gas bends the rest
        normal = np.diag(1 / (1 + step**2 / 4)) + (terms.T * weights) @ terms
        step = np.linalg.solve(normal, (terms.T * weights) @ logs)
        misses = logs - terms @ step
        weights = 1 / (scatter**2 + misses**2 / 4)
    cost = np.sum(np.minimum(unlikeliness(misses / scatter), _ABSENT)) + np.sum(unlikeliness(step))

    span = 2 * np.abs(m).max()
    places = np.setdiff1d(np.arange(-span, span + 1), [0])
    places = places[series.curve(places + 1) > series.curve(places)]
    forecast = np.exp(np.minimum(_terms(places) @ (expected + freedom * step), 50))
    forecast = np.minimum(forecast, heights.max())
    seen = _signal_near(series, places, peaks)
    floor = np.maximum(7 * peaks.noise_at(series.curve(places)), 0.06 * heights.max())
    due = (forecast > floor) & np.isfinite(seen)
    absent = np.sum(due & (seen < 0.3 * forecast))
    cost += _ABSENT * (absent + min(_filling(series, peaks) / 0.4, 1.2) ** 2)
    roughness = 2 * float(np.median((misses / scatter) ** 2))
    strays = m[np.abs(misses) > _STRAY + scatter]
    return Envelope(float(cost), roughness, absent / max(due.sum(), 1), strays)


def unlikeliness(z: Array | float) -> Array:
    """Minus the log density of a miss by z σ, with tails that allow for exceptions."""
    return 2.5 * np.log1p(np.square(z) / 4)


def _terms(m: Array) -> Array:
    return np.c_[np.ones(len(m)), np.log(np.abs(m)), m * (m - 1), m, np.log(np.abs(1 - 0.5 / m))]


def _origins(series: Series, peaks: Peaks) -> list[int]:
    """Every place up to the series' length beyond its ends, but for those of its strong lines."""
    m, heights = series.numbers, peaks.height[series.peaks]
    beyond = max(np.ptp(m), 12)
    places = np.arange(m.min() - beyond, m.max() + beyond + 1)
    places = places[series.curve(places + 1) > series.curve(places)]
    before, after = np.append(np.inf, heights[:-1]), np.append(heights[1:], np.inf)
    return np.setdiff1d(places, m[heights > 1.2 * np.minimum(before, after)]).tolist()


def _signal_near(series: Series, places: Array, peaks: Peaks) -> Array:
    """The height of the spectrum at these lines; NaN outside it, and where the curve is lost."""
    spread = np.sqrt(series.curve.variance(places))
    seen = peaks.signal_at(series.curve(places))
    return np.where(spread < 0.4 * np.median(peaks.width[series.peaks]), seen, np.nan)


def _filling(series: Series, peaks: Peaks) -> float:
    """How far the origin stands out from its sides, over what the first lines do; 0 out of view."""
    m = np.array([0, -1, 1])
    sides = np.fmin(*(peaks.signal_at(series.curve(m + half)) for half in (-0.5, 0.5)))
    gap, *beside = _signal_near(series, m, peaks) - np.maximum(sides, 0)
    first = np.nanmax([*beside, 5 * peaks.noise_at(series.curve(0))])
    return float(np.nan_to_num(max(gap, 0) / first))


def _shows_its_gap(series: Series, peaks: Peaks) -> bool:
    m = series.numbers
    if np.isnan(peaks.signal_at(series.curve(0))):
        return False
    both_branches = min(np.sum(m < 0), np.sum(m > 0)) >= 2
    return bool(both_branches or (np.abs(m).min() == 1 and _filling(series, peaks) < 0.3))
