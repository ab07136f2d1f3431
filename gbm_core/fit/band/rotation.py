"""What only rotation tells of a stiff well: its place and its skew.

Vibrations fix the distance between the two turning points at each height. Both can move together,

    δr = slide + skew × (V − V_min),

and change no level of l = 0. Such a move may span many widths of the ground state, which no
linearised prior follows. So its doubt is taken from the rotational energies themselves.
"""

import numpy as np

from ...arrays import Array
from ..forward.minimum import Minimum
from ..forward.trial import Trial
from ..iterate.solution import Solution
from .deformations import stiffness

#: The cubic term of a real molecule differs by about this share from that of Morse's curve with
#: the same vibrations. In H₂ it is 13%.
SKEW_DOUBT = 0.15
#: In a well that is less stiff, the linearised prior follows both moves.
_STIFF = 0.9


def bond_doubt(solution: Solution) -> float:
    """The least σ(rₑ)/rₑ that the measurements allow; 0 for a broad well."""
    if not (minimum := solution.trial.minimum) or stiffness(solution.trial) < _STIFF:
        return 0.0
    return float(np.linalg.norm(_doubts(solution, minimum)[0])) / minimum.radius


def open_moves(solution: Solution, posterior: Array) -> Array:
    """A factor of the covariance of (slide, skew), for as much as the `posterior` factor lacks."""
    if not (minimum := solution.trial.minimum) or not (doubt := bond_doubt(solution)):
        return np.zeros((2, 2))
    wanted = _doubts(solution, minimum)
    # Rotation goes as 1/rₑ², so a large doubt reaches much further outwards than inwards.
    wanted[0] /= max(1 - 5 * doubt, 0.3)
    gradients = [minimum.radius_gradient, minimum.gradients[3] / taylor_by_moves(minimum)[4, 1]]
    held = np.linalg.solve(wanted, gradients @ posterior)
    variances, directions = np.linalg.eigh(held @ held.T)
    return wanted @ directions * np.sqrt(np.maximum(1 - variances, 0))


def curve_by_moves(trial: Trial) -> Array:
    """∂V/∂(slide, skew). Far above the levels, a wall moves no further."""
    floor = np.interp(trial.ground.radius, trial.lattice.r, trial.potential)
    height = np.minimum(trial.potential - floor, 2 * (trial.energy.max() - floor))
    slope = np.gradient(trial.smooth, trial.lattice.r)
    return -np.column_stack([slope, slope * height])


def energy_by_moves(trial: Trial) -> Array:
    """∂E/∂(slide, skew) for each given state."""
    states, ground = trial.given, trial.ground
    slide = -states.l * (states.l + 1) / (states.mass * ground.radius**3)
    vibration = states.energy - states.centrifugal - ground.energy + ground.spacing / 2
    return np.column_stack([slide, slide * vibration / 2])


def taylor_by_moves(minimum: Minimum) -> Array:
    """∂/∂(slide, skew) of rₑ, and of V and its first four derivatives there."""
    second, third = minimum.values[2:4]
    return np.transpose([[1, 0, 0, 0, 0, 0], [0, 0, 0, 0, -3 * second**2, -10 * second * third]])


def _doubts(solution: Solution, minimum: Minimum) -> Array:
    """A factor of the covariance of (slide, skew), were all else but the vibrations known."""
    data, bond = solution.data, solution.data.bond_length
    slide = max(bond.uncertainty, 1e-9 * bond.value) if bond else minimum.radius
    beforehand = np.array([slide, SKEW_DOUBT * minimum.values[3] / taylor_by_moves(minimum)[4, 1]])
    vibrations = np.unique(np.column_stack([data.n_r, data.mass]), axis=0, return_inverse=True)[1]
    shells = vibrations[:, None] == np.arange(vibrations.max() + 1)
    columns = np.hstack([shells, energy_by_moves(solution.trial) * beforehand])
    sigma = np.where(data.aside, 1e3, np.hypot(data.sigma, solution.model_error))
    rows = data.without_offsets(data.observe(columns), sigma) / sigma[:, None]
    free, moves = rows[:, :-2], rows[:, -2:]
    seen = moves - free @ np.linalg.lstsq(free, moves, rcond=1e-12)[0]
    return beforehand[:, None] * np.linalg.inv(np.linalg.qr(np.vstack([seen, np.eye(2)]), "r"))
