"""Plain changes of a curve, which stay in the band unless the measurements rule them out.

A prior that happens to meet a few levels with few terms would claim to know these as well.
"""

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.trial import Trial

#: V has its features on the scale of this share of r.
_FEATURE = 0.25
#: The relative doubt about each of a stiff well's first Taylor terms, and how many they are.
_TAYLOR_DOUBT, _TAYLOR_TERMS = 0.02, 4
#: For a molecule it is this share of the relative doubt about its anharmonicity.
_PER_DOUBT = 0.13
#: The inverse radii of the cores, in those of the ground state.
_CORES = (1, 2, 4, 8)
#: A core is unsure by so many times the screening, and at most wholly.
_CORE_DOUBT = 10
#: The levels of a Rydberg series lie this many times closer than the lowest two.
_RYDBERG = 150
#: Exact levels rule out all roughness, so under them any well keeps this share of a core's doubt.
_UNDER_EXACT = 0.03


def stiffness(trial: Trial) -> float:
    """From 0 for a broad ground state to 1 for a molecule's, which sees only V's Taylor terms."""
    breadth = trial.ground.width / (_FEATURE * trial.ground.radius)
    return 1 - float(np.clip(2 * breadth - 1, 0, 1)) ** 2


def deformations(data: Data, trial: Trial) -> Array:
    """Columns of δV, each for a standard normal coefficient."""
    stiff = stiffness(trial)
    return np.hstack([stiff * _taylor_terms(data, trial), (1 - stiff) * _cores(data, trial)])


def _taylor_terms(data: Data, trial: Trial) -> Array:
    x = trial.lattice.r / trial.ground.radius
    height = trial.smooth - np.interp(1, x, trial.smooth)
    doubt = _PER_DOUBT * data.rotor.anharmonicity_doubt if data.rotor else _TAYLOR_DOUBT
    return doubt * np.vander(np.tanh(np.log(x) / _FEATURE), _TAYLOR_TERMS) * height[:, None]


def _cores(data: Data, trial: Trial) -> Array:
    """However long a Rydberg series is, it sees the core only through a few quantum defects.

    The doubt goes with the screening, which is how much the charge r² V′ varies.
    """
    r, ground = trial.lattice.r, trial.ground
    charge = -np.gradient(trial.smooth, 1 / r)
    mean = ground.weights @ charge
    screening = min(_CORE_DOUBT * (ground.weights @ np.abs(charge - mean)) / abs(mean), 1)
    crowding = np.exp(-_RYDBERG * trial.spacing.min() / ground.spacing)
    shapes = np.exp(-np.outer(r / ground.radius, _CORES))
    return (
        screening
        * max(crowding, _UNDER_EXACT if data.is_computed else 0)
        * (charge / r)[:, None]
        * shapes
    )
