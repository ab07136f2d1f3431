"""A few draws from the hypotheses that were scored, which stand for all of them."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .evidence import Hypothesis, Linearised

#: A hypothesis whose log odds lie further than this below the best is never drawn.
_NEGLIGIBLE = 10


class Component(NamedTuple):
    """One Gaussian of the posterior mixture; `terms` counts those of 1, 1/r and 1/r² in use."""

    hypothesis: Hypothesis
    amplitude: int
    terms: int
    weight: float


def mixture(problem: Linearised, size: int) -> list[Component]:
    """At most `size` components, by systematic resampling."""
    components = _resample(problem, size)
    while problem.penalise_unbinding(component.hypothesis for component in components):
        components = _resample(problem, size)
    return components


def mean_curve(problem: Linearised, components: list[Component]) -> Array:
    """The posterior mean of V on the lattice."""
    total = np.full(problem.measurements.shape[1] - 1, problem.prior.offset)
    for hypothesis, amplitude, terms, weight in components:
        basis, coefficients, _ = problem.condition(hypothesis, amplitude, terms)
        total += weight * (basis @ coefficients.mean)
    return total


def model_error(components: list[Component], quantile: float = 0.5) -> float:
    """A quantile of the mixture's model error, which is zero where the levels need none."""
    ordered = sorted(components, key=lambda component: component.hypothesis.error)
    index = int(np.searchsorted(np.cumsum([component.weight for component in ordered]), quantile))
    return ordered[index].hypothesis.error


def _resample(problem: Linearised, size: int) -> list[Component]:
    least = problem.log_odds[problem.best] - _NEGLIGIBLE
    ranking = [each for each in problem.ranking() if problem.log_odds[each] >= least]
    scores = np.array([problem.scores[each] for each in ranking])
    cumulative = np.cumsum(np.exp(scores - scores.max()))
    drawn = np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])
    chosen, counts = np.unique(drawn, return_counts=True)
    return [
        Component(ranking[index], int(amplitude), int(terms) + 1, count / size)
        for index, amplitude, terms, count in zip(
            *np.unravel_index(chosen, scores.shape), counts, strict=True
        )
    ]
