"""A typed formula as a potential, with a slider for each free name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from ..arrays import Array
from ..errors import GBMError, InputError
from ..solver.survey import Survey
from ..units import Units, as_units
from .arithmetic import FUNCTIONS, MAX_CHARACTERS, MAX_NESTING, Arithmetic, Grammar, symbol
from .models import Parameter, Potential

__all__ = ["FUNCTIONS", "MAX_CHARACTERS", "MAX_NESTING", "MAX_PARAMETERS", "parse_formula"]

MAX_PARAMETERS = 12

_ENOUGH_LEVELS, _MOVES = 4, 12
_ROUND = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0)
_OF_POTENTIALS = Grammar(("r",), r"[VU]\s*(\(\s*r\s*\)\s*)?=", "-a/r + b*r")
_DEPTH = re.compile(r"[DUV]_?[0e]?|eps(ilon)?|depth")
_RADIUS = re.compile(r"[Rr]_?[0em]?|radius")


def parse_formula(text: str, units: Units | None = None) -> Potential:
    """V(r) from arithmetic in r, by default in Hartree units. Each free name becomes a parameter.

    The parameters start at 1, or at round numbers nearby if that binds only a few levels.

    >>> cornell = parse_formula("V(r) = −a/r + 2b r")
    >>> cornell.values
    {'a': 1.0, 'b': 1.0}
    >>> float(cornell.with_values(b=0.5)(2.0))
    1.5

    Notation that people read in two ways, such as ``1/2r``, is refused.
    """
    arithmetic = Arithmetic.parse(text, _OF_POTENTIALS)
    names = tuple(name for name in arithmetic.names if name != "r")
    if "r" not in arithmetic.names:
        raise InputError("The formula does not contain r. Use r for the radius, as in -a/r + b*r.")
    if len(names) > MAX_PARAMETERS:
        raise InputError(
            f"The formula has {len(names)} free names, and the limit is {MAX_PARAMETERS}. "
            "Replace some by numbers."
        )
    program, units = _Program(arithmetic, names), as_units(units)
    parameters = tuple(
        Parameter(name, value, value / 20, 10 * value, value / 20, symbol(name))
        for name, value in zip(names, _starting_values(program, units), strict=True)
    )
    return Potential("Formula", text.strip(), program, parameters, units=units)


@dataclass(frozen=True)
class _Program:
    """A formula as a function of r and then of its parameters, `names`."""

    arithmetic: Arithmetic
    names: tuple[str, ...]

    def __call__(self, r: Array, *values: float) -> Array:
        known = {"r": r, **dict(zip(self.names, map(float, values), strict=True))}
        return np.asarray(self.arithmetic.evaluate(known))


def _starting_values(program: _Program, units: Units) -> list[float]:
    """Round values that bind enough levels for a ladder, or all ones if none bind anything."""

    def capacity(values: Sequence[float]) -> float:
        try:
            return Survey.of(lambda r: program(r, *values) / units.kinetic).capacity
        except GBMError:
            return -1

    ones = [1.0] * len(program.names)
    if (reached := capacity(ones)) >= _ENOUGH_LEVELS:
        return ones
    values = [
        10.0 if _DEPTH.fullmatch(name) else 2.0 if _RADIUS.fullmatch(name) else 1.0
        for name in program.names
    ]
    if (guessed := capacity(values)) < reached:
        values = ones.copy()
    reached = max(guessed, reached)
    # Each name in turn moves to the nearest round value that binds clearly more.
    for at in islice(cycle(range(len(values))), _MOVES):
        if reached >= _ENOUGH_LEVELS:
            break
        now = _ROUND.index(values[at])
        for value in sorted(_ROUND, key=lambda value: abs(_ROUND.index(value) - now - 0.1))[1:]:
            trial = [*values[:at], value, *values[at + 1 :]]
            if (gained := capacity(trial)) > max(1.1 * reached, 0):
                values, reached = trial, gained
                break
    return values if reached > 0.5 else ones
