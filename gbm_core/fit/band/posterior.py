"""The mean and the spread of V(r) under a mixture of hypotheses."""

import numpy as np

from ...arrays import Array
from ..bayes.evidence import Linearised
from ..bayes.gaussian import extended, limited
from ..bayes.mixture import Component
from ..forward.trial import Trial
from . import roughness

#: A stiff well has little roughness, and one mode rules its error. So that the band does not miss
#: the whole of one such curve in twenty, it is this much wider.
_MARGIN = 0.3


def spread(problem: Linearised, components: list[Component], trial: Trial) -> Array:
    """A matrix F whose F Fᵀ is the mean square distance of V from the trial's curve.

    It has three parts: the spread within each component, that between them, and the `roughness`
    that each would miss.
    """
    features, reshapings = roughness.features(trial), roughness.reshapings(trial)
    margin = 1 + _MARGIN * (1 - roughness.breadth(trial))
    (points, limits), columns = problem.limits, []
    for hypothesis, amplitude, terms, weight in components:
        problem.tick()
        basis = np.column_stack(
            [problem.prior.basis(hypothesis.setting, amplitude, terms), reshapings]
        )
        rows = problem.whitened(hypothesis.error)
        found = extended(rows[:, :-1] @ basis, rows[:, :-1] @ features, rows[:, -1])
        smooth, _ = limited(found.first, basis[points], limits)
        missed = features @ found.rotation - basis @ found.absorbed
        rough, variance = roughness.weigh_shares(
            found.visibility, found.seen, len(problem.measurements)
        )
        offset = problem.prior.offset + basis @ smooth.mean + missed @ rough - trial.smooth
        parts = [margin * basis @ smooth.factor, missed * np.sqrt(variance), offset]
        columns.append(np.sqrt(weight) * np.column_stack(parts))
    return np.hstack(columns)
