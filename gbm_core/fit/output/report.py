"""From a solution to the `Fit` that the user reads."""

import math

import numpy as np

from ...arrays import Array
from ...levels import Level, Levels
from ..band import posterior
from ..band.bond import with_sliding
from ..forward.spectrum import Tick, extent
from ..iterate.solution import Solution
from .constants import well_of
from .curve import Curve
from .predictions import Predictions, most_useful, predict
from .result import Fit, LineResidual, Outlier, Residual, Span
from .states import wavefunction
from .verdict import faults, judge

_TAKEN_AS_EXACT = (
    "One potential meets these short values far better than their last digits promise, so the "
    "curve takes them as exact. The band still allows for rounding; an uncertainty of 0 "
    "removes that."
)
_PROVISIONAL = "This is a few steps from an earlier fit, whose band it keeps. Fit anew to be sure."
_NONE = Predictions([], np.empty(0), np.empty(0), np.empty(0), np.empty((0, 2)), np.empty(0, bool))


def report(
    levels: Levels,
    solution: Solution,
    tick: Tick,
    provisional: Curve | None = None,
) -> Fit:
    """A `provisional` curve is taken as it is, with no verdict and no predictions."""
    data, trial, lattice = solution.data, solution.trial, solution.trial.lattice
    energy, length = data.energy_unit, data.length_unit
    counted = np.unique(data.ends[~data.aside])
    turning = trial.given.turning_points
    # Where states reach the origin, the answer starts where the ground state does.
    core = min(extent(lattice, trial.weights[-1], 1e-5)[0], trial.reach(1e-3)[0])
    reach = float(turning[counted, 0].min() or core), float(turning[counted, 1].max())
    curve = provisional or _curve(levels, solution, tick)
    reasons, notes = ((_PROVISIONAL,), ()) if provisional else judge(levels, solution, curve, reach)
    if solution.taken_as_exact:
        notes = (*notes, _TAKEN_AS_EXACT)
    predictions = _NONE if provisional else predict(curve, trial.energy[counted].max(), tick)
    r = _radii(solution, curve.window, reach) * length
    low, high = curve.band(r)
    residuals, line_residuals, outliers = _residuals(levels, solution)
    predicted = curve.energy(predictions.energy).tolist(), (predictions.sigma * energy).tolist()
    return Fit(
        levels=levels,
        r=r,
        potential=curve.value(r),
        potential_low=low,
        potential_high=high,
        density=wavefunction(lattice, trial.amplitudes[-1], r / length) ** 2 / length,
        window=(curve.window[0] * length, curve.window[1] * length),
        rms_radius=math.sqrt(curve.ground @ lattice.r**2) * length,
        residuals=residuals,
        predicted=tuple(
            Level(*s, *row) for s, *row in zip(predictions.states, *predicted, strict=True)
        ),
        model_error=solution.model_error * energy,
        next_level=most_useful(predictions, curve),
        trustworthy=not reasons,
        warnings=(*reasons, *notes),
        _curve=curve,
        reasons=reasons,
        reach=(reach[0] * length, reach[1] * length),
        outliers=outliers,
        line_residuals=line_residuals,
        doubtful=frozenset(predictions.states[i] for i in np.flatnonzero(predictions.doubtful)),
        well=well_of(curve, trial.energy[-1]),
        spans=_spans(solution, curve, turning, predictions),
        provisional=provisional is not None,
    )


def _curve(levels: Levels, solution: Solution, tick: Tick) -> Curve:
    trial = solution.trial
    spread = posterior.spread(solution.problem(tick), solution.components, trial)
    spread = with_sliding(spread, solution.data, trial)
    ground, error = trial.weights[-1].copy(), solution.model_error
    curve = Curve(solution.data, trial.lattice, trial.smooth, trial.guard, ground, spread, error)
    return curve.unsure() if faults(levels, solution) else curve


def _radii(solution: Solution, window: tuple[float, float], reach: tuple[float, float]) -> Array:
    """Even radii over the ground state, and on either side enough to draw every given state."""
    trial, count = solution.trial, 100 + 12 * int(solution.data.n_r.max())
    ground, (inner, outer) = extent(trial.lattice, trial.weights[-1], 1e-4), trial.reach(1e-3)
    inner, outer = min(max(inner, window[0] / 2), reach[0]), max(outer, reach[1])
    near, step = np.linspace(min(ground[0], inner), ground[1], 300, retstep=True)
    if outer < ground[1] + 10 * step:
        return np.linspace(near[0], max(outer, ground[1]), max(300, count))
    return np.concatenate([near, np.geomspace(ground[1], outer, count + 1)[1:]])


def _residuals(
    levels: Levels, solution: Solution
) -> tuple[tuple[Residual, ...], tuple[LineResidual, ...], tuple[Outlier, ...]]:
    data, unit = solution.data, solution.data.energy_unit
    ends = [[term.state for term in each.terms] for each in data.measurements]
    misses = (-unit * solution.residuals).tolist()
    sigma = (unit * np.hypot(data.sigma, solution.model_error)).tolist()
    rows = list(zip(ends, misses, sigma, data.aside.tolist(), strict=True))
    rows = [rows[index] for index in np.argsort(data.position)]
    outliers = tuple(
        Outlier(n_r, l, miss, *lower) for ((n_r, l), *lower), miss, _, out in rows if out
    )
    if not data.is_line.any():
        return (
            tuple(Residual(n_r, l, miss, size) for ((n_r, l),), miss, size, _ in rows),
            (),
            outliers,
        )
    # The levels were chained from the lowest one, perhaps through a line that is now set aside.
    known = [
        index
        for index, state in enumerate(data.states)
        if state in levels and data.mass[index] == 1
    ]
    off = unit * solution.trial.energy[known] - [levels[data.states[index]] for index in known]
    off -= off[np.argmin(data.energy[known])] if known else 0
    sizes = unit * np.hypot(data.state_sigma[known], solution.model_error)
    derived = zip(known, off.tolist(), sizes.tolist(), strict=True)
    return (
        tuple(Residual(*data.states[index], miss, size) for index, miss, size in derived),
        tuple(LineResidual(upper, lower[0], *rest) for (upper, *lower), *rest in rows if lower),
        outliers,
    )


def _spans(
    solution: Solution, curve: Curve, turning: Array, predictions: Predictions
) -> tuple[Span, ...]:
    """An outlier is placed at its given energy, between the turning points of its fitted state."""
    data, fitted = solution.data, solution.trial.energy[:-1]
    counted = np.isin(np.arange(len(fitted)), data.ends[~data.aside])
    energy = curve.energy(
        np.append(fitted if data.is_line.any() else data.energy, predictions.energy)
    )
    ends = np.vstack([turning, predictions.turning_points]) * data.length_unit
    kinds = np.append(
        np.where(counted, "given", "outlier"),
        np.where(predictions.doubtful, "doubtful", "predicted"),
    )
    columns = energy.tolist(), *ends.T.tolist(), kinds.tolist()
    states = [*data.states, *predictions.states]
    return tuple(Span(*state, *row) for state, *row in zip(states, *columns, strict=True))
