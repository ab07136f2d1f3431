"""What `gbm-explorer reconstruct` prints. docs/command.md lists the keys of the JSON."""

from typing import Any

import numpy as np

from gbm_core import Experiment
from gbm_core.export.table import format_cell, format_measured
from gbm_core.fit import Fit
from gbm_core.fit.result import NextLevel
from gbm_core.noise import Bands
from gbm_core.reading import Reading

Data = dict[str, Any]


def as_data(
    experiment: Experiment, reading: Reading | None, fit: Fit | None, bands: Bands | None
) -> Data:
    result, units = fit or experiment.result, experiment.levels.units
    warnings = list(reading.warnings) if reading else []
    if experiment.spectrum and experiment.spectrum.caveat:
        warnings.append(experiment.spectrum.caveat)
    remarks = [*reading.assumptions, *map(str, reading.left_out)] if reading else []
    data: Data = {
        "method": experiment.method,
        "units": {"energy": units.energy, "length": units.length},
        "levels": [{"n_r": v.n_r, "l": v.l, "energy": v.energy} for v in experiment.levels],
        **{
            key: getattr(result, key)
            for key in ("r", "potential", "density", "window", "rms_radius")
        },
        "warnings": [*result.warnings, *warnings],
        "notes": [remark for remark in dict.fromkeys(remarks) if remark not in warnings],
    }
    data |= _of_fit(fit) if fit else _of_ladder(experiment, data["notes"])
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
    if errors := experiment.score_of(fit.potential_at) if fit else experiment.score:
        data["errors"] = errors._asdict()
    return data


def _of_ladder(experiment: Experiment, notes: list[str]) -> Data:
    result = experiment.result
    return {
        "trustworthy": result.verdict.trustworthy,
        "notes": [note for note in result.verdict.notes if note not in result.warnings] + notes,
        "rungs": result.ladder.depth,
        "closure": result.table.closure,
        "approximant": result.table.label,
    }


def _of_fit(fit: Fit) -> Data:
    return {
        **{
            k: getattr(fit, k)
            for k in ("trustworthy", "potential_low", "potential_high", "model_error")
        },
        "residuals": [row._asdict() for row in fit.residuals],
        "predicted": [level._asdict() for level in fit.predicted],
        "next_level": fit.next_level and fit.next_level._asdict(),
    }


def as_text(data: Data) -> str:
    energy, length = data["units"].values()
    fitted, (low, high) = data["method"] == "fit", data["window"]
    how = "spectral fit" if fitted else "depth {rungs} → {closure} → {approximant}".format(**data)
    verdict = "trustworthy" if data["trustworthy"] else "caution"
    lines = [
        f"{len(data['levels'])} levels → {how}: {verdict}",
        f"rms radius {data['rms_radius']:.4g} {length}, window {low:.4g} to {high:.4g} {length}",
    ]
    if errors := data.get("errors"):
        lines.append("relative L² {}, shape error {}".format(*map(format_cell, errors.values())))
    lines += ["", f"{f'r ({length})':>14}{f'V ({energy})':>16}" + f"{'± (95%)':>12}" * fitted]
    for r in np.linspace(low, high, 7):
        value = np.interp(r, data["r"], data["potential"])
        half = f"{np.interp(r, data['r'], data['potential_high']) - value:12.2g}" if fitted else ""
        lines.append(f"{r:14.4g}{value:16.6g}{half}")
    lines.append("")
    if fitted:
        lines.append(f"Model error: {data['model_error']:.2g} {energy}")
        for level in sorted(data["predicted"], key=lambda level: level["energy"])[:5]:
            measured = " ± ".join(format_measured(level["energy"], level["uncertainty"]))
            lines.append(f"Predicted: E({level['n_r']},{level['l']}) = {measured}")
        if data["next_level"]:
            lines.append(str(NextLevel(**data["next_level"])))
    lines += [f"Warning: {warning}" for warning in data["warnings"]]
    lines += [f"Note: {note}" for note in data["notes"][:8]]
    if len(data["notes"]) > 8:
        lines.append(f"--json lists {len(data['notes']) - 8:,} more notes.")
    return "\n".join([*lines, data.get("link", "")]).rstrip()
