"""Keep a smooth curve from opening a second well where no level holds it up."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array


class Guard(NamedTuple):
    """Beyond `outer`, V never falls; below `inner`, it stays above `wall` − 0.12/r².

    The first rule gives a finite well its plateau, at `threshold` if that is known. The second
    stops short of the −1/8r² at
    which a particle falls to the centre.
    """

    inner: float = 0.0
    wall: float = 0.0
    outer: float = np.inf
    threshold: float = np.inf

    def apply(self, r: Array, smooth: Array) -> Array:
        potential = np.where(r < self.inner, np.maximum(smooth, self.wall - 0.12 / r**2), smooth)
        beyond = r > self.outer
        potential[beyond] = np.minimum(np.maximum.accumulate(smooth[beyond]), self.threshold)
        return potential

    def pull_back(self, r: Array, smooth: Array, weights: Array) -> Array:
        """Turn rows of ∂E/∂V into ∂E/∂`smooth`: a plateau moves with the crest that starts it."""
        guarded = self.apply(r, smooth)
        free = smooth == guarded
        on_plateau = ~free & (r > self.outer) & (guarded < self.threshold)
        pulled = weights * free
        if free.any() and on_plateau.any():
            pulled[:, free] += np.add.reduceat(weights * on_plateau, np.flatnonzero(free), axis=1)
        return pulled
