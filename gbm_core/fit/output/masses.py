"""A mass that moves in the fitted curve: the first, a further isotopologue, or one not measured."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...measurements import Isotopologue
from ..band.energies import mass_doubt
from ..forward.trial import Trial
from ..iterate.unknowns import Correction, Estimate, Unknowns
from .curve import Curve


@dataclass(frozen=True, eq=False)
class Mass:
    """`ratio` is to the first isotopologue's mass. `measured` are the states that the fit saw."""

    ratio: float
    correction: Correction
    measured: frozenset[tuple[int, int]] = frozenset()

    def shifts(self, trial: Trial) -> tuple[Array, Array, Array]:
        """What to add to the `trial`'s energies: the fields of an `Estimate`, a row for each."""
        vibration, ground = self.correction.vibration, trial.ground
        height = trial.energy - ground.energy + ground.spacing / 2
        return 0 * height, vibration.sigma * height, np.outer(height, vibration.gradient)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Further(Mass):
    """Its measurements have fixed its corrections, and the `zero` of its levels if it has any."""

    unknowns: Unknowns
    zero: Estimate

    def shifts(self, trial: Trial) -> tuple[Array, Array, Array]:
        (value, sigma, gradient), zero = self.unknowns.mass_shifts(trial), self.zero
        return value - zero.value, np.hypot(sigma, zero.sigma), gradient - zero.gradient


def other_mass(curve: Curve, ratio: float, measured: frozenset = frozenset()) -> Mass:
    unknown = Estimate(0.0, mass_doubt(curve.data, ratio), np.zeros(len(curve.smooth)))
    return Mass(ratio, Correction(unknown, unknown), measured)


def fitted_masses(unknowns: Unknowns, curve: Curve) -> dict[Isotopologue | None, Mass]:
    """By isotopologue, the first one first. None stands for the only mass, if it has no name."""
    data = unknowns.data
    first, counted = next(iter(data.isotopologues), None), data.counted().terms

    def measured(one: Isotopologue | None) -> frozenset[tuple[int, int]]:
        return frozenset(term.state for term in counted if term.isotopologue == one)

    masses = {first: other_mass(curve, 1.0, measured(first))}
    for one, correction in unknowns.corrections.items():
        assert first
        zero = unknowns.offsets.get(one, masses[first].correction.vibration)
        ratio = one.mass / first.mass
        masses[one] = _Further(ratio, correction, measured(one), unknowns=unknowns, zero=zero)
    return masses
