"""What is fitted beside the curve: far ends, zeros of energy, and corrections for the mass.

The search integrates them out. Once the curve is known, they follow by linear least squares.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...measurements import Isotopologue, Term
from ..bayes.gaussian import Gaussian, measured
from ..bayes.masses import POWERS, correction_columns, correction_sizes
from ..data import Data
from ..forward.trial import Trial


class Estimate(NamedTuple):
    """A linear unknown. `sigma` is its doubt if V were exact, and `gradient` is ∂value/∂V."""

    value: float
    sigma: float
    gradient: Array


class Correction(NamedTuple):
    """The shares by which an isotopologue's energies exceed those that its mass alone gives."""

    vibration: Estimate
    rotation: Estimate


@dataclass(frozen=True, eq=False)
class Unknowns:
    """Those of the `data` at a `trial`, where each measurement has the noise `sigma`."""

    data: Data
    trial: Trial
    sigma: Array

    @cached_property
    def residuals(self) -> Array:
        """Given minus computed, with the likeliest offsets and corrections."""
        return self.data.without_offsets(self._misses, self.sigma)

    @cached_property
    def offsets(self) -> dict[Term | Isotopologue, Estimate]:
        """The energy of each far end, and the zero of each further isotopologue's levels."""
        data, sigma = self.data, self.sigma
        if not data.offsets:
            return {}
        values = data.best_offsets(self._misses, sigma)
        moved = data.observe(self.trial.jacobian) + self._columns @ self._gradients
        corrected = data.best_offsets(self._columns @ self._coefficients.factor, sigma)
        weights = abs(data.offset_design).T @ sigma**-2.0
        doubts = np.sqrt(1 / weights + np.vecdot(corrected, corrected))
        found = map(Estimate, values.tolist(), doubts.tolist(), -data.best_offsets(moved, sigma))
        return dict(zip(data.offsets, found, strict=True))

    @property
    def corrections(self) -> dict[Isotopologue, Correction]:
        """For each isotopologue after the first."""
        (mean, factor), gradients = self._coefficients, self._gradients
        sizes, doubts = correction_sizes(self.data), np.linalg.norm(factor, axis=1)

        def estimate(index: int, power: tuple[int, int]) -> Estimate:
            row, size = index * len(POWERS) + POWERS.index(power), sizes[index]
            return Estimate(size * mean[row], size * doubts[row], size * gradients[row])

        return {
            one: Correction(vibration=estimate(index, (1, 0)), rotation=estimate(index, (0, 1)))
            for index, one in enumerate(self.data.isotopologues[1:])
        }

    def mass_shifts(self, trial: Trial) -> tuple[Array, Array, Array]:
        """What the corrections add to any states: the fields of an `Estimate`, a row for each."""
        columns, (mean, factor) = correction_columns(self.data, trial), self._coefficients
        return columns @ mean, np.linalg.norm(columns @ factor, axis=1), columns @ self._gradients

    @cached_property
    def _columns(self) -> Array:
        """∂(measurement)/∂(coefficient of a correction)."""
        return self.data.observe(correction_columns(self.data, self.trial))

    @cached_property
    def _coefficients(self) -> Gaussian:
        if not self._columns.size:
            return Gaussian(np.empty(0), np.empty((0, 0)))
        misfit = self.data.misfit(self.trial.energy)
        return measured(self._whitened(self._columns), self._whitened(misfit))

    @cached_property
    def _gradients(self) -> Array:
        """∂(coefficient)/∂V."""
        if not self._columns.size:
            return np.empty((0, len(self.trial.smooth)))
        factor = self._coefficients.factor
        gain = factor @ (self._whitened(self._columns) @ factor).T / self.sigma
        return -(gain @ self.data.design) @ self.trial.given.jacobian

    @property
    def _misses(self) -> Array:
        """With every offset still at 0."""
        computed = self.data.observe(self.trial.energy) + self._columns @ self._coefficients.mean
        return self.data.value - computed

    def _whitened(self, rows: Array) -> Array:
        return (self.data.without_offsets(rows, self.sigma).T / self.sigma).T
