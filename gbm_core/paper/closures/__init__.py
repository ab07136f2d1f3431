"""Step 2. Even moments → all moments. No sum rule gives the odd ones, so a closure guesses them.

One entry in `CLOSURES` offers a closure in Python, on the page and on the command line.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

from ...arrays import Array
from ...errors import ReconstructionError
from ..ladder import Ladder
from ..own_function import function_name
from ..pade import Approximant, Orders
from .completion import Completion, Context
from .interpolation import interpolation, refine_interpolation
from .max_entropy import max_entropy, refine_max_entropy
from .own import OwnClosure
from .pade_complete import pade_complete, refine_pade_complete

GivenClosure = str | Callable[[Array], Any]
"""A key of `CLOSURES`, "auto", or a function from the even moments to the odd ones."""

Refine = Callable[[Context, Ladder, list[Any], Sequence[Approximant]], list[list[Any]]]


def _doubles_only(*_: object) -> NoReturn:
    raise ReconstructionError(
        "digits", "This closure works in double precision only.", "Choose another closure."
    )


class Closure(NamedTuple):
    """`refine` takes the even moments in extended precision, and completes them once more for
    each approximant that came of `complete`."""

    title: str
    complete: Callable[[Ladder, Sequence[Orders]], Completion]
    refine: Refine = _doubles_only


CLOSURES = {
    "pade-complete": Closure("Padé-complete", pade_complete, refine_pade_complete),
    "max-entropy": Closure("maximum entropy", max_entropy, refine_max_entropy),
    "interpolation": Closure("interpolation", interpolation, refine_interpolation),
}


def closures_for(given: GivenClosure) -> dict[str, Closure]:
    """The closures that a setting asks for, by name."""
    if callable(given):
        name, own = function_name(given), OwnClosure(given)
        return {name: Closure(name, own.complete, own.refine)}
    return CLOSURES if given == "auto" else {given: CLOSURES[given]}
