"""Moving a level by hand: how far a step goes, and where it must stop."""

from itertools import pairwise

from gbm_core import Experiment, Levels
from gbm_core.levels import State
from gbm_core.potentials import Potential

_STEP = 0.02  # of the distance to the nearest neighbour in n_r or l
_GROUND = (0, 0)


def step_of(levels: Levels, state: State) -> float:
    """A round energy that changes V(r) visibly, and leaves the levels in their order."""
    n_r, l = state
    beside = [s for s in ((n_r - 1, l), (n_r + 1, l), (n_r, l - 1), (n_r, l + 1)) if s in levels]
    if beside and state in levels:
        gaps = [abs(levels[other] - levels[state]) for other in beside]
    else:
        gaps = [high - low for low, high in pairwise(sorted(level.energy for level in levels))]
    return float(f"{_STEP * min(filter(None, gaps), default=1.0):.0e}")


def shifts_of(experiment: Experiment) -> dict[State, float]:
    return dict(experiment.shifts)


def moved(experiment: Experiment, state: State, shift: float) -> dict[State, float]:
    """The experiment's shifts with that of `state` replaced. The ground state stays the lowest."""
    given, shifts = experiment.given, shifts_of(experiment)

    def height(other: State) -> float:
        """How far another level lies above where `state` was given."""
        return given[other] + shifts.get(other, 0) - given[state]

    clearance = step_of(given, state)
    if state == _GROUND and state in given:
        others = (height(level.state) for level in given if level.state != _GROUND)
        shift = min(shift, min(others, default=shift + clearance) - clearance)
    elif state in given and _GROUND in given:
        shift = max(shift, height(_GROUND) + clearance)
    shifts[state] = float(f"{shift:.6g}") if abs(shift) > 1e-6 * clearance else 0.0
    return shifts


def stepped(experiment: Experiment, state: State, count: int) -> Experiment:
    shift = shifts_of(experiment).get(state, 0) + count * step_of(experiment.given, state)
    return experiment.change(shifts=moved(experiment, state, shift))


def with_potential(experiment: Experiment, potential: Potential) -> Experiment:
    """The levels change beneath their shifts, and the ground state still stays the lowest."""
    experiment = experiment.change(source=potential)
    for state, shift in sorted(shifts_of(experiment).items(), reverse=True):
        experiment = experiment.change(shifts=moved(experiment, state, shift))
    return experiment
