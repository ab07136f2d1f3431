"""The window: the radii where a ground state has enough weight to say anything about V(r)."""

import numpy as np

from .arrays import Array

TAIL = 0.01  # the probability left outside at each end


def cumulative(r: Array, density: Array) -> Array:
    """∫ density dr from the first radius, by trapezoids along the last axis."""
    areas = (density[..., 1:] + density[..., :-1]) * (np.diff(r) / 2)
    return np.concatenate([np.zeros_like(areas[..., :1]), np.cumsum(areas, axis=-1)], axis=-1)


def central_window(r: Array, density: Array) -> tuple[float, float]:
    """The radii that hold the central 98% of a density which the grid `r` covers."""
    reached = np.maximum.accumulate(cumulative(r, density))
    low, high = np.interp(np.array([TAIL, 1 - TAIL]) * reached[-1], reached, r)
    return float(low), float(high)
