"""Gauss–Newton from a start to the posterior mean, with the tolerance tightened step by step.

Each stage gives the levels a slack of `looseness` × their spacing, weighs the prior there, and
follows the posterior mean until the levels move as the linearisation says. A stage that does not
settle is thrown away and tried again with more slack, so the descent always holds a curve that is
sound at some tolerance. Where it can go no further, that tolerance stays in the band.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..band import posterior
from ..bayes.evidence import Hypothesis, Linearised
from ..bayes.linearise import MOST_CORRELATED, linearise, misfit, noise_for, prior_for
from ..bayes.noise import MODEL_ERRORS
from ..bayes.prior import Prior, Setting
from ..bayes.search import Component, challenge, mixture, survey
from ..data import Data
from ..forward.guard import Guard
from ..forward.spectrum import Tick
from ..forward.trial import Trial
from .outliers import reconsider

_MOST_STAGES = 24
_MOST_SETBACKS = 4
_MOST_CORRECTIONS = 7
#: With more slack than this, a stage says nothing about the levels.
_LOST = 3
#: A step has settled once the levels lie this share of their noise from where they were expected.
_SETTLED = 0.5
#: A state that keeps less than this overlap with itself has left the range of the linearisation.
_LIKENESS = 0.75
#: The least and the greatest factor on the slack from one stage to the next.
_BOLDEST, _MILDEST = 0.005, 0.25
#: The whole table of priors is sampled anew once the slack has shrunk by this factor.
_RESURVEY = 1e-4
#: The hypotheses weighed, and the components kept, on the way and in the last stage.
_ON_THE_WAY, _THOROUGH = (24, 4), (130, 16)
FIRST_SEEDS = [Hypothesis(Setting(3, 6, power, 0, 0, 0), 0) for power in (4, 5, 7)]


@dataclass(frozen=True)
class Solution:
    """Where a descent ended: the potential, and the mixture of priors that it is the mean of.

    `data` says what was set aside. `converged` is false if no stage settled. `looseness` is above
    zero if the descent stalled short of the tolerance that the evidence asks for.
    """

    data: Data
    trial: Trial
    prior: Prior
    components: list[Component]
    log_evidence: float
    looseness: float
    converged: bool

    @property
    def seeds(self) -> list[Hypothesis]:
        heaviest = sorted(self.components, key=lambda component: -component.weight)
        return [component.hypothesis for component in heaviest[:6]]

    @property
    def model_error(self) -> float:
        """What the evidence asks for, or after a stall, what the levels are still missed by."""
        found = float(MODEL_ERRORS[posterior.error_index(self.components)])
        if not self.looseness:
            return found
        counted = ~self.data.aside
        excess = misfit(self.data, self.trial)[counted] ** 2 - self.data.sigma[counted] ** 2
        return max(found, math.sqrt(max(excess.mean(), 0)))

    @property
    def least_model_error(self) -> float:
        """What nine tenths of the mixture ask for."""
        found = float(MODEL_ERRORS[posterior.error_index(self.components, 0.1)])
        return self.model_error if self.looseness else found

    def problem(self, tick: Tick) -> Linearised:
        noise = noise_for(self.data, self.trial, self.looseness)
        return linearise(self.data, self.trial, self.prior, noise, tick)


class _Step(NamedTuple):
    """A new trial, and how far the first move's levels lay from where they were expected."""

    trial: Trial
    surprise: float
    settled: bool


def descend(
    data: Data,
    trial: Trial,
    looseness: float,
    seeds: list[Hypothesis],
    tick: Tick,
    stalled: float = 0,
) -> Solution:
    """Tighten the slack until it is below the uncertainties, or the stages no longer settle.

    Where another descent has `stalled` at some looseness, this one gets one try to pass it.
    """
    prior, sound, setbacks = prior_for(data, trial), None, 0
    surveyed = math.inf if seeds is FIRST_SEEDS else looseness
    for stage in range(_MOST_STAGES):
        # A start that has yet to settle may hold a state that would outgrow any lattice.
        moved = trial if stage and sound is None else trial.resolved(tick)
        lost = (stage and looseness > _LOST) or not moved.holds(data.ends[~data.aside])
        if sound is None and lost:
            break
        if moved is not trial or stage == 2:
            trial, prior = moved, prior_for(data, moved)
        wide = looseness < _RESURVEY * surveyed
        surveyed = looseness if wide else surveyed
        effort = _ON_THE_WAY if looseness else _THOROUGH
        here, problem = weigh(data, trial, prior, looseness, seeds, effort, wide, tick)
        step = _follow(here, problem, trial.next_guard())
        if step.settled:
            data, trial, seeds = here.data, step.trial, problem.ranking()[:6]
            error = posterior.error_index(here.components)
            # A misfit may be one of the linearisation, unless the step was as expected.
            met = not error and not data.aside.any()
            if not looseness and (met or step.surprise < _SETTLED or sound == 0):
                return _at(here, trial)
            sound = looseness
            looseness = max(_tightened(here, step), _MILDEST * stalled * (sound > stalled))
            continue
        setbacks += 1
        surveyed = math.inf if setbacks == 1 else surveyed
        if setbacks > _MOST_SETBACKS or sound == 0 or (sound and looseness < stalled < sound):
            break
        if sound is None:
            trial, looseness = _closer(data, trial, step.trial), max(3 * looseness, _finest(here))
        else:  # retreat half of the way
            looseness = math.sqrt(sound * max(looseness, _finest(here) / 3))
    effort = _ON_THE_WAY
    if sound is not None:
        trial, looseness, effort = trial.resolved(tick), sound, _THOROUGH
    here, _ = weigh(data, trial, prior_for(data, trial), looseness, seeds, effort, False, tick)
    return replace(here, converged=sound is not None)


def weigh(
    data: Data,
    trial: Trial,
    prior: Prior,
    looseness: float,
    seeds: list[Hypothesis],
    effort: tuple[int, int],
    wide: bool,
    tick: Tick,
) -> tuple[Solution, Linearised]:
    """Weigh the prior and the outliers at a trial, without moving."""

    def pose(data: Data) -> Linearised:
        return linearise(data, trial, prior, noise_for(data, trial, looseness), tick)

    # Many levels make each hypothesis slow to weigh, and leave few of them credible.
    share = min(1, (25 / len(data)) ** 0.7)
    budget, size = max(12, round(share * effort[0])), max(3, round(share * effort[1]))
    problem = pose(data)
    survey(problem, seeds, budget, wide)
    if effort == _THOROUGH and len(data) <= MOST_CORRELATED:
        challenge(problem, budget // 2)
    data, problem = reconsider(data, problem, pose, seeds[0], trial)
    components = mixture(problem, size)
    evidence = float(np.logaddexp.reduce(list(problem.totals.values())))
    return Solution(data, trial, prior, components, evidence, looseness, True), problem


def _at(solution: Solution, trial: Trial) -> Solution:
    return replace(solution, trial=trial)


def _finest(here: Solution) -> float:
    """The looseness below which the slack is lost in the noise of nearly every level."""
    spacing = here.trial.spacing[here.data.ends[:, 0]]
    error = MODEL_ERRORS[posterior.error_index(here.components)]
    return float(np.quantile(np.hypot(here.data.sigma, error) / spacing, 0.2))


def _tightened(here: Solution, step: _Step) -> float:
    """The next looseness. The less the last stage surprised, the bolder."""
    looseness = here.looseness * min(max(step.surprise / 30, _BOLDEST), _MILDEST)
    return looseness if looseness > _finest(here) else 0.0


def _closer(data: Data, *trials: Trial) -> Trial:
    spacing = trials[0].spacing[data.ends[:, 0]]
    return min(trials, key=lambda trial: np.abs(misfit(data, trial) / spacing)[~data.aside].sum())


def _follow(here: Solution, problem: Linearised, guard: Guard) -> _Step:
    """Gauss–Newton steps under one mixture, for as long as the surprises shrink."""
    data, trial, error = here.data, here.trial, posterior.error_index(here.components)
    sizes, watched = [math.inf, math.inf], np.append(data.ends[~data.aside], -1)
    for _ in range(_MOST_CORRECTIONS):
        goal = posterior.mean(problem, here.components)
        moved, fraction, surprise = advance(trial, goal, guard, problem.tick, watched)
        size = math.sqrt(np.mean(problem.noise.whiten(error, data.observe(surprise)) ** 2))
        sizes.append(size if fraction == 1 else math.inf)
        if sizes[-1] < _SETTLED:
            return _Step(moved, sizes[2], settled=True)
        if fraction == 0 or not size <= sizes[-3]:
            break
        trial = moved
        problem = linearise(data, trial, here.prior, problem.noise, problem.tick, problem.limits)
    return _Step(trial, sizes[2], settled=False)


def advance(
    trial: Trial, goal: Array, guard: Guard, tick: Tick, watched: Array | slice = slice(None)
) -> tuple[Trial, float, Array]:
    """The longest step towards `goal` in which no `watched` state loses its likeness to itself.

    Gives the new trial, the fraction of the way, and how far each level lies from its expectation.
    """
    change = trial.jacobian @ (goal - trial.smooth)
    guarded = guard.apply(trial.lattice.r, goal)
    for fraction in (1, 0.4, 0.15, 0.05):
        smooth = goal if fraction == 1 else trial.potential + fraction * (guarded - trial.potential)
        moved = trial.moved(smooth, guard, tick)
        likeness = np.vecdot(np.abs(moved.amplitudes), np.abs(trial.amplitudes))
        if likeness[watched].min() > _LIKENESS:
            return moved, fraction, moved.energy - trial.energy - fraction * change
    return trial, 0, moved.energy - trial.energy
