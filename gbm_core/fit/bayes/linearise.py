"""The levels near a trial potential, as a linear problem: δE = ∫χ² δV dr."""

import numpy as np

from ...arrays import Array
from ..data import PRECISION, Data
from ..forward.minimum import find_minimum
from ..forward.spectrum import Tick
from ..forward.trial import Trial
from .evidence import Linearised
from .noise import Noise
from .prior import Prior

#: Beyond this many measurements, a covariance matrix of them is too slow to work with.
MOST_CORRELATED = 250
#: The share of its slack that a level has for itself, however alike another state is.
_OWN_SLACK = 1e-4


def prior_for(data: Data, trial: Trial) -> Prior:
    return Prior(trial.lattice, *trial.ground_state(), trial.reach(1e-6), data.threshold)


def misfit(data: Data, trial: Trial) -> Array:
    """Given minus computed."""
    return data.value - data.observe(trial.energy)


def noise_for(data: Data, trial: Trial, looseness: float) -> Noise:
    """The slack is `looseness` × the spacing of the levels, and states that overlap share it.

    A molecule's rotational steps are far smaller than any slack, yet they alone fix its bond.
    Shared slack keeps them in view from the first stage on.
    """
    sigma = np.where(data.aside, np.hypot(1, misfit(data, trial)), data.sigma)
    if not looseness:
        return Noise(sigma)
    slack = looseness * trial.spacing
    own = np.linalg.norm(slack[data.ends], axis=1)
    if len(data) > MOST_CORRELATED:
        return Noise(np.hypot(sigma, own))
    overlap = np.abs(trial.amplitudes) @ np.abs(trial.amplitudes).T
    shared = data.observe(data.observe(np.outer(slack, slack) * overlap**16).T)
    return Noise(sigma, shared + np.diag((_OWN_SLACK * own) ** 2))


def linearise(
    data: Data,
    trial: Trial,
    prior: Prior,
    noise: Noise,
    tick: Tick,
    limits: tuple[Array, Array] | None = None,
) -> Linearised:
    """The problem for V − `prior.offset`."""
    jacobian, here = data.observe(trial.jacobian), trial.smooth - prior.offset
    rows, misses = _anchors(data, trial, noise)
    if limits is None:
        # A level that is set aside, or that only lines estimate, says nothing on the binding.
        known = trial.energy[:-1] if data.of_lines else np.where(data.aside, 0, data.value)
        points, least = trial.limits(known - 2 * data.state_sigma)
        limits = points, least - prior.offset
    return Linearised(
        prior,
        np.column_stack([jacobian, misfit(data, trial) + jacobian @ here]),
        np.column_stack([rows, misses + rows @ here]),
        noise,
        limits,
        tick,
    )


def _anchors(data: Data, trial: Trial, noise: Noise) -> tuple[Array, Array]:
    """What is known besides the measurements: rows of ∂/∂V and misses, over their uncertainties."""
    rows, misses = [np.zeros(len(trial.smooth))], [0.0]
    if data.of_lines:  # they leave the zero open, so E(0,0) is taken for it
        sigma = max(float(noise.size(0).min()) / 10, PRECISION)
        rows.append(trial.jacobian[-1] / sigma)
        misses.append((-data.zero / data.energy_unit - trial.energy[-1]) / sigma)
    if data.bond_length and (
        minimum := find_minimum(trial.lattice, trial.potential, trial.weights[-1])
    ):
        sigma = max(data.bond_length.uncertainty, 1e-7 * minimum.radius)
        rows.append(minimum.radius_gradient / sigma)
        misses.append((data.bond_length.value - minimum.radius) / sigma)
    return np.array(rows), np.array(misses)
