"""Find the hypotheses that carry the weight, and draw a small mixture that stands for them."""

import itertools
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from .evidence import Hypothesis, Linearised
from .prior import Setting

#: Hypotheses whose log odds lie further than this below the best are not explored around.
_WORTH_VISITING = 10
_COARSE = [
    Setting(*indices)
    for indices in (
        *itertools.product((1, 3, 5), (2, 5, 8), (1, 4, 7), (0, 1), (0,), (0,)),
        *itertools.product((1, 4), (3, 7), (1, 4, 7), (0, 1), (1,), (0,)),
        *itertools.product((3, 6), (4, 7, 10), (0, 3), (0,), (0,), (1,)),
        *itertools.product((3, 5), (5, 9), (0, 3), (0,), (0,), (2,)),
    )
]
_PLAIN = [Setting(3, 9, power, 0, 0, 0) for power in (4, 6)]


class Component(NamedTuple):
    """One Gaussian of the posterior mixture; `terms` counts those of 1, 1/r and 1/r² in use."""

    hypothesis: Hypothesis
    amplitude: int
    terms: int
    weight: float


def survey(problem: Linearised, seeds: list[Hypothesis], budget: int, wide: bool = False) -> None:
    """Weigh the seeds and about `budget` more hypotheses, spreading out from the best so far.

    A `wide` survey samples the whole table of settings to find distant rivals. A smooth curve
    with a model error is a local optimum, so it is always challenged by curves that need none.
    """
    problem.weigh(seeds)
    best = problem.ranking()[0]
    _scan_errors(problem, best.setting)
    if wide:
        error = problem.ranking()[0].error
        problem.weigh(Hypothesis(setting, error) for setting in _COARSE)
        if error:
            problem.weigh(Hypothesis(setting, 0) for setting in _COARSE[::3])
            _climb(problem, budget // 2, range(1))
            _scan_errors(problem, next(h for h in problem.ranking() if not h.error).setting)
    _climb(problem, budget, problem.errors)


def challenge(problem: Linearised, budget: int) -> None:
    """Set plain curves that miss the levels against a supple one that meets them.

    With few levels both are credible, and no path of rising evidence leads from one to the other.
    """
    best = problem.ranking()[0]
    plain = [Hypothesis(setting, e) for setting in _PLAIN for e in problem.errors[:2:-2][1:6]]
    problem.weigh(plain := [h for h in plain if h.error > best.error + 1])
    if rivals := [h for h in plain if h in problem.totals]:
        rival = max(rivals, key=problem.totals.__getitem__)
        if problem.totals[rival] > problem.totals[best] - _WORTH_VISITING:
            _climb(problem, budget, range(rival.error - 1, rival.error + 2))


def _scan_errors(problem: Linearised, setting: Setting) -> None:
    """Raise the model error tenfold at a time for as long as that helps, then look in between."""
    best = max((h for h in problem.totals if h.setting == setting), key=problem.totals.__getitem__)
    problem.weigh([Hypothesis(setting, 0)])
    for step in (3, -3, 1, -1):
        while (error := max(best.error, problem.errors[1] - 2) + step) in problem.errors[1:]:
            problem.weigh([other := Hypothesis(setting, error)])
            if problem.totals[other] < problem.totals[best] - (1 if step == 3 else 0):
                break
            best = other


def _climb(problem: Linearised, budget: int, errors: Container[int]) -> None:
    limit = len(problem.scores) + budget
    visited: set[Hypothesis] = set()
    while len(problem.scores) < limit:
        ranking = [h for h in problem.ranking() if h.error in errors]
        worth = problem.totals[ranking[0]] - _WORTH_VISITING
        frontier = [h for h in ranking if h not in visited and problem.totals[h] > worth][:2]
        if not frontier:
            break
        if problem.vet(frontier):
            continue
        visited.update(frontier)
        problem.weigh(near for h in frontier for near in problem.neighbours(h))


def mixture(problem: Linearised, size: int) -> list[Component]:
    """At most `size` components that stand for all that were weighed (systematic resampling)."""
    components = _resample(problem, size)
    while problem.vet(component.hypothesis for component in components):
        components = _resample(problem, size)
    return components


def _resample(problem: Linearised, size: int) -> list[Component]:
    ranking = problem.ranking()
    ranking = [h for h in ranking if problem.totals[h] >= problem.totals[ranking[0]] - 10]
    scores = np.array([problem.scores[h] for h in ranking])
    cumulative = np.cumsum(np.exp(scores - scores.max()))
    drawn = np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])
    chosen, counts = np.unique(drawn, return_counts=True)
    return [
        Component(ranking[h], int(amplitude), int(terms) + 1, count / size)
        for h, amplitude, terms, count in zip(
            *np.unravel_index(chosen, scores.shape), counts, strict=True
        )
    ]
