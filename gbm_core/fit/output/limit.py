"""Where a molecule's vibrational gaps extrapolate to zero, after Birge and Sponer.

Near its limit a well with the tail −C/rⁿ has gaps ΔG ∝ (v_D − v)^q, with q = (n + 2)/(n − 2)
(the law of Le Roy and Bernstein). The straight line of Morse's curve has q = 1.
With the slope s and the bend κ = ΔG ΔG″/s² = 1 − 1/q of the highest gaps, the limit lies

    ΔG² / (s (2 − κ))

above the height at which the gap is ΔG. The bend may change on the way, and the σ allows for that.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Measured
from ..work import Work
from .curve import Curve
from .masses import Mass
from .states import solve_held

#: The bend of real molecules: 0.5 under a van der Waals tail, about 1 for ions, and below 0 where
#: a covalent bond gives way.
_USUAL_BEND, _BEND_DOUBT, _BENDS = 0.1, 0.6, (-1.0, 1.2)
#: Gaps whose bend is so many standard deviations from the usual belong to a shelf or a barrier.
_IRREGULAR = 5
#: The doubt of the extrapolation itself, as a share of its length. It is up to twice as large
#: where the measured levels climb only a small part of the way.
_DOUBT = 0.25


class BirgeSponer(NamedTuple):
    """The `gaps` E(v + 1) − E(v) of the fitted curve at J = 0, for the measured v, against v + ½.

    Their extrapolation ends at 0. It is empty where they tell of no limit.
    """

    v: tuple[float, ...]
    gaps: tuple[float, ...]
    uncertainties: tuple[float, ...]
    extrapolated_v: tuple[float, ...] = ()
    extrapolated_gaps: tuple[float, ...] = ()


def birge_sponer(
    curve: Curve, mass: Mass, work: Work
) -> tuple[BirgeSponer | None, Measured | None]:
    """The gaps and the limit. Both take a molecule with three measured vibrations or more."""
    data, unit = curve.data, curve.data.energy_unit
    is_rotational = (data.signs[:, 1] != 0) & (np.ptp(data.n_r[data.ends], axis=1) == 0)
    if not data.electron or is_rotational.all():
        return None, None
    counted = data.n_r[data.counted_ends]
    solved = solve_held(
        curve, [(v, 0) for v in range(counted.min(), counted.max() + 1)], mass, work
    )
    steps = np.array([v for v, _ in solved.trial.given.states])
    if len(steps) < 3 or np.ptp(steps) >= len(steps):
        return None, None
    v, gaps, factor = steps[1:] - 0.5, np.diff(solved.energy), np.diff(solved.factor, axis=0)
    columns = v, unit * gaps, unit * np.linalg.norm(factor, axis=1)
    if not (beyond := _beyond(gaps, factor)):
        return BirgeSponer(*(tuple(column.tolist()) for column in columns)), None
    left = np.linspace(1, 0, 30)
    ahead = v[-1] + beyond.steps * (1 - left), unit * beyond.gap * left**beyond.power
    height = solved.energy[-2:].mean() + beyond.rise
    limit = Measured(
        float(curve.energy(height)), float(unit * np.hypot(beyond.sigma, solved.sigma[-1]))
    )
    return BirgeSponer(*(tuple(column.tolist()) for column in (*columns, *ahead))), limit


class _Beyond(NamedTuple):
    """From the last `gap`, so many `steps` of v lead to the limit, which is a `rise` higher."""

    gap: float
    power: float
    steps: float
    rise: float
    sigma: float


def _beyond(gaps: Array, factor: Array) -> _Beyond | None:
    """From a parabola through the highest third of the gaps. None unless they fall regularly."""
    count = min(len(gaps), max(3, len(gaps) // 3))
    powers = np.vander(np.arange(1 - count, 1), min(count, 3), increasing=True)
    rows = np.linalg.pinv(powers)
    (gap, slope, *curvature), sigma = (
        rows @ gaps[-count:],
        np.linalg.norm(rows @ factor[-count:], axis=1),
    )
    if not (gap > 0 and -slope > 3 * sigma[1]):
        return None
    bend, bend_doubt = _USUAL_BEND, _BEND_DOUBT
    if curvature:
        seen, seen_doubt = 2 * gap / slope**2 * np.array([curvature[0], sigma[2]])
        if abs(seen - bend) > _IRREGULAR * np.hypot(bend_doubt, seen_doubt):
            return None
        weight = bend_doubt**2 / (bend_doubt**2 + seen_doubt**2)
        bend = np.clip(bend + weight * (seen - bend), *_BENDS)
        bend_doubt *= np.sqrt(1 - weight)
    rise = gap**2 / (-slope * (2 - bend))
    doubt = np.linalg.norm(
        [_DOUBT * (1 + rise / (rise + gaps.sum())), sigma[1] / slope, bend_doubt / (2 - bend)]
    )
    # Ions have no last level, so the drawn curve is the nearest that ends.
    power = 1 / (1 - min(bend, 0.7))
    return _Beyond(gap, power, rise * (power + 1) / gap, rise, float(rise * doubt))
