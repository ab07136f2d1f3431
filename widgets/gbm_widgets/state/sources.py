"""The sources under Potential. Each owns all that was typed for it, and is found as it was left."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from gbm_core import Experiment, Levels, example, model
from gbm_core.potentials import MODELS, Potential, parse_formula
from gbm_core.reading import EXAMPLES

from .draft import Draft

FIRST_FORMULA = "-a/r + b*r"
#: The fields of an experiment that mean nothing for another source, as they are at first.
UNTOUCHED: dict[str, Any] = {"off": (), "box": None, "shifts": (), "isotopologue": ""}

_example = cache(example)


class Refused(NamedTuple):
    """What stands in a box though the page could not use it."""

    text: str
    why: str


@dataclass
class Source:
    """`fields` are its part of an experiment, and `draft` is what its data were read from.

    `pending` is a table that was brought here and not understood. `refused` is by a box's label.
    """

    fields: dict[str, Any] = field(default_factory=dict)
    draft: Draft = field(default_factory=Draft)
    pending: Draft | None = None
    refused: dict[str, Refused] = field(default_factory=dict)


def fields_of(experiment: Experiment) -> dict[str, Any]:
    return {name: getattr(experiment, name) for name in ("source", *UNTOUCHED)}


def shipped(choice: str) -> Levels | Potential:
    if choice == "Formula":
        return parse_formula(FIRST_FORMULA)
    return model(choice) if choice in MODELS else _example(choice)


def choice_of(experiment: Experiment) -> str:
    """A key of `MODELS` or `EXAMPLES`, or else "Formula", "Table", "Function" or "Levels"."""
    if experiment.potential:
        return experiment.potential.key
    return next((k for k in EXAMPLES if same_source(_example(k), experiment.source)), "Levels")


def suited_method(source: object, otherwise: str) -> str:
    """Lines seldom hold the gaps that the paper's ladder needs, so they call for the fit."""
    has_lines = isinstance(source, Levels) and any(each.lower for each in source.measurements)
    return "fit" if has_lines else otherwise


def same_source(one: Any, other: Any) -> bool:
    """Equal, and described alike."""
    return one is other or (one == other and _description(one) == _description(other))


def _description(source: Levels | Potential) -> object:
    words = (source.system, source.notes, source.source) if isinstance(source, Levels) else ()
    return words, source.units.assumed
