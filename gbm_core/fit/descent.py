"""Gauss–Newton from a start to the posterior mean, with the tolerance tightened step by step.

Each stage adds a `slack` to the uncertainty of every level, weighs the prior there, and follows
the posterior mean until the levels move as the linearisation says. A stage that does not settle
is thrown away and tried again with more slack, so the descent always holds a curve that is sound
at some tolerance. Where it can go no further, that tolerance stays in the band.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from . import posterior
from .data import Data
from .evidence import Hypothesis, Linearised
from .guard import Guard
from .prior import Prior, Setting
from .search import Component, mixture, survey
from .start import Start
from .trial import Trial

_MOST_STAGES = 30
_MOST_SETBACKS = 5
_MOST_CORRECTIONS = 8
_FIRST_SEEDS = [Hypothesis(Setting(3, 6, power, 0, 0, 0), 0) for power in (4, 5, 7)]


@dataclass(frozen=True)
class Solution:
    """Where a descent ended: the potential, the problem linearised there, and its mixture.

    `noise` is each level's whole uncertainty. `least_model_error` is the smallest that the levels
    leave credible. `converged` is false if no stage settled, and `stalled` true if the descent
    stopped short of the tolerance that the evidence asks for.
    """

    trial: Trial
    problem: Linearised
    components: list[Component]
    noise: Array
    model_error: float
    least_model_error: float
    log_evidence: float
    converged: bool
    stalled: bool = False


class _Step(NamedTuple):
    """A new trial, and how far its levels lie from where the linearisation put them."""

    trial: Trial
    surprise: Array
    settled: bool


def descend(data: Data, start: Start, tick: Callable[[], None]) -> Solution:
    """Tighten the slack until it is below the uncertainties, or the stages no longer settle."""
    trial = _first_trial(data, start, tick)
    prior, spacing = trial.prior(), start.spacing
    slack = np.hypot(start.looseness * spacing, 0.3 * _misfit(data, trial))
    reached: Array | None = None
    seeds, surveyed, setbacks, error = _FIRST_SEEDS, np.inf, 0, 0.0
    for stage in range(_MOST_STAGES):
        moved = trial.resolved(tick)
        if moved is not trial or stage in (2, 5):
            trial, prior = moved, moved.prior()
        problem = _linearise(data, trial, prior, np.hypot(data.sigma, slack), tick)
        looseness = float(np.median(slack / spacing))
        wide = looseness < surveyed / 300 or error > 0
        surveyed = looseness if wide else surveyed
        survey(problem, seeds, 30, wide)
        components = mixture(problem, 6)
        step = _follow(data, trial, problem, components, trial.next_guard())
        if step.settled:
            trial, seeds = step.trial, problem.ranking()[:8]
            before, error = error, posterior.model_error(components)
            reached = np.hypot(slack, error)
            # A model error may be an error of the linearisation, so it must be found twice.
            confirmed = error == 0 or before / 2.5 < error < before * 2.5
            if confirmed and np.all(slack < np.hypot(data.sigma, error)):
                solution = _finish(data, trial, seeds, 0 * slack, tick)
                if not solution.converged:
                    break
                if solution.model_error >= error / 5:
                    return solution
                # The thorough search found a closer curve: go on from there.
                trial, error = solution.trial, solution.model_error
                seeds = [component.hypothesis for component in solution.components]
            slack = np.clip(np.abs(step.surprise), slack / 30, slack / 3)
            continue
        setbacks += 1
        if setbacks > _MOST_SETBACKS:
            break
        if reached is None:
            trial = min(trial, step.trial, key=lambda t: _rms(_misfit(data, t) / slack))
            slack = np.clip(np.abs(step.surprise), 1.5 * slack, 10 * slack)
        else:
            slack = np.clip(
                3 * np.abs(step.surprise), slack**0.7 * reached**0.3, slack**0.3 * reached**0.7
            )
    # Stalled: the last tolerance that held, or the remaining misfit, counts as model error.
    excess = np.sqrt(max(np.mean(_misfit(data, trial) ** 2 - data.sigma**2), 0))
    floor = np.maximum(slack if reached is None else reached, excess)
    solution = _finish(data, trial, seeds, floor, tick)
    return replace(solution, converged=reached is not None, stalled=True)


def _first_trial(data: Data, start: Start, tick: Callable[[], None]) -> Trial:
    lattice, states = start.lattice, [*data.states, (0, 0)]
    for _ in range(2):
        trial = Trial.of(lattice, start.potential(lattice.r), Guard(0, 0, np.inf), states, tick)
        lattice = trial.fitting_lattice()
    return trial


def _finish(
    data: Data, trial: Trial, seeds: list[Hypothesis], slack: Array, tick: Callable[[], None]
) -> Solution:
    """Weigh the prior thoroughly at the last sound trial, and move to that mixture's mean."""
    trial = trial.resolved(tick)
    prior, sigma = trial.prior(), np.hypot(data.sigma, slack)
    problem = _linearise(data, trial, prior, sigma, tick)
    survey(problem, seeds, 250, wide=True)
    components = mixture(problem, 32)
    step = _follow(data, trial, problem, components, trial.guard)
    trial = step.trial if step.settled else trial
    error = posterior.model_error(components)
    return Solution(
        trial,
        _linearise(data, trial, prior, sigma, tick, problem.limits),
        components,
        np.hypot(sigma, error),
        float(np.hypot(error, slack.min())),
        float(np.hypot(posterior.model_error(components, 0.02), slack.min())),
        float(np.logaddexp.reduce(list(problem.totals.values()))),
        step.settled,
    )


def _follow(
    data: Data, trial: Trial, problem: Linearised, components: list[Component], guard: Guard
) -> _Step:
    """Gauss–Newton steps under one mixture, for as long as the surprises shrink."""
    noise, sizes = np.hypot(problem.sigma, posterior.model_error(components)), [np.inf, np.inf]
    for _ in range(_MOST_CORRECTIONS):
        goal = posterior.mean(problem, components)
        moved, fraction, surprise = _advance(trial, goal, guard, problem.tick)
        size = _rms(surprise / noise)
        if fraction == 1 and size < 0.5:
            return _Step(moved, surprise, settled=True)
        if fraction == 0 or size > sizes[-2]:
            break
        trial = moved
        sizes.append(size if fraction == 1 else np.inf)
        problem = _linearise(
            data, trial, problem.prior, problem.sigma, problem.tick, problem.limits
        )
    return _Step(trial, surprise, settled=False)


def _linearise(
    data: Data,
    trial: Trial,
    prior: Prior,
    sigma: Array,
    tick: Callable[[], None],
    limits: tuple[Array, Array] | None = None,
) -> Linearised:
    jacobian = trial.jacobian[:-1]
    target = _misfit(data, trial) + jacobian @ trial.smooth
    return Linearised(
        prior,
        jacobian,
        target,
        sigma,
        limits or trial.limits(data.energy - 2 * data.sigma),
        tick,
    )


def _advance(
    trial: Trial, goal: Array, guard: Guard, tick: Callable[[], None]
) -> tuple[Trial, float, Array]:
    """The longest step towards `goal` in which no state loses its likeness to what it was."""
    change = trial.jacobian @ (goal - trial.smooth)
    guarded = guard.apply(trial.lattice.r, goal)
    for fraction in (1, 0.5, 0.2, 0.05):
        smooth = goal if fraction == 1 else trial.potential + fraction * (guarded - trial.potential)
        moved = Trial.of(trial.lattice, smooth, guard, trial.states, tick)
        if np.sqrt(moved.weights * trial.weights).sum(axis=1).min() > 0.75:
            return moved, fraction, (moved.energy - trial.energy - fraction * change)[:-1]
    return trial, 0, (moved.energy - trial.energy)[:-1]


def _misfit(data: Data, trial: Trial) -> Array:
    return data.energy - trial.energy[:-1]


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
