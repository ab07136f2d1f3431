"""Series of lines: peaks whose positions follow one smooth curve in a running number.

In a band that number is m, which is J″ + 1 in the R branch and −J″ in the P branch:

    ν(m) = ν₀ + (B′ + B″) m + (B′ − B″) m² − 4D m³ + …

`follow` walks along such a curve. Each line that it finds sharpens the forecast of the next, as in
a Kalman filter, and counts as evidence by how much likelier it is than a peak that lies there by
chance.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Array
from .peaks import Peaks

FEWEST_LINES = 5
_POWERS = np.arange(5)
_GATE = 3.5  # in σ
_PULL = 0.04  # an unseen neighbour may move a peak by this share of its width
_LONGEST_GAP = 5
_PATIENCE = 8  # the evidence that a walk may lose before it is given up
_MISS = 1.0  # what a line that is missing among the others takes from the evidence
_SEEDS = 120


@dataclass(frozen=True)
class Curve:
    """The coefficients of ν(m), from the constant up, and their covariance."""

    mean: Array
    covariance: Array

    def __call__(self, m: Array | float) -> Array:
        return np.polynomial.polynomial.polyval(m, self.mean)

    @property
    def sigma(self) -> Array:
        return np.sqrt(np.abs(np.diag(self.covariance)))

    def variance(self, m: Array) -> Array:
        powers = m[:, None].astype(float) ** _POWERS
        return np.abs(np.sum(powers @ self.covariance * powers, axis=1))

    def forecast(self, m: int) -> tuple[float, float]:
        """The position of a line, and its variance."""
        powers = float(m) ** _POWERS
        return float(powers @ self.mean), abs(float(powers @ self.covariance @ powers))

    def through(self, m: int, position: float, variance: float) -> "Curve":
        """The curve once a line is known."""
        powers = float(m) ** _POWERS
        pull = self.covariance @ powers
        gain = pull / (powers @ pull + variance)
        mean = self.mean + gain * (position - powers @ self.mean)
        return Curve(mean, self.covariance - np.outer(gain, pull))

    def counted_from(self, origin: int) -> "Curve":
        """The same curve, with m = 0 where m was `origin`."""
        k, n = _POWERS[:, None], _POWERS
        shift = special.comb(n, k) * float(origin) ** np.maximum(n - k, 0)
        return Curve(shift @ self.mean, shift @ self.covariance @ shift.T)


@dataclass(frozen=True)
class Series:
    """`lines` gives the index of the peak for each running number."""

    lines: dict[int, int]
    curve: Curve
    evidence: float

    @property
    def numbers(self) -> Array:
        return np.array(list(self.lines), dtype=int)

    @property
    def peaks(self) -> Array:
        return np.array(list(self.lines.values()), dtype=int)

    def counted_from(self, origin: int) -> "Series":
        lines = {m - origin: peak for m, peak in self.lines.items() if m != origin}
        return Series(lines, self.curve.counted_from(origin), self.evidence)

    def joined(self, peaks: Peaks, m: int, peak: int, evidence: float) -> "Series":
        curve = self.curve.through(m, peaks.position[peak], _variance(peaks, peak))
        return Series(self.lines | {m: peak}, curve, self.evidence + evidence)

    def without(self, numbers: Iterable[int]) -> "Series":
        dropped = set(numbers)
        return replace(self, lines={m: at for m, at in self.lines.items() if m not in dropped})


def find_series(peaks: Peaks) -> list[Series]:
    """Every series that starts from three strong, evenly spaced peaks; the best first."""
    found: list[Series] = []
    steps: set[tuple[int, int]] = set()
    for middle, after in _seeds(peaks):
        if (middle, after) in steps:
            continue
        position, spacing = peaks.position[middle], np.ptp(peaks.position[[middle, after]])
        series = follow(peaks, _any_band(position, spacing), 0, middle)
        if len(series.lines) >= FEWEST_LINES and series.evidence > FEWEST_LINES:
            found.append(series)
            steps |= {(peak, series.lines.get(m + 1, -1)) for m, peak in series.lines.items()}
    return sorted(found, key=lambda series: -series.evidence)


def follow(
    peaks: Peaks, curve: Curve, start: int, peak: int, taken: frozenset[int] = frozenset()
) -> Series:
    """The series in which line `start` is `peak`. It grows each way until lines stay away.

    A foreign peak can lead it astray, so each end is tried again without its last few lines.
    """
    evidence = _evidence(peaks, peak, *curve.forecast(start))
    series = Series({}, curve, 0.0).joined(peaks, start, peak, evidence)
    for way in (1, -1, 1):
        steps, back = _walk(peaks, series, way, taken), 1
        while back < min(len(steps), 4):
            shunned = list(steps[-1].lines.values())[-back:]
            detour = _walk(peaks, steps[-1 - back], way, taken.union(shunned))
            if detour[-1].evidence > steps[-1].evidence:
                steps, back = detour, 0
            back += 1
        series = steps[-1]
    return replace(series, lines=dict(sorted(series.lines.items())))


def _walk(peaks: Peaks, series: Series, way: int, taken: frozenset[int]) -> list[Series]:
    """The series after each line that it gains at its upper end, or for way = −1 its lower."""
    steps, misses = [series], 0
    ends = sorted(series.lines, reverse=way < 0)[-2:]
    m, last = ends[-1], [series.lines[end] for end in ends]
    best = 0
    while misses <= _LONGEST_GAP and series.evidence > steps[best].evidence - _PATIENCE:
        m += way
        position, variance = series.curve.forecast(m)
        if abs(position - series.curve.forecast(m - way)[0]) < peaks.width[last[-1]]:
            break  # towards the band head the lines merge
        height = peaks.height[last[-2:]].max() * (1 + misses / 3)  # they rise again past the gap
        gain, peak = _best_match(peaks, position, variance, height, taken)
        if gain <= -_MISS or peak in series.lines.values():
            hiding = candidates(peaks, position, (0.3 * peaks.width[last[-1]]) ** 2)
            misses += taken.isdisjoint(hiding)  # under another band's line, none can be seen
            continue
        series = series.joined(peaks, m, peak, gain - _MISS * misses)
        best = len(steps) if series.evidence > steps[best].evidence - _MISS / 2 else best
        steps.append(series)
        last.append(peak)
        misses = 0
    return steps[: best + 1]


def candidates(peaks: Peaks, position: float, variance: float) -> range:
    """The peaks that may be a line with this forecast."""
    nearest = min(int(peaks.position.searchsorted(position)), len(peaks) - 1)
    reach = _GATE * math.sqrt(variance + (0.2 * peaks.width[nearest]) ** 2)
    return range(*peaks.position.searchsorted((position - reach, position + reach)))


def _best_match(
    peaks: Peaks, position: float, variance: float, height: float, taken: frozenset[int]
) -> tuple[float, int]:
    """The evidence for the likeliest peak, whose height should be near that of the last lines."""
    matches = [(-math.inf, -1)]
    for peak in candidates(peaks, position, variance):
        if peak not in taken:
            growth = math.log(peaks.height[peak] / height)
            surprise = (growth / (0.5 if growth > 0 else 1.3)) ** 2 / 2
            matches.append((_evidence(peaks, peak, position, variance) - surprise, peak))
    return max(matches)


def _evidence(peaks: Peaks, peak: int, position: float, variance: float) -> float:
    """The log of the odds that a peak is the forecast line, and did not come there by chance."""
    variance += _variance(peaks, peak)
    chance = math.sqrt(2 * math.pi * variance) * peaks.crowding[peak]
    return -((peaks.position[peak] - position) ** 2) / (2 * variance) - math.log(chance)


def _variance(peaks: Peaks, peak: int) -> float:
    return float(peaks.sigma[peak] ** 2 + (_PULL * peaks.width[peak]) ** 2)


def _any_band(position: float, spacing: float) -> Curve:
    """What holds for all bands: each term is below the last by about spacing / position."""
    terms = position * (spacing / position) ** _POWERS
    sigma = terms * [0, 0.1, 6, 8, 20] + [spacing / 10, 0, 0, 0, 0]
    return Curve(terms * [1, 1, -2, -3, 0], np.diag(sigma**2))


def _seeds(peaks: Peaks) -> Iterator[tuple[int, int]]:
    """A strong peak and a later one of like height, which a third mirrors on the other side."""
    for middle in np.argsort(-peaks.height * peaks.plain)[: min(_SEEDS, peaks.plain.sum())]:
        alike = np.flatnonzero(np.abs(np.log(peaks.height / peaks.height[middle])) < 0.8)
        steps = peaks.position[alike] - peaks.position[middle]
        for after, step in zip(alike[steps > 0][:6], steps[steps > 0], strict=False):
            bend = 2 * step**2 / peaks.position[middle]
            slack = 10 * bend + 0.3 * peaks.width[middle]
            if bend < step / 15 and np.min(np.abs(steps + step + bend)) < slack:
                yield int(middle), int(after)
