"""The mean and the spread of V(r) under a mixture of hypotheses."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from .evidence import MODEL_ERRORS, Linearised
from .gaussian import unexplained
from .search import Component


class Spread(NamedTuple):
    """A matrix F whose F Fᵀ is the mean square error of V, and the pointwise 95% band."""

    factor: Array
    half_width: Array


def mean(problem: Linearised, components: list[Component]) -> Array:
    """The posterior mean of V on the lattice."""
    total = np.zeros(problem.jacobian.shape[1])
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        total += component.weight * (basis @ coefficients.mean)
    return total


def spread(problem: Linearised, components: list[Component], centre: Array, bumps: Array) -> Spread:
    """How far V may lie from `centre`.

    There are three parts: the spread within each component, that between them, and what the fit
    would miss of each column of `bumps`, were it as high as the levels allow. The evidence always
    favours the smoothest curve that will do, and without the third part the band is too narrow.
    """
    columns, offsets, deviations = [], [], []
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        jacobian = problem.jacobian / problem.noise(component.hypothesis.error)[:, None]
        absorbed, visibility = unexplained(jacobian @ basis, jacobian @ bumps)
        missed = (bumps - basis @ absorbed) / np.hypot(visibility, 1) / np.sqrt(bumps.shape[1])
        within = np.hstack([basis @ coefficients.factor, missed])
        offsets.append(basis @ coefficients.mean - centre)
        deviations.append(np.linalg.norm(within, axis=1))
        columns.append(np.sqrt(component.weight) * np.column_stack([within, offsets[-1]]))
    weights = np.array([component.weight for component in components])
    return Spread(np.hstack(columns), _half_width(weights, np.abs(offsets), np.array(deviations)))


def _half_width(weights: Array, offsets: Array, deviations: Array) -> Array:
    """The h for which a mixture of normals has 95% within ±h, by bisection in ln h."""
    bounds = offsets + 2 * deviations
    low, high = bounds.min(axis=0) / 2, bounds.max(axis=0)
    for _ in range(16):
        middle = np.sqrt(low * high)
        inside = ndtr((middle - offsets) / deviations) - ndtr((-middle - offsets) / deviations)
        enough = weights @ inside >= 0.95
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def model_error(components: list[Component], quantile: float = 0.5) -> float:
    """A quantile of the mixture's model error, which is zero where the levels need none."""
    ordered = sorted(components, key=lambda component: component.hypothesis.error)
    index = int(np.searchsorted(np.cumsum([component.weight for component in ordered]), quantile))
    return float(MODEL_ERRORS[ordered[index].hypothesis.error])
