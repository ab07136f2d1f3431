"""The numbers that people quote for a well, from the derivatives of V at its minimum."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Measured
from ...units import Units
from ..band.energies import assumed_anharmonicity_sigma
from ..band.rotation import taylor_by_moves
from ..forward.minimum import Minimum, find_minimum
from ..work import Work
from .curve import Curve
from .masses import Mass
from .states import solve_held

_STEP = 1e-30
#: How each moves with ω_e x_e while the two lowest vibrations stay.
_BY_ANHARMONICITY = {"omega_e_x_e": 1, "omega_e": 2, "V_min": -0.75}


class _Terms(NamedTuple):
    r_e: Measured
    V_min: Measured
    omega_e: Measured
    omega_e_x_e: Measured
    B_e: Measured
    alpha_e: Measured
    D_e: Measured | None = None
    D_0: Measured | None = None


class Well(_Terms):
    """Each with its standard deviation: `r_e` is a length, `force_constant` is in N/m, and the
    others are energies.

    `D_e` and `D_0` are the threshold's height above the minimum and above E(0,0), if it is known.
    `force_constant` and `centrifugal_D` have names only, so that a well unpacks into eight values.
    """

    force_constant: Measured | None = None
    centrifugal_D: Measured | None = None

    def known(self) -> dict[str, Measured]:
        """All constants that it has, by name."""
        return {name: each for name, each in (self._asdict() | vars(self)).items() if each}


def well_of(curve: Curve, mass: Mass, units: Units) -> Well | None:
    """None unless the curve has a minimum, and the band shows that it bends upwards there."""
    minimum, data = curve.minimum, curve.data
    if not minimum or curve.is_rigid_rotor:
        return None
    if not minimum.values[2] > 2 * curve.band.sigma(minimum.gradients[2]):
        return None
    shares, share_sigmas, share_gradients = zip(*mass.correction, strict=True)
    best = _without_ripples(curve, minimum)
    here = np.array([best.radius, *best.values[:5], *shares])
    gradients = np.vstack([minimum.radius_gradient, minimum.gradients, np.array(share_gradients)])
    values = _constants(here, mass.ratio)
    moved = _constants(here[:, None] + 1j * _STEP * np.eye(len(here)), mass.ratio)

    def measured(name: str, unit: float = data.energy_unit) -> Measured:
        slopes = moved[name].imag / _STEP
        by_curve = curve.band.factor_of(slopes @ gradients, slopes[:-2] @ taylor_by_moves(minimum))
        assumed = _BY_ANHARMONICITY.get(name, 0) * assumed_anharmonicity_sigma(data) / mass.ratio
        sigma = np.linalg.norm([*by_curve, *slopes[-2:] * share_sigmas, assumed])
        return Measured(float(unit * values[name]), float(unit * sigma))

    floor = measured("V_min")
    depths = []
    if data.threshold is not None:
        ground = solve_held(curve, [(0, 0)], mass, Work())
        depths.append(Measured(data.threshold * data.energy_unit - floor.value, floor.uncertainty))
        for row in np.column_stack([data.threshold - ground.energy, ground.sigma]):
            depths.append(Measured(*(data.energy_unit * row).tolist()))
    well = Well(
        measured("r_e", data.length_unit),
        floor._replace(value=floor.value + data.zero),
        *map(measured, ("omega_e", "omega_e_x_e", "B_e", "alpha_e")),
        *depths,
    )
    newtons_per_metre = units.newtons_per_metre * data.energy_unit / data.length_unit**2
    well.force_constant = measured("force_constant", newtons_per_metre)
    well.centrifugal_D = measured("centrifugal_D")
    return well


def _without_ripples(curve: Curve, minimum: Minimum) -> Minimum:
    """Perturbed levels ripple the curve, and polynomials of rising degree then do not converge on
    its minimum. The plainest of them is best there."""
    plain, finer = (find_minimum(curve.lattice, curve.potential, curve.ground, d) for d in (5, 8))
    if not (plain and finer):
        return minimum
    first, second = abs(finer.radius - plain.radius), abs(minimum.radius - finer.radius)
    return plain if second > first / 2 else minimum


def _constants(taylor: Array, mass: float) -> dict[str, Array]:
    """Dunham's leading terms, Phys. Rev. 41, 721 (1932), for ħ = 1.

    The last two of `taylor` are the shares by which the vibration and the rotation are corrected.
    """
    r_e, floor, _, second, third, fourth, faster, wider = taylor
    a1, a2 = third * r_e / (3 * second), fourth * r_e**2 / (12 * second)
    r_e, second = r_e / np.sqrt(1 + wider), second * (1 + faster) ** 2
    omega, rotation = np.sqrt(second / mass), 1 / (2 * mass * r_e**2)
    return {
        "r_e": r_e,
        "V_min": floor,
        "omega_e": omega,
        "omega_e_x_e": -1.5 * rotation * (a2 - 1.25 * a1**2),
        "B_e": rotation,
        "alpha_e": -6 * rotation**2 / omega * (1 + a1),
        "force_constant": second,
        "centrifugal_D": 4 * rotation**3 / omega**2,
    }
