"""A band of one isotopologue, and what it says of the molecule's other bands.

All isotopologues share one V(r). With ρ² the inverse ratio of their masses, ω_e goes as ρ, B_e and
ω_e x_e as ρ², α_e as ρ³ and D as ρ⁴. One band gives all of these but ω_e x_e, which is near
B_e (1 + skew)² in any well that resembles Morse's.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..measurements import Isotopologue
from ..units import Units
from .numbering import envelope, unlikeliness
from .peaks import Peaks
from .series import FEWEST_LINES, Curve, Series, candidates, follow

#: Pekeris's α_e ω_e / 6B_e² is 0.6 in the softest of bonds and 3.5 in the stiffest.
USUAL_SKEW = 1.5
_CONVINCING = 10  # the evidence that a forecast band needs
_MOST_ABSENT = 0.3


@dataclass(frozen=True)
class Band:
    """The lines from v = 0 to `v`, numbered by m."""

    isotopologue: Isotopologue
    v: int
    series: Series

    @property
    def origin(self) -> float:
        return float(self.series.curve.mean[0])

    @property
    def alpha(self) -> float:
        return float(-self.series.curve.mean[2] / self.v)

    @property
    def rotation(self) -> float:
        """B_e."""
        return float(self.series.curve.mean[1] + (self.v + 1) * self.alpha) / 2

    @property
    def bond_length(self) -> float:
        kinetic = Units("cm^-1", self.isotopologue.mass, "u").kinetic
        return math.sqrt(kinetic / (2 * self.rotation))

    @property
    def skew(self) -> tuple[float, float]:
        """α_e ω_e / 6B_e², and its σ."""
        scale = self.origin / (6 * (self.v * self.rotation) ** 2)
        return self.v * self.alpha * scale, float(self.series.curve.sigma[2] * scale)

    @property
    def anharmonicity(self) -> float:
        """A guess at ω_e x_e."""
        return 0.9 * self.rotation * (1 + max(self.skew[0], 0.5)) ** 2

    @property
    def oddness(self) -> float:
        """Minus the log odds of its shape. An overtone that is taken for a fundamental has four
        times the usual skew, and four times the D of Kratzer's 4B³/ω²."""
        skew, doubt = self.skew
        skew = max(skew, doubt)
        cubic = -16 * self.rotation**3 / (self.origin / self.v) ** 2
        curve = self.series.curve
        spread = math.hypot(curve.sigma[3], 0.15 * curve.mean[3], 0.05 * cubic)
        return float(
            unlikeliness(math.log(skew / USUAL_SKEW) / math.hypot(0.4, doubt / skew))
            + unlikeliness((curve.mean[3] - cubic) / spread)
        )

    def forecast(self, isotopologue: Isotopologue, v: int) -> Curve:
        """Where the lines of another band should lie."""
        rho, own = math.sqrt(self.isotopologue.mass / isotopologue.mass), self.v
        scaling = np.diag([rho * v / own, rho**2, rho**3 * v / own, rho**4, rho**5 * v / own])
        scaling[1, 2] = (rho**3 * (v + 1) - rho**2 * (own + 1)) / own
        mean = scaling @ self.series.curve.mean
        anharmonic = self.anharmonicity * (rho * v * (own + 1) - rho**2 * v * (v + 1))
        mean[0] += anharmonic
        # The terms that the scaling leaves out grow with the distance between the two bands.
        distance = 0.03 + 3 * abs(1 - rho) + abs(v - own)
        slack = distance * np.abs(
            [2e-4 * mean[0], 1e-3 * mean[1], 0.05 * mean[2], 0.2 * mean[3], 0]
        )
        slack += [0.35 * abs(anharmonic), distance * abs(0.1 * mean[2]), 0, 0, abs(mean[4])]
        return Curve(mean, scaling @ self.series.curve.covariance @ scaling.T + np.diag(slack**2))


def is_a_band(absent: float, series: Series) -> bool:
    return absent < _MOST_ABSENT and len(series.lines) >= FEWEST_LINES


def sightings(
    known: Band, isotopologue: Isotopologue, v: int, peaks: Peaks, taken: frozenset[int]
) -> list[Series]:
    """The series that may be another band. Each has most of the strong lines of one branch."""
    curve = known.forecast(isotopologue, v)
    # The same gas has its strongest lines at the same rotational energy in every band.
    strongest = np.abs(known.series.numbers[np.argsort(-peaks.height[known.series.peaks])[:5]])
    strongest = np.median(strongest) * math.sqrt(isotopologue.mass / known.isotopologue.mass)
    strong = np.arange(int(0.4 * strongest) + 1, int(1.5 * strongest) + 3)
    branches = [m[np.isfinite(peaks.signal_at(curve(m)))] for m in (-strong, strong)]
    starts = np.concatenate([m[1 :: len(m) // 4 + 1] for m in branches])
    found: list[Series] = []
    for start in starts.tolist():
        near = [peak for peak in candidates(peaks, *curve.forecast(start)) if peak not in taken]
        for peak in sorted(near, key=lambda peak: -peaks.height[peak])[:12]:
            if not any(series.lines.get(start) == peak for series in found):
                found.append(follow(peaks, curve, start, peak, taken).without([0]))
    likely = []
    for series in found:
        share = max(np.isin(m, series.numbers).mean() for m in branches if len(m))
        if series.evidence > _CONVINCING and share > 0.4 and peaks.plain[series.peaks].sum() >= 3:
            fitted = envelope(series, peaks)
            if is_a_band(fitted.absent, kept := series.without(fitted.strays)):
                likely.append(kept)
    return likely
