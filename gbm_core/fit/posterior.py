"""The mean and the spread of V(r) under a mixture of hypotheses."""

import numpy as np

from ..arrays import Array
from .evidence import MODEL_ERRORS, Linearised
from .gaussian import unexplained
from .search import Component


def mean(problem: Linearised, components: list[Component]) -> Array:
    """The posterior mean of V on the lattice."""
    total = np.zeros(problem.jacobian.shape[1])
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        total += component.weight * (basis @ coefficients.mean)
    return total


def spread(problem: Linearised, components: list[Component], centre: Array, bumps: Array) -> Array:
    """A matrix F whose F Fᵀ is the mean square of V − `centre`.

    It has three parts: the spread within each component, that between them, and what the fit
    would miss of each column of `bumps`, were it as high as the levels allow. The evidence always
    favours the smoothest curve that will do, and without the third part the band is too narrow.
    """
    columns = []
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        jacobian = problem.jacobian / problem.noise(component.hypothesis.error)[:, None]
        absorbed, visibility = unexplained(jacobian @ basis, jacobian @ bumps)
        missed = (bumps - basis @ absorbed) / np.hypot(visibility, 1) / np.sqrt(bumps.shape[1])
        within, between = basis @ coefficients.factor, basis @ coefficients.mean - centre
        columns.append(np.sqrt(component.weight) * np.column_stack([within, between, missed]))
    return np.hstack(columns)


def model_error(components: list[Component], quantile: float = 0.5) -> float:
    """A quantile of the mixture's model error, which is zero where the levels need none."""
    ordered = sorted(components, key=lambda component: component.hypothesis.error)
    index = int(np.searchsorted(np.cumsum([component.weight for component in ordered]), quantile))
    return float(MODEL_ERRORS[ordered[index].hypothesis.error])
