"""From a solution to the `Fit` that the user reads."""

import math

import numpy as np

from ...arrays import Array
from ...levels import Level, Levels
from ..band.band import Band, band_of
from ..forward.spectrum import extent
from ..iterate.solution import Solution
from ..work import Work
from .constants import well_of
from .curve import Curve
from .isotopologues import FittedIsotopologue, compared, corrections, other_levels
from .limit import birge_sponer
from .masses import fitted_masses
from .predictions import Predictions, around, most_useful, predict
from .result import Fit
from .rows import Span
from .states import sigma_of_mean, wavefunction
from .turning import turning_points
from .verdict import PROVISIONAL, judge


def report(levels: Levels, solution: Solution, work: Work, kept: Band | None = None) -> Fit:
    """With a band that is `kept` from an earlier fit, this one is provisional: it has no verdict,
    and predicts nothing."""
    data, trial, length = solution.data, solution.trial, solution.data.length_unit
    curve = Curve.of(data, trial, kept or band_of(solution, work))
    reasons, notes, core = PROVISIONAL if kept else judge(levels, solution, curve)
    comparison, fitted, predictions = compared(solution), {}, []
    for one, mass in fitted_masses(solution.unknowns, curve).items():
        given = {term.state for term in data.terms if term.isotopologue == one}
        found = Predictions() if kept else predict(curve, around(given, given), mass, work)
        predictions.append(found)
        fitted[mass] = FittedIsotopologue(
            *(one or ("", levels.units.mass_in_u)),
            well_of(curve, mass, levels.units),
            found.levels,
            found.doubtful,
            tuple(row for row in comparison if row.measurement.isotopologue == one),
            other_levels(solution, curve, one),
            corrections(mass, curve),
        )
    first_mass, first = next(iter(fitted.items()))
    gaps, limit = (None, None) if kept else birge_sponer(curve, first_mass, work)
    r = _radii(solution, curve) * length
    low, high = curve.edges(r)
    rms_radius = math.sqrt(curve.ground @ trial.lattice.r**2)
    square_sigma = sigma_of_mean(trial.lattice.r**2, trial.only(slice(0)), curve)
    return Fit(
        levels=levels,
        r=r,
        potential=curve.value(r),
        potential_low=low,
        potential_high=high,
        density=wavefunction(trial.lattice, trial.ground.amplitudes, r / length) ** 2 / length,
        window=curve.radii(curve.window),
        reach=curve.radii(curve.reach),
        seen=curve.radii((core or curve.reach[0], curve.reach[1])),
        rms_radius=rms_radius * length,
        rms_radius_uncertainty=square_sigma / (2 * rms_radius) * length,
        well=first.well,
        comparison=comparison,
        residuals=first.residuals,
        line_residuals=first.line_residuals,
        outliers=first.outliers,
        model_error=solution.model_error * data.energy_unit,
        predicted=first.predicted,
        doubtful=first.doubtful,
        next_level=most_useful(predictions[0], curve),
        other_levels=first.other_levels,
        limit=limit,
        birge_sponer=gaps,
        spans=_spans(solution, curve, predictions[0]),
        trustworthy=not reasons,
        reasons=reasons,
        warnings=(*reasons, *notes),
        provisional=kept is not None,
        _curve=curve,
        _fitted=fitted,
    )


def _radii(solution: Solution, curve: Curve) -> Array:
    """Even radii over the ground state, and on either side enough to draw every given state."""
    trial, count = solution.trial, 100 + 12 * int(solution.data.n_r.max())
    ground, (inner, outer) = extent(trial.lattice, curve.ground, 1e-4), trial.reach(1e-3)
    inner, outer = min(max(inner, curve.window[0] / 2), curve.reach[0]), max(outer, curve.reach[1])
    near, step = np.linspace(min(ground[0], inner), ground[1], 300, retstep=True)
    if outer < ground[1] + 10 * step:
        return np.linspace(near[0], max(outer, ground[1]), max(300, count))
    return np.concatenate([near, np.geomspace(ground[1], outer, count + 1)[1:]])


def _spans(solution: Solution, curve: Curve, predictions: Predictions) -> tuple[Span, ...]:
    """Those of the first isotopologue. A given level is placed at its given energy, even as an
    outlier, and between the turning points of its fitted state."""
    data, states = solution.data, solution.trial.given
    rows = np.arange(len(data.terms))
    is_level, is_counted = (np.isin(rows, data.ends[own]) for own in (~data.is_line, ~data.aside))
    energy = curve.energy(np.where(is_level, data.energy, states.energy))
    own = [row for row in rows if data.terms[row].isotopologue == data.terms[0].isotopologue]
    levels = [*(Level(*data.states[row], float(energy[row])) for row in own), *predictions.levels]
    kinds = ["given" if is_counted[row] else "outlier" for row in own]
    kinds += [
        "doubtful" if level.state in predictions.doubtful else "predicted"
        for level in predictions.levels
    ]
    ends = data.length_unit * np.vstack(
        [turning_points(solution.trial)[own], predictions.turning_points]
    )
    return tuple(
        Span(*level[:3], inner, outer, kind)
        for level, (inner, outer), kind in zip(levels, ends.tolist(), kinds, strict=True)
    )
