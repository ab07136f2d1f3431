"""The two spectra of a potential in a box: the data of the least-squares baseline.

With x = (r − a)/(b − a) and q = 2m(b − a)²V/ħ², the radial equation for l = 0 on [a, b] becomes
−u″ + qu = λu on [0, 1]. Both spectra have u(0) = 0. At x = 1 the Dirichlet one (DD) has u = 0 and
the Neumann one (DN) has u′ = 0. q and λ are pure numbers, the same in any units.

The operator is the three-point difference on cell centres. Its n-th eigenvalue is too low by about
(nπ)⁴h²/12, which is 1,200 for n = 60 on 300 cells. Nearly all of that is independent of q, so it is
computed for q = 0 and added back (Paine, de Hoog and Anderssen's correction). What remains is large
where q changes much within one cell.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal, lapack

from ..arrays import Array, freeze
from ..errors import InputError
from ..units import Units, as_units

Box = tuple[float, float]

MAX_Q = 1e12


@dataclass(frozen=True, eq=False)
class BoxSpectra:
    """The lowest eigenvalues λ for each boundary condition, and a sentence on their origin.

    `units` are those of the box, and of the V that a fit gives.
    """

    box: Box
    dirichlet: Array
    neumann: Array
    origin: str = "These eigenvalues were supplied from outside."
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", as_units(self.units))
        check_box(self.box)
        for name in ("dirichlet", "neumann"):
            values = np.array(getattr(self, name), dtype=float, ndmin=1)
            if values.ndim > 1 or not np.isfinite(values).all() or (np.diff(values) < 0).any():
                raise InputError(f"Give the {name} spectrum as finite numbers in rising order.")
            object.__setattr__(self, name, values)
        if not 0 < len(self.dirichlet) == len(self.neumann):
            raise InputError("Give equally many eigenvalues in both spectra, and at least one.")
        freeze(self)

    @property
    def both(self) -> Array:
        """The two spectra as the rows of one array."""
        return np.array([self.dirichlet, self.neumann])


def check_box(box: Box) -> None:
    a, b = box
    if not (a >= 0 and 1e-30 < b - a < 1e30):
        raise InputError(f"The box runs from {a:g} to {b:g}. Give finite ends with 0 ≤ a < b.")


def radii(box: Box, cells: int) -> Array:
    """The centres of the cells."""
    return box[0] + (box[1] - box[0]) * (np.arange(cells) + 0.5) / cells


def q_per_energy(box: Box, units: Units) -> float:
    return 2 * (box[1] - box[0]) ** 2 / units.kinetic


def sample(potential: Callable[[Array], Array], box: Box, units: Units, cells: int) -> Array:
    """q on the cells, with NaN wherever it is not finite or too large to diagonalise."""
    with np.errstate(all="ignore"):
        q = q_per_energy(box, units) * potential(radii(box, cells)) + np.zeros(cells)
    return np.where(abs(q) < MAX_Q, q, np.nan)


def eigenvalues(q: Array, count: int) -> Array:
    """The lowest `count` eigenvalues, shape (2, count), by bisection: quick on a fine grid."""
    # LAPACK keeps the interpreter's lock, so a few at a time leaves other threads their turn.
    batches = [(low, min(low + 10, count) - 1) for low in range(0, count, 10)]
    values = [
        np.concatenate([eigvalsh_tridiagonal(*matrix, "i", batch) for batch in batches])
        for matrix in _matrices(q)
    ]
    return np.array(values) + _correction(len(q), count)


def eigenpairs(q: Array, count: int) -> tuple[Array, Array]:
    """The eigenvalues and the squared eigenfunctions g², shape (2, count, cells), of mean 1."""
    cells = len(q)
    values, squares = np.empty((2, count)), np.empty((2, count, cells))
    one_block = np.ones(cells, dtype=int), np.full(cells, cells)
    for row, matrix in enumerate(_matrices(q)):
        values[row] = lapack.dsterf(*matrix)[0][:count]
        squares[row] = cells * lapack.dstein(*matrix, values[row], *one_block)[0].T ** 2
    return values + _correction(cells, count), squares


def _matrices(q: Array) -> list[tuple[Array, Array]]:
    """Diagonal and off-diagonal for DD and DN. Beyond a wall, u is mirrored: odd or even."""
    stiffness = float(len(q)) ** 2
    matrices = []
    for far_end in (1, -1):
        diagonal = q + 2 * stiffness
        diagonal[[0, -1]] += stiffness, far_end * stiffness
        matrices.append((diagonal, np.full(len(q) - 1, -stiffness)))
    return matrices


def mean_shift(spectra: BoxSpectra) -> float:
    """How far the eigenvalues lie above those of q = 0, on average. It is close to ∫q dx."""
    return float(np.mean(spectra.both - _free_wavenumbers(len(spectra.dirichlet)) ** 2))


def _free_wavenumbers(count: int) -> Array:
    return math.pi * (np.arange(count) + np.array([[1.0], [0.5]]))


def _correction(cells: int, count: int) -> Array:
    wavenumber = _free_wavenumbers(count)
    return wavenumber**2 - (2 * cells * np.sin(wavenumber / (2 * cells))) ** 2
