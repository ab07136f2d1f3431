"""Solve for the chosen states on a mesh, and refine it until their energies converge."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import eigh, lapack

from ..arrays import Array
from ..errors import InputError, ReconstructionError
from ..levels import Levels, State, as_states
from ..units import as_units
from .ground import GroundState
from .mesh import DECAY, DEGREE, Mesh, element
from .survey import R, Survey, X, estimate, require_resolvable, sample, tunnelling

_TOLERANCE = 1e-9  # for each element's error estimate
_NARROWEST = 1e-6  # below this width, rounding costs more than refinement gains
_TAIL_REACH = 2.2  # the ground state is followed this much further, for its high moments
_MAX_ELEMENTS = 120
_MAX_WORK = 5e9  # the summed cubes of the dense matrices' sizes: about a second
_BEYOND = 0.01  # the share of a state that may lie outside a table without remark
_HIGHEST_N_R, _HIGHEST_L = 150, 300


@dataclass(frozen=True)
class Spectrum:
    """The bound levels among the states asked for, and the ground state.

    `accuracy` estimates the levels' relative error. It is about 1e-9 or better for a smooth
    potential; a step, a kink or a rough table leaves more. `mean_squares` holds each state's ⟨r²⟩.
    `beyond` lists the states that reach outside the table, if the potential was made from one.
    """

    levels: Levels
    ground: GroundState
    accuracy: float
    mean_squares: dict[State, float]
    beyond: tuple[State, ...] = ()

    @property
    def caveat(self) -> str:
        """Empty unless the levels are rough enough to show in a reconstruction, or are guesses."""
        if self.beyond:
            return (
                f"{len(self.beyond)} of the levels, from {self.beyond[0]} on, reach beyond the "
                "table, where V(r) is only a guess. Add points at smaller or larger r."
            )
        rough = f"V(r) is not smooth, so its levels are good only to about {self.accuracy:.0e}."
        return rough if self.accuracy > 1e-6 else ""


def ladder_states(depth: int = 10) -> list[State]:
    """The states that a ladder of `depth` rungs takes: (0, 0), and (0, l) and (l, 0) for each."""
    return [(0, 0), *(state for l in range(1, depth + 1) for state in ((0, l), (l, 0)))]


def solve(potential: Callable[[Array], Array], states: Iterable[State] | None = None) -> Spectrum:
    """The levels of −ħ²∇²/2m + V(r) for `states`, by default those of a ten-rung ladder.

    States that are not bound are left out. All results are in the potential's `units`; a plain
    function is in Hartree units. The states must be between 1e-4 and 1e6 length units in size, and
    a feature narrower than about 2% of its radius may be missed.

    >>> round(solve(lambda r: -1 / r).levels[2, 0] * 18, 9)
    -1.0
    """
    if not callable(potential):
        raise InputError('Give V as a function of r, model("coulomb") or parse_formula("-1/r").')
    asked = ladder_states() if states is None else as_states(states)
    wanted = list(dict.fromkeys([(0, 0), *asked]))
    if not all(n in range(_HIGHEST_N_R + 1) and l in range(_HIGHEST_L + 1) for n, l in wanted):
        raise InputError(f"Ask for n_r from 0 to {_HIGHEST_N_R} and l from 0 to {_HIGHEST_L}.")
    units = as_units(getattr(potential, "units", None))
    kinetic = units.kinetic

    def reduced(r: Array) -> Array:
        """V in units of ħ²/m, in which the mass is 1."""
        return sample(potential, r) / kinetic

    survey = Survey.of(potential if kinetic == 1 else reduced)
    n_r, l = np.array(wanted, dtype=int).T
    effective = survey.effective(l)
    energy, possible, single = estimate(effective, n_r, survey.threshold)
    if not possible[0]:
        raise _no_bound_state()
    n_r, l, energy, single = n_r[possible], l[possible], energy[possible], single[possible]
    effective = effective if possible.all() else effective[possible]

    def values(r: Array) -> Array:
        return reduced(np.clip(r, *survey.usable))

    mesh, work = None, 0
    for _ in range(45):
        if mesh is None:
            k2, decay = tunnelling(effective, energy)
            require_resolvable(k2, decay, energy[0])
            decay[0, k2[0].argmax() :] /= _TAIL_REACH
            mesh = Mesh.around(k2, decay)
        problem = _Problem(mesh, values(mesh.r), survey.threshold)
        found, w = problem.states(n_r, l, energy, single, decay)
        bound = found < survey.threshold
        if not bound[0]:
            raise _no_bound_state()
        errors = problem.errors(found[bound], w[bound], values)
        solved, rough = mesh, (errors.max(axis=0) > _TOLERANCE) & (mesh.halves > _NARROWEST)
        energy = np.minimum(found, survey.threshold)
        work += sum(problem.diagonalised)
        if _cut_short(mesh, survey, l[bound], energy[bound], w[bound]):
            mesh = None
        elif rough.any() and len(mesh.halves) + rough.sum() <= _MAX_ELEMENTS and work < _MAX_WORK:
            mesh = mesh.split(rough)
        else:
            break
        if work >= _MAX_WORK:
            break
    accuracy = float(errors.sum(axis=1).max())
    if mesh is None or not accuracy < 1e-3:
        where = np.exp(solved.edges[errors.max(axis=0).argmax()])
        raise ReconstructionError(
            "levels",
            f"The levels do not converge: the potential is singular or too rough near "
            f"r = {where:.3g}, or its states are too small or too large.",
            "Smooth the potential there, or rescale r.",
        )
    rows = np.column_stack([n_r, l, kinetic * found])[bound].tolist()
    levels = Levels(rows, units, last_digits=dict.fromkeys(wanted, 0.0)).only(asked)
    # Where only other states needed the mesh, the ground state is rounding noise.
    decay = tunnelling(effective[:1], energy[:1])[1][0]
    ground = w[0] * (np.interp(solved.r, R, decay) < _TAIL_REACH * DECAY)
    squares = w[bound] ** 2 @ (solved.weights * solved.r**4)
    sizes = {
        (int(n), int(m)): float(s) for n, m, s in zip(n_r[bound], l[bound], squares, strict=True)
    }
    radii = (getattr(potential, "points", ()) or [(0, np.inf)])[0]
    is_outside = (solved.r < radii[0]) | (solved.r > radii[-1])
    shares = w[bound] ** 2 @ (solved.weights * solved.r**2 * is_outside)
    beyond = tuple(state for state, share in zip(sizes, shares, strict=True) if share > _BEYOND)
    return Spectrum(levels, GroundState(solved, ground), accuracy, sizes, beyond)


def _no_bound_state() -> ReconstructionError:
    return ReconstructionError(
        "levels", "The potential has no bound state.", "Make the well deeper or wider."
    )


def _cut_short(mesh: Mesh, survey: Survey, l: Array, energy: Array, w: Array) -> bool:
    """Whether some state has not died out where the mesh ends."""
    if np.all(np.abs(w[:, -DEGREE // 2]) < 1e-5 * np.abs(w).max(axis=1)):
        return False
    decay = tunnelling(survey.effective(l), energy)[1]
    return bool(decay[:, min(np.searchsorted(X, mesh.edges[-1]), len(R) - 1)].min() < 0.8 * DECAY)


@dataclass(frozen=True)
class _Problem:
    """The radial equation on one mesh."""

    mesh: Mesh
    potential: Array
    threshold: float
    diagonalised: list[int] = field(default_factory=list)  # the cost of each dense solve

    def __post_init__(self) -> None:
        if not np.isfinite(self.potential).all():
            where = self.mesh.r[np.isfinite(self.potential).argmin()]
            raise InputError(f"The potential is not finite at r = {where:.3g}. Correct it there.")

    def states(
        self, n_r: Array, l: Array, guess: Array, single: Array, decay: Array
    ) -> tuple[Array, Array]:
        """Energies and normalised w. Inverse iteration is tried first, since it is much faster."""
        energy, w = np.full(len(l), np.nan), np.zeros((len(l), len(self.mesh.r)))
        alive, inside = decay < DECAY, decay == 0
        spans = np.column_stack([alive.argmax(axis=1), -1 - alive[:, ::-1].argmax(axis=1)])
        spans = np.clip(np.searchsorted(self.mesh.edges, X[spans]) - [1, 0], 0, None) * DEGREE
        spans = np.minimum(spans, len(self.mesh.r) - 1)
        turning = np.searchsorted(self.mesh.r, R[-1 - inside[:, ::-1].argmax(axis=1)])
        for i in np.flatnonzero(single & (guess < self.threshold)):
            span = slice(*spans[i])
            energy[i], w[i, span] = self._iterate(l[i], guess[i], span, turning[i], sharp=i == 0)
        mass = self.mesh.weights * self.mesh.r**2
        doubtful = ~(energy < self.threshold) | (_nodes(w * np.sqrt(mass)) != n_r)
        for channel in set(l[doubtful]):
            chosen = doubtful & (l == channel)
            energy[chosen], w[chosen] = self._diagonalise(
                channel, n_r[chosen], spans[chosen, 0].min()
            )
        return energy, w

    def _diagonal(self, l: int, span: slice) -> tuple[Array, Array]:
        """The potential and mass terms. The first node gets w′ = κw, which a power of r obeys."""
        r2, weights = self.mesh.r[span] ** 2, self.mesh.weights[span]
        langer = (l + 0.5) ** 2 / 2 + r2 * self.potential[span]
        diagonal = weights * langer
        diagonal[0] += np.sqrt(max(langer[0], 0) / 2)
        return diagonal, weights * r2

    def _iterate(
        self, l: int, energy: float, span: slice, source: int, sharp: bool
    ) -> tuple[float, Array]:
        """Inverse iteration from a point source. NaN where it does not settle.

        The shift is renewed only where convergence is slow, or where w itself must be `sharp`: the
        energy's error is the square of w's.
        """
        diagonal, mass = self._diagonal(l, span)
        w = np.zeros(len(mass))
        w[min(max(source - span.start, 0), len(w) - 1)] = 1
        load = mass * w
        for turn in range(5):
            band = self.mesh.kinetic[:, span].copy(order="F")
            band[2 * DEGREE] += diagonal - energy * mass
            factors, pivots, singular = lapack.dgbtrf(band, DEGREE, DEGREE, overwrite_ab=True)
            if singular:
                break
            for repeat in range(1 if turn else 5):
                w = lapack.dgbtrs(factors, DEGREE, DEGREE, load, pivots)[0]
                overlap, load = float(w.dot(load)), mass * w
                norm = float(w.dot(load)) ** 0.5
                load /= norm
                change = 1 - abs(overlap) / norm
                if change < 1e-8 if turn else repeat and change < 1e-11 and not sharp:
                    return energy + overlap / norm**2, w / norm
            energy += overlap / norm**2
        return np.nan, w

    def _diagonalise(self, l: int, n_r: Array, start: int) -> tuple[Array, Array]:
        """The sure way. It solves for 1/(E − floor), since E itself spans too many decades."""
        span = slice(start, -1)
        diagonal, mass = self._diagonal(l, span)
        floor = np.min(diagonal / mass)
        matrix = self.mesh.dense_kinetic()[span, span] + np.diag(diagonal - floor * mass)
        top = len(mass) - 1
        self.diagonalised.append(top**3)
        inverse, vectors = eigh(
            np.diag(mass), matrix, subset_by_index=(top - n_r.max(), top), check_finite=False
        )
        inverse, vectors = np.maximum(inverse[::-1][n_r], 1e-300), vectors[:, ::-1][:, n_r]
        w = np.zeros((len(n_r), len(self.mesh.r)))
        w[:, span] = (vectors / np.sqrt(inverse)).T
        return floor + 1 / inverse, w

    def errors(self, energy: Array, w: Array, values: Callable[[Array], Array]) -> Array:
        """Each element's share of each level's relative error.

        It has two parts: the last Legendre terms of w, and the change that a finer quadrature
        rule makes, which is what shows a kink or a step in V.
        """
        mesh, rule = self.mesh, element()
        local = w[:, mesh.members]
        tail = (local @ rule.to_legendre[-1]) ** 2 + (local @ rule.to_legendre[-2]) ** 2 / 30
        r = np.exp(mesh.place(rule.check_nodes))
        excess = self.potential - energy[:, None]
        coarse = ((mesh.r**2 * excess)[:, mesh.members] * local**2) @ rule.weights
        fine = r**2 * (values(r) - energy[:, None, None]) * (local @ rule.to_check.T) ** 2
        # A wall may cut through the last element of a state that has already died out.
        change = np.minimum(np.abs(fine @ rule.check_weights - coarse) * mesh.halves,
                            (local**2).max(axis=2) * DEGREE**2 / mesh.halves)  # fmt: skip
        kinetic = np.abs(coarse @ mesh.halves)
        size = np.clip(self.threshold - energy, 1e-4 * kinetic, kinetic)
        return (tail * DEGREE / mesh.halves + change) / size[:, None]


def _nodes(amplitudes: Array) -> Array:
    """The number of sign changes in each row, leaving out what is too small to have a sign."""
    rows, columns = np.nonzero(np.abs(amplitudes) > 1e-5)
    positive = amplitudes[rows, columns] > 0
    changes = (positive[1:] != positive[:-1]) & (rows[1:] == rows[:-1])
    return np.bincount(rows[1:][changes], minlength=len(amplitudes))
