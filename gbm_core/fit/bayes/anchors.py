"""What is known of V besides the measurements, as rows of ∂/∂V and misses over their doubts.

The prior knows nothing of molecules. Where the measurements leave a molecule's skew, anharmonicity
or bond length open, its well would drift to shapes that no molecule has. So it is kept near
Morse's curve of the range 1/β, for which V‴ = −3β V″ and V⁗ = 7β² V″.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ..data import PRECISION, Data, Rotor
from ..forward.minimum import Minimum
from ..forward.trial import Trial

_Anchor = tuple[Array, float, float]
"""A row, what it is missed by, and the standard deviation of that."""

#: From H₂ over CO and NaCl to I₂ and Ar₂, V⁗ V″ / V‴² is this many times Morse's, give or take.
_QUARTIC, _QUARTIC_DOUBT = 1.06, 0.2
#: The least relative doubt of the β that the rotor's ωₑxₑ gives.
_RANGE_DOUBT = 0.2
#: That of its rₑ. Levels of one l cannot move the well at all, so it may as well stay in place.
_RADIUS_DOUBT, _IN_PLACE = 0.05, 1e-3


def anchors(data: Data, trial: Trial, finest: float) -> tuple[Array, Array]:
    """`finest` is the least noise of any measurement."""
    found = [(np.zeros(len(trial.smooth)), 0.0, 1.0), *_anchors(data, trial, finest)]
    rows, misses, doubts = map(np.array, zip(*found, strict=True))
    return rows / doubts[:, None], misses / doubts


def _anchors(data: Data, trial: Trial, finest: float) -> Iterator[_Anchor]:
    if data.origin:
        state = data.terms.index(data.origin)
        miss = data.energy[state] - trial.energy[state]
        yield trial.jacobian[state], miss, max(finest / 10, PRECISION)
    if not ((data.bond_length or data.assumes_morse) and (minimum := trial.minimum)):
        return
    if bond := data.bond_length:
        doubt = max(bond.uncertainty, 1e-7 * minimum.radius)
        yield minimum.radius_gradient, bond.value - minimum.radius, doubt
    if (rotor := data.rotor) and data.assumes_morse:
        yield from _like_morse(rotor, minimum)
        if not rotor.is_placed:
            doubt = rotor.radius * (_RADIUS_DOUBT if np.ptp(data.l) else _IN_PLACE)
            yield minimum.radius_gradient, rotor.radius - minimum.radius, doubt


def _like_morse(rotor: Rotor, minimum: Minimum) -> Iterator[_Anchor]:
    """The third and fourth derivatives count in units of Morse's, so that both are about 1."""
    beta, stiffness = math.sqrt(2 * rotor.anharmonicity), minimum.values[2]
    units = stiffness * np.array([-3 * beta, 7 * beta**2])
    third, fourth = minimum.values[3:5] / units
    moving = minimum.rows[3:5] + np.outer(minimum.values[4:6], minimum.radius_gradient)
    third_row, fourth_row = moving / units[:, None]
    yield third_row, 1 - third, _RANGE_DOUBT + rotor.anharmonicity_doubt
    quartic_row, quartic = fourth_row - 2 * _QUARTIC * third * third_row, _QUARTIC * third**2
    yield quartic_row, quartic - fourth, _QUARTIC_DOUBT * max(third**2, 0.5)
