"""What the search hands to the band and the verdict."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Array
from ...measurements import Isotopologue, Measurement, Term
from ..bayes.evidence import Hypothesis, Linearised
from ..bayes.gaussian import Gaussian, measured
from ..bayes.linearise import linearise, noise_for
from ..bayes.masses import POWERS, correction_columns, correction_sizes
from ..bayes.mixture import Component, model_error
from ..bayes.noise import Noise
from ..bayes.prior import Prior
from ..data import Data
from ..forward.spectrum import Tick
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


class Misnumbered(NamedTuple):
    """Some `lines` are met once these steps are added to their v′, their v″, and both their J.

    They are those of one `band` (v′, v″) and one `branch` J′ − J″. None stands for all.
    """

    lines: tuple[Measurement, ...]
    band: tuple[int, int] | None
    branch: int | None
    upper_v: int
    lower_v: int
    j: int

    def mended(self, line: Measurement) -> Measurement:
        assert line.lower
        (upper_v, upper_j), (lower_v, lower_j) = line.upper, line.lower
        return line._replace(
            upper=(upper_v + self.upper_v, upper_j + self.j),
            lower=(lower_v + self.lower_v, lower_j + self.j),
        )


class Contradicted(NamedTuple):
    """The measurements are met without this statement. They ask for the value `instead`, in the
    user's units, where they give one."""

    statement: Literal["bond length", "threshold"]
    instead: float | None = None


@dataclass(frozen=True)
class Solution:
    """Where a descent ended: the potential, and the mixture of priors that it is the mean of.

    `data` says what was set aside. `converged` is false if no stage settled. `looseness` is above
    zero if the descent stalled short of the tolerance that the evidence asks for. Where short
    values were `taken_as_exact`, the trial meets them so, and all else keeps their rounding. Any
    one of the `slips` would explain the misfit. Where the measurements were too many to fit, the
    curve and its posterior are those of a `sample`.
    """

    data: Data
    trial: Trial
    prior: Prior
    components: list[Component]
    log_evidence: float
    looseness: float
    converged: bool = True
    taken_as_exact: bool = False
    slips: tuple[Misnumbered | Contradicted, ...] = ()
    sample: "Solution | None" = None

    @property
    def seeds(self) -> list[Hypothesis]:
        heaviest = sorted(self.components, key=lambda component: -component.weight)
        return [component.hypothesis for component in heaviest[:6]]

    @property
    def model_error(self) -> float:
        """What the evidence asks for, or after a stall, what the levels are still missed by."""
        found = model_error(self.components)
        if not self.looseness:
            return found
        excess = (self.residuals**2 - self.data.sigma**2)[~self.data.aside]
        return max(found, math.sqrt(max(excess.mean(), 0)))

    @property
    def failed(self) -> bool:
        """Whether the misfit is the search's own, and says nothing about the physics.

        One curve meets a molecule's levels to about mₑ/μ of their rotation. A descent that stalled
        further off, where the evidence asked for no such model error, has merely lost its way.
        """
        asked = max(model_error(self.components), float(np.median(self.data.sigma)))
        harmless = max(3 * asked, self.data.electron * np.mean(self.trial.given.centrifugal))
        return not self.converged or bool(self.data.electron and self.model_error > harmless)

    @property
    def least_model_error(self) -> float:
        """What nine tenths of the mixture ask for."""
        return self.model_error if self.looseness else model_error(self.components, 0.1)

    @cached_property
    def residuals(self) -> Array:
        """Given minus computed, with the likeliest offsets and corrections for the mass."""
        return self.data.without_offsets(self._misses_before_offsets, self._sigma)

    @cached_property
    def offsets(self) -> dict[Term | Isotopologue, Estimate]:
        """The energy of each far end, and the zero of each further isotopologue's levels."""
        data, sigma, corrections = self.data, self._sigma, self._noise.corrections
        if not data.offsets:
            return {}
        values = data.best_offsets(self._misses_before_offsets, sigma)
        moved = data.observe(self.trial.jacobian) + corrections @ self._coefficient_gradients
        corrected = data.best_offsets(corrections @ self._coefficients.factor, sigma)
        weights = abs(data.offset_design).T @ sigma**-2.0
        doubts = np.sqrt(1 / weights + np.vecdot(corrected, corrected))
        found = map(Estimate, values.tolist(), doubts.tolist(), -data.best_offsets(moved, sigma))
        return dict(zip(data.offsets, found, strict=True))

    @property
    def far_ends(self) -> dict[Term, Estimate]:
        return {key: each for key, each in self.offsets.items() if isinstance(key, Term)}

    @property
    def corrections(self) -> dict[Isotopologue, Correction]:
        """For each isotopologue after the first."""
        (mean, factor), gradients = self._coefficients, self._coefficient_gradients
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
        doubts = np.linalg.norm(columns @ factor, axis=1)
        return columns @ mean, doubts, columns @ self._coefficient_gradients

    def problem(self, tick: Tick) -> Linearised:
        if self.sample:
            return self.sample.problem(tick)
        return linearise(self.data, self.trial, self.prior, self._noise, tick)

    @cached_property
    def _noise(self) -> Noise:
        return noise_for(self.data, self.trial, self.looseness)

    @cached_property
    def _sigma(self) -> Array:
        return self._noise.size(model_error(self.components))

    def _whitened(self, rows: Array) -> Array:
        return (self.data.without_offsets(rows, self._sigma).T / self._sigma).T

    @cached_property
    def _coefficients(self) -> Gaussian:
        """Those of the corrections for the mass."""
        design = self._whitened(self._noise.corrections)
        if not design.size:
            return Gaussian(np.empty(0), np.empty((0, 0)))
        return measured(design, self._whitened(self.data.misfit(self.trial.energy)))

    @cached_property
    def _coefficient_gradients(self) -> Array:
        factor, design = self._coefficients.factor, self._whitened(self._noise.corrections)
        if not design.size:
            return np.empty((0, len(self.trial.smooth)))
        gain = factor @ (design @ factor).T / self._sigma
        return -(gain @ self.data.design) @ self.trial.given.jacobian

    @property
    def _misses_before_offsets(self) -> Array:
        computed = self.data.observe(self.trial.energy)
        return self.data.value - computed - self._noise.corrections @ self._coefficients.mean
