"""The mean and the spread of V(r) under a mixture of hypotheses."""

import numpy as np

from ..arrays import Array
from .evidence import MODEL_ERRORS, Linearised
from .search import Component


def mean(problem: Linearised, components: list[Component]) -> Array:
    """The posterior mean of V on the lattice."""
    total = np.zeros(problem.jacobian.shape[1])
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        total += component.weight * (basis @ coefficients.mean)
    return total


def spread(problem: Linearised, components: list[Component]) -> Array:
    """A matrix F whose F Fᵀ is the covariance of V, within and between the components."""
    centre = mean(problem, components)
    columns = []
    for component in components:
        basis, coefficients, _ = problem.condition(*component[:3])
        within, between = basis @ coefficients.factor, basis @ coefficients.mean - centre
        columns.append(np.sqrt(component.weight) * np.column_stack([within, between]))
    return np.hstack(columns)


def model_error(components: list[Component]) -> float:
    """The median model error of the mixture, which is zero where the levels need none."""
    ordered = sorted(components, key=lambda component: component.hypothesis.error)
    middle = int(np.searchsorted(np.cumsum([component.weight for component in ordered]), 0.5))
    return float(MODEL_ERRORS[ordered[middle].hypothesis.error])
