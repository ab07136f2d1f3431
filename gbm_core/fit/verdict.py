"""Decide whether a fit can be trusted, and say why not."""

from typing import NamedTuple

import numpy as np

from ..levels import Levels
from .data import HIGHEST_L, HIGHEST_N_R, MOST_LEVELS, Data
from .descent import Solution

#: A band wider than this fraction of V's variation over the window leaves the shape open.
WIDEST_BAND = 0.25


class Verdict(NamedTuple):
    """`band_holds` is false where the band's own assumptions fail, so that it must be widened."""

    trustworthy: bool
    band_holds: bool
    warnings: tuple[str, ...]


def judge(levels: Levels, data: Data, solution: Solution, relative_band: float) -> Verdict:
    faults, doubts, notes = [], [], []
    error = f"{solution.model_error * data.energy_unit:.2g} {levels.units.energy}"
    if not solution.converged:
        faults.append(
            "The fit did not converge. Check the quantum numbers, or leave out the highest levels."
        )
    if len(set(data.l)) == 1:
        faults.append("Levels of one l do not determine a potential. Add a level of another l.")
    if solution.model_error > 3e-4:
        doubts.append(f"No local potential fits these levels to better than {error}.")
    if relative_band > WIDEST_BAND:
        doubts.append("The levels leave the shape of V(r) open. Add levels.")
    if len(data.rows) < len(levels):
        notes.append(
            f"Only {len(data.rows)} of {len(levels)} levels were fitted: the lowest {MOST_LEVELS} with n_r ≤ {HIGHEST_N_R} and l ≤ {HIGHEST_L}."
        )
    return Verdict(not (faults or doubts), not faults, (*faults, *doubts, *notes))
