"""A user's Python function inside the pipeline. Whatever it does wrong becomes a sentence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import ReconstructionError


@dataclass(frozen=True)
class OwnFunction:
    """`role` is "factor" or "closure". `stage` fails with it, and gives the `advice`."""

    function: Callable[..., Any]
    role: str
    stage: str
    advice: str

    @property
    def name(self) -> str:
        return function_name(self.function)

    def failure(self, cause: str) -> ReconstructionError:
        return ReconstructionError(
            self.stage, f"Your {self.role} {self.name} {cause}.", self.advice
        )

    def numbers(self, *arguments: Any) -> Array:
        """What it returns, as an array of real numbers."""
        try:
            with np.errstate(all="ignore"):
                returned = self.function(*arguments)
        except Exception as error:
            said = str(error).strip().rstrip(".")[:200]
            raise self.failure(f"raised {type(error).__name__}: {said}".rstrip(": ")) from error
        try:
            if returned is not None and not np.iscomplexobj(returned):
                return np.array(returned, dtype=float, ndmin=1)
        except (TypeError, ValueError, OverflowError):
            pass
        raise self.failure(f"returned {returned!r:.60}, where real numbers are needed")

    def precisely(self, mp: Any, doubles: list[float], *arguments: Any) -> list[Any]:
        """The same on mpmath's numbers. If it cannot take them, its `doubles` count as exact."""
        try:
            return [mp.mpf(value) for value in np.ravel(self.function(*arguments))]
        except Exception:
            return [mp.mpf(value) for value in doubles]


def function_name(function: Callable[..., Any]) -> str:
    named = getattr(function, "func", function)  # what a `functools.partial` wraps
    return str(getattr(named, "__name__", type(named).__name__))
