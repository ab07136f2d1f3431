"""Values that the curve should meet far more closely than their uncertainties ask.

Short ones, such as 1.5 and 2.5, may be exact and not rounded. And levels that were made from a
molecule's constants share their errors, so that a curve which strayed among them would give other
constants back. Only the curve follows such values. The band and the verdict keep their doubts.
"""

from dataclasses import replace

import numpy as np

from ..bayes.linearise import linearise, noise_for
from ..bayes.survey import FIRST_SEEDS, survey
from ..data import Data
from ..work import Work
from .descent import descend
from .solution import Solution

#: Rounding finer than this share of the span leaves nothing to gain.
_FINE = 1e-5
#: The log evidence must rise by this much at a first look, and by twice as much in the end.
_GAIN = 5
#: Levels that lie on a series to this share of their σ were made from it, and are followed as far.
_MADE = 1e-3


def sharpened(solution: Solution, work: Work) -> Solution:
    data = solution.data
    if not solution.converged:
        return solution
    if data.rotor and _is_made_from_constants(data):
        # The constants may lack the centrifugal distortion, which no curve does.
        x, (omega, b, *_) = data.at_first_end(data.l * (data.l + 1)), data.rotor
        closest = np.hypot(_MADE * data.stated, 4 * b**3 / omega**2 * x**2)
        sharp = replace(data, stated=np.minimum(data.stated, closest))
        if (exact := _descended(solution, sharp, work)).converged and not exact.model_error:
            return replace(solution, trial=exact.trial, prior=exact.prior)
    elif data.rounding.max() > _FINE and _looks_exact(solution, work):
        exact = _descended(solution, replace(data, rounding=0 * data.rounding), work)
        if exact.converged and exact.log_evidence > solution.log_evidence + 2 * _GAIN:
            return replace(solution, trial=exact.trial, prior=exact.prior, taken_as_exact=True)
    return solution


def _is_made_from_constants(data: Data) -> bool:
    """Whether a cubic in v goes right through a molecule's few levels of J = 0."""
    rows = data.is_absolute & data.at_first_end((data.l == 0) & (data.mass == 1))
    v, energy = data.at_first_end(data.n_r)[rows], data.value[rows]
    if not (data.electron and 3 < len(v) < 8):
        return False
    series = np.polynomial.Polynomial.fit(v, energy, min(3, len(v) - 2))
    return bool(np.all(np.abs(series(v) - energy) < _MADE * data.stated[rows]))


def _looks_exact(solution: Solution, work: Work) -> bool:
    """By chance, rounded levels raise the evidence by a factor F once in F times at most."""
    data, trial = solution.data, solution.trial

    def best(data: Data) -> tuple[float, float]:
        """The highest log evidence, and the model error that goes with it."""
        problem = linearise(data, trial, solution.prior, noise_for(data, trial, 0), work)
        survey(problem, solution.seeds, 0)
        return problem.log_odds[problem.best], problem.best.error

    evidence, error = best(replace(data, rounding=data.rounding / 30))
    return bool(evidence > best(data)[0] + _GAIN and error < np.median(data.sigma) / 3)


def _descended(solution: Solution, sharp: Data, work: Work) -> Solution:
    data, trial = solution.data, solution.trial
    looseness = float(np.max((data.sigma - sharp.sigma) / data.at_first_end(trial.spacing))) / 10
    seeds = FIRST_SEEDS + solution.seeds
    return descend(replace(sharp, robust=False), trial, min(looseness, 0.01), work, seeds)
