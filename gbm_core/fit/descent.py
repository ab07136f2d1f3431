"""Gauss–Newton from a start to the posterior mean, with the tolerance tightened step by step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from . import posterior
from .data import Data
from .evidence import Component, Hypothesis, Linearised, mixture, survey
from .guard import Guard
from .prior import Prior, Setting
from .start import Start
from .trial import Trial

MOST_STEPS = 40
_FIRST_SEEDS = [Hypothesis(Setting(3, 6, power, 0, 0, 0), 0) for power in (4, 5, 7)]


@dataclass(frozen=True)
class Solution:
    """Where a descent ended: the potential, the problem linearised there, and its mixture."""

    trial: Trial
    problem: Linearised
    components: list[Component]
    log_evidence: float
    misfit: float
    converged: bool

    @property
    def model_error(self) -> float:
        return posterior.model_error(self.components)


def descend(data: Data, start: Start, tick: Callable[[], None]) -> Solution:
    lattice = start.lattice(data)
    guard = Guard(0, 0, np.inf)
    trial = Trial.of(lattice, start.potential(lattice.r), guard, [*data.states, (0, 0)], tick)
    trial = trial.resolved(tick)
    prior, spacing = trial.prior(), start.spacing(data)
    slack = np.hypot(0.03 * spacing, 0.3 * (data.energy - trial.energy[:-1]))
    seeds, surveyed = _FIRST_SEEDS, np.inf
    for step in range(MOST_STEPS):
        moved = trial.resolved(tick)
        if moved is not trial or step in (3, 6):
            trial, prior = moved, moved.prior()
        tau = float(np.median(slack / spacing))
        problem = _linearise(data, trial, prior, np.hypot(data.sigma, slack), tick)
        wide = tau < surveyed / 300
        surveyed = tau if wide else surveyed
        survey(problem, seeds, 30, wide)
        seeds = problem.ranking()[:8]
        components = mixture(problem, 6)
        noise = np.hypot(data.sigma, posterior.model_error(components))
        goal = posterior.mean(problem, components)
        trial, fraction, surprise = _advance(trial, goal, trial.next_guard(), tick)
        if fraction == 1:
            if np.all(slack < noise) and _rms(surprise / np.hypot(noise, 1e-5 * spacing)) < 1:
                break
            if tau < 1e-4 and _rms(surprise / noise) < 0.3:
                break
            slack = np.clip(np.abs(surprise), slack / 30, slack / 2)
        elif fraction == 0:
            slack *= 5
    return _settle(data, trial, seeds, tick)


def _settle(
    data: Data, trial: Trial, seeds: list[Hypothesis], tick: Callable[[], None]
) -> Solution:
    trial = trial.resolved(tick)
    prior = trial.prior()
    for attempt in range(3):
        problem = _linearise(data, trial, prior, data.sigma, tick)
        survey(problem, seeds, 250, wide=attempt == 0)
        seeds = problem.ranking()[:30]
        log_evidence = float(np.logaddexp.reduce(list(problem.totals.values())))
        components = mixture(problem, 32)
        noise = np.hypot(data.sigma, posterior.model_error(components))
        converged = False
        for step in range(10):
            goal = posterior.mean(problem, components)
            trial, fraction, surprise = _advance(trial, goal, trial.guard, tick)
            problem = _linearise(data, trial, prior, data.sigma, tick, problem.limits)
            if fraction == 1 and _rms(surprise / noise) < 0.3:
                converged = True
                break
        if converged and (step == 0 or posterior.model_error(components) == 0):
            break
    misfit = _rms((data.energy - trial.energy[:-1]) / noise)
    return Solution(trial, problem, components, log_evidence, misfit, converged)


def _linearise(
    data: Data,
    trial: Trial,
    prior: Prior,
    sigma: Array,
    tick: Callable[[], None],
    limits: tuple[Array, Array] | None = None,
) -> Linearised:
    jacobian = trial.jacobian[:-1]
    target = data.energy - trial.energy[:-1] + jacobian @ trial.smooth
    return Linearised(
        prior,
        jacobian,
        target,
        sigma,
        limits or trial.limits(data.energy - 2 * data.sigma),
        0.8 if data.has_uncertainties else 0.5,
        tick,
    )


def _advance(
    trial: Trial, goal: Array, guard: Guard, tick: Callable[[], None]
) -> tuple[Trial, float, Array]:
    change = trial.jacobian @ (goal - trial.smooth)
    for fraction in (1, 0.5, 0.2, 0.05):
        guarded = guard.apply(trial.lattice.r, goal)
        smooth = goal if fraction == 1 else trial.potential + fraction * (guarded - trial.potential)
        moved = Trial.of(trial.lattice, smooth, guard, trial.states, tick)
        if np.sqrt(moved.weights * trial.weights).sum(axis=1).min() > 0.75:
            return moved, fraction, (moved.energy - trial.energy - fraction * change)[:-1]
    return trial, 0, change[:-1]


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
