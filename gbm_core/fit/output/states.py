"""Any state of the fitted potential, given or not."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...levels import State, as_states
from ..band.roughness import HANDFUL, breadth
from ..data import HIGHEST_L, HIGHEST_N_R, within_limits
from ..forward.lattice import Lattice
from ..forward.spectrum import Spectrum, Tick, nodes, response, turning_points
from ..forward.trial import Trial
from .curve import Curve

#: No energy is claimed to less than this share of the span: the solver's accuracy far out.
_FLOOR = 1e-9
#: The share of a second-order shift that the given levels, which feel it too, do not take back.
_SECOND_ORDER = 0.3
#: From a handful of levels, a new one's σ is at least this share of the band where it lives.
_UNCANCELLED = 0.17


class Solved(NamedTuple):
    """States of a curve. The `trial` has the ground state last, which the other fields leave out.

    `spread` holds the rows of a factor of the energies' covariance.
    """

    trial: Trial
    spread: Array
    sigma: Array

    @property
    def energy(self) -> Array:
        return self.trial.energy[:-1]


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
        return float(np.linalg.norm(self._powers(n) @ self._response))

    @property
    def turning_point_uncertainties(self) -> tuple[float, float]:
        """Their standard deviations, to first order in the curve's. The origin has none."""
        trial, length = self._trial, self._curve.data.length_unit
        ends = np.array(self.turning_points) / length
        sigma = np.zeros(2)
        walls = ends[ends > 0]
        excess = (trial.lattice.sampling(walls) - trial.weights[0]) @ self._spread
        doubt = np.hypot(np.linalg.norm(excess, axis=1), max(self._curve.model_error, _FLOOR))
        sigma[ends > 0] = doubt / np.abs(_effective(trial, walls)[1])
        return float(length * sigma[0]), float(length * sigma[1])

    def _powers(self, n: float) -> Array:
        if not n > -2 * self.l - 3:
            raise InputError(f"⟨rⁿ⟩ diverges at the origin. Take n above {-2 * self.l - 3}.")
        radii = self._trial.lattice.r * self._curve.data.length_unit
        return np.power(radii, n, out=np.zeros(len(radii)), where=self._trial.weights[0] > 0)

    @cached_property
    def _spread(self) -> Array:
        """The curve's, on this state's lattice."""
        own, fitted = self._trial.lattice, self._curve.lattice
        return self._curve.spread if own is fitted else fitted.sampling(own.r) @ self._curve.spread

    @cached_property
    def _response(self) -> Array:
        """A factor of the covariance of the state's probabilities."""
        trial = self._trial
        spectrum = Spectrum(trial.energy[:1], trial.amplitudes[:1])
        return response(trial.lattice, trial.potential, self.l, spectrum, self._spread)


def solve_held(curve: Curve, states: list[State], tick: Tick) -> Solved:
    """Those of the `states` that the curve holds, on a finer lattice if they need one."""
    trial = Trial.of(curve.lattice, curve.smooth, curve.guard, states, tick)
    trial = _held(trial)
    if not trial.is_resolved:
        trial = _held(trial.resolved(tick))
    # A state that the solver could not find has the wrong nodes, and the energy of another.
    found = nodes(trial.amplitudes[:-1]) <= [n_r for n_r, _ in trial.states[:-1]]
    trial = trial.only(found)
    weights = trial.weights[:-1]
    if trial.lattice is not curve.lattice:
        weights = weights @ curve.lattice.sampling(trial.lattice.r)
    spread = weights @ curve.spread
    # A given state is pinned by its own measurement, to any order.
    given = {curve.data.states[end] for end in curve.data.ends[~curve.data.aside].flat}
    beyond = np.hypot(_second_order(curve, weights, trial.spacing[:-1]), _untested(curve, trial))
    beyond *= [state not in given for state in trial.states[:-1]]
    variance = np.vecdot(spread, spread) + (breadth(trial) * beyond) ** 2
    variance += max(curve.model_error, _FLOOR) ** 2
    # However high a wall may rise, a level only rises to that of a box.
    most = 1 + trial.energy[:-1] - trial.energy[-1]
    return Solved(trial, spread, np.minimum(np.sqrt(variance), most))


def _second_order(curve: Curve, weights: Array, spacing: Array) -> Array:
    """A change of V that averages to nothing moves a level too, unless it shifts the well.

    Next to a singular origin the band diverges, over too short a range to act on any state.
    """
    weights = weights * (curve.lattice.r > curve.window[0] / 10)
    slope = np.gradient(curve.potential, curve.lattice.y)
    slope = slope - (weights @ slope)[:, None]
    shift = weights * slope / np.sqrt(np.abs(np.vecdot(weights, slope**2)))[:, None]
    harmless = sum(np.sum((rows @ curve.spread) ** 2, axis=1) for rows in (weights, shift))
    uneven = np.abs(weights @ np.vecdot(curve.spread, curve.spread) - harmless)
    return _SECOND_ORDER * uneven / np.hypot(spacing, np.sqrt(uneven))


def _untested(curve: Curve, trial: Trial) -> Array:
    """A handful of levels cannot show that the curve's errors cancel in a new state."""
    logarithm = np.interp(trial.lattice.y, curve.lattice.y, np.log(curve.half_width))
    share = _UNCANCELLED * min(1, HANDFUL / len(curve.data)) ** 3
    return share * np.exp(trial.weights[:-1] @ logarithm)


def _held(trial: Trial) -> Trial:
    return trial.only(trial.given.held)


def state_of(curve: Curve, n_r: int, l: int, r: Array) -> FittedState:
    (state,) = as_states([(n_r, l)])
    if min(state) < 0 or not within_limits(state):
        raise InputError(f"Choose n_r from 0 to {HIGHEST_N_R} and l from 0 to {HIGHEST_L}.")
    solved, data = solve_held(curve, [state], lambda: None), curve.data
    if not len(solved.energy):
        raise InputError(f"The fitted potential does not bind {state}. Choose a lower state.")
    trial, length, energy = solved.trial, data.length_unit, data.energy_unit
    inner, outer = length * _turning_points(trial)
    return FittedState(
        *state,
        float(curve.energy(solved.energy[0])),
        float(solved.sigma[0] * energy),
        (float(inner), float(outer)),
        r,
        wavefunction(trial.lattice, trial.amplitudes[0], r / length) / np.sqrt(length),
        curve.value(r) + energy * l * (l + 1) / (2 * (r / length) ** 2),
        curve,
        trial,
    )


def _turning_points(trial: Trial) -> Array:
    """Those of the first state, refined between the lattice's points by Newton's method."""
    ends = turning_points(trial.lattice, trial.potential, trial.l, trial.energy)[0]
    for _ in range(3):
        value, slope = _effective(trial, ends)
        step = (trial.energy[0] - value) / slope
        ends = ends + np.where(np.abs(step) < 0.02 * ends, step, 0)
    return ends


def _effective(trial: Trial, r: Array) -> tuple[Array, Array]:
    """V + l(l + 1)/2r² of the first state, and its slope."""
    pair, l = np.outer([1, 1 + 1e-5], r), trial.l[0]
    centrifugal = l * (l + 1) / (2 * pair**2)
    here, beside = trial.lattice.interpolate_potential(trial.potential, pair) + centrifugal
    return here, (beside - here) / (1e-5 * r)


def wavefunction(lattice: Lattice, amplitudes: Array, r: Array) -> Array:
    first = amplitudes[np.argmax(np.abs(amplitudes) > 1e-3)]
    return np.sign(first) * lattice.interpolate(amplitudes / np.sqrt(lattice.dr), r)
