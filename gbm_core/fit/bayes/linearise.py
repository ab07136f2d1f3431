"""The levels near a trial potential, as a linear problem: δE = ∫χ² δV dr."""

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.trial import Trial
from ..work import Work
from .anchors import anchors
from .evidence import Linearised
from .masses import correction_columns
from .noise import Noise
from .prior import Prior

#: Beyond this many measurements, a covariance matrix of them is too slow to work with.
_MOST_CORRELATED = 250
#: The share of its slack that a level has for itself, however alike another state is.
_OWN_SLACK = 1e-4


def prior_for(data: Data, trial: Trial) -> Prior:
    ground = trial.ground
    return Prior(trial.lattice, ground.radius, ground.width, trial.reach(1e-6), data.threshold)


def noise_for(data: Data, trial: Trial, looseness: float) -> Noise:
    """The slack is `looseness` × the spacing of the levels, and states that overlap share it.

    A molecule's rotational steps are far smaller than any slack, yet they alone fix its bond.
    Shared slack keeps them in view from the first stage on.
    """
    sigma = np.where(data.aside, np.hypot(1, data.misfit(trial.energy)), data.sigma)
    rest = data.error_factor, data.offset_design, data.observe(correction_columns(data, trial))
    if not looseness:
        return Noise(sigma, *rest)
    slack = looseness * trial.spacing
    own = np.linalg.norm(slack[data.ends] * data.signs, axis=1)
    if len(data) > _MOST_CORRELATED:
        return Noise(np.hypot(sigma, own), *rest)
    overlap = np.abs(trial.amplitudes) @ np.abs(trial.amplitudes).T
    covariance = data.observe(data.observe(np.outer(slack, slack) * overlap**16).T)
    return Noise(sigma, *rest, covariance + np.diag((_OWN_SLACK * own) ** 2))


def linearise(
    data: Data,
    trial: Trial,
    prior: Prior,
    noise: Noise,
    work: Work,
    limits: tuple[Array, Array] | None = None,
) -> Linearised:
    """The problem for V − `prior.offset`."""
    jacobian, here = data.observe(trial.jacobian), trial.smooth - prior.offset
    rows, misses = anchors(data, trial, float(noise.size(0).min()))
    if limits is None:
        # A level that is set aside, or that only lines estimate, says nothing on the binding.
        known, levels = trial.given.energy.copy(), data.is_absolute
        known[data.ends[levels, 0]] = np.where(data.aside, 0, data.at_first_end(data.energy))[
            levels
        ]
        points, least = trial.limits(known - 2 * data.state_sigma)
        limits = points, least - prior.offset
    return Linearised(
        prior,
        np.column_stack([jacobian, data.misfit(trial.energy) + jacobian @ here]),
        np.column_stack([rows, misses + rows @ here]),
        noise,
        limits,
        work,
    )
