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
_TAYLOR_DOUBT, _TAYLOR_TERMS = 0.028, 4
#: It grows by up to this much where nothing measures the anharmonicity.
_UNMEASURED = 0.3
#: The inverse radii of the cores, in those of the ground state.
_CORES = (1, 2, 4, 8)
#: The levels of a Rydberg series lie this many times closer than the lowest two.
_RYDBERG = 150


def stiffness(trial: Trial) -> float:
    """From 0 for a broad ground state to 1 for a molecule's, which sees only V's Taylor terms."""
    breadth = trial.ground.width / (_FEATURE * trial.ground.radius)
    return 1 - float(np.clip(2 * breadth - 1, 0, 1)) ** 2


def deformations(data: Data, trial: Trial) -> Array:
    """Columns of δV: a stiff well's first Taylor terms, and screened cores under a Rydberg series.

    However long such a series is, it sees the core only through a few quantum defects.
    """
    x, stiff = trial.lattice.r / trial.ground.radius, stiffness(trial)
    height = trial.smooth - np.interp(1, x, trial.smooth)
    taylor = np.vander(np.tanh(np.log(x) / _FEATURE), _TAYLOR_TERMS) * height[:, None]
    cores = np.gradient(trial.smooth, trial.lattice.y)[:, None] * np.exp(-np.outer(x, _CORES))
    crowding = np.exp(-_RYDBERG * trial.spacing.min() / trial.ground.spacing)
    doubt = _TAYLOR_DOUBT + (_UNMEASURED * data.rotor.anharmonicity_doubt**2 if data.rotor else 0)
    return np.hstack([doubt * stiff * taylor, (1 - stiff) * crowding * cores])
