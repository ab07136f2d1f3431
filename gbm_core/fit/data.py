"""Choose the levels to fit, and put them in units that forget the zero and the size of energy."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..arrays import Array
from ..errors import ReconstructionError
from ..levels import Level, Levels, State

STAGE = "spectral fit"
FEWEST_LEVELS = 2
MOST_LEVELS = 160
HIGHEST_N_R = 50
HIGHEST_L = 200
#: No level is trusted beyond this fraction of the span: the accuracy of the fit's own solver.
PRECISION = 3e-11


@dataclass(frozen=True)
class Data:
    """Levels as (E − zero) / energy_unit, between 0 and 1, for lengths in which ħ = m = 1."""

    rows: tuple[Level, ...]
    n_r: Array
    l: Array
    energy: Array
    sigma: Array
    zero: float
    energy_unit: float
    length_unit: float

    @property
    def states(self) -> list[State]:
        return [row.state for row in self.rows]

    @property
    def has_uncertainties(self) -> bool:
        return all(row.uncertainty is not None for row in self.rows)

    @property
    def last_digit(self) -> float:
        """The finest decimal place, from the units down, to which any energy is written."""
        exponents = (Decimal(repr(row.energy)).normalize().as_tuple().exponent for row in self.rows)
        return 10.0 ** min(0, *map(int, exponents)) / self.energy_unit


def prepare(levels: Levels) -> Data:
    """Keep at most `MOST_LEVELS` levels, those with the lowest quantum numbers, and scale them."""
    usable = [row for row in levels if row.n_r <= HIGHEST_N_R and row.l <= HIGHEST_L]
    lowest = set(sorted(usable, key=lambda row: row.n_r + row.l)[:MOST_LEVELS])
    rows = tuple(row for row in usable if row in lowest)
    if len(rows) < FEWEST_LEVELS:
        limit = f" with n_r ≤ {HIGHEST_N_R} and l ≤ {HIGHEST_L}" * (len(usable) < len(levels))
        raise ReconstructionError(
            STAGE,
            f"It needs at least {FEWEST_LEVELS} levels{limit}, and has {len(rows)}. One level "
            "only fixes the zero of energy.",
            "Add levels, best (0, 0), (0, 1) and (1, 0).",
        )
    energy = np.array([row.energy for row in rows])
    zero, span = float(energy.min()), float(np.ptp(energy))
    rounding = float(np.spacing(np.abs(energy).max()))
    if span < max(1e3 * rounding, 1e-100):
        raise ReconstructionError(
            STAGE,
            "The levels all have the same energy, as nearly as it can be computed with.",
            "Check the energy column, and give more digits or a smaller unit.",
        )
    stated = np.array([row.uncertainty or 0.0 for row in rows])
    if np.sort(stated)[1] > span:
        raise ReconstructionError(
            STAGE,
            "The uncertainties are larger than the whole spread of the levels.",
            "Check that they are in the same unit as the energies.",
        )
    return Data(
        rows,
        n_r=np.array([row.n_r for row in rows]),
        l=np.array([row.l for row in rows]),
        energy=(energy - zero) / span,
        sigma=np.hypot(np.minimum(stated / span, 1e6), max(PRECISION, rounding / span)),
        zero=zero,
        energy_unit=span,
        length_unit=math.sqrt(levels.units.kinetic / span),
    )
