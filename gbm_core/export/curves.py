"""Curves as CSV, with units in the header."""

import csv
import io
from collections.abc import Iterable

import numpy as np

from ..answer import Answer
from ..arrays import Array
from ..experiment import METHODS, Experiment
from ..fit import Fit
from ..paper import Bands
from ..potentials import Potential
from ..reading import comment_line


def write_curves(
    experiment: Experiment,
    bands: Bands | None = None,
    fit: Answer | None = None,
    lsq: Answer | None = None,
    caveats: Iterable[str] = (),
) -> str:
    """Every finished curve on one grid. A cell is empty where its curve has no value.

    The grid, the window and the warnings are those of the experiment's method. `fit` and `lsq`
    stand in for its own answers, and `caveats` are further warnings about its levels.
    """
    result, units = experiment.result, experiment.levels.units
    offered = {"fit": fit, "lsq": lsq}
    answers = {name: offered.get(name) or experiment.finished(name) for name in METHODS}
    main = answers[experiment.method] or next(filter(None, answers.values()), result)
    r, energy, inverse = main.r, f"({units.energy})", f"(1/{units.length})"
    columns = {f"r ({units.length})": r}
    for answer in filter(None, answers.values()):
        for heading, values in answer.columns(r).items():
            columns[heading.format(energy=units.energy, length=units.length)] = values
        if bands and answer is result:
            for row, edge in enumerate(("low", "high")):
                for name, band, unit in (
                    ("V", bands.potential, energy),
                    ("density", bands.density, inverse),
                ):
                    values = np.interp(r, bands.r, band[row], np.nan, np.nan)
                    columns[f"{name}_gbm_noise_{edge} {unit}"] = values
    if experiment.potential and experiment.spectrum:
        columns[f"V_exact {energy}"] = experiment.potential(r)
        columns[f"density_exact {inverse}"] = experiment.spectrum.ground.density(r)
    columns["in_window"] = _inside(r, main.window)
    if isinstance(fitted := answers["fit"], Fit):
        columns["in_reach"] = _inside(r, fitted.reach)

    text = io.StringIO()
    system = experiment.potential.name if experiment.potential else experiment.levels.system
    remarks = [("system", system), ("reduced mass", f"{units.mass:.10g} {units.mass_unit}")]
    if experiment.settings.factor and answers["gbm"]:
        remarks.append(("note", f"V_gbm uses the factor f = {result.factor}."))
    warnings = dict.fromkeys([*experiment.alterations, *caveats, *main.warnings])
    for key, remark in [*remarks, *(("warning", w) for w in warnings)]:
        if remark:
            print(comment_line(key, remark), file=text)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for values in zip(*columns.values(), strict=True):
        writer.writerow(value.item() if np.isfinite(value) else "" for value in values)
    return text.getvalue()


def write_table(fit: Fit, caveats: Iterable[str] = ()) -> str:
    """The fitted V(r) alone, as a table that `read_potential` reads back with its units.

    Comments mark the rows that the levels reach. `caveats` are further warnings about them.
    """
    (low, high), length = fit.reach, fit.levels.units.length
    reach = (
        f"The levels reach from r = {low:.6g} to {high:.6g} {length}. The rows outside only "
        "continue the curve, so that it can be solved: no level says that they are right."
    )
    remarks = [("system", fit.levels.system), ("note", reach)]
    remarks += [("warning", warning) for warning in (*caveats, *fit.reasons)]
    return format_potential(fit.to_potential(), remarks, fit.reach)


def format_potential(
    table: Potential,
    remarks: Iterable[tuple[str, str]] = (),
    reach: tuple[float, float] = (-np.inf, np.inf),
) -> str:
    """The points of a tabulated potential. Units that were only assumed are not stated."""
    units = table.units

    def stated(name: str, text: str) -> str:
        return "" if name in units.assumed else text

    mass = stated("reduced mass", f"{units.mass!r} {units.mass_unit}")
    lines = [comment_line(k, text) for k, text in (*remarks, ("reduced mass", mass)) if text]
    length, energy = f" ({units.length})", f" ({units.energy})"
    lines.append(f"r{stated('length unit', length)},V{stated('energy unit', energy)}")
    was_inside = reach[0] == -np.inf
    for r, value in zip(*table.points, strict=True):
        if (inside := reach[0] <= r <= reach[1]) != was_inside:
            lines.append(f"# The reach of the levels {'begins' if inside else 'ends'} here.")
        lines.append(f"{r!r},{value!r}")
        was_inside = inside
    return "\n".join([*lines, ""])


def _inside(r: Array, ends: tuple[float, float]) -> Array:
    return ((ends[0] <= r) & (r <= ends[1])).astype(int)
