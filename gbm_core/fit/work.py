"""A count of the work that a fit has done, which reports its progress and limits its search.

The count is of arithmetic and not of time, so that the answer is the same on every machine.
"""

import math
from collections.abc import Callable

#: A search may do this much, and so much more for each state up to a most. One unit is the work of
#: refining one state at one point of the lattice, which takes about a microsecond.
_ALLOWED, _PER_STATE, _MOST = 5e6, 5e3, 15e6
#: An easy fit takes about twice this much.
_USUAL, _USUAL_PER_STATE = 1e5, 1.5e3


class Work:
    """`progress` gets the fraction that is done, and may raise `Cancelled`."""

    def __init__(self, states: int = 0, progress: Callable[[float], None] | None = None) -> None:
        self._allowed = min(_ALLOWED + _PER_STATE * states, _MOST)
        self._usual = _USUAL + _USUAL_PER_STATE * states
        self._progress, self._done = progress, 0.0

    def add(self, amount: float = 1) -> None:
        """Called often. What is left to do is not known, so the fraction only nears 1."""
        self._done += amount
        if self._progress:
            self._progress(self._done / math.hypot(self._done, self._usual))

    @property
    def is_spent(self) -> bool:
        """Whether the search should make do with what it has."""
        return self._done > self._allowed
