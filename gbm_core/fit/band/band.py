"""How far the true V(r) may lie from the fitted one.

The covariance of V is the sum of three parts:

- the `posterior` of the smooth priors, in which a few plain `deformations` are left free;
- the `roughness` that those priors would miss;
- for a stiff well, what its `rotation` leaves open of its place and its skew.

Every uncertainty that the fit reports comes from this covariance, those of `energies` too. The band
is 1.96 standard deviations wide each way, and more where a linear estimate falls short.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ..data import Data
from ..forward.lattice import Lattice
from ..forward.minimum import Minimum
from ..forward.trial import Trial
from ..iterate.solution import Solution
from ..work import Work
from .deformations import stiffness
from .posterior import posterior_factor
from .rotation import curve_by_moves, open_moves

#: Standard deviations in the half-width of a 95% band.
_Z = 1.96
#: A stiff well errs along its whole length at once, so a band that held 95% of all points would
#: miss the whole of one curve in twenty. Its band is wider by this share.
_WHOLE_CURVE = 0.55
#: Fewer measurements than this are met by V = c + a/r + b/r² alone, and test nothing.
_FEWEST = 4


@dataclass(frozen=True, eq=False)
class Band:
    """`posterior` is a factor F of the covariance F Fᵀ of V on the `lattice`, and `moves` one of
    that of a stiff well's slide and skew. These change V by the columns `curve_by_moves`."""

    lattice: Lattice
    posterior: Array
    moves: Array
    curve_by_moves: Array
    half_width: Array
    model_error: float

    @property
    def factor(self) -> Array:
        """That of the whole covariance of V."""
        return np.hstack([self.posterior, self.curve_by_moves @ self.moves])

    def factor_of(self, gradient: Array, by_moves: Array) -> Array:
        """That of the numbers `gradient` @ V. The moves are too large for a gradient, so their
        effect is given in closed form."""
        return np.concatenate([gradient @ self.posterior, by_moves @ self.moves], axis=-1)

    def sigma(self, gradient: Array) -> Array:
        """The standard deviation of each row of `gradient` @ V, where the moves have no effect."""
        return np.linalg.norm(gradient @ self.posterior, axis=-1)

    def half_width_at(self, r: Array, beyond: float | None = np.inf) -> Array:
        return np.exp(np.interp(r, self.lattice.r, np.log(self.half_width), beyond, beyond))

    def on(self, lattice: Lattice) -> "Band":
        """The same on another lattice."""
        if lattice is self.lattice:
            return self
        sampling = self.lattice.sampling(lattice.r)
        return replace(
            self,
            lattice=lattice,
            posterior=sampling @ self.posterior,
            curve_by_moves=sampling @ self.curve_by_moves,
            half_width=self.half_width_at(lattice.r, beyond=None),
        )


def band_of(solution: Solution, work: Work) -> Band:
    data, trial, minimum = solution.data, solution.trial, solution.trial.minimum
    posterior = posterior_factor(solution, work)
    moves, by_moves = open_moves(solution, posterior), curve_by_moves(trial)
    variance = np.vecdot(posterior, posterior) + np.sum((by_moves @ moves) ** 2, axis=1)
    if minimum:
        slide = np.linalg.norm([*minimum.radius_gradient @ posterior, *moves[0]])
        variance += _at_the_bottom(trial, minimum, float(slide)) ** 2
    # A search that was only cut short has still found what its slack lets it see.
    is_lost = solution.failed and not (solution.converged and solution.cut_short)
    if is_lost or too_few(data) or (of_one_l(data) and not data.bond_length):
        variance += _flat_line(trial) ** 2
    half_width = _Z * (1 + _WHOLE_CURVE * stiffness(trial)) * np.sqrt(variance)
    return Band(trial.lattice, posterior, moves, by_moves, half_width, solution.model_error)


def too_few(data: Data) -> bool:
    return data.independent < _FEWEST


def of_one_l(data: Data) -> bool:
    return bool(np.ptp(data.l[data.counted_ends]) == 0)


def _at_the_bottom(trial: Trial, minimum: Minimum, slide: float) -> Array:
    """To first order, moving a well does not change V at its bottom. To second order it does."""
    near = np.abs(trial.lattice.r - minimum.radius) < 3 * trial.ground.width
    return near * stiffness(trial) ** 2 * minimum.values[2] * min(slide, 0.2 * minimum.radius) ** 2


def _flat_line(trial: Trial) -> Array:
    """Where only the prior has shaped the curve, V may as well be flat, or twice as steep."""
    relief = trial.potential - trial.ground.weights @ trial.potential
    return np.hypot(relief, trial.ground.spacing)
