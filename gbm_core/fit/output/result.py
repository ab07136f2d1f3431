"""What the spectral fit returns, in the units of the levels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, freeze
from ...display import Shown
from ...levels import Level, Levels, State
from ...potentials import Potential, tabulated
from ...reading.unit_names import parse_mass
from .constants import Well
from .curve import Curve
from .states import FittedState, state_of


class Residual(NamedTuple):
    """Fitted minus given energy, and the total uncertainty that the level was given in the fit."""

    n_r: int
    l: int
    residual: float
    sigma: float


class NextLevel(NamedTuple):
    """A level to measure, and the fraction by which the mean band over the window would shrink."""

    n_r: int
    l: int
    narrowing: float

    def __str__(self) -> str:
        if self.narrowing < 0.01:
            return "No neighbouring level would narrow the band by as much as 1%."
        return f"Measure E({self.n_r},{self.l}) next, to narrow the band by {self.narrowing:.0%}."


class Outlier(NamedTuple):
    """A level that was set aside, and its fitted minus its given energy.

    For a line, these are the numbers of its upper state, and `lower` is the other.
    """

    n_r: int
    l: int
    residual: float
    lower: State | None = None


class LineResidual(NamedTuple):
    """Fitted minus given gap, and the total uncertainty that the line was given in the fit."""

    upper: State
    lower: State
    residual: float
    sigma: float
    outlier: bool


class Span(NamedTuple):
    """A level between its turning points. It is "given", "outlier", "predicted" or "doubtful"."""

    n_r: int
    l: int
    energy: float
    inner: float
    outer: float
    kind: str


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """A potential that reproduces `levels`, with its 95% band.

    `density` is χ² of the ground state, and `window` holds its central 98%. `reach` holds the
    turning points of all given levels. `predicted` has each hole and neighbour that the potential
    binds, of which the true one may not bind the `doubtful`. `model_error` is the energy that had
    to be added in quadrature to every uncertainty. `warnings` are the `reasons` why the fit is not
    `trustworthy`, if any, and then the `notes`.
    """

    levels: Levels
    r: Array
    potential: Array
    potential_low: Array
    potential_high: Array
    density: Array
    window: tuple[float, float]
    rms_radius: float
    residuals: tuple[Residual, ...]
    predicted: tuple[Level, ...]
    model_error: float
    next_level: NextLevel | None
    trustworthy: bool
    warnings: tuple[str, ...]
    _curve: Curve
    reasons: tuple[str, ...] = ()
    reach: tuple[float, float] = (0.0, 0.0)
    outliers: tuple[Outlier, ...] = ()
    line_residuals: tuple[LineResidual, ...] = ()
    doubtful: frozenset[State] = frozenset()
    well: Well | None = None
    spans: tuple[Span, ...] = ()
    provisional: bool = False
    _follow: Callable[[Levels], "Fit | None"] | None = None

    def __post_init__(self) -> None:
        freeze(self)

    def __repr__(self) -> str:
        verdict = "trustworthy" if self.trustworthy else "caution"
        return f"<Fit of {self.levels.summary}: {'provisional' if self.provisional else verdict}>"

    @property
    def notes(self) -> tuple[str, ...]:
        return self.warnings[len(self.reasons) :]

    @property
    def threshold(self) -> float | None:
        return self.levels.threshold

    def potential_at(self, r: ArrayLike) -> Array:
        """V at any radii. Far beyond the reach it tends to the threshold, or else stays flat."""
        return self._curve.value(r)

    def band_at(self, r: ArrayLike) -> tuple[Array, Array]:
        """The lower and upper edge of the 95% band; infinite far beyond the reach of the levels."""
        return self._curve.band(r)

    def state(self, n_r: int, l: int) -> FittedState:
        """Any state that the fitted potential binds."""
        with np.errstate(all="ignore"):
            return state_of(self._curve, n_r, l, self.r)

    def follow(self, levels: Levels) -> "Fit | None":
        """A quick, `provisional` fit of levels near these, or None where there is no quick way."""
        return self._follow(levels) if self._follow else None

    def to_potential(self, mass: str | float | None = None) -> Potential:
        """The curve as a table that `solve` takes, perhaps with the mass of an isotopologue.

        `mass` reads like "13C 16O" or "7.2 u". A bare number is in the unit of the levels' mass.
        """
        units = self.levels.units
        if mass is not None:
            value, unit = parse_mass(str(mass))
            units = replace(units, mass=value, mass_unit=unit or units.mass_unit)
        r = self._curve.table_radii()
        return tabulated(r, self.potential_at(r), units)

    def columns(self, r: Array) -> dict[str, Array]:
        low, high = self.band_at(r)
        return {
            "V_fit ({energy})": self.potential_at(r),
            "V_fit_low ({energy})": low,
            "V_fit_high ({energy})": high,
            "density_fit (1/{length})": np.interp(r, self.r, self.density, np.nan, np.nan),
        }

    def details(self) -> dict[str, object]:
        plain = "density rms_radius potential_low potential_high model_error reach threshold"
        tables = "residuals", "line_residuals", "outliers"
        well = self.well._asdict() if self.well else {}
        return {
            **{key: getattr(self, key) for key in plain.split()},
            **{key: [row._asdict() for row in getattr(self, key)] for key in tables},
            "predicted": [
                {**level._asdict(), "doubtful": level.state in self.doubtful}
                for level in self.predicted
            ],
            "notes": list(self.notes),
            "next_level": self.next_level and self.next_level._asdict(),
            "well": {name: each._asdict() for name, each in well.items() if each} or None,
        }
