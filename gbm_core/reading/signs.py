"""Energies or binding energies: the sign of a table's numbers."""

from collections.abc import Mapping
from itertools import pairwise

from ..levels import State


def look_like_binding_energies(energies: Mapping[State, float]) -> bool:
    """Whether no number is negative and they fall with n_r and with l, as no energies can."""
    steps = [
        energies[upper] - energies[lower]
        for fixed in (0, 1)
        for lower, upper in pairwise(sorted(energies, key=lambda state: (state[fixed], state)))
        if lower[fixed] == upper[fixed]
    ]
    return bool(steps) and min(energies.values()) >= 0 and max(steps) <= 0 and min(steps) < 0
