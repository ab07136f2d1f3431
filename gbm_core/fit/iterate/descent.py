"""Gauss–Newton from a start to the posterior mean, with the tolerance tightened stage by stage.

A stage gives the levels a slack of `looseness` × their spacing. It weighs the prior and the
outliers there, and follows the posterior mean until the levels move as the linearisation says.
Then it has settled, and the next stage has less slack. A stage that does not settle is thrown
away and tried again with more. The descent ends when a stage without slack has settled. If it
stalls before that, it returns the last settled stage, whose slack then stays in the band.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bayes.evidence import Hypothesis, Linearised
from ..bayes.linearise import linearise, noise_for, prior_for
from ..bayes.mixture import mean_curve, mixture, model_error
from ..bayes.prior import Prior
from ..bayes.survey import FIRST_SEEDS, challenge, survey
from ..data import Data
from ..forward.guard import Guard
from ..forward.trial import GROUND, Trial
from ..work import Work
from .outliers import set_aside, taken_back
from .solution import Solution

_MOST_STAGES = 24
_MOST_SETBACKS = 4
_MOST_STEPS = 7
#: With more slack than this, a stage says nothing about the levels.
_LOST = 3
#: A step has settled once the levels lie this share of their noise from where they were expected.
_SETTLED = 0.5
#: A state that keeps less than this overlap with itself has left the range of the linearisation.
_LIKENESS = 0.75
#: With more states × points than this, a step is first tried on two of the states.
_PROBED = 6000
#: The least and the greatest factor on the slack from one stage to the next.
_BOLDEST, _MILDEST = 0.005, 0.25
#: The whole table of priors is sampled anew once the slack has shrunk by this factor.
_RESURVEY = 1e-4


class _Effort(NamedTuple):
    """How many hypotheses a stage scores, and how many components it keeps."""

    hypotheses: int
    components: int

    def for_count(self, count: int) -> "_Effort":
        """Many measurements make each hypothesis slow to score, and leave few of them credible."""
        share = min(1, (25 / count) ** 0.7)
        return _Effort(
            max(12, round(share * self.hypotheses)), max(3, round(share * self.components))
        )


_QUICK, _THOROUGH = _Effort(24, 4), _Effort(130, 16)


class _Stage(NamedTuple):
    """A stage as it was `weighed`, and the `trial` to which its steps led.

    `surprise` is how far the first step's levels lay from where they were expected.
    """

    weighed: Solution
    seeds: list[Hypothesis]
    trial: Trial
    surprise: float
    settled: bool


def descend(
    data: Data,
    trial: Trial,
    looseness: float,
    work: Work,
    seeds: list[Hypothesis] | None = None,
) -> Solution:
    """`seeds` are the hypotheses of an earlier descent, if this one goes on from it."""
    descent = _Descent(
        data, trial, prior_for(data, trial), seeds or FIRST_SEEDS, looseness, work,
        surveyed_at=looseness if seeds else math.inf,
    )  # fmt: skip
    while descent.stages < _MOST_STAGES and not work.is_spent and descent.find_footing():
        stage = descent.run_stage()
        if stage.settled and descent.is_finished_by(stage):
            return replace(stage.weighed, trial=stage.trial)
        if stage.settled:
            descent.tighten(stage)
        elif descent.may_retry:
            descent.loosen(stage)
        else:
            break
    return descent.stalled()


@dataclass
class _Descent:
    """`settled_at` and `surveyed_at` are the looseness of the last stage that settled, and of the
    last that sampled the whole table of priors. Until then they are infinite."""

    data: Data
    trial: Trial
    prior: Prior
    seeds: list[Hypothesis]
    looseness: float
    work: Work
    surveyed_at: float
    settled_at: float = math.inf
    stages: int = 0
    setbacks: int = 0

    @property
    def has_settled(self) -> bool:
        return self.settled_at < math.inf

    @property
    def has_settled_without_slack(self) -> bool:
        return self.settled_at == 0

    @property
    def may_retry(self) -> bool:
        return self.setbacks < _MOST_SETBACKS and not self.has_settled_without_slack

    def find_footing(self) -> bool:
        """Fit the lattice and the prior to the trial. False if the start leads nowhere."""
        # A start that has failed to settle may hold a state that would outgrow any lattice.
        is_astray = self.stages > 0 and not self.has_settled
        trial = self.trial if is_astray else self.trial.resolved(self.work)
        if is_astray and self.looseness > _LOST:
            return False
        if not self.has_settled and not trial.holds(self.data.counted_ends):
            return False
        # The prior's scales come from the trial, and after two stages that has left its start.
        if trial is not self.trial or self.stages == 2:
            self.trial, self.prior = trial, prior_for(self.data, trial)
        return True

    def run_stage(self) -> _Stage:
        self.stages += 1
        if wide := self.looseness < _RESURVEY * self.surveyed_at:
            self.surveyed_at = self.looseness
        weighed, problem = self._weigh(_QUICK if self.looseness else _THOROUGH, wide)
        return _Stage(weighed, problem.ranking()[:6], *_follow(weighed, problem))

    def is_finished_by(self, stage: _Stage) -> bool:
        """A misfit may be one of the linearisation. Then the last stage is run once more."""
        if self.looseness:
            return False
        all_met = not model_error(stage.weighed.components) and not stage.weighed.data.aside.any()
        return all_met or stage.surprise < _SETTLED or self.has_settled_without_slack

    def tighten(self, stage: _Stage) -> None:
        """Go on from a settled stage. The less it surprised, the bolder."""
        self.data, self.trial, self.seeds = stage.weighed.data, stage.trial, stage.seeds
        self.settled_at = self.looseness
        self.looseness *= min(max(stage.surprise / 30, _BOLDEST), _MILDEST)
        if self.looseness <= _negligible_looseness(stage.weighed):
            self.looseness = 0.0

    def loosen(self, stage: _Stage) -> None:
        """Retreat half of the way to the last settled stage, or else triple the slack."""
        self.setbacks += 1
        if self.setbacks == 1:  # the prior may be at fault, so the next stage looks at all of them
            self.surveyed_at = math.inf
        negligible = _negligible_looseness(stage.weighed)
        if self.has_settled:
            self.looseness = math.sqrt(self.settled_at * max(self.looseness, negligible / 3))
        else:
            self.trial = _closer(self.data, self.trial, stage.trial)
            self.looseness = max(3 * self.looseness, negligible)

    def stalled(self) -> Solution:
        if self.has_settled:
            self.trial, self.looseness = self.trial.resolved(self.work), self.settled_at
        self.prior = prior_for(self.data, self.trial)
        weighed, _ = self._weigh(_THOROUGH if self.has_settled else _QUICK, wide=False)
        return replace(weighed, converged=self.has_settled, cut_short=self.work.is_spent)

    def _weigh(self, effort: _Effort, wide: bool) -> tuple[Solution, Linearised]:
        """Weigh the prior and the outliers at the trial, without moving."""
        trial, prior, looseness = self.trial, self.prior, self.looseness

        def pose(data: Data) -> Linearised:
            return linearise(data, trial, prior, noise_for(data, trial, looseness), self.work)

        budget, size = effort.for_count(len(self.data))
        problem = pose(self.data)
        survey(problem, self.seeds, budget, wide)
        data = self.data
        if effort == _THOROUGH:
            challenge(problem, budget // 2)
            data, problem = taken_back(data, problem, pose, trial)
        data, problem = set_aside(data, problem, pose, self.seeds[0], trial)
        components = mixture(problem, size)
        return Solution(data, trial, prior, components, problem.log_evidence, looseness), problem


def _negligible_looseness(weighed: Solution) -> float:
    """Below it, the slack is lost in the noise of nearly every level."""
    noise = np.hypot(weighed.data.sigma, model_error(weighed.components))
    return float(np.quantile(noise / weighed.data.at_first_end(weighed.trial.spacing), 0.2))


def _closer(data: Data, *trials: Trial) -> Trial:
    spacing = data.at_first_end(trials[0].spacing)
    return min(
        trials, key=lambda trial: np.abs(data.misfit(trial.energy) / spacing)[~data.aside].sum()
    )


def _follow(weighed: Solution, problem: Linearised) -> tuple[Trial, float, bool]:
    """Gauss–Newton steps under one mixture, for as long as the surprises shrink.

    Gives the last trial, the first step's surprise, and whether the steps have settled.
    """
    data, trial, error = weighed.data, weighed.trial, model_error(weighed.components)
    guard, watched = trial.next_guard(), data.counted_ends
    surprises: list[float] = []
    for _ in range(_MOST_STEPS):
        goal = mean_curve(problem, weighed.components)
        step = advance(trial, goal, guard, problem.work, watched)
        size = math.sqrt(np.mean(problem.noise.whiten(error, data.observe(step.surprise)) ** 2))
        two_steps_ago = surprises[-2] if len(surprises) > 1 else math.inf
        surprises.append(size if step.fraction == 1 else math.inf)
        if surprises[-1] < _SETTLED:
            return step.trial, surprises[0], True
        if not step.fraction or not size <= two_steps_ago or problem.work.is_spent:
            break
        trial = step.trial
        problem = linearise(data, trial, weighed.prior, problem.noise, problem.work, problem.limits)
    return trial, surprises[0], False


class Step(NamedTuple):
    """A new trial, the `fraction` of the way that it went, and how far each of its levels lies
    from where it was expected."""

    trial: Trial
    fraction: float
    surprise: Array


def advance(
    trial: Trial, goal: Array, guard: Guard, work: Work, watched: Array | slice = slice(None)
) -> Step:
    """The longest step towards `goal` in which the ground state and the `watched` ones stay like
    themselves."""
    change = trial.jacobian @ (goal - trial.smooth)
    guarded = guard.apply(trial.lattice.r, goal)
    rows = np.unique(np.arange(len(trial.given.states))[watched])
    probe = trial.only(rows[[trial.energy[rows].argmax()]])
    is_large = trial.amplitudes.size > _PROBED
    for fraction in (1, 0.4, 0.15, 0.05):
        smooth = goal if fraction == 1 else trial.potential + fraction * (guarded - trial.potential)
        # Many states are slow to find in a wild curve, which the lowest and highest often betray.
        if is_large and not _alike(probe, probe.moved(smooth, guard, work)).all():
            continue
        moved = trial.moved(smooth, guard, work)
        if _alike(trial, moved)[[*rows, GROUND]].all():
            return Step(moved, fraction, moved.energy - trial.energy - fraction * change)
    return Step(trial, 0, np.zeros(len(change)))


def _alike(before: Trial, after: Trial) -> Array:
    return np.vecdot(np.abs(before.amplitudes), np.abs(after.amplitudes)) > _LIKENESS
