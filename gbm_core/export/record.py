"""Run records: an experiment as JSON, with all that a report of it should state.

Only the record's "input" is read back, and the checksum covers it. The "report" is for people.
"""

import hashlib
import json
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from ..baseline import LSQSettings
from ..errors import GBMError, InputError
from ..experiment import Experiment
from ..levels import Levels
from ..paper import DRAWS, FILTER_RULES, STRICT_RULE, Settings
from ..potentials import MODELS, model, parse_formula, tabulated
from ..reading import require_content
from ..units import Units
from .plain import plain

FORMAT = "gbm-explorer run record"
FORMAT_VERSION = 3

#: Later versions only add keys, and write one only where it differs from its default. These are the
#: settings of version 1, which are always written.
_ALWAYS = {
    *("depth", "correction", "closure", "pade", "pole_filter", "averaging", "inversion"),
    *("derivative", "regular_origin"),
    *("eigenvalues", "cells", "penalty", "iterations", "weights", "refinement"),
}
_KNOWN = ("threshold", "bond_length", "last_digits", "lines", "measurements", "doubts")

Data = dict[str, Any]


def write_record(experiment: Experiment) -> str:
    """The record of a run.

    >>> from gbm_core import model
    >>> run = Experiment(model("kratzer", D=3), noise=1e-4, seed=7)
    >>> read_record(write_record(run)) == run
    True

    A Python function cannot be stored. Its levels stand in for a V(r), and a factor or closure
    that is one raises an `InputError`.
    """
    state = to_data(experiment)
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": version("gbm-explorer"),
        "checksum": _checksum(state),
        "report": _report(experiment),
        "input": state,
    }
    text = json.dumps(record, indent=1, allow_nan=False)
    # Layout would take most of a long record, which must stay small enough to be read again.
    return (text if len(text) < 100_000 else json.dumps(record, separators=(",", ":"))) + "\n"


def read_record(data: bytes | str) -> Experiment:
    """The experiment of a record's text."""
    require_content(data, "The record")
    try:
        record = json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
        if record["format"] != FORMAT:
            raise InputError("This JSON is not a run record. Use one that the explorer saved.")
        require_known_version(record["format_version"], "record")
        if record["checksum"] != _checksum(record["input"]):
            raise InputError(
                "The record's input does not match its checksum, so it was damaged or edited. "
                "Use the file as it was saved, and make changes after loading it."
            )
    except GBMError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(
            "The record is damaged or cut short, or is no run record. Save or fetch it again."
        ) from None
    return from_data(record["input"], "record")


def is_record(data: bytes) -> bool:
    """Whether a file means to be JSON, and so no table of levels."""
    return data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def require_known_version(number: object, what: str) -> None:
    if number not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"The {what} has format version {str(number)[:20]}, and this release reads up to "
            f"version {FORMAT_VERSION}. Upgrade gbm-explorer to open it."
        )


def to_data(experiment: Experiment) -> Data:
    """An experiment as plain data."""
    for setting, name in experiment.settings.functions.items():
        way_out = "Type it as a formula" if setting == "factor" else "Choose a built-in one"
        raise InputError(
            f"A record, link or snippet cannot hold a Python function, and the {setting} is your "
            f"function {name}. {way_out}, or share the code that defines it."
        )
    return plain(
        {
            "source": _source_data(experiment),
            "off": sorted(experiment.off),
            "settings": _settings_data(experiment.settings),
            "lsq": _settings_data(experiment.lsq),
            **{k: getattr(experiment, k) for k in ("noise", "seed", "bands", "box", "method")},
            **_given(shifts=experiment.shifts, isotopologue=experiment.isotopologue or None),
        }
    )


def from_data(state: Data, what: str) -> Experiment:
    """The inverse of `to_data`, for data that anyone may have written."""
    try:
        nested = {
            "source": _source(state["source"]),
            "settings": Settings(**state["settings"]),
            "lsq": LSQSettings(**state["lsq"]),
            "bands": bool(state["bands"]),
        }
        return Experiment(**(state | nested))
    except GBMError as error:
        raise InputError(f"The {what} cannot be used. {error}") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        raise InputError(f"The {what} is damaged: a part is missing. Make it again.") from None


def _given(**values: object) -> Data:
    return {key: value for key, value in values.items() if value not in (None, ())}


def _settings_data(settings: Settings | LSQSettings) -> Data:
    defaults = asdict(type(settings)())
    return {k: v for k, v in asdict(settings).items() if k in _ALWAYS or v != defaults[k]}


def _units_data(units: Units) -> Data:
    return _given(**asdict(units))


def _source_data(experiment: Experiment) -> Data:
    if potential := experiment.potential:
        atomic = potential.units == Units() and not potential.units.assumed
        units = {} if atomic else {"units": _units_data(potential.units)}
        values = {"parameters": potential.values}
        if potential.key in MODELS and atomic:
            return {"kind": "model", "name": potential.key, **values}
        if potential.key == "Formula":
            return {"kind": "formula", "text": potential.formula, **values, **units}
        if potential.points:
            return {"kind": "table", "r": potential.points[0], "V": potential.points[1], **units}
    levels = experiment.given
    return {
        "kind": "levels",
        "units": _units_data(levels.units),
        **{key: getattr(levels, key) for key in ("system", "notes", "source")},
        **_measured_data(levels),
        **_given(threshold=levels.threshold, bond_length=levels.bond_length, doubts=levels.doubts),
    }


def _measured_data(levels: Levels) -> Data:
    """Rows or lines where they say it all, since those are short and easy to read."""
    kinds = {(m.lower is None, m.isotopologue, m.far) for m in levels.measurements}
    if kinds <= {(True, None, None)} or kinds == {(False, None, None)}:
        return {"rows": levels.rows, **_given(last_digits=levels.last_digits, lines=levels.lines)}
    return {"measurements": levels.measurements}


def _source(data: Data) -> Any:
    units = Units(**data.get("units", {}))
    match data["kind"]:
        case "model":
            return model(data["name"], **data["parameters"])
        case "formula":
            return parse_formula(data["text"], units).with_values(**data["parameters"])
        case "table":
            return tabulated(data["r"], data["V"], units)
        case "levels":
            system, source, *notes = map(str, [data["system"], data["source"], *data["notes"]])
            known = {key: data[key] for key in _KNOWN if key in data}
            known["last_digits"] = [(tuple(s), place) for s, place in data.get("last_digits", ())]
            return Levels(data.get("rows"), units, system, notes, source, **known)
    raise KeyError


def _checksum(state: Data) -> str:
    """SHA-256 of the input as compact JSON with sorted keys; 1 and 1.0 count as the same."""
    canonical = json.loads(json.dumps(state), parse_int=float)
    text = json.dumps(canonical, sort_keys=True, separators=(",", ":"))
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def _report(experiment: Experiment) -> Data:
    report: Data = {
        "method": experiment.method,
        "units": _units_data(experiment.levels.units),
        **_given(assumptions=experiment.levels.units.warnings),
        "levels": [level._asdict() for level in experiment.levels],
        "seeds": {"noise": experiment.seed, "bootstrap": experiment.seed},
    }
    if experiment.method != "gbm":  # the others' settings are all in the input
        return plain(report)
    result, settings = experiment.result, experiment.settings
    rules = [*FILTER_RULES, STRICT_RULE] if settings.strict_filter else FILTER_RULES
    report |= {
        "recipe": settings.recipe,
        "factor": result.factor,
        "filter_rules": rules if settings.pole_filter else [],
        "differentiator": settings.derivative,
        "bootstrap_draws": DRAWS if experiment.bands else 0,
        "warnings": result.warnings,
    }
    if result.reached("ladder"):
        report["ladder_depth"] = result.ladder.depth
        report["ladder_states"] = result.ladder.states
        report["rms_radius"] = result.rms_radius
    if result.reached("curves"):
        report["closure"] = result.table.closure
        report["approximants"] = [
            {"orders": term.approximant.orders, "weight": term.weight, "inversion": route}
            for term, route in zip(result.table.terms, result.inverse.routes, strict=True)
        ]
        report["window"] = result.window
    if experiment.score:
        report["errors"] = experiment.score._asdict()
    return plain(report)
