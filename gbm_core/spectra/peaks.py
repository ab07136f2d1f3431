"""Find the lines of a spectrum, above its baseline and its noise.

All that follows is measured in the width of the strong lines, so nothing depends on the instrument.
The spectrum is resampled to a fixed number of points in that width and smoothed a little. A peak
counts where it stands out from its surroundings by several times the noise. Its position is the
middle of its upper part, which a flat, saturated top does not disturb. Its σ holds the noise, the
lean that a neighbour gives it, and whatever it is wider than the others.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import interpolate, ndimage

from ..arrays import Array

MOST_PEAKS = 4000
_SAMPLES = 6  # in one width
_REACH = 24 * _SAMPLES + 1  # a peak's surroundings, over which the baseline is nearly straight
_CLEAR = 4  # a peak's prominence over the noise
_PLAIN = 5  # the height over the noise that leaves no doubt
_FINEST = 0.01  # no line is placed better than this share of its width


@dataclass(frozen=True)
class Peaks:
    """Peaks in rising order, and the spectrum less its baseline, as `signal` over `axis`."""

    position: Array
    sigma: Array
    height: Array
    width: Array
    axis: Array
    signal: Array
    noise: Array

    def __len__(self) -> int:
        return len(self.position)

    @cached_property
    def crowding(self) -> Array:
        """Around each peak, how many of a like or greater height there are in one cm⁻¹."""
        near = np.arange(len(self))[:, None] + np.arange(-10, 11)
        near = near.clip(0, len(self) - 1)
        rivals = np.sum(self.height[near] > self.height[:, None] / 3, axis=1)
        return rivals / (np.ptp(self.position[near], axis=1) + self.width)

    @cached_property
    def plain(self) -> Array:
        """Which are surely no noise. The others count only where a band has a place for them."""
        return self.height > _PLAIN * self.noise_at(self.position)

    def signal_at(self, positions: Array) -> Array:
        """NaN outside the spectrum."""
        return np.interp(positions, self.axis, self.signal, left=np.nan, right=np.nan)

    def noise_at(self, positions: Array) -> Array:
        return np.interp(positions, self.axis, self.noise)


def find_peaks(wavenumber: Array, absorbance: Array) -> Peaks:
    """The peaks of an absorbance over rising wavenumbers, which need not be evenly spaced."""
    from scipy import signal  # it takes as long to load as all the rest of the core

    axis, y = _resampled(wavenumber, absorbance, _typical_width(absorbance) / _SAMPLES)
    y = ndimage.gaussian_filter1d(y, _SAMPLES / 5, mode="nearest")
    troughs = ndimage.grey_opening(y, _REACH)
    y -= np.minimum(troughs, ndimage.uniform_filter1d(troughs, _REACH))
    noise = _noise(y)
    # The less light gets through, the noisier an absorbance is.
    needed = np.clip(y / 4, _CLEAR * noise, _CLEAR * noise * 10 ** y.clip(0, 3))
    tops, found = signal.find_peaks(y, prominence=needed, wlen=_REACH)
    kept = np.sort(np.argsort(-found["prominences"])[:MOST_PEAKS])
    tops = tops[kept]
    bases = tuple(found[key][kept] for key in ("prominences", "left_bases", "right_bases"))

    def cut(depth: float) -> tuple[Array, Array]:
        """The middle and the width of each peak, this share of its prominence below the top."""
        left, right = signal.peak_widths(y, tops, depth, bases)[2:]
        left, right = (np.interp(side, np.arange(len(axis)), axis) for side in (left, right))
        return (left + right) / 2, right - left

    (position, _), (lower_middle, _), (_, own_width) = cut(0.3), cut(0.7), cut(0.5)
    width = _SAMPLES * np.gradient(axis)[tops]
    sigma = np.sqrt(
        (width * noise[tops] / bases[0]) ** 2
        + ((position - lower_middle) / 2) ** 2
        + (0.05 * np.maximum(own_width - 1.2 * width, 0)) ** 2
        + (_FINEST * width) ** 2
    )
    above = y - 2 * noise  # the baseline runs along the noise's troughs
    height = np.maximum(above[tops], bases[0] / 2)
    order = np.unique(position.round(6), return_index=True)[1]  # a flat top may count twice
    return Peaks(position[order], sigma[order], height[order], width[order], axis, above, noise)


def _typical_width(y: Array) -> float:
    """The full width at half height of the most prominent peaks, in points."""
    from scipy import signal

    is_top = y == ndimage.maximum_filter1d(y, 3 + len(y) // 1000)
    tops = signal.find_peaks(y)[0]
    tops = tops[is_top[tops]]
    tops = tops[:: 1 + len(tops) // 5000]
    bases = signal.peak_prominences(y, tops, wlen=max(len(y) // 10, 100))
    best = np.argsort(-bases[0])[:40]
    best = best[bases[0][best] > 0]
    if not len(best):
        return _SAMPLES
    widths = signal.peak_widths(y, tops[best], 0.5, tuple(part[best] for part in bases))[0]
    weights = bases[0][best]
    return max(float(np.quantile(widths, 0.35, weights=weights, method="inverted_cdf")), 1.5)


def _resampled(x: Array, y: Array, step: float) -> tuple[Array, Array]:
    """Every `step` points: by averaging where that is more than one, and else by a spline."""
    places = np.arange(0, len(x) - 1, step)
    y = ndimage.uniform_filter1d(y, 2 * int(step / 2) + 1, mode="nearest")
    spline = interpolate.make_interp_spline(np.arange(len(y)), y, k=3 if step < 2 else 1)
    return np.interp(places, np.arange(len(x)), x), spline(places)


def _noise(y: Array) -> Array:
    """The scatter in stretches of a few widths. The quiet ones speak for those that hold lines."""
    size = 5 * _SAMPLES
    ripple = y - ndimage.uniform_filter1d(y, 2 * _SAMPLES + 1)
    stretches = np.resize(ripple, (max(len(y) // size, 1), size))
    scatter = np.sqrt(np.mean(stretches**2, axis=1))
    quiet = 2 * ndimage.percentile_filter(scatter, 15, size=60, mode="reflect")
    top = np.max(y) or 1.0
    most = top / 100 * max(len(scatter) / 60, 1)  # a short spectrum may have no quiet stretch
    quiet = np.minimum(quiet, 4 * np.quantile(scatter, 0.1)).clip(1e-5 * top, most)
    return np.interp(np.arange(len(y)), size * (np.arange(len(quiet)) + 0.5), quiet)
