"""What `gbm-explorer reconstruct` prints. docs/command.md lists the keys of the JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gbm_core.experiment import METHODS, Experiment
from gbm_core.export import format_cell, format_measured
from gbm_core.fit import FittedState, NextLevel
from gbm_core.paper import Bands
from gbm_core.reading import Reading

from ..style.verdicts import NO_NEXT_LEVEL

Data = dict[str, Any]
TRY_THE_FIT = "To try the spectral fit, add --method fit."
_POWERS = {-2: "⟨1/r²⟩", -1: "⟨1/r⟩", 1: "⟨r⟩", 2: "⟨r²⟩"}


def as_data(experiment: Experiment, reading: Reading | None, bands: Bands | None) -> Data:
    answer, units = experiment.answer(), experiment.levels.units
    warnings = list(reading.warnings) if reading else []
    if experiment.spectrum and experiment.spectrum.caveat:
        warnings.append(experiment.spectrum.caveat)
    remarks = reading.remarks if reading else []
    data: Data = {
        "method": experiment.method,
        "units": {"energy": units.energy, "length": units.length},
        "levels": [{"n_r": v.n_r, "l": v.l, "energy": v.energy} for v in experiment.levels],
        **{key: getattr(answer, key) for key in ("r", "potential", "window", "trustworthy")},
        "warnings": [*answer.warnings, *warnings],
        **answer.details(),
    }
    remarks = [remark for remark in dict.fromkeys(remarks) if remark not in warnings]
    data["notes"] = [*data.get("notes", []), *remarks]
    if experiment.method == "gbm" and not answer.trustworthy and not experiment.why_not("fit"):
        data["advice"] = TRY_THE_FIT
    if bands:
        low, high = (
            np.interp(data["r"], bands.r, edge, np.nan, np.nan) for edge in bands.potential
        )
        data["noise_band"] = {
            "low": low,
            "high": high,
            "draws": bands.draws,
            "failed": bands.failed,
        }
        data["notes"].append(f"The noise band holds {bands}")
    if errors := experiment.score_of(answer.potential_at):
        data["errors"] = errors._asdict()
    return data


def state_as_data(state: FittedState) -> Data:
    plain = "n_r", "l", "energy", "uncertainty", "turning_points", "wavefunction"
    return {key: getattr(state, key) for key in plain} | {
        "turning_point_uncertainties": state.turning_point_uncertainties,
        "moments": {str(n): state.moment(n) for n in _POWERS},
        "moment_uncertainties": {str(n): state.moment_uncertainty(n) for n in _POWERS},
    }


def as_text(data: Data) -> str:
    notes = data["notes"]
    lines = [*_heading(data), "", *_curve(data), ""]
    if "predicted" in data:
        lines += [*_well(data), *_states(data), *_levels(data)]
    lines += [f"Warning: {warning}" for warning in data["warnings"] if warning not in notes]
    lines += [f"Note: {note}" for note in notes[:8]]
    if len(notes) > 8:
        lines.append(f"--json lists {len(notes) - 8:,} more notes.")
    return "\n".join(lines + [data[key] for key in ("advice", "link") if key in data]).rstrip()


def _heading(data: Data) -> Iterator[str]:
    length, how = data["units"]["length"], METHODS[data["method"]].title.removeprefix("the ")
    if "approximant" in data:
        how = "depth {rungs} → {closure} → {approximant}".format(**data)
    if data.get("recipe") == "paper":
        how += ", as in the paper"
    verdict = "trustworthy" if data["trustworthy"] else "caution"
    given = f"{len(data['levels']):,} levels"
    if data.get("line_residuals"):
        given = f"{len(data['line_residuals']):,} lines"
    if "eigenvalues" in data:
        given = f"{data['eigenvalues']} eigenvalues in a box"
    yield f"{given} → {how}: {'failed' if data.get('failed') else verdict}"
    sizes = [f"rms radius {data['rms_radius']:.4g}"] if "rms_radius" in data else []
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


def _well(data: Data) -> Iterator[str]:
    for name, each in (data["well"] or {}).items():
        unit = data["units"]["length" if name == "r_e" else "energy"]
        yield f"{name:>14} = {' ± '.join(format_measured(*each.values()))} {unit}"
    if data["well"]:
        yield ""


def _states(data: Data) -> Iterator[str]:
    energy, length = data["units"].values()
    for state in data.get("states", ()):
        measured = _measured(state["energy"], state["uncertainty"])
        yield f"E({state['n_r']},{state['l']}) = {measured} {energy}"
        turns = map(_measured, state["turning_points"], state["turning_point_uncertainties"])
        yield f"With r in {length}: turning points {' and '.join(turns)}"
        moments = map(_measured, state["moments"].values(), state["moment_uncertainties"].values())
        yield ", ".join(map("{} {}".format, _POWERS.values(), moments)) + "\n"


def _measured(value: float, uncertainty: float) -> str:
    return " ± ".join(format_measured(value, uncertainty)) if uncertainty else f"{value:.6g}"


def _levels(data: Data) -> Iterator[str]:
    energy = data["units"]["energy"]
    yield f"Model error: {data['model_error']:.2g} {energy}"
    for level in data["outliers"][:8]:
        name = "({n_r},{l})".format(**level) + (
            " ← ({},{})".format(*level["lower"]) if level["lower"] else ""
        )
        yield f"Set aside: {name}, given {-level['residual']:+.4g} {energy} from the fitted value"
    for level in sorted(data["predicted"], key=lambda level: level["energy"])[:5]:
        measured = _measured(level["energy"], level["uncertainty"])
        doubt = " (doubtful: it may not be bound)" * level["doubtful"]
        yield f"Predicted: E({level['n_r']},{level['l']}) = {measured}{doubt}"
    if data["next_level"]:
        yield str(NextLevel(**data["next_level"]))
    elif data["predicted"]:
        yield NO_NEXT_LEVEL
