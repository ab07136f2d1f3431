"""How well the rotational steps place a stiff well.

Such a well can slide by many of its own widths and hardly change its levels. No linearised band
can follow that, so the doubt is taken from the steps themselves.
"""

import math

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.minimum import find_minimum
from ..forward.trial import Trial
from .roughness import breadth

#: With a larger relative doubt than this, the levels do not place the well.
LOOSEST = 0.05


def relative_doubt(data: Data, trial: Trial) -> float:
    """The least σ(rₑ)/rₑ that the levels allow. It is 0 for a broad well or a known bond length."""
    if data.bond_length or breadth(trial) > 0.1:
        return 0.0
    slopes = data.l * (data.l + 1) * (trial.weights[:-1] @ trial.lattice.r**-2)
    shells = data.n_r[:, None] == np.unique(data.n_r)
    rows = (data.observe(np.column_stack([shells, slopes])) / data.sigma[:, None])[~data.aside]
    free, moved = rows[:, :-1], rows[:, -1]
    left = moved - free @ np.linalg.lstsq(free, moved)[0]
    return 1 / max(float(np.linalg.norm(left)), 1)


def with_sliding(spread: Array, data: Data, trial: Trial) -> Array:
    """The `spread`, with a column for as much of that doubt as it lacks."""
    doubt = relative_doubt(data, trial)
    if not doubt or not (found := find_minimum(trial.lattice, trial.potential, trial.weights[-1])):
        return spread
    # The steps go as 1/rₑ², so the doubt reaches much further outwards than inwards.
    wanted = found.radius * doubt / max(1 - 5 * doubt, 0.3)
    lacking = math.sqrt(max(wanted**2 - np.sum((found.radius_gradient @ spread) ** 2), 0))
    slope = np.gradient(trial.smooth, trial.lattice.y) / trial.lattice.r
    return np.column_stack([spread, lacking * slope])
