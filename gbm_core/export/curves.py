"""Curves as CSV, with units in the header."""

import csv
import io
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..baseline.lsq import LSQResult
from ..experiment import Experiment
from ..noise import Bands
from ..reading import comment_line

if TYPE_CHECKING:
    from ..fit import Fit


def write_curves(
    experiment: Experiment,
    bands: Bands | None = None,
    fit: "Fit | None" = None,
    lsq: LSQResult | None = None,
    caveats: Iterable[str] = (),
) -> str:
    """Every curve at hand on one grid. A cell is empty where its curve has no value.

    The grid, the window and the warnings are those of the experiment's method. `caveats` are
    further warnings, about how its levels were read.
    """
    result, units = experiment.result, experiment.levels.units
    main = fit if fit and (experiment.method == "fit" or result.failure) else result
    r, energy, inverse = main.r, f"({units.energy})", f"(1/{units.length})"
    columns = {f"r ({units.length})": r}
    if not result.failure:
        columns[f"V_gbm {energy}"] = result.curves.potential(r)
        columns[f"density_gbm {inverse}"] = result.curves.density(r)
        columns[f"chi_gbm (1/sqrt({units.length}))"] = result.curves.chi(r)
    if bands:
        for row, edge in enumerate(("low", "high")):
            for name, band in (("V", bands.potential), ("density", bands.density)):
                heading = f"{name}_gbm_noise_{edge} {energy if name == 'V' else inverse}"
                columns[heading] = np.interp(r, bands.r, band[row], np.nan, np.nan)
    if fit:
        columns[f"V_fit {energy}"] = fit.potential_at(r)
        columns[f"V_fit_low {energy}"], columns[f"V_fit_high {energy}"] = fit.band_at(r)
        columns[f"density_fit {inverse}"] = np.interp(r, fit.r, fit.density, np.nan, np.nan)
    if lsq:
        columns[f"V_lsq {energy}"] = lsq.potential_at(r)
    if experiment.potential and experiment.spectrum:
        columns[f"V_exact {energy}"] = experiment.potential(r)
        columns[f"density_exact {inverse}"] = experiment.spectrum.ground.density(r)
    columns["in_window"] = ((main.window[0] <= r) & (r <= main.window[1])).astype(int)

    text = io.StringIO()
    system = experiment.potential.name if experiment.potential else experiment.levels.system
    remarks = [("system", system), ("reduced mass", f"{units.mass:.10g} {units.mass_unit}")]
    for key, remark in [*remarks, *(("warning", w) for w in (*caveats, *main.warnings))]:
        if remark:
            print(comment_line(key, remark), file=text)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for values in zip(*columns.values(), strict=True):
        writer.writerow(value.item() if np.isfinite(value) else "" for value in values)
    return text.getvalue()
