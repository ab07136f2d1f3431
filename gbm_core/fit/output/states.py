"""Any state of the fitted potential, given or not."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...levels import Measured, State, as_states
from ..band.energies import least_sigma, untested_sigma
from ..band.rotation import energy_by_moves
from ..data import HIGHEST_L, HIGHEST_N_R, within_limits
from ..forward.lattice import Lattice
from ..forward.spectrum import Spectrum, nodes, response
from ..forward.trial import Trial
from ..work import Work
from .curve import Curve
from .masses import Mass
from .turning import centrifugal, turning_points

#: R(0) is extrapolated from one, two and three times this share of the ground state's radius.
_NEAR_THE_ORIGIN = 1e-3


class Solved(NamedTuple):
    """The given states of a `trial`. The covariance of their energies is `factor` @ `factor`ᵀ,
    and `sigma` also has what each is unsure of alone."""

    trial: Trial
    energy: Array
    factor: Array
    sigma: Array


@dataclass(frozen=True, eq=False)
class FittedState:
    """One state. `uncertainty` is the standard deviation of its energy.

    `wavefunction` is χ = rR, positive near the origin, and `effective_potential` includes the
    centrifugal term. Both are given on the fit's radii `r`.
    """

    n_r: int
    l: int
    energy: float
    uncertainty: float
    turning_points: tuple[float, float]
    r: Array = field(repr=False)
    wavefunction: Array = field(repr=False)
    effective_potential: Array = field(repr=False)
    _curve: Curve = field(repr=False)
    _trial: Trial = field(repr=False)

    def moment(self, n: float) -> float:
        """⟨rⁿ⟩."""
        return float(self._trial.weights[0] @ self._powers(n))

    def moment_uncertainty(self, n: float) -> float:
        """The standard deviation of ⟨rⁿ⟩, to first order in the curve's."""
        return sigma_of_mean(self._powers(n), self._trial, self._curve)

    @property
    def origin_density(self) -> Measured | None:
        """|R(0)|², for ∫R²r² dr = 1. None unless it is an s state, and not a molecule's."""
        trial, data = self._trial, self._curve.data
        if self.l or data.electron:
            return None
        r, dr = trial.lattice.r, trial.lattice.dr
        # Along a parabola through three small radii. How far it bends is a doubt of its own.
        radii = _NEAR_THE_ORIGIN * trial.ground.radius * np.array([1, 2, 3])
        densities = trial.lattice.sampling(radii) / (r**2 * dr * data.length_unit**3)
        row, bend = [3, -3, 1] @ densities, [1, -2, 1] @ densities @ trial.weights[0]
        sigma = np.hypot(sigma_of_mean(row, trial, self._curve), bend)
        return Measured(float(row @ trial.weights[0]), float(sigma))

    @property
    def turning_point_uncertainties(self) -> tuple[float, float]:
        """Their standard deviations, to first order in the curve's. The origin has none."""
        trial, length = self._trial, self._curve.data.length_unit
        ends = np.array(self.turning_points) / length
        sigma = np.zeros(2)
        walls = ends[ends > 0]
        band = self._curve.band.on(trial.lattice)
        excess = np.linalg.norm(
            (trial.lattice.sampling(walls) - trial.weights[0]) @ band.factor, axis=1
        )
        sigma[ends > 0] = np.hypot(excess, least_sigma(band)) / np.abs(_effective(trial, walls)[1])
        return float(length * sigma[0]), float(length * sigma[1])

    def _powers(self, n: float) -> Array:
        if not n > -2 * self.l - 3:
            raise InputError(f"⟨rⁿ⟩ diverges at the origin. Take n above {-2 * self.l - 3}.")
        radii = self._trial.lattice.r * self._curve.data.length_unit
        return np.power(radii, n, out=np.zeros(len(radii)), where=self._trial.weights[0] > 0)


def sigma_of_mean(values: Array, trial: Trial, curve: Curve) -> float:
    """That of the mean of `values` in the trial's first state. A mass only scales V and E."""
    mass = trial.mass[0]
    state = Spectrum(mass * trial.energy[:1], trial.amplitudes[:1])
    gradient = mass * response(trial.lattice, mass * trial.potential, trial.l[0], state, values)
    return float(np.linalg.norm(gradient @ curve.band.on(trial.lattice).factor))


def solve_held(curve: Curve, states: list[State], mass: Mass, work: Work) -> Solved:
    """Those of the `states` that the curve holds, on a finer lattice if they need one."""
    trial = _held(Trial.of(curve.lattice, curve.smooth, curve.guard, states, work, mass.ratio))
    if not trial.is_resolved:
        trial = _held(trial.resolved(work))
    # A state that the solver could not find has the wrong nodes, and the energy of another.
    found = nodes(trial.lattice, trial.given.amplitudes) <= [n_r for n_r, _ in trial.given.states]
    trial = trial.only(np.flatnonzero(found))
    given, band = trial.given, curve.band
    shift, shift_sigma, shift_gradient = (rows[: len(given.states)] for rows in mass.shifts(trial))
    weights = given.weights
    if trial.lattice is not curve.lattice:
        weights = weights @ curve.lattice.sampling(trial.lattice.r)
    factor = band.factor_of(weights + shift_gradient, energy_by_moves(trial))
    unmeasured = np.array([state not in mass.measured for state in given.states])
    variance = (
        np.vecdot(factor, factor) + (unmeasured * untested_sigma(band, curve.data, trial)) ** 2
    )
    variance += shift_sigma**2 + least_sigma(band) ** 2
    # However high a wall may rise, a level only rises to that of a box.
    most = 1 + np.abs(given.energy - trial.ground.energy)
    return Solved(trial, given.energy + shift, factor, np.minimum(np.sqrt(variance), most))


def _held(trial: Trial) -> Trial:
    return trial.only(np.flatnonzero(trial.given.held))


def state_of(curve: Curve, n_r: int, l: int, mass: Mass, r: Array) -> FittedState:
    (state,) = as_states([(n_r, l)])
    if min(state) < 0 or not within_limits(state):
        raise InputError(f"Choose n_r from 0 to {HIGHEST_N_R} and l from 0 to {HIGHEST_L}.")
    solved, data = solve_held(curve, [state], mass, Work()), curve.data
    if not len(solved.energy):
        raise InputError(f"The fitted potential does not bind {state}. Choose a lower state.")
    trial, length, energy = solved.trial, data.length_unit, data.energy_unit
    inner, outer = length * _refined_turning_points(trial)
    return FittedState(
        *state,
        float(curve.energy(solved.energy[0])),
        float(solved.sigma[0] * energy),
        (float(inner), float(outer)),
        r,
        wavefunction(trial.lattice, trial.amplitudes[0], r / length) / np.sqrt(length),
        curve.value(r) + energy * centrifugal(trial, r / length),
        curve,
        trial,
    )


def _refined_turning_points(trial: Trial) -> Array:
    """Those of the first state, refined between the lattice's points by Newton's method."""
    ends = turning_points(trial)[0]
    for _ in range(3):
        value, slope = _effective(trial, ends)
        step = (trial.energy[0] - value) / slope
        ends = ends + np.where(np.abs(step) < 0.02 * ends, step, 0)
    return ends


def _effective(trial: Trial, r: Array) -> tuple[Array, Array]:
    """V + l(l + 1)/2mr² of the first state, and its slope."""
    pair = np.outer([1, 1 + 1e-5], r)
    here, beside = trial.lattice.interpolate_potential(trial.potential, pair) + centrifugal(
        trial, pair
    )
    return here, (beside - here) / (1e-5 * r)


def wavefunction(lattice: Lattice, amplitudes: Array, r: Array) -> Array:
    first = amplitudes[np.argmax(np.abs(amplitudes) > 1e-3)]
    return np.sign(first) * lattice.interpolate(amplitudes / np.sqrt(lattice.dr), r)
