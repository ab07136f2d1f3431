"""Odd moments from a user's function of the even ones."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...arrays import Array
from ..ladder import Ladder
from ..own_function import OwnFunction
from ..pade import Approximant, Orders
from .completion import Completion, Context

_ADVICE = (
    "It gets an array of ⟨r⁰⟩, ⟨r²⟩, ⟨r⁴⟩, … and must return the odd moments between them, "
    "⟨r¹⟩, ⟨r³⟩, …, and at most one beyond."
)
_ABSURD = 1e6  # as the ratio of a moment to the one below


class OwnClosure:
    """The moments that it takes and gives are in units of the rms radius."""

    def __init__(self, function: Callable[[Array], Any]) -> None:
        self._own = OwnFunction(function, "closure", "closure", _ADVICE)

    def complete(self, ladder: Ladder, orders: Sequence[Orders]) -> Completion:
        """P(N, D) takes the moments up to ⟨r^(N + D)⟩, so the ladder's depth limits the orders."""
        moments = np.array(_interleaved(ladder.moments, self._odd(ladder)))
        spare = {o: len(moments) - 1 - sum(o) for o in orders}
        if max(spare.values()) < 0:
            raise self._own.failure("stops at ⟨r²⟩ on this ladder, and Padé needs ⟨r³⟩ at least")
        rungs = {o: ladder.depth - spare[o] // 2 for o in orders}
        return Completion(
            {o: moments for o in orders if spare[o] >= 0},
            f"your function {self._own.name}",
            {
                o: f"needs {rungs[o]} rungs, and the ladder has {ladder.depth}"
                for o in orders
                if spare[o] < 0
            },
            rungs,
        )

    def refine(
        self, mp: Context, ladder: Ladder, even: list[Any], approximants: Sequence[Approximant]
    ) -> list[list[Any]]:
        odd = self._own.precisely(mp, self._odd(ladder).tolist(), np.array(even))
        return [_interleaved(even, odd)] * len(approximants)

    def _odd(self, ladder: Ladder) -> Array:
        odd, between = self._own.numbers(ladder.moments), ladder.depth
        if odd.shape not in ((between,), (between + 1,)):
            raise self._own.failure(
                f"returned an array of shape {odd.shape} for {between + 1} even moments"
            )
        for k, moment in enumerate(odd):
            if not 0 < moment < _ABSURD * ladder.moments[k]:
                raise self._own.failure(
                    f"gave {moment:.3g} for the moment of order {2 * k + 1}, which no density "
                    "with these even moments can have"
                )
        return odd


def _interleaved(even: Any, odd: Any) -> list[Any]:
    moments: list[Any] = [None] * (len(even) + len(odd))
    moments[::2], moments[1::2] = even, odd
    return moments
