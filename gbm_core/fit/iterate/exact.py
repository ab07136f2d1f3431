"""Short values, such as 1.5 and 2.5, that are exact and not rounded."""

from dataclasses import replace

import numpy as np

from ..bayes.linearise import linearise, noise_for
from ..bayes.survey import FIRST_SEEDS, survey
from ..data import Data
from ..forward.spectrum import Tick
from .descent import descend
from .solution import Solution

#: Rounding finer than this share of the span leaves nothing to gain.
_FINE = 1e-5
#: The log evidence must rise by this much at a first look, and by twice as much in the end.
_GAIN = 5


def sharpened(solution: Solution, tick: Tick) -> Solution:
    """With a curve that meets the values exactly, if they prove to be exact.

    By chance, rounded levels raise the evidence by a factor F once in F times at most.
    """
    data, trial, seeds = solution.data, solution.trial, solution.seeds
    if not solution.converged or data.rounding.max() < _FINE:
        return solution

    def best(data: Data) -> tuple[float, float]:
        """The highest log evidence, and the model error that goes with it."""
        problem = linearise(data, trial, solution.prior, noise_for(data, trial, 0), tick)
        survey(problem, seeds, 0)
        return problem.log_odds[problem.best], problem.best.error

    evidence, error = best(replace(data, rounding=data.rounding / 30))
    if evidence < best(data)[0] + _GAIN or error > np.median(data.sigma) / 3:
        return solution
    looseness = float(np.max(data.rounding / trial.spacing[data.ends[:, 0]])) / 10
    sharp = replace(data, rounding=0 * data.rounding, robust=False)
    exact = descend(sharp, trial, min(looseness, 0.01), tick, FIRST_SEEDS + seeds)
    if not exact.converged or exact.log_evidence < solution.log_evidence + 2 * _GAIN:
        return solution
    return replace(solution, trial=exact.trial, prior=exact.prior, taken_as_exact=True)
