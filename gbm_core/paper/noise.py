"""Noise on the levels, and how far it moves the result."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, freeze
from ..errors import GBMError, ReconstructionError
from ..levels import Levels
from ..measurements import Measurement
from .pipeline import Reconstruction, reconstruct

DRAWS = 200


def perturb(levels: Levels, share: float, seed: int = 0) -> Levels:
    """Add Gaussian noise of `share` × the first gap to every level, and to its uncertainty.

    A state's draw depends on the seed alone, and not on which other levels are there.
    """
    sigma = share * _first_gap(levels) if share else 0
    if not sigma:
        return levels

    def drawn(m: Measurement) -> Measurement:
        other_mass = [levels.isotopologues.index(m.isotopologue)] if m.isotopologue else []
        rng = np.random.default_rng([seed, *m.upper, *(m.lower or ()), *filter(None, other_mass)])
        uncertainty = math.hypot(m.uncertainty or 0, sigma)
        return m._replace(value=m.value + rng.normal(0, sigma), uncertainty=uncertainty)

    try:
        return replace(levels, measurements=tuple(map(drawn, levels.measurements)))
    except GBMError:
        raise ReconstructionError(
            "levels",
            "The noise has pushed a level below the ground state.",
            "Use less noise, or another seed.",
        ) from None


def _first_gap(levels: Levels) -> float:
    """That of the ladder. Among lines, the smallest gap stands for it."""
    energies = sorted({level.energy for level in levels})
    if gaps := [m.value for m in levels.measurements if m.lower]:
        return min(map(abs, filter(None, gaps + energies)), default=0)
    if (0, 0) in levels and (0, 1) in levels:
        return levels[0, 1] - levels[0, 0]
    return energies[1] - energies[0] if len(energies) > 1 else 0


@dataclass(frozen=True, eq=False)
class Bands:
    """The central 95% of the draws on `r`, each band as two rows: low and high.

    They show noise only. The method's own bias is often larger, and is not in them.
    """

    r: Array
    potential: Array
    density: Array
    draws: int
    failed: int

    def __post_init__(self) -> None:
        freeze(self)

    def __str__(self) -> str:
        return (
            f"95% of {self.draws} draws, of which {self.failed} failed. "
            "Noise only, without the method's bias."
        )


def bootstrap(
    result: Reconstruction,
    draws: int = DRAWS,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Bands:
    """Redraw the levels within their uncertainties, and repeat the ladder and Padé stages.

    Each draw keeps the result's closure and chooses its own orders, unless they were set by hand.
    """
    r, settings = result.r[::4], result.settings.keeping_closure(result.table.closure)
    levels = result.levels.only(
        [(0, 0), *(s for rung in result.ladder.rungs for s in ((0, rung.l), (rung.l, 0)))]
    )
    if not any(level.uncertainty for level in levels):
        raise ReconstructionError(
            "bootstrap", "The levels have no uncertainties.", "Add some noise, or give them."
        )
    random, curves = np.random.default_rng(seed), []
    for draw in range(draws):
        if progress:
            progress(draw / draws)
        rows = [(n_r, l, random.normal(energy, sigma or 0)) for n_r, l, energy, sigma in levels]
        try:
            drawn = reconstruct(Levels(rows, levels.units), settings).curves
        except GBMError:
            continue
        curves.append((drawn.potential(r), drawn.density(r)))
    if len(curves) < max(2, draws / 10):
        raise ReconstructionError(
            "bootstrap",
            f"{draws - len(curves)} of {draws} draws gave no potential, so there is no band.",
            "Use less noise, fewer rungs or automatic orders.",
        )
    with warnings.catch_warnings(action="ignore"):  # far out, V is NaN in every draw
        potential, density = np.nanpercentile(curves, [2.5, 97.5], axis=0).swapaxes(0, 1)
    return Bands(r, potential, density, draws, draws - len(curves))
