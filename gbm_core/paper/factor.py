"""The ladder's factor f(l): what share of its rigorous bound a moment is guessed to reach.

It is a function of l and x = 2 [E(0,l) − E(0,0)] / [E(l,0) − E(0,0)]. Coulomb has x = 2, the
oscillator x = 1, and a stiff well x → 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import InputError
from ..potentials import Arithmetic, Grammar
from .own_function import OwnFunction

GivenFactor = str | Callable[[Any, Any], Any] | None
"""A formula in l and x, a function of the two, or None for the paper's."""

PAPER_FACTOR = "1 − l/(2l + 2) · (1 − x)²"
#: Ours. It is exact for Coulomb and the oscillator too, and for r² + b/r² in the limit x → 0.
STIFF_FACTOR = "1 − l/(2l + 1 + x²/4) · (1 − x)²"

_GRAMMAR = Grammar(("l", "x"), r"f\s*(\(\s*l\s*(,\s*x\s*)?\)\s*)?=", "1 - l*(1 - x)^2/(2l + 1)")


@dataclass(frozen=True)
class _Formula:
    name: str
    arithmetic: Arithmetic

    def __call__(self, l: int, x: float) -> float:
        with np.errstate(all="ignore"):
            return float(self.arithmetic.evaluate({"l": float(l), "x": x}))

    def precisely(self, mp: Any, l: int, x: Any) -> Any:
        return self.arithmetic.evaluate_precisely(mp, {"l": mp.mpf(l), "x": x}).real


@dataclass(frozen=True)
class _Function:
    own: OwnFunction

    @property
    def name(self) -> str:
        return f"{self.own.name}(l, x)"

    def __call__(self, l: int, x: float) -> float:
        values = self.own.numbers(l, x)
        if values.size != 1:
            raise self.own.failure(f"returned {values.size} numbers for one rung")
        return float(values.item())

    def precisely(self, mp: Any, l: int, x: Any) -> Any:
        return self.own.precisely(mp, [self(l, float(x))], mp.mpf(l), x)[0]


Factor = _Formula | _Function


def as_factor(given: GivenFactor) -> Factor:
    """The factor to call, or an `InputError`.

    >>> as_factor(None)(1, 2.0), as_factor("1 - x/4")(1, 2.0), as_factor(lambda l, x: 1 / x)(1, 2.0)
    (0.75, 0.5, 0.5)
    """
    if given is None or isinstance(given, str):
        return _parsed(PAPER_FACTOR if given is None else given)
    if not callable(given):
        raise InputError(
            f"The factor is {given!r:.60}. Give a formula in l and x as text, such as "
            f'"{_GRAMMAR.example}", or a function of the two.'
        )
    advice = "It must take l and x, and return one number."
    return _Function(OwnFunction(given, "factor", "ladder", advice))


@lru_cache(maxsize=32)
def _parsed(text: str) -> _Formula:
    arithmetic = Arithmetic.parse(text, _GRAMMAR)
    if unknown := [name for name in arithmetic.names if name not in _GRAMMAR.variables]:
        raise InputError(
            f"The factor has the name {unknown[0]}, but it may use only l and x. Put a number in "
            "its place."
        )
    return _Formula(text.strip(), arithmetic)
