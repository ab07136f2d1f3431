"""The covariance of V(r) under the mixture of smooth priors, each with a rough addition."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array
from ..bayes.gaussian import Gaussian, limited, triangular_factor
from ..iterate.solution import Solution
from ..work import Work
from .deformations import deformations
from .roughness import rough_coefficients, rough_waves

#: A descent that stalls short of the levels has mostly met a step or a kink. The smooth curve has
#: absorbed part of that as ripples, so the rough part is this many times larger than it seems.
_STALLED = 8


class _Split(NamedTuple):
    """A problem with rough columns of unknown size, whose coefficients are `rotation` @ t.

    For t = 0 the `smooth` coefficients have this distribution, and each t moves their mean by
    −`absorbed`. What the measurements say beyond that is `visibility` × t = `seen` ± 1.
    """

    smooth: Gaussian
    absorbed: Array
    rotation: Array
    visibility: Array
    seen: Array


def posterior_factor(solution: Solution, work: Work) -> Array:
    """A matrix F whose F Fᵀ is the mean square distance of V from the solution's curve.

    Each component of the mixture gives columns for its smooth part, for the rough part that it
    would miss, and for how far its mean lies from the curve.
    """
    problem, trial = solution.problem(work), solution.trial
    waves, free = rough_waves(trial), deformations(solution.data, trial)
    stall = _STALLED if solution.looseness else 1
    (points, limits), columns = problem.limits, []
    for hypothesis, amplitude, terms, weight in solution.components:
        work.add()
        basis = np.hstack([problem.prior.basis(hypothesis.setting, amplitude, terms), free])
        rows = problem.whitened(hypothesis.error)
        split = _split(rows[:, :-1] @ basis, rows[:, :-1] @ waves, rows[:, -1])
        smooth, _ = limited(split.smooth, basis[points], limits)
        missed = waves @ split.rotation - basis @ split.absorbed
        rough_mean, rough_sigma = rough_coefficients(
            split.visibility, split.seen, len(solution.data)
        )
        mean = problem.prior.offset + basis @ smooth.mean + missed @ rough_mean
        parts = [basis @ smooth.factor, missed * rough_sigma * stall, mean - trial.smooth]
        columns.append(np.sqrt(weight) * np.column_stack(parts))
    return np.hstack(columns)


def _split(smooth: Array, rough: Array, values: Array) -> _Split:
    count, more = smooth.shape[1], rough.shape[1]
    system = np.vstack([np.column_stack([smooth, rough, values]), np.eye(count + more + 1)])
    system[-more - 1 :] = 0
    triangle = triangular_factor(system)
    head, tail = triangle[:count], triangle[count:-1, count:]
    solved, _ = lapack.dtrtrs(head[:, :count], head[:, count:])
    directions, visibility, rotation = np.linalg.svd(tail[:, :-1])
    return _Split(
        Gaussian(solved[:, -1], lapack.dtrtri(head[:, :count])[0]),
        solved[:, :-1] @ rotation.T,
        rotation.T,
        visibility,
        tail[:, -1] @ directions,
    )
