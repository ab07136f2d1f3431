"""The fit's own forward problem: levels, and their derivatives with respect to V(r).

With χ = √(r g) φ, the radial equation on a `Lattice` reads

    −φ″/2 + [g² (l + ½)²/2 + curvature + r² g² (V − E)] φ = 0.

Three-point differences find the state with the right number of nodes, and Rayleigh quotient
iteration with 17-point differences refines it to about 1e-11.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal, lapack

from ..arrays import Array
from ..levels import State
from .lattice import Lattice

_BAND = 8
_SIDE = np.array(
    [
        (-1) ** k * math.comb(2 * _BAND, _BAND + k) / math.comb(2 * _BAND, _BAND) / k**2
        for k in range(1, _BAND + 1)
    ]
)
_KINETIC = np.concatenate([_SIDE[::-1], [-2 * _SIDE.sum()], _SIDE])
#: A state is cut off where its amplitude has fallen by exp(−_DECAY).
_DECAY = 17


class Spectrum(NamedTuple):
    """Energies, and each state's probability at each lattice point, which is also ∂E/∂V."""

    energy: Array
    weights: Array


def solve(
    lattice: Lattice, potential: Array, states: Sequence[State], tick: Callable[[], None]
) -> Spectrum:
    """The `states` of `potential`, in a box that ends with the lattice."""
    energy, weights = np.empty(len(states)), np.zeros((len(states), len(potential)))
    mass = (lattice.r * lattice.stretch * lattice.step) ** 2
    for l in sorted({l for _, l in states}):
        tick()
        wanted = [(i, n_r) for i, (n_r, own) in enumerate(states) if own == l]
        barrier = (lattice.stretch * (l + 0.5)) ** 2 / 2 + lattice.curvature
        diagonal = np.minimum(barrier * lattice.step**2 + mass * potential, 1e3 + 1e3 * mass)
        guesses = _rough_states(lattice, diagonal, mass, [n_r for _, n_r in wanted])
        for (i, _), (level, vector) in zip(wanted, guesses, strict=True):
            part = _support(diagonal - level * mass, vector**2 * mass)
            energy[i], weights[i, part] = _refine(diagonal[part], mass[part], vector[part])
    return Spectrum(energy, weights)


def _rough_states(
    lattice: Lattice, diagonal: Array, mass: Array, nodes: list[int]
) -> list[tuple[float, Array]]:
    """Energies and φ from three-point differences, leaving out the innermost radii."""
    first = int(np.searchsorted(lattice.r, 3e-3 * lattice.knee))
    root = np.sqrt(mass[first:])
    levels, columns = eigh_tridiagonal(
        (diagonal[first:] + 1) / mass[first:],
        -0.5 / (root[1:] * root[:-1]),
        select="i",
        select_range=(min(nodes), max(nodes)),
        tol=1e-9,
        check_finite=False,
    )
    vectors = np.zeros((len(levels), len(mass)))
    vectors[:, first:] = columns.T / root
    return [(levels[n - min(nodes)], vectors[n - min(nodes)]) for n in nodes]


def _support(excess: Array, probability: Array) -> slice:
    """The points outside which the WKB tails of a state are negligible."""
    decay = np.cumsum(np.arccosh(1 + np.maximum(excess, 0)))
    present = np.flatnonzero(probability > 1e-3 * probability.max())
    low, high = np.searchsorted(decay, [decay[present[0]] - _DECAY, decay[present[-1]] + _DECAY])
    return slice(max(low - _BAND, 0), high + _BAND)


def _refine(diagonal: Array, mass: Array, vector: Array) -> tuple[float, Array]:
    def quotient(vector: Array) -> float:
        kinetic = np.convolve(vector, _KINETIC)[_BAND:-_BAND]
        return float(vector @ (kinetic + diagonal * vector))

    bands = np.zeros((3 * _BAND + 1, len(mass)), order="F")
    bands[_BAND:] = _KINETIC[:, None]
    vector = vector / math.sqrt(vector**2 @ mass)
    for _ in range(6):
        # The offset keeps the matrix regular once the quotient is exact.
        bands[2 * _BAND] = _KINETIC[_BAND] + diagonal - (quotient(vector) + 1e-12) * mass
        factors, pivots, _ = lapack.dgbtrf(bands, _BAND, _BAND)
        for _ in range(3):
            before = vector
            vector, _ = lapack.dgbtrs(factors, _BAND, _BAND, mass * vector, pivots)
            vector /= math.copysign(math.sqrt(vector**2 @ mass), vector @ (mass * before))
        if (vector - before) ** 2 @ mass < 1e-12:
            break
    return quotient(vector), vector**2 * mass


def extent(lattice: Lattice, weights: Array, tail: float) -> tuple[float, float]:
    """The radii inside and outside which no state has more probability than `tail`."""
    weights = np.atleast_2d(weights)
    inside = np.cumsum(weights, axis=1) - weights / 2
    outside = np.cumsum(weights[:, ::-1], axis=1) - weights[:, ::-1] / 2

    def crossing(probability: Array, r: Array) -> float:
        return float(np.interp(math.log(tail), np.log(probability.max(axis=0) + 1e-300), r))

    return crossing(inside, lattice.r), crossing(outside, lattice.r[::-1])
