"""An experiment as a short Python program. A user's text enters it only through `repr`."""

from dataclasses import asdict
from pprint import pformat

from ..experiment import METHODS, Experiment
from ..paper import Settings
from .record import Data, to_data


def write_snippet(experiment: Experiment) -> str:
    """Python that leaves the same numbers in `result`."""
    state, defaults = to_data(experiment), asdict(Settings())
    changed = {k: v for k, v in asdict(experiment.settings).items() if v != defaults[k]}
    arguments = ["source", *([f"gbm.Settings({_keywords(changed)})"] if changed else [])]
    arguments += [f"{key}={state[key]!r}" for key in ("off", "noise", "seed") if state[key]]
    if experiment.shifts:
        arguments.append(f"shifts={dict(experiment.shifts)!r}")
    if experiment.isotopologue:
        arguments.append(f"isotopologue={experiment.isotopologue!r}")
    if METHODS[experiment.method].needs_potential:
        arguments += [f"lsq=gbm.LSQSettings({_keywords(state['lsq'])})", f"box={state['box']!r}"]
    lines = [
        "import gbm_core as gbm",
        "",
        *(f"# Warning: {warning}" for warning in experiment.given.units.warnings),
        f"source = {_source(state['source'])}",
        f"run = gbm.Experiment({', '.join(arguments)})",
        f"result = run.answer({experiment.method!r})",
        "r, V = result.r, result.potential",
    ]
    if experiment.bands and experiment.uncertain and experiment.method == "gbm":
        lines.append("bands = gbm.bootstrap(result, seed=run.seed)")
    return "\n".join(lines) + "\n"


def _source(data: Data) -> str:
    units = f"gbm.Units({_keywords(data['units'])})" if "units" in data else ""
    match data["kind"]:
        case "model":
            return f"gbm.model({data['name']!r}, {_keywords(data['parameters'])})"
        case "formula":  # a free name may be a Python keyword, such as lambda
            values = f".with_values(**{data['parameters']!r})" if data["parameters"] else ""
            arguments = ", ".join(filter(None, [repr(data["text"]), units]))
            return f"gbm.parse_formula({arguments}){values}"
        case "table":
            return _call("gbm.tabulated", _block(data["r"]), _block(data["V"]), units)
    if "lines" in data:  # the rows follow from them
        data = {key: value for key, value in data.items() if key != "last_digits"} | {"rows": []}
    rows = [tuple(row if row[3] is not None else row[:3]) for row in data.get("rows", ())]
    known = [
        f"{key}={data[key]!r}"
        for key in ("system", "threshold", "bond_length", "doubts")
        if key in data
    ]
    if "last_digits" in data:
        known.append(f"last_digits={_block([(tuple(s), x) for s, x in data['last_digits']])}")
    if "lines" in data:
        known.append(f"lines={_block([(tuple(a), tuple(b), *x) for a, b, *x in data['lines']])}")
    if "measurements" in data:
        measurements = f"measurements={_block(data['measurements'])}"
        return _call("gbm.Levels", f"units={units}", *known, measurements)
    return _call("gbm.Levels", _block(rows), units, *known)


def _call(name: str, *arguments: str) -> str:
    return f"{name}(\n" + "".join(f"    {text},\n" for text in arguments if text) + ")"


def _keywords(values: Data) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _block(values: list) -> str:
    return pformat(values, width=84, compact=True).replace("\n", "\n    ")
