"""Röhrl's baseline: fit a potential in a box to its two spectra by least squares.

F[q] = Σ ω (λ[q] − λ)² + μ ∫q′² dx is minimised from q = 0 by Polak–Ribière conjugate gradients
with an Armijo search. The module `box` defines q and λ.

Every eigenfunction vanishes at the inner wall, and so does the gradient: without the penalty, the
curve bends back to V = 0 there, and rings. The fit also stalls where the outer wall lies deep in a
classically forbidden region, since the low eigenvalues of the two spectra then coincide.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, freeze
from ..display import Shown
from ..errors import InputError
from ..units import Units, as_units
from .box import (
    Box,
    BoxSpectra,
    check_box,
    eigenpairs,
    eigenvalues,
    mean_shift,
    q_per_energy,
    radii,
    sample,
)

Curve = Callable[[Array], Array]

#: The weight ω of the n-th eigenvalue of either spectrum is n to this power.
WEIGHTS = {"uniform": 0, "1/n": -1, "1/n²": -2}
STARTS = ("zero", "shift")

#: The least and the greatest value of each whole-number setting.
LIMITS = {
    "eigenvalues": (1, 300),
    "cells": (10, 1200),
    "iterations": (1, 10_000),
    "refinement": (1, 16),
}
#: A fit has met its data once every eigenvalue is within this share of the first gap.
_CLOSE_ENOUGH = 1e-3
#: More `ripple` than this is a ground for caution. `gbm-explorer benchmark` measures the rule.
_RIPPLE = 0.02
#: A smaller μ gains under 10% on the benchmarks and converges more slowly; a larger one biases q.
_SMALL_PENALTY = 1e-6


@dataclass(frozen=True)
class LSQSettings:
    """`eigenvalues` counts those of one spectrum, and `penalty` is μ.

    The data come from a grid `refinement` times finer than the fit's `cells`. At 1, data and fit
    share their discretisation error, which flatters the misfit. The fit ends once F is below
    `tolerance`. `start` is "zero" for the paper's q = 0, or "shift" for q = `mean_shift`.
    """

    eigenvalues: int = 60
    cells: int = 300
    penalty: float = 0.0
    iterations: int = 300
    weights: str = "uniform"
    refinement: int = 8
    tolerance: float = 0.0
    start: str = "zero"

    def __post_init__(self) -> None:
        for name, (low, high) in LIMITS.items():
            value = getattr(self, name)
            if not (isinstance(value, Integral) and low <= int(value) <= high):
                raise InputError(
                    f"The setting {name} is {value!r}. Give a whole number from {low} to {high:,}."
                )
        if not (isinstance(self.penalty, Real) and 0 <= self.penalty <= 1e6):
            raise InputError(f"The penalty is {self.penalty!r}. Give a number from 0 to 1e6.")
        if not (isinstance(self.tolerance, Real) and 0 <= self.tolerance < math.inf):
            raise InputError(f"The tolerance is {self.tolerance!r}. Give a number from 0 up.")
        if self.start not in STARTS:
            raise InputError(f"There is no start {self.start!r}. Use {' or '.join(STARTS)}.")
        if self.weights not in tuple(WEIGHTS):
            raise InputError(f"There are no weights {self.weights!r}. Use {', '.join(WEIGHTS)}.")
        _require_resolved(self.eigenvalues, self.cells)

    def improved(self) -> "LSQSettings":
        """With a start from the mean shift, so that the zero of energy does not matter, and a
        small penalty, which lets q move at the inner wall."""
        return replace(self, start="shift", penalty=_SMALL_PENALTY)


@dataclass(frozen=True, eq=False, repr=False)
class LSQResult(Shown):
    """A fit, finished or under way.

    `potential` is V on `r`, the cells' centres, both in `units`. `history` holds F at the start
    and after each iteration. `stop` says why the fit ended, and is empty until it has. `spectra`
    are the data and `fitted` the eigenvalues of `potential`. `name` heads its column in a table.
    """

    r: Array
    potential: Array
    history: Array
    seconds: float
    stop: str
    fitted: BoxSpectra
    spectra: BoxSpectra
    name: str = "lsq"

    def __post_init__(self) -> None:
        freeze(self)

    def __repr__(self) -> str:
        verdict = "trustworthy" if self.trustworthy else "caution"
        return f"<LSQResult after {self.iterations} iterations: {verdict}>"

    @property
    def iterations(self) -> int:
        return len(self.history) - 1

    @property
    def units(self) -> Units:
        return self.spectra.units

    @property
    def window(self) -> Box:
        """The box: the fit knows nothing of V outside it."""
        return self.spectra.box

    @property
    def ripple(self) -> float:
        """The share of V's variation in the finer half of the waves that the spectra resolve.

        With n eigenvalues each, they resolve cos(kπx) up to k = 2n. A V that they fix has next to
        nothing left above k = n, while the step at a stuck inner wall fills every k alike.
        """
        from scipy.fft import dct  # slow to import

        q = self.potential * q_per_energy(self.window, self.units)
        fine = dct(q, norm="ortho")[len(self.spectra.dirichlet) :]
        return float(np.linalg.norm(fine) / len(q) ** 0.5 / max(q.std(), self._negligible))

    @property
    def _negligible(self) -> float:
        """A change in λ or q that does not matter. As λ ∝ E, the first gap sets the scale."""
        given = np.sort(self.spectra.both, axis=None)
        return _CLOSE_ENOUGH * (given[min(2, len(given) - 1)] - given[0])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Judged without the true potential. Matching every eigenvalue is not enough."""
        misfit = np.abs(self.fitted.both - self.spectra.both).max()
        found = []
        if misfit > self._negligible:
            found.append(f"The fit still misses an eigenvalue λ by {misfit:.2g}. {self.stop}")
        if self.ripple > _RIPPLE:
            found.append(
                f"Ripples make up {self.ripple:.0%} of the curve's variation, so the eigenvalues "
                "have not fixed it. A small penalty or more eigenvalues may help."
            )
        return tuple(sentence.strip() for sentence in found)

    @property
    def trustworthy(self) -> bool:
        return not self.warnings

    def columns(self, r: Array) -> dict[str, Array]:
        return {f"V_{self.name} ({{energy}})": self.potential_at(r)}

    def details(self) -> dict[str, object]:
        return {
            "eigenvalues": self.spectra.both.size,
            "iterations": self.iterations,
            "notes": [self.stop, self.spectra.origin],
        }

    def potential_at(self, r: ArrayLike) -> Array:
        """V by a cubic spline through the cells, and NaN outside the box."""
        from scipy.interpolate import CubicSpline  # slow to import

        at, (a, b) = np.asarray(r, dtype=float), self.spectra.box
        return np.where((a <= at) & (at <= b), CubicSpline(self.r, self.potential)(at), np.nan)


class TableTwo(NamedTuple):
    """The rows of the paper's Table 2 that any recovered curve has, in the units of q.

    `l2` is ‖q̂ − q‖ on [0, 1], and `misfit` the largest |λ̂ − λ| over both spectra.
    """

    l2: float
    rmse_dirichlet: float
    rmse_neumann: float
    misfit: float


class Objective(NamedTuple):
    """F at one q, with its L² gradient 2 Σ ω (λ[q] − λ) g² − 2μq″, the λ[q] and the g²."""

    value: float
    gradient: Array
    eigenvalues: Array
    squares: Array


def box_spectra(potential: Curve, box: Box, settings: LSQSettings | None = None) -> BoxSpectra:
    """The two spectra of `potential` between walls at the radii `box`.

    Both are in the potential's `units`; a plain function is in Hartree units.
    """
    settings = settings or LSQSettings()
    check_box(box)
    cells = settings.cells * settings.refinement
    units = as_units(getattr(potential, "units", None))
    q = sample(potential, box, units, cells)
    if np.isnan(q).any():
        raise InputError(
            f"The potential is infinite or too large at r = {radii(box, cells)[np.isnan(q)][0]:.3g}"
            ". Choose a box that leaves this radius out."
        )
    grid = (
        f"the same {cells} cells as the fit, so the two share their discretisation error"
        if settings.refinement == 1
        else f"{cells:,} cells, not on the fit's {settings.cells}"
    )
    origin = f"The eigenvalues are those of the true potential in the box, computed on {grid}."
    dirichlet, neumann = eigenvalues(q, settings.eigenvalues)
    return BoxSpectra((float(box[0]), float(box[1])), dirichlet, neumann, origin, units)


def least_squares(
    spectra: BoxSpectra,
    settings: LSQSettings | None = None,
    progress: Callable[[LSQResult], None] | None = None,
) -> LSQResult:
    """Fit every eigenvalue in `spectra`.

    `progress` gets the fit so far after each iteration, and may raise `Cancelled` to end it.
    """
    settings = settings or LSQSettings()
    _require_resolved(len(spectra.dirichlet), settings.cells)
    started = time.perf_counter()
    q = np.full(settings.cells, mean_shift(spectra) if settings.start == "shift" else 0.0)
    here = objective(q, spectra, settings)
    direction, history = -here.gradient, [here.value]
    # Rounding limits each eigenvalue to a few ε times the matrix norm, 4/h².
    floor = 2 * _weights(spectra, settings).sum() * (16 * np.finfo(float).eps * len(q) ** 2) ** 2

    def result(stop: str) -> LSQResult:
        dirichlet, neumann = here.eigenvalues
        origin = "These are the fit's own eigenvalues."
        fitted = replace(spectra, dirichlet=dirichlet, neumann=neumann, origin=origin)
        r, potential = radii(spectra.box, len(q)), q / q_per_energy(spectra.box, spectra.units)
        seconds = time.perf_counter() - started
        return LSQResult(r, potential, np.array(history), seconds, stop, fitted, spectra)

    while here.value > floor:
        if here.value < settings.tolerance:
            return result(f"F fell below the tolerance of {settings.tolerance:g}.")
        if len(history) > settings.iterations:
            return result(f"It reached the limit of {settings.iterations} iterations.")
        found = _armijo(q, here, direction, spectra, settings)
        if found is None:
            direction = -here.gradient
            found = _armijo(q, here, direction, spectra, settings)
        if found is None:
            return result("No step lowers F any further.")
        old, (q, here) = here.gradient, found
        beta = max(0.0, here.gradient @ (here.gradient - old) / (old @ old))
        direction = beta * direction - here.gradient
        history.append(here.value)
        if progress:
            progress(result(""))
    return result("The eigenvalues match to rounding error.")


def objective(q: Array, spectra: BoxSpectra, settings: LSQSettings) -> Objective:
    """Evaluate F on the cells' values `q`. A change δq changes F by mean(gradient × δq)."""
    values, squares = eigenpairs(q, len(spectra.dirichlet))
    misfit = values - spectra.both
    weighted = _weights(spectra, settings) * misfit
    curvature = np.diff(np.pad(q, 1, mode="edge"), 2) * len(q) ** 2
    return Objective(
        float((weighted * misfit).sum() + settings.penalty * _roughness(q)),
        2 * (np.tensordot(weighted, squares) - settings.penalty * curvature),
        values,
        squares,
    )


def table_two(
    curve: Curve, exact: Curve, spectra: BoxSpectra, settings: LSQSettings | None = None
) -> TableTwo:
    """Score any recovered V(r), on the grid of `box_spectra`. A gap in the box gives NaNs."""
    settings = settings or LSQSettings()
    cells, count = settings.cells * settings.refinement, len(spectra.dirichlet)
    _require_resolved(count, settings.cells)
    q = sample(curve, spectra.box, spectra.units, cells)
    if np.isnan(q).any():
        return TableTwo(math.nan, math.nan, math.nan, math.nan)
    misfit = eigenvalues(q, count) - spectra.both
    errors = q - sample(exact, spectra.box, spectra.units, cells), *misfit
    l2, dirichlet, neumann = (math.sqrt(np.mean(error**2)) for error in errors)
    return TableTwo(l2, dirichlet, neumann, float(abs(misfit).max()))


def _armijo(
    q: Array, here: Objective, direction: Array, spectra: BoxSpectra, settings: LSQSettings
) -> tuple[Array, Objective] | None:
    """Halve the step until F falls enough. The first try is exact if λ is linear in q."""
    slope = np.mean(here.gradient * direction)
    if not slope < 0:
        return None
    shifts = here.squares @ direction / len(q)
    bend = (_weights(spectra, settings) * shifts**2).sum()
    step = -slope / (2 * (bend + settings.penalty * _roughness(direction)))
    for _ in range(12):
        moved = q + step * direction
        there = objective(moved, spectra, settings)
        if there.value - here.value < 1e-4 * step * slope:
            return moved, there
        step /= 2
    return None


def _roughness(q: Array) -> float:
    """∫q′² dx."""
    return float((np.diff(q) ** 2).sum() * len(q))


def _weights(spectra: BoxSpectra, settings: LSQSettings) -> Array:
    return np.arange(1.0, len(spectra.dirichlet) + 1) ** WEIGHTS[settings.weights]


def _require_resolved(count: int, cells: int) -> None:
    if cells < 2 * count:
        raise InputError(
            f"{cells} cells cannot resolve {count} eigenvalues a spectrum. "
            f"Use at least {2 * count} cells, or at most {cells // 2} eigenvalues."
        )
