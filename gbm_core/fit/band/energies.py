"""The uncertainty of a state's energy, beyond what the covariance of V gives to first order."""

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.trial import Trial
from .band import Band
from .deformations import stiffness
from .roughness import HANDFUL

#: No energy is claimed to less than this share of the span: the solver's accuracy far out.
_FLOOR = 1e-9
#: From a handful of levels, a new one's σ is at least this share of the band where it lives.
_UNCANCELLED = 0.17
#: An anharmonicity with a larger relative doubt is an assumption.
_ASSUMED = 0.5


def least_sigma(band: Band) -> float:
    """No energy is known better than the curve meets the measurements."""
    return max(band.model_error, _FLOOR)


def untested_sigma(band: Band, data: Data, trial: Trial) -> Array:
    """For each of the `trial`'s given states, were it not measured.

    A handful of levels cannot show that the curve's errors cancel in a new state.
    """
    logarithm = np.log(band.half_width_at(trial.lattice.r, beyond=None))
    share = _UNCANCELLED * min(1, HANDFUL / len(data)) ** 3 * (1 - stiffness(trial))
    return share * np.exp(trial.given.weights @ logarithm)


def sinking_sigma(energy: Array, rim: float) -> Array:
    """If the well ends at the `rim`, a state above it sinks there. That is at most 3σ."""
    return np.maximum(energy - rim, 0) / 3


def assumed_anharmonicity_sigma(data: Data) -> float:
    """Where neither the gaps nor Pekeris's relation give ωₑxₑ, it is only that of a usual
    molecule. It goes as the square of the cubic term, so a linear σ misses how large it may be."""
    if not data.rotor or data.rotor.anharmonicity_doubt < _ASSUMED:
        return 0.0
    return data.rotor.anharmonicity * float(np.expm1(data.rotor.anharmonicity_doubt))


def mass_doubt(data: Data, mass: float) -> float:
    """By what share the energies of an isotopologue that was not measured may differ from those
    that its relative `mass` gives: the electrons do not quite follow the nuclei."""
    return data.electron * abs(1 / mass - 1)
