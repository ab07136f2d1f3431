"""The whole way from levels to a potential with its band."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import ReconstructionError
from ..levels import Level, Levels, require_levels
from ..window import TAIL
from . import posterior
from .data import STAGE, Data, prepare
from .descent import Solution, descend
from .predict import most_useful, predict
from .result import Curve, Fit, Residual
from .spectrum import extent
from .start import starts
from .trial import Trial
from .verdict import LARGEST_MODEL_ERROR, judge


def fit_levels(levels: Levels, *, progress: Callable[[float], None] | None = None) -> Fit:
    """Find a smooth V(r) whose levels are `levels`, with a 95% band and predictions.

    >>> bohr = Levels({(n, l): -0.5 / (n + l + 1) ** 2 for n in range(3) for l in range(3)})
    >>> round(float(fit_levels(bohr).potential_at(2.0)), 6)
    -0.5

    Any set of two or more (n_r, l) will do, in any units, with or without uncertainties. The
    band assumes that V is smooth: a feature much narrower than the states is neither found nor
    covered. `progress` is called often with the fraction done, and may raise `Cancelled`.
    Raises `ReconstructionError` where no curve can be given.
    """
    require_levels(levels)
    data = prepare(levels)
    tick = _ticker(progress)
    with np.errstate(all="ignore"):
        fit = _report(levels, data, _best_solution(data, tick), tick)
    if progress:
        progress(1.0)
    return fit


def _ticker(progress: Callable[[float], None] | None) -> Callable[[], None]:
    """The amount of work is not known ahead, so the fraction approaches 1 as work is done."""
    done = 0

    def tick() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done / math.hypot(done, 350))

    return tick


def _best_solution(data: Data, tick: Callable[[], None]) -> Solution:
    """Descend from one start after another, until the levels are met or the best is found twice.

    Many levels make a descent slow and leave less room for a false optimum, so they get fewer.
    """
    attempts, negligible = (4, 1e-8) if len(data.rows) <= 40 else (2, 1e-5)
    found: list[Solution] = []
    for start in starts(data, tick)[:attempts]:
        try:
            solution = descend(data, start, tick)
        except np.linalg.LinAlgError:
            continue
        found.append(solution)
        if solution.converged and solution.model_error < np.median(data.sigma) + negligible:
            break
        best = max(each.log_evidence for each in found)
        if sum(not each.stalled and each.log_evidence > best - 5 for each in found) > 1:
            break
    if not found:
        raise ReconstructionError(
            STAGE,
            "No trial potential came near these levels.",
            "Check their quantum numbers and energies, or fit the lowest few alone.",
        )
    return max(found, key=_merit)


def _merit(solution: Solution) -> tuple[bool, bool, float]:
    """A descent that stalled far from the levels was chasing them with wiggles, and ranks low."""
    chasing = solution.stalled and solution.model_error > LARGEST_MODEL_ERROR
    return solution.converged, not chasing, solution.log_evidence


def _report(levels: Levels, data: Data, solution: Solution, tick: Callable[[], None]) -> Fit:
    trial, lattice = solution.trial, solution.trial.lattice
    energy, length = data.energy_unit, data.length_unit
    ground = trial.weights[-1]
    window = extent(lattice, ground, TAIL)
    inside = (lattice.r >= window[0]) & (lattice.r <= window[1])
    share = lattice.dr[inside] / lattice.dr[inside].sum()
    variation = math.sqrt(np.cov(trial.potential[inside], aweights=share, ddof=0))

    spread, half_width = posterior.spread(
        solution.problem, solution.components, trial.smooth, trial.bumps()
    )
    typical = math.sqrt(half_width[inside] ** 2 @ share)
    verdict = judge(levels, data, solution, typical / variation)
    if verdict.rough:  # the feature may lie anywhere, and leaves ripples everywhere
        half_width = np.hypot(half_width, 4 * typical)
    if not verdict.band_holds:
        # Too little is known to exclude a flat line, or a curve twice as steep.
        relief = np.hypot(trial.potential - trial.potential[inside] @ share, variation)
        half_width = np.hypot(half_width, 1.5 * relief)
    curve = Curve(data, lattice, trial.potential, half_width)

    sigma = solution.noise
    predictions = predict(levels, data, trial, spread, tick)
    uncertainty = np.hypot(np.linalg.norm(predictions.spread, axis=1), solution.model_error)
    r = _radii(trial, window)
    low, high = curve.band(r * length)
    return Fit(
        levels=levels,
        r=r * length,
        potential=curve.value(r * length),
        potential_low=low,
        potential_high=high,
        density=np.maximum(lattice.interpolate(ground / lattice.dr, r), 0) / length,
        window=(window[0] * length, window[1] * length),
        rms_radius=math.sqrt(ground @ lattice.r**2) * length,
        residuals=tuple(
            Residual(*state, float(miss * energy), float(total * energy))
            for state, miss, total in zip(
                data.states, trial.energy[:-1] - data.energy, sigma, strict=True
            )
        ),
        predicted=tuple(
            Level(*state, float(data.zero + value * energy), float(error * energy))
            for state, value, error in zip(
                predictions.states, predictions.energy, uncertainty, strict=True
            )
        ),
        model_error=solution.model_error * energy,
        next_level=most_useful(predictions, spread[inside], share, float(np.median(sigma))),
        trustworthy=verdict.trustworthy,
        warnings=verdict.warnings,
        _curve=curve,
    )


def _radii(trial: Trial, window: tuple[float, float]) -> Array:
    """300 even radii over the ground state, and 100 more out to the reach of the widest state."""
    ground = extent(trial.lattice, trial.weights[-1], 1e-4)
    inner, outer = trial.reach(1e-2)
    near = np.linspace(min(ground[0], max(inner, window[0] / 2)), ground[1], 300)
    if outer < ground[1] + (near[1] - near[0]) * 10:
        return near
    return np.concatenate([near, np.geomspace(ground[1], outer, 101)[1:]])
