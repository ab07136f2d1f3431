"""How far an isotopologue departs from the curve of the first.

The electrons do not quite follow the nuclei, so each mass has a curve of its own and a rotational
g factor. Both change a level by about mₑ/μ of its energy of vibration G or of rotation F (Watson,
J. Mol. Spectrosc. 80, 411, 1980). The first isotopologue's share is part of its effective curve.
Each further one gets linear unknowns for the difference:

    δE = size × D Σ c (G/D)ᵏ (F/D)ˡ,   with standard normal c, and the depth D of the well.
"""

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.trial import Trial

#: The powers (k, l). The first two scale the vibration and the rotation.
POWERS = ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2))
#: Watson's coefficients Δ are a few units in size.
_WATSON = 3
#: Two isotopologues can have the same μ and yet differ, by this share of mₑ/μ.
_LEAST = 0.02
#: Morse's depth is about ωₑ² rₑ² over this.
_STEEPNESS = 15


def correction_sizes(data: Data) -> Array:
    """For each isotopologue after the first, the relative correction that is to be expected."""
    return _WATSON * data.electron * np.maximum(np.abs(1 / _further_masses(data) - 1), _LEAST)


def correction_columns(data: Data, trial: Trial) -> Array:
    """δE of each state of the `trial` for each c, isotopologue by isotopologue."""
    masses, ground = _further_masses(data), trial.ground
    if not len(masses):
        return np.empty((len(trial.states), 0))
    rotation = trial.centrifugal
    vibration = trial.energy - rotation - (ground.energy - ground.spacing / 2)
    depth = max((ground.spacing * ground.radius) ** 2 / _STEEPNESS, 1)
    shapes = [depth * (vibration / depth) ** k * (rotation / depth) ** l for k, l in POWERS]
    sizes = np.isclose(trial.mass, masses[:, None], rtol=1e-12) * correction_sizes(data)[:, None]
    return np.column_stack([size * shape for size in sizes for shape in shapes])


def _further_masses(data: Data) -> Array:
    return np.array([one.mass / data.isotopologues[0].mass for one in data.isotopologues[1:]])
