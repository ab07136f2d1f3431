"""The array type of the core, and a guard that keeps results frozen."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def freeze(result: object) -> None:
    """Make every array that `result` holds read-only; call it from ``__post_init__``."""
    for value in vars(result).values():
        if hasattr(value, "setflags"):
            value.setflags(write=False)
