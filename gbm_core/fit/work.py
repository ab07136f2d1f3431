"""A count of the work that a fit has done, which reports its progress and limits its search.

The count is of arithmetic and not of time, so that the answer is the same on every machine.
"""

import math
from collections.abc import Callable

#: A search may do this much, and so much more for each state up to a most. One unit is the work of
#: refining one state at one point of the lattice, which takes about a microsecond.
_ALLOWED, _PER_STATE, _MOST = 5e6, 5e3, 15e6


class Work:
    """`progress` gets the fraction that is done, and may raise `Cancelled`."""

    def __init__(self, states: int = 0, progress: Callable[[float], None] | None = None) -> None:
        self._allowed = min(_ALLOWED + _PER_STATE * states, _MOST)
        self._usual_steps, self._progress = 200 + states / 4, progress
        self._done, self._steps = 0.0, 0

    def add(self, amount: float = 0) -> None:
        """Called often. The steps that are left are not known, so the fraction only nears 1."""
        self._done += amount
        self._steps += 1
        if self._progress:
            self._progress(self._steps / math.hypot(self._steps, self._usual_steps))

    @property
    def is_spent(self) -> bool:
        """Whether the search should make do with what it has."""
        return self._done > self._allowed
