"""Find the hypotheses that carry the weight, among far more than can be scored."""

import itertools
from collections.abc import Container

from .evidence import Hypothesis, Linearised
from .noise import MODEL_ERRORS
from .prior import Screening, Setting

#: Hypotheses whose log odds lie further than this below the best are not explored around.
_WORTH_VISITING = 10
#: More measurements than this are not met by luck.
_FEW = 80


def _grid(**choices: tuple[object, ...]) -> list[Setting]:
    rows = itertools.product(*choices.values())
    return [Setting(**dict(zip(choices, row, strict=True))) for row in rows]  # type: ignore[arg-type]


#: Where every search begins: a Coulomb-like, a logarithmic and an oscillator-like envelope.
FIRST_SEEDS = [Hypothesis(each, 0) for each in _grid(bend=(1,), smoothness=(6,), power=(-1, 0, 2))]
#: A sample of the whole table.
_COARSE = [
    *_grid(bend=(0.1, 1, 6), smoothness=(2, 5, 8), power=(-4, -1, 2), evenness=(1, 2)),
    *_grid(bend=(0.1, 2.5), smoothness=(3, 7), power=(-4, -1, 2), evenness=(1, 2), tail=(1,)),
    *_grid(bend=(1, 15), smoothness=(4, 7, 10), power=(-6, -2), screening=(Screening.BOTH,)),
    *_grid(bend=(1, 6), smoothness=(5, 9), power=(-6, -2), screening=(Screening.CORE,)),
]
_PLAIN = _grid(bend=(1,), smoothness=(9,), power=(-1, 1))


def survey(problem: Linearised, seeds: list[Hypothesis], budget: int, wide: bool = False) -> None:
    """Score the seeds and about `budget` more hypotheses, climbing from the best so far.

    A `wide` survey samples the whole table of settings to find distant rivals. A smooth curve
    with a model error is a local optimum, so it is set against curves that need far less.
    """
    problem.score(seeds)
    _scan_errors(problem, problem.best.setting)
    if wide:
        error = problem.best.error
        problem.score(Hypothesis(setting, error) for setting in _COARSE)
        if error:
            less = max(each for each in problem.errors if each < error / 20)
            problem.score(Hypothesis(setting, less) for setting in _COARSE[::3])
            _climb(problem, budget // 2, [less])
            _scan_errors(problem, next(h for h in problem.ranking() if h.error == less).setting)
    _climb(problem, budget, problem.errors)


def challenge(problem: Linearised, budget: int) -> None:
    """Set plain curves that miss the levels against a supple one that meets them.

    With few levels both are credible, and no path of rising evidence leads from one to the other.
    """
    if len(problem.measurements) > _FEW:
        return
    best = problem.best
    plain = [Hypothesis(setting, e) for setting in _PLAIN for e in problem.errors[:2:-2][1:6]]
    problem.score(plain := [h for h in plain if h.error > 3 * best.error])
    if rivals := [h for h in plain if h in problem.log_odds]:
        rival = max(rivals, key=problem.log_odds.__getitem__)
        if problem.log_odds[rival] > problem.log_odds[best] - _WORTH_VISITING:
            _climb(problem, budget, [e for e in problem.errors if 1 / 3 < e / rival.error < 3])


def _scan_errors(problem: Linearised, setting: Setting) -> None:
    """Raise the model error tenfold at a time for as long as that helps, then look in between."""
    best = next(each for each in problem.ranking() if each.setting == setting)
    problem.score([Hypothesis(setting, 0)])
    least = MODEL_ERRORS.index(problem.errors[1])
    for step in (3, -3, 1, -1):
        allowance = 1 if step == 3 else 0
        while (
            least
            <= (index := max(MODEL_ERRORS.index(best.error), least - 2) + step)
            < len(MODEL_ERRORS)
        ):
            problem.score([other := Hypothesis(setting, MODEL_ERRORS[index])])
            if problem.log_odds[other] < problem.log_odds[best] - allowance:
                break
            best = other


def _climb(problem: Linearised, budget: int, errors: Container[float]) -> None:
    """Score the neighbours of the best hypotheses with such `errors`, two at a time."""
    limit = len(problem.scores) + budget
    visited: set[Hypothesis] = set()
    while len(problem.scores) < limit:
        ranking = [h for h in problem.ranking() if h.error in errors]
        worth = problem.log_odds[ranking[0]] - _WORTH_VISITING
        frontier = [h for h in ranking if h not in visited and problem.log_odds[h] > worth][:2]
        if not frontier:
            break
        if problem.penalise_unbinding(frontier):
            continue
        visited.update(frontier)
        problem.score(near for h in frontier for near in problem.neighbours(h))
