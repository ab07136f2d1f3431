"""What `gbm-explorer reconstruct` has to report, by the JSON keys of docs/command.md."""

from typing import Any

import numpy as np

from gbm_core.experiment import Experiment
from gbm_core.fit import FittedState
from gbm_core.paper import Bands
from gbm_core.reading import Reading

Data = dict[str, Any]
TRY_THE_FIT = "To try the spectral fit, add --method fit."
POWERS = {-2: "⟨1/r²⟩", -1: "⟨1/r⟩", 1: "⟨r⟩", 2: "⟨r²⟩"}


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
        "moments": {str(n): state.moment(n) for n in POWERS},
        "moment_uncertainties": {str(n): state.moment_uncertainty(n) for n in POWERS},
    }
