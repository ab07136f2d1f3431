"""The fit's own forward problem: levels, and their derivatives with respect to V(r).

With χ = √(r g) φ, the radial equation on a `Lattice` reads

    −φ″/2 + [g² (l + ½)²/2 + curvature + r² g² (V − E)] φ = 0.

A state starts from its form in a nearby potential, or else from a rougher solution. Inverse
iteration with 17-point differences refines it to about 1e-11, and its nodes confirm it. A state
behind a centrifugal barrier counts as bound, as it does in a molecule's table of levels.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvals_banded, lapack, solve_banded

from ...arrays import Array
from ...levels import State
from ..work import Work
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
_DECAY = 14
#: States are refined together, as the blocks of one banded matrix with about this many rows.
_BATCH_POINTS = 12_000
_IMPASSABLE = 1e30
#: From this n_r on, the semiclassical guess is quicker and nearer than three-point differences.
_MANY_NODES = 20
#: Finding all levels of one l exactly costs the square of the points, and is done up to so many.
_MOST_EXACT = 1000


class Spectrum(NamedTuple):
    """Energies, and rows of χ √dr. Their squares are probabilities, and also ∂E/∂V."""

    energy: Array
    amplitudes: Array


def solve(
    lattice: Lattice,
    potential: Array,
    states: Sequence[State],
    work: Work,
    guess: Spectrum | None = None,
    mass: Array | float = 1.0,
) -> Spectrum:
    """The `states` of `potential`, in a box that ends with the lattice.

    A state of another `mass` m is one of unit mass in the potential mV, with the energy mE.
    """
    n_r, l = np.array(states, dtype=int).reshape(-1, 2).T
    masses = np.broadcast_to(mass, len(l))
    found = Spectrum(np.empty(len(l)), np.empty((len(l), len(potential))))

    def refine(rows: Array, near: Spectrum, m: float) -> Array:
        """Gives the rows that slipped to a state with other nodes."""
        work.add(len(rows) * len(potential))
        refined = _refine(lattice, m * potential, l[rows], near)
        found.energy[rows], found.amplitudes[rows] = refined.energy / m, refined.amplitudes
        return rows[nodes(lattice, refined.amplitudes) != n_r[rows]]

    for m, rows in _batches(masses, l, max(1, _BATCH_POINTS // len(potential))):
        if guess:
            rows = refine(rows, Spectrum(m * guess.energy[rows], guess.amplitudes[rows]), m)
        if len(high := rows[n_r[rows] >= _MANY_NODES]):
            rough = _semiclassical_states(lattice, m * potential, n_r[high], l[high])
            rows = np.append(rows[n_r[rows] < _MANY_NODES], refine(high, rough, m))
        for exactly in (False, True):
            if len(rows):
                work.add(len(rows) * len(potential))
                rough = _rough_states(lattice, m * potential, n_r[rows], l[rows], exactly)
                rows = refine(rows, rough, m)
    return found


def _batches(masses: Array, l: Array, size: int) -> Iterator[tuple[float, Array]]:
    """Each mass with up to `size` of its rows at a time, in the order of l."""
    order = np.argsort(l, kind="stable")
    for mass in np.unique(masses):
        rows = order[masses[order] == mass]
        for batch in np.split(rows, range(size, len(rows), size)):
            yield mass, batch


def _diagonal(lattice: Lattice, potential: Array, l: Array | int) -> Array:
    barrier = (lattice.stretch * (l + 0.5)) ** 2 / 2 + lattice.curvature
    return np.minimum(barrier + lattice.dr**2 * potential, 1e3 + 1e3 * lattice.dr**2)


def _semiclassical_states(lattice: Lattice, potential: Array, n_r: Array, l: Array) -> Spectrum:
    """From ∫p dr = π (n_r + ½), by bisection among the values that V takes on the lattice."""
    closed = {own: walled(lattice, potential, own) for own in set(l.tolist())}
    effective = np.array([closed[own] + (own + 0.5) ** 2 / (2 * lattice.r**2) for own in l])
    heights, rows, wanted = np.sort(effective), np.arange(len(l)), np.pi * (n_r + 0.5)

    def turns(energy: Array) -> Array:
        """The radians by which each state turns at each point."""
        return np.sqrt(2 * np.maximum(energy[:, None] - effective, 0)) * lattice.dr

    low, high = np.zeros(len(l), int), np.full(len(l), len(potential) - 1)
    while (high - low).max() > 1:
        middle = (low + high) // 2
        is_above = turns(heights[rows, middle]).sum(axis=1) > wanted
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    below, above = heights[rows, low], heights[rows, high]
    fewer, more = turns(below).sum(axis=1), turns(above).sum(axis=1)
    energy = below + (above - below) * np.clip((wanted - fewer) / (more - fewer + 1e-300), 0, 1)
    turn = turns(energy)
    phase = np.cumsum(turn, axis=1) - turn / 2 + np.pi / 4
    amplitudes = (turn > 0) * np.sin(phase) * lattice.dr / np.sqrt(turn + 0.05)
    return Spectrum(energy, amplitudes / np.linalg.norm(amplitudes, axis=1, keepdims=True))


def _rough_states(
    lattice: Lattice, potential: Array, n_r: Array, l: Array, exactly: bool
) -> Spectrum:
    """From three-point differences, without the innermost radii or those beyond a barrier.

    Next to a threshold their energies cannot tell the states apart, and must be found `exactly`.
    That second try also looks into a well behind the barrier.
    """
    found = Spectrum(np.empty(len(l)), np.zeros((len(l), len(potential))))
    first = int(np.searchsorted(lattice.r, 3e-3 * lattice.inner))
    exact: dict[int, Array] = {}
    order = np.lexsort((n_r, l))
    breaks = np.flatnonzero((np.diff(l[order]) != 0) | (np.diff(n_r[order]) > 1)) + 1
    for rows in np.split(order, breaks):
        own, wanted = int(l[rows[0]]), n_r[rows]
        closed = walled(lattice, potential, own, outermost=exactly)
        diagonal, dr = _diagonal(lattice, closed, own), lattice.dr[first:]
        matrix = (diagonal[first:] + 1) / dr**2, -0.5 / (dr[1:] * dr[:-1])
        low, high = np.minimum(wanted[[0, -1]], len(dr) - 1)
        count, levels, block, split, _ = lapack.dstebz(
            *matrix, 2, 0, 0, low + 1, high + 1, 1e-8, "B"
        )
        if count != high - low + 1:
            raise np.linalg.LinAlgError
        vectors, _ = lapack.dstein(*matrix, levels[:count], block, split)
        chosen = np.argsort(levels[:count])[np.minimum(wanted, high) - low]
        found.amplitudes[rows, first:] = vectors.T[chosen]
        if exactly and levels[:count].min() < closed[-1] and len(dr) <= _MOST_EXACT:
            if own not in exact:
                exact[own] = _banded_levels(diagonal[first:], dr, min(n_r.max(), len(dr) - 1))
            found.energy[rows] = exact[own][np.minimum(wanted, high)]
            continue
        for row, level in zip(rows, levels[chosen], strict=True):
            # To first order, the finer differences add this much kinetic energy.
            phi = found.amplitudes[row] / lattice.dr
            finer = np.convolve(phi, _KINETIC, "same") - np.convolve(phi, [-0.5, 1, -0.5], "same")
            found.energy[row] = level + phi[first + _BAND :] @ finer[first + _BAND :]
    return found


def _banded_levels(diagonal: Array, dr: Array, highest: int) -> Array:
    bands = np.array([_KINETIC[_BAND + k] / (dr * np.roll(dr, -k)) for k in range(_BAND + 1)])
    bands[0] += diagonal / dr**2
    wanted = 0, highest
    return eigvals_banded(bands, lower=True, select="i", select_range=wanted, check_finite=False)


def walled(lattice: Lattice, potential: Array, l: int, outermost: bool = False) -> Array:
    """V, raised so that V + l(l + 1)/2r² does not fall again beyond the barrier of its deepest
    well, or of the `outermost` one that lies below its far end."""
    centrifugal = l * (l + 1) / (2 * lattice.r**2)
    effective = potential + centrifugal
    rising = np.flatnonzero((np.diff(effective) > 0) & (lattice.r[1:] > lattice.inner))
    if not len(rising):
        return potential
    well = rising[effective[rising].argmin()]
    if outermost:
        well = rising[effective[rising] < effective[-1]].max(initial=well)
    top = well + effective[well:].argmax()
    return np.concatenate([potential[:top], effective[top] - centrifugal[top:]])


def _support(excess: Array, amplitudes: Array) -> Array:
    """For each state, the points beyond which its WKB tails are negligible or have tunnelled."""
    rows, points = np.arange(len(excess))[:, None], np.arange(excess.shape[1])
    decay = np.cumsum(np.arccosh(1 + np.maximum(excess, 0)), axis=1)
    size = np.abs(amplitudes)
    present = size > 0.03 * size.max(axis=1, keepdims=True)
    first = present.argmax(axis=1)[:, None]
    last = points[-1] - present[:, ::-1].argmax(axis=1)[:, None]
    inside = (decay > decay[rows, first] - _DECAY) & (decay < decay[rows, last] + _DECAY)
    peak = size.argmax(axis=1)[:, None]
    escaped = (excess[:, -1:] < 0) & (decay == decay[:, -1:]) & (decay > decay[rows, peak])
    return inside & ~escaped


def _refine(lattice: Lattice, potential: Array, l: Array, guess: Spectrum) -> Spectrum:
    mass, diagonal = lattice.dr**2, _diagonal(lattice, potential, l[:, None])
    energy, amplitudes = guess.energy.copy(), guess.amplitudes.copy()
    inside = _support(diagonal - energy[:, None] * mass, amplitudes)
    rows = np.arange(len(l))
    for _ in range(6):
        # The offset keeps the matrix regular once an energy is exact.
        shift = energy[rows] + 1e-12
        excess = diagonal[rows] - shift[:, None] * mass
        step, amplitudes[rows], change = _iterate(lattice, excess, inside[rows], amplitudes[rows])
        energy[rows] = shift + step
        rows = rows[change > 1e-9]
        if not len(rows):
            break
    return Spectrum(energy, amplitudes)


def _iterate(
    lattice: Lattice, excess: Array, inside: Array, amplitudes: Array
) -> tuple[Array, Array, Array]:
    """Two inverse iterations: the energy above the shift, the state, and its last change squared.

    A gap of `_BAND` impassable points keeps each state's block apart from the next.
    """
    gap = np.ones((len(inside), _BAND), bool)
    live = np.hstack([inside, ~gap])[np.hstack([inside, gap])]
    bands = np.empty((len(live), 3 * _BAND + 1))
    bands[:, _BAND:] = _KINETIC
    bands[~live, 2 * _BAND] = _IMPASSABLE
    bands[live, 2 * _BAND] += excess[inside]
    factors, pivots, _ = lapack.dgbtrf(bands.T, _BAND, _BAND, overwrite_ab=True)
    source = np.zeros(len(live))
    for _ in range(2):
        before, amplitudes = amplitudes, np.zeros_like(amplitudes)
        source[live] = (before * lattice.dr)[inside]
        amplitudes[inside] = lapack.dgbtrs(factors, _BAND, _BAND, source, pivots)[0][live]
        amplitudes *= lattice.dr
        square, along = np.vecdot(amplitudes, amplitudes), np.vecdot(amplitudes, before)
        amplitudes /= np.copysign(np.sqrt(square), along)[:, None]
    return along / square, amplitudes, np.sum((amplitudes - before) ** 2, axis=1)


def response(lattice: Lattice, potential: Array, l: int, state: Spectrum, values: Array) -> Array:
    """∂/∂V of one state's mean of the `values`.

    That is how its probabilities move if the `values` are added to V, as both are ∂²E/∂V².
    """
    excess = _diagonal(lattice, potential, l) - (state.energy[0] + 1e-9) * lattice.dr**2
    inside = _support(excess[None], state.amplitudes)[0]
    own, dr = state.amplitudes[0, inside], lattice.dr[inside]
    bands = np.tile(_KINETIC[:, None], len(own))
    bands[_BAND] += excess[inside]
    source = own * (values[inside] - own**2 @ values[inside])
    shift = -dr * solve_banded((_BAND, _BAND), bands, dr * source, check_finite=False)
    found = np.zeros(len(values))
    found[inside] = 2 * own * (shift - own * (own @ shift))
    return found


def nodes(lattice: Lattice, amplitudes: Array) -> Array:
    """Without those of the noise in the tails. The inner lobes of a Rydberg state hold next to no
    probability, but χ is not small there."""
    size = np.abs(amplitudes)
    chi = size / np.sqrt(lattice.dr)
    rows, points = np.nonzero((size > 1e-4) | (chi > 3e-3 * chi.max(axis=1, keepdims=True)))
    crossings = np.diff(amplitudes[rows, points] > 0) & (np.diff(rows) == 0)
    return np.bincount(rows[1:][crossings], minlength=len(amplitudes))


def extent(lattice: Lattice, weights: Array, tail: float) -> tuple[float, float]:
    """The radii inside and outside which no state has more probability than `tail`."""
    weights = np.atleast_2d(weights)

    def crossing(ordered: Array, r: Array) -> float:
        probability = (np.cumsum(ordered, axis=1) - ordered / 2).max(axis=0)
        return float(np.interp(math.log(tail), np.log(probability + 1e-300), r))

    return crossing(weights, lattice.r), crossing(weights[:, ::-1], lattice.r[::-1])


def turning_points(
    lattice: Lattice, potential: Array, l: Array, energy: Array, mass: Array | float = 1.0
) -> Array:
    """Rows of the outermost radii at which V + l(l + 1)/2mr² meets each energy.

    The inner one is 0 where a state reaches the origin.
    """
    r, found = lattice.r, np.empty((len(l), 2))
    first = int(np.searchsorted(r, 1e-2 * lattice.inner))
    for own, m in set(zip(l.tolist(), np.broadcast_to(mass, len(l)).tolist(), strict=True)):
        curve = (walled(lattice, m * potential, own) + own * (own + 1) / (2 * r**2)) / m
        rows = (l == own) & (mass == m)
        from_inside = np.minimum.accumulate(curve[first:])
        from_outside = np.minimum.accumulate(curve[first:][::-1])
        found[rows, 0] = _crossing(from_inside, r[first:], energy[rows], 0.0)
        found[rows, 1] = _crossing(from_outside, r[first:][::-1], energy[rows], r[-1])
    return found


def _crossing(falling: Array, r: Array, energy: Array, otherwise: float) -> Array:
    return np.interp(-energy, -falling, r, left=otherwise)
