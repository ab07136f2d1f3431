"""The report of `gbm-explorer reconstruct` as text for a terminal."""

from collections.abc import Iterator

import numpy as np

from gbm_core.experiment import METHODS
from gbm_core.export import format_cell, format_measured
from gbm_core.fit import NextLevel

from ..style.verdicts import NO_NEXT_LEVEL
from .summary import POWERS, Data

_MOST_LISTED = 8
_POSITIVE = ("r_e", "B_e", "centrifugal_D")


def as_text(data: Data) -> str:
    notes = data["notes"]
    lines = [*_heading(data), "", *_curve(data), ""]
    if "predicted" in data:
        lines += [*_wells(data), *_states(data), *_derived(data), *_levels(data)]
        lines += _other_masses(data)
    lines += [f"Warning: {warning}" for warning in data["warnings"] if warning not in notes]
    lines += [f"Note: {note}" for note in notes[:_MOST_LISTED]]
    if len(notes) > _MOST_LISTED:
        lines.append(f"--json lists {len(notes) - _MOST_LISTED:,} more notes.")
    return "\n".join(lines + [data[key] for key in ("advice", "link") if key in data]).rstrip()


def _heading(data: Data) -> Iterator[str]:
    length, how = data["units"]["length"], METHODS[data["method"]].title.removeprefix("the ")
    if "approximant" in data:
        how = "depth {rungs} → {closure} → {approximant}".format(**data)
    if data.get("recipe") == "paper":
        how += ", as in the paper"
    verdict = "trustworthy" if data["trustworthy"] else "caution"
    given = f"{len(data['levels']):,} levels"
    masses = data.get("isotopologues") or [data]
    if lines := sum(len(each.get("line_residuals", ())) for each in masses):
        given = f"{lines:,} lines"
    if len(masses) > 1:
        count = sum(each["count"] for each in masses)
        kind = "lines" if lines == count else "measurements"
        given = f"{count:,} {kind} of {len(masses)} isotopologues"
    if "eigenvalues" in data:
        given = f"{data['eigenvalues']} eigenvalues in a box"
    yield f"{given} → {how}: {'failed' if data.get('failed') else verdict}"
    sizes = [f"rms radius {data['rms_radius']:.4g}"] if "rms_radius" in data else []
    if sigma := data.get("rms_radius_uncertainty"):
        sizes = [f"rms radius {_measured(data['rms_radius'], sigma)}"]
    sizes += ["{} {:.4g} to {:.4g}".format(k, *data[k]) for k in ("window", "reach") if k in data]
    yield ", ".join(f"{size} {length}" for size in sizes)
    if errors := data.get("errors"):
        yield "relative L² {}, shape error {}".format(*map(format_cell, errors.values()))


def _curve(data: Data) -> Iterator[str]:
    """Seven radii over the window, and a few more wherever the reach goes well beyond it."""
    (energy, length), fitted = data["units"].values(), "potential_high" in data
    low, high = data["window"]
    inner, outer = data.get("reach") or (low, high)
    radii, step = np.linspace(low, high, 7, retstep=True)
    inside = [inner] * bool(inner < low - step)
    outside = list(np.geomspace(high, outer, 4)[1:]) if outer > high + 3 * step else []
    yield f"{f'r ({length})':>14}{f'V ({energy})':>16}" + f"{'± (95%)':>12}" * fitted
    for r in (*inside, *radii, *outside):
        value = np.interp(r, data["r"], data["potential"])
        half = f"{np.interp(r, data['r'], data['potential_high']) - value:12.2g}" if fitted else ""
        yield f"{r:14.4g}{value:16.6g}{half}"


def _wells(data: Data) -> Iterator[str]:
    for each in data["isotopologues"] or [data]:
        if "name" in each:
            rms = f"rms {format_cell(each['rms'])} {data['units']['energy']}"
            yield f"{each['name']}: {each['count']:,} measurements, {rms}"
        yield from _constants(each, data["units"])
        for name, share in each.get("corrections", {}).items():
            yield f"Its {name} differs from what the mass gives by a share of {_measured(**share)}."
        if each["well"] or "name" in each:
            yield ""


def _constants(of_mass: Data, units: Data) -> Iterator[str]:
    special = {"r_e": units["length"], "force_constant": "N/m"}
    for name, constant in (of_mass["well"] or {}).items():
        if name in _POSITIVE and constant["uncertainty"] > constant["value"]:
            yield f"{name:>14} is not determined"
        else:
            yield f"{name:>14} = {_measured(**constant)} {special.get(name, units['energy'])}"


def _other_masses(data: Data) -> Iterator[str]:
    for each in data.get("other_masses", ()):
        yield f"\nFor {each['name']}, with energies from the zero of the fitted levels:"
        yield from _constants(each, data["units"])
        yield from _predictions(each, _MOST_LISTED)
        yield ""


def _derived(data: Data) -> Iterator[str]:
    energy, length = data["units"].values()
    if limit := data["limit"]:
        yield f"Dissociation limit, extrapolated from the gaps: {_measured(**limit)} {energy}"
    for row in data["origin_densities"][:_MOST_LISTED]:
        density = _measured(row["value"], row["uncertainty"])
        yield f"|R(0)|² of ({row['n_r']},0) = {density} per {length}³"
    for level in data["other_levels"][:_MOST_LISTED]:
        yield f"Other electronic state: {_energy(level)} {energy}"
    if (more := len(data["other_levels"]) - _MOST_LISTED) > 0:
        yield f"--json lists {more:,} more of its levels."


def _states(data: Data) -> Iterator[str]:
    energy, length = data["units"].values()
    for state in data.get("states", ()):
        yield f"{_energy(state)} {energy}"
        turns = map(_measured, state["turning_points"], state["turning_point_uncertainties"])
        yield f"With r in {length}: turning points {' and '.join(turns)}"
        moments = map(_measured, state["moments"].values(), state["moment_uncertainties"].values())
        yield ", ".join(map("{} {}".format, POWERS.values(), moments)) + "\n"


def _predictions(data: Data, most: int) -> Iterator[str]:
    for level in sorted(data["predicted"], key=lambda level: level["energy"])[:most]:
        yield (
            f"Predicted: {_energy(level)}" + " (doubtful: it may not be bound)" * level["doubtful"]
        )


def _energy(level: Data) -> str:
    return f"E({level['n_r']},{level['l']}) = {_measured(level['energy'], level['uncertainty'])}"


def _measured(value: float, uncertainty: float) -> str:
    return " ± ".join(format_measured(value, uncertainty)) if uncertainty else f"{value:.6g}"


def _levels(data: Data) -> Iterator[str]:
    energy = data["units"]["energy"]
    yield f"Model error: {data['model_error']:.2g} {energy}"
    for level in data["outliers"][:_MOST_LISTED]:
        name = "({n_r},{l})".format(**level) + (
            " ← ({},{})".format(*level["lower"]) if level["lower"] else ""
        )
        yield f"Set aside: {name}, given {-level['residual']:+.4g} {energy} from the fitted value"
    yield from _predictions(data, 5)
    if data["next_level"]:
        yield str(NextLevel(**data["next_level"]))
    elif data["predicted"]:
        yield NO_NEXT_LEVEL
