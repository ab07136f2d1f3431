"""Plain changes of a curve, which stay in the band unless the measurements rule them out.

A prior that happens to meet a few levels with few terms would claim to know these as well.
"""

import numpy as np

from ...arrays import Array
from ..forward.trial import Trial

#: V has its features on the scale of this share of r.
_FEATURE = 0.25
#: The relative doubt about each of a stiff well's first Taylor terms, and how many they are.
_TAYLOR_DOUBT, _TAYLOR_TERMS = 0.028, 4
#: The relative doubt about a core, and its inverse radii in those of the ground state.
_CORE_DOUBT, _CORES = 0.03, (2, 6)


def stiffness(trial: Trial) -> float:
    """From 0 for a broad ground state to 1 for a molecule's, which sees only V's Taylor terms."""
    breadth = trial.ground.width / (_FEATURE * trial.ground.radius)
    return 1 - float(np.clip(2 * breadth - 1, 0, 1)) ** 2


def deformations(trial: Trial) -> Array:
    """Columns of δV: a stiff well's first Taylor terms, and two screened cores in a broad one."""
    x, stiff = trial.lattice.r / trial.ground.radius, stiffness(trial)
    height = trial.smooth - np.interp(1, x, trial.smooth)
    taylor = np.vander(np.tanh(np.log(x) / _FEATURE), _TAYLOR_TERMS) * height[:, None]
    cores = np.gradient(trial.smooth, trial.lattice.y)[:, None] * np.exp(-np.outer(x, _CORES))
    return np.hstack([_TAYLOR_DOUBT * stiff * taylor, _CORE_DOUBT * (1 - stiff) * cores])
