"""Errors against a known potential. No reconstruction imports this module."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .errors import InputError

Curve = Callable[[Array], Array]


class Score(NamedTuple):
    """The two error measures over a window.

    `relative` is the paper's ‖V̂ − V‖ / ‖V‖; it depends on the zero of energy and flatters deep
    wells. `shape` is ‖V̂ − V‖ / ‖V − mean V‖, on which the best flat line scores 1.
    """

    relative: float
    shape: float


def score(recovered: Curve, exact: Curve, window: tuple[float, float]) -> Score:
    """Compare two potentials on 400 evenly spaced radii over `window`, the true density's.

    Both errors are infinite where the recovered curve has a gap inside the window.
    """
    if not (callable(recovered) and callable(exact)):
        raise InputError("Give both potentials as functions of r, such as result.curves.potential.")
    r = np.linspace(*window, 400)
    truth = exact(r)
    distance = np.linalg.norm(np.nan_to_num(recovered(r) - truth, nan=np.inf, posinf=np.inf))
    with np.errstate(divide="ignore", invalid="ignore"):
        return Score(
            float(distance / np.linalg.norm(truth)),
            float(distance / np.linalg.norm(truth - truth.mean())),
        )
