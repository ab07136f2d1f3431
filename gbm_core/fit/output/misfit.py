"""What can have caused the distance between the measurements and the curve's levels."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...levels import Levels
from ...units import ENERGY_UNITS
from ..data import Data
from ..iterate.solution import Solution
from .curve import Curve

#: A misfit above this fraction of the levels' spacing means that no local potential fits.
LARGEST_MODEL_ERROR = 0.02
#: Smooth potentials meet computed levels to this share of the span.
_MET = 3e-8
#: Exact levels that are missed, and leave a band this wide beside V's variation, betray a feature.
_BLURRED = 0.02
#: The electrons leave at most this many times mₑ/μ of the rms energy of rotation.
_ELECTRONS = 2
#: Uncertainties are often understated by up to this factor.
_UNDERSTATED = 3
#: A misfit is smooth if the residuals of neighbours in J are correlated by more than this.
_SMOOTH = 0.4


class Misfit(NamedTuple):
    """A sentence, and whether it is a reason for caution."""

    sentence: str
    is_grave: bool


def missed_by(solution: Solution) -> float:
    """The root mean square of the residuals that count."""
    return float(np.sqrt(np.mean(solution.residuals[~solution.data.aside] ** 2)))


def in_words(energy: float, levels: Levels, data: Data) -> str:
    return f"{float(f'{energy * data.energy_unit:.2g}'):g} {levels.units.energy}"


def explain(levels: Levels, solution: Solution, curve: Curve) -> Misfit | None:
    """None where the curve meets the measurements within their uncertainties."""
    data, missed = solution.data, missed_by(solution)
    if not solution.least_model_error > data.sigma.min():
        return None
    closely, spacing = in_words(missed, levels, data), np.median(solution.trial.given.spacing)
    if missed > max(LARGEST_MODEL_ERROR * spacing, np.median(data.sigma)):
        physics = "" if data.electron else f" {_beyond_one_potential(levels)}"
        return Misfit(
            f"No local potential fits these {data.noun}: the closest found misses them by "
            f"{closely} rms.{physics} A wrong quantum number, a second well, or uncertainties "
            "larger than stated can do that.",
            is_grave=True,
        )
    meets = (
        f"One local potential meets the {data.noun} to {closely} rms, or 1 part in "
        f"{float(f'{1 / missed:.1g}'):,.0f} of their span; the band allows for this model error."
    )
    if not data.is_computed:
        if data.electron:
            return _of_a_molecule(levels, solution, meets)
        return Misfit(f"{meets} {_beyond_one_potential(levels)}", is_grave=False)
    if curve.relative_band(curve.window) > _BLURRED:
        return Misfit(
            f"No smooth potential meets these exact levels to better than {closely}. V(r) may "
            "have a step, a kink or a narrow feature, which the curve blurs. State the "
            "uncertainties if the levels are no more accurate than that.",
            is_grave=True,
        )
    return Misfit(meets, is_grave=False) if missed > _MET else None


def _beyond_one_potential(levels: Levels) -> str:
    if ENERGY_UNITS[levels.units.energy] >= ENERGY_UNITS["keV"]:
        cause = "spin forces, relativity and coupling to other channels"
    else:
        cause = "spin, relativity and exchange with other electrons"
    return f"In measured levels the rest usually comes from {cause}."


def _of_a_molecule(levels: Levels, solution: Solution, meets: str) -> Misfit:
    """The electrons leave a smooth misfit, of at most about mₑ/μ of the energy of rotation.

    A scatter is harmless too, unless it is far beyond uncertainties that were stated.
    """
    data, missed = solution.data, missed_by(solution)
    rotation = solution.trial.centrifugal[data.counted_ends]
    electrons, is_smooth = (
        _ELECTRONS * data.electron * np.sqrt(np.mean(rotation**2)),
        _is_smooth(solution),
    )
    if is_smooth and missed < electrons:
        return Misfit(
            f"{meets} The rest is smooth, and small enough to come from the electrons, which do "
            "not quite follow the nuclei.",
            is_grave=False,
        )
    is_stated = np.median(data.stated) > 0
    if (is_smooth or is_stated) and missed > max(electrons, _UNDERSTATED * np.median(data.sigma)):
        return Misfit(
            f"The curve misses the {data.noun} by {in_words(missed, levels, data)} rms, which is "
            f"{missed / np.median(data.sigma):,.0f} times their uncertainty and more than the "
            "electrons can cause. Check the numbering, the mass and the uncertainties, and look "
            "for a perturbed state.",
            is_grave=True,
        )
    promise = "was stated" if is_stated else "their digits suggest"
    return Misfit(f"{meets} They may be less precise than {promise}.", is_grave=False)


def _is_smooth(solution: Solution) -> bool:
    """Whether the residuals follow each other along a branch, or along J in a table of levels."""
    data = solution.data
    series: dict[object, list[tuple[int, float]]] = {}
    for row in np.flatnonzero(~data.aside):
        each = data.measurements[row]
        (v, j), lower = each.upper, each.lower
        branch = lower and (lower[0], j - lower[1])
        series.setdefault((each.isotopologue, v, branch), []).append((j, solution.residuals[row]))
    pairs = [(a, b) for own in series.values() for (_, a), (_, b) in pairwise(sorted(own))]
    first, second = np.reshape(pairs, (-1, 2)).T
    # By chance, n pairs are correlated by about 1/√n.
    least = max(_SMOOTH, 1.5 / np.sqrt(len(pairs) + 1))
    return bool(2 * first @ second > least * (first @ first + second @ second))
