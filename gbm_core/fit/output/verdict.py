"""Decide whether a fit can be trusted, and say why not."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Levels
from ...units import ENERGY_UNITS
from ..band.bond import LOOSEST, relative_doubt
from ..data import HIGHEST_L, HIGHEST_N_R, Data
from ..iterate.outliers import blurred
from ..iterate.solution import Solution
from .curve import Curve

#: A band wider than this fraction of V's variation leaves the shape open.
WIDEST_BAND = 0.3
#: A misfit above this fraction of the levels' spacing means that no local potential fits.
LARGEST_MODEL_ERROR = 0.02
#: Fewer levels than this are matched by V = c + a/r + b/r² alone, and test nothing.
FEWEST_TO_TRUST = 4
#: Levels given to this share of their span come from a computation, and from no measurement.
_COMPUTED = 1e-12
#: Smooth potentials meet computed levels to this share of the span.
_MET = 3e-8
#: Exact levels that are missed, and leave a band this wide beside V's variation, betray a feature.
_BLURRED = 0.02
_NAMED_OUTLIERS = 6
#: A state that the curve loses, and misses by less than this share of the span, is not mistyped.
_NEAR_THE_TOP = 0.02


class Verdict(NamedTuple):
    """`reasons` for distrust, and `notes` that leave the trust as it is."""

    reasons: tuple[str, ...]
    notes: tuple[str, ...]


def faults(levels: Levels, solution: Solution) -> list[str]:
    """Why the band's own assumptions fail, so that it must be widened."""
    data, found = solution.data, []
    if not solution.converged:
        found.append(
            "The fit did not converge. Check the quantum numbers, or leave out the highest levels."
        )
    if len(data) < FEWEST_TO_TRUST:
        found.append(f"Many potentials share any {len(data)} {data.noun}. Add {data.noun}.")
    elif np.ptp(data.l[data.ends[~data.aside]]) == 0 and not data.bond_length:
        found.append(
            "Levels of one l do not determine a potential. Add a level of another l, or give the "
            "bond length."
        )
    spacing = np.median(solution.trial.spacing[:-1])
    if (
        not found
        and _needs_model_error(solution)
        and _missed(solution) > max(LARGEST_MODEL_ERROR * spacing, np.median(data.sigma))
    ):
        found.append(
            f"No local potential fits these {data.noun}: the closest found misses them by "
            f"{_missed(solution) * data.energy_unit:.2g} {levels.units.energy} rms. "
            f"{_usual_cause(levels)} A wrong quantum number, a second well, or uncertainties "
            "larger than stated would do the same."
        )
    return found


def judge(levels: Levels, solution: Solution, curve: Curve, reach: tuple[float, float]) -> Verdict:
    data, reasons, notes = solution.data, faults(levels, solution), _left_out(levels, solution)
    computed = np.median(np.hypot(data.stated, data.rounding)) < _COMPUTED
    missed = _missed(solution)
    closely = f"{missed * data.energy_unit:.2g} {levels.units.energy}"
    if not reasons and _needs_model_error(solution):
        if computed and curve.relative_band(curve.window) > _BLURRED:
            reasons.append(
                f"No smooth potential meets these exact levels to better than {closely}. V(r) may "
                "have a step, a kink or a narrow feature, which the curve blurs. State the "
                "uncertainties if the levels are no more accurate than that."
            )
        elif not computed or missed > _MET:
            notes.append(
                f"One local potential meets the {data.noun} to {closely} rms, or 1 part in "
                f"{float(f'{1 / missed:.1g}'):,.0f} of their span; the band allows for this model "
                f"error.{'' if computed else ' ' + _usual_cause(levels)}"
            )
    if not reasons and relative_doubt(data, solution.trial) > LOOSEST:
        reasons.append(
            "The rotational steps are lost in the uncertainty of the levels, so the bond length is "
            "open. Give more digits, levels of higher J, or the bond length."
        )
    if not reasons:
        reasons += _open_shape(curve, reach)
    if not computed:
        notes.append(
            "The curve is an effective potential for the given mass, and takes the numbering of "
            "the levels as given. Its band does not cover a fault in either."
        )
    return Verdict(tuple(reasons), tuple(notes))


def _needs_model_error(solution: Solution) -> bool:
    return bool(solution.least_model_error > solution.data.sigma.min())


def _missed(solution: Solution) -> float:
    misses = solution.residuals[~solution.data.aside]
    return float(np.sqrt(np.mean(misses**2)))


def _open_shape(curve: Curve, reach: tuple[float, float]) -> list[str]:
    if not curve.relative_band(curve.window) < WIDEST_BAND:
        return ["The levels leave the shape of V(r) open. Add levels, or more precise ones."]
    if not curve.relative_band(reach) < WIDEST_BAND:
        return [
            "The levels fix V(r) where the ground state lives, but leave it open further out. "
            "Add levels between the lowest and the highest."
        ]
    return []


def _usual_cause(levels: Levels) -> str:
    if levels.molecular:
        cause = "the electrons, which do not quite follow the nuclei"
    elif ENERGY_UNITS[levels.units.energy] >= ENERGY_UNITS["keV"]:
        cause = "spin forces, relativity and coupling to other channels"
    else:
        cause = "spin, relativity and exchange with other electrons"
    return f"In measured levels the rest usually comes from {cause}."


def _left_out(levels: Levels, solution: Solution) -> list[str]:
    data, notes = solution.data, []
    broad = blurred(data, solution.trial) & (np.abs(solution.residuals) < _NEAR_THE_TOP)
    if (rows := data.aside & ~broad).any():
        notes.append(
            f"Fitted without {_names(data, rows)}, which the other {data.noun} contradict. "
            "Look for a mistyped energy or quantum number, or a perturbed state."
        )
    if (rows := data.aside & broad).any():
        notes.append(
            f"Fitted without {_names(data, rows)}, which the curve barely holds: so near the top "
            "of its barrier, a state has no sharp energy."
        )
    if len(data) < (given := len(levels.measurements)):
        notes.append(
            f"Only {len(data):,} of the {given:,} {data.noun} were fitted. The limits are "
            f"n_r ≤ {HIGHEST_N_R} and l ≤ {HIGHEST_L:,}."
        )
    return notes


def _names(data: Data, chosen: Array) -> str:
    rows = np.flatnonzero(chosen)
    names = [
        " ← ".join("({},{})".format(*term.state) for term in data.measurements[row].terms)
        for row in rows[:_NAMED_OUTLIERS]
    ]
    more = f" and {len(rows) - len(names):,} more" if len(rows) > len(names) else ""
    return ", ".join(names) + more
