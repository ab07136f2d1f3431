"""A few steps from a finished fit towards levels that have moved, while a hand moves them.

The curve is that of the fit plus a smooth change, which answers only how far each level has moved:

    minimise |(E − moved levels) / tolerance|² + |c|²   over   V = V_fit + changes @ c.

Nothing is weighed anew, so the curve bends continuously and returns when the levels do. Where no
smooth change meets the levels, it settles for a compromise.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..levels import Levels
from ..measurements import Term
from .band.band import Band
from .data import Data
from .forward.lattice import Lattice
from .forward.trial import Trial
from .iterate.descent import advance
from .iterate.solution import Solution
from .preparing import prepare
from .work import Work

#: More states than this take too long to follow.
MOST_FOLLOWED = 400
_MOST_STEPS = 6
#: Bumps across the reach, each as high as the spacing of the levels that live there.
_BUMPS = 8
#: A level's tolerance, as a share of its spacing. A smaller one lets the curve ripple.
_TOLERANCE = 0.08
#: A parameter mostly lifts, deepens or stretches a well, so these cost this much less than a bump.
_EASE = 10
#: The steps end once the next would move no level by this share of its spacing.
_UNSEEN = 5e-4


@dataclass(frozen=True)
class Anchor:
    """A finished fit, with the changes that its curve may undergo."""

    solution: Solution
    band: Band

    @cached_property
    def changes(self) -> Array:
        """Columns on the fit's lattice. The bumps lie evenly in the states' joint probability."""
        trial = self.solution.trial
        place = np.cumsum(trial.weights.mean(axis=0))
        bumps = np.exp(-(((_BUMPS - 1) * place[:, None] - np.arange(_BUMPS)) ** 2) / 2)
        shares = trial.weights @ bumps
        bumps *= np.exp(np.log(trial.spacing) @ shares / shares.sum(axis=0))
        lift = np.full(len(place), trial.spacing.max())
        depth = trial.smooth - trial.energy.max()
        stretch = np.gradient(trial.smooth, trial.lattice.y)
        return np.column_stack([bumps, _EASE * np.column_stack([lift, depth, stretch])])

    @cached_property
    def misfits(self) -> dict[tuple[Term, ...], float]:
        data = self.solution.data
        return dict(zip(_keys(data), data.misfit(self.solution.trial.energy).tolist(), strict=True))

    def on(self, lattice: Lattice) -> tuple[Array, Array]:
        """The fit's curve and its changes on any lattice."""
        own, smooth = self.solution.trial.lattice, self.solution.trial.smooth
        if lattice is own:
            return smooth, self.changes
        changes = [own.interpolate_potential(column, lattice.r) for column in self.changes.T]
        return own.interpolate_potential(smooth, lattice.r), np.column_stack(changes)


def step_towards(anchor: Anchor, trial: Trial, levels: Levels) -> Solution | None:
    """Go on from `trial`. None if the states cannot follow."""
    before, work = anchor.solution.data, Work()
    data = replace(prepare(levels, like=before), robust=False)
    if data.isotopologues != before.isotopologues:
        return None
    if trial.given.states != data.states or any(trial.given.mass != data.mass):
        trial = trial.with_states(data.states, data.mass, work)
    forgiven = np.array([anchor.misfits.get(key, 0) for key in _keys(data)])
    for step in range(_MOST_STEPS + 1):
        trial = trial.resolved(work)
        goal = _goal(anchor, data, trial, data.misfit(trial.energy) - forgiven)
        left = np.max(abs(trial.jacobian @ (goal - trial.smooth)) / trial.spacing)
        if step == _MOST_STEPS or (step and left < _UNSEEN):
            break
        trial, fraction, _ = advance(trial, goal, trial.next_guard(), work)
        if not fraction:
            return None
    if not left < _TOLERANCE:
        return None
    return replace(anchor.solution, data=data, trial=trial)


def _goal(anchor: Anchor, data: Data, trial: Trial, misses: Array) -> Array:
    """One Gauss–Newton step."""
    base, changes = anchor.on(trial.lattice)
    spacing = data.at_first_end(trial.spacing)
    rows = data.without_offsets(data.observe(trial.jacobian), spacing)
    misses = data.without_offsets(misses, spacing)
    if data.origin:
        state = data.terms.index(data.origin)
        rows = np.vstack([rows, trial.jacobian[state]])
        misses = np.append(misses, data.energy[state] - trial.energy[state])
        spacing = np.append(spacing, spacing.min() / 100)
    rows, misses = rows / (_TOLERANCE * spacing[:, None]), misses / (_TOLERANCE * spacing)
    response, target = rows @ changes, misses + rows @ (trial.smooth - base)
    normal = response.T @ response + np.eye(changes.shape[1])
    return base + changes @ np.linalg.solve(normal, response.T @ target)


def _keys(data: Data) -> list[tuple[Term, ...]]:
    return [each.terms for each in data.measurements]
