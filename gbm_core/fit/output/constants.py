"""The numbers that people quote for a well, from the derivatives of V at its minimum."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Measured
from ..forward.minimum import Minimum, find_minimum
from .curve import Curve

_STEP = 1e-30


class Well(NamedTuple):
    """Each with its standard deviation: `r_e` is a length and the others are energies.

    `D_e` and `D_0` are the threshold's height above the minimum and above E(0,0), if it is known.
    """

    r_e: Measured
    V_min: Measured
    omega_e: Measured
    omega_e_x_e: Measured
    B_e: Measured
    alpha_e: Measured
    D_e: Measured | None = None
    D_0: Measured | None = None


def well_of(curve: Curve, ground_energy: float) -> Well | None:
    """None without a minimum. A polynomial of higher degree shows the error of the derivatives."""
    if not (minimum := curve.minimum):
        return None
    data, here = curve.data, _taylor(minimum)
    values = _constants(here)
    slopes = _constants(here[:, None] + 1j * _STEP * np.eye(len(here))).imag / _STEP
    moved = minimum.rows[:5] + np.outer(minimum.values[1:], minimum.radius_gradient)
    sigma = curve.sigma(slopes @ np.vstack([minimum.radius_gradient, moved]))
    if finer := find_minimum(curve.lattice, curve.potential, curve.ground, degree=12):
        sigma = np.hypot(sigma, _constants(_taylor(finer)) - values)
    found = list(zip(values, sigma, strict=True))
    if data.threshold is not None:
        found.append((data.threshold - values[1], sigma[1]))
        found.append((data.threshold - ground_energy, float(curve.sigma(curve.ground))))
    scaled = np.array(found) * data.energy_unit
    scaled[0] *= data.length_unit / data.energy_unit
    scaled[1, 0] += data.zero
    return Well(*(Measured(*pair) for pair in scaled.tolist()))


def _taylor(minimum: Minimum) -> Array:
    return np.array([minimum.radius, *minimum.values[:5]])


def _constants(taylor: Array) -> Array:
    """Dunham's leading terms, Phys. Rev. 41, 721 (1932), for ħ = m = 1."""
    r_e, floor, _, second, third, fourth = taylor
    omega, rotation = np.sqrt(second), 1 / (2 * r_e**2)
    a1, a2 = third * r_e / (3 * second), fourth * r_e**2 / (12 * second)
    anharmonicity = -1.5 * rotation * (a2 - 1.25 * a1**2)
    coupling = -6 * rotation**2 / omega * (1 + a1)
    return np.array([r_e, floor, omega, anharmonicity, rotation, coupling])
