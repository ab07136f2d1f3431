"""Keep a smooth curve from opening a second well where no level holds it up."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array


class Guard(NamedTuple):
    """Beyond `outer`, V never falls; below `inner`, it stays above `wall` − 0.12/r².

    The first rule gives a finite well its threshold. The second stops short of the −1/8r² at
    which a particle falls to the centre.
    """

    inner: float
    wall: float
    outer: float

    def apply(self, r: Array, smooth: Array) -> Array:
        potential = np.where(r < self.inner, np.maximum(smooth, self.wall - 0.12 / r**2), smooth)
        beyond = r > self.outer
        potential[beyond] = np.maximum.accumulate(smooth[beyond])
        return potential

    def pull_back(self, r: Array, smooth: Array, weights: Array) -> Array:
        """Turn rows of ∂E/∂V into ∂E/∂`smooth`: a plateau moves with the crest that starts it."""
        free = smooth >= self.apply(r, smooth)
        return np.where(free, _sum_runs(weights * (free | (r > self.outer)), free), 0)


def _sum_runs(weights: Array, free: Array) -> Array:
    summed = np.zeros_like(weights)
    summed[:, free] = np.add.reduceat(weights, np.flatnonzero(free), axis=1)
    return summed
