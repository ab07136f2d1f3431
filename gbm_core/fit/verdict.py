"""Decide whether a fit can be trusted, and say why not."""

from typing import NamedTuple

import numpy as np

from ..levels import Levels
from .data import HIGHEST_L, HIGHEST_N_R, MOST_LEVELS, Data
from .descent import Solution

#: A band wider than this fraction of V's variation over the window leaves the shape open.
WIDEST_BAND = 0.2
#: A model error above this fraction of the levels' span means that no local potential fits.
LARGEST_MODEL_ERROR = 3e-4
#: Levels that are met this closely pin a smooth V far better than `_STRAINED_BAND`. If they do not,
#: and still need a model error, the curve is straining to follow a step or a kink.
_PRECISE, _STRAINED_BAND = 3e-6, 2e-3
#: Fewer levels than this are matched by V = c + a/r + b/r² alone, and test nothing.
FEWEST_TO_TRUST = 4


class Verdict(NamedTuple):
    """`band_holds` is false where the band's own assumptions fail, so that it must be widened.

    `rough` is true where V seems less smooth than the band assumes.
    """

    trustworthy: bool
    band_holds: bool
    rough: bool
    warnings: tuple[str, ...]


def judge(levels: Levels, data: Data, solution: Solution, relative_band: float) -> Verdict:
    """Faults void the band, doubts only the trust, and notes neither."""
    faults, doubts, notes = [], [], []
    if not solution.converged:
        faults.append(
            "The fit did not converge. Check the quantum numbers, or leave out the highest levels."
        )
    if len(data.rows) < FEWEST_TO_TRUST:
        faults.append(f"Many potentials share any {len(data.rows)} levels. Add levels.")
    elif len(set(data.l)) == 1:
        faults.append("Levels of one l do not determine a potential. Add a level of another l.")

    error = f"{solution.model_error * data.energy_unit:.2g} {levels.units.energy}"
    needed = len(data.rows) >= FEWEST_TO_TRUST and solution.least_model_error > max(
        float(np.median(data.sigma)), data.last_digit / 2
    )
    unexplained = solution.model_error > max(float(np.median(data.sigma)), data.last_digit / 2)
    rough = unexplained and solution.model_error < _PRECISE and relative_band > _STRAINED_BAND
    if rough and not faults:
        doubts.append(
            f"No smooth potential meets these precise levels to better than {error}. V(r) may have "
            "a step, a kink or a narrow feature, which the curve blurs; the band was widened. "
            "State the uncertainties if the levels are no more accurate than that."
        )
    elif needed and solution.model_error > LARGEST_MODEL_ERROR:
        reach = " as far as the search could go" if solution.stalled else ""
        doubts.append(
            f"No local potential fits these levels{reach}: the closest smooth one misses them by "
            f"about {error}. Look for a mislabelled level among the residuals, or state the "
            "uncertainties if the levels are no more accurate than that."
        )
    elif data.has_uncertainties and solution.model_error > data.sigma.min():
        notes.append(
            f"Some stated uncertainties seem too small to be met, so a model error of {error} was "
            "added to every level."
        )
    if not (faults or doubts or relative_band < WIDEST_BAND):
        doubts.append("The levels leave the shape of V(r) open. Add levels, or more precise ones.")
    if len(data.rows) < len(levels):
        notes.append(
            f"Only {len(data.rows)} of the {len(levels):,} levels were fitted. The limit is the "
            f"{MOST_LEVELS} of lowest n_r + l, with n_r ≤ {HIGHEST_N_R} and l ≤ {HIGHEST_L}."
        )
    return Verdict(not (faults or doubts), not faults, rough, (*faults, *doubts, *notes))
