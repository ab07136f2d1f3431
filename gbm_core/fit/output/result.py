"""What the spectral fit returns, in the units of the levels."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, freeze
from ...display import Shown
from ...errors import InputError
from ...levels import Level, Levels, Measured, State
from ...potentials import Potential, tabulated
from ...reading import parse_mass
from ...units import Units
from ..work import Work
from .constants import Well, well_of
from .curve import Curve
from .isotopologues import FittedIsotopologue
from .limit import BirgeSponer
from .masses import Mass, other_mass
from .predictions import around, predict
from .rows import (
    Compared,
    LineResidual,
    NextLevel,
    OriginDensity,
    OtherLevel,
    Outlier,
    Residual,
    Span,
)
from .states import FittedState, state_of

#: Another mass lies within this factor of the fitted one, or its states would outrun the lattice.
_FURTHEST_MASS = 30
_MOST_ORIGIN_DENSITIES = 12


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """A potential that reproduces `levels`, with its 95% band.

    `density` is χ² of the ground state, and `window` holds its central 98%. `reach` holds the
    turning points of all given levels, and `seen` is the same without a core that they leave open.
    `predicted` has each hole and neighbour that the potential binds, of which the true one may not
    bind the `doubtful`. `model_error` is the energy that had to be added in quadrature to every
    uncertainty. `warnings` are the `reasons` why the fit is not `trustworthy`, if any, and then the
    `notes`. Of several `isotopologues`, all but the `comparison` speaks of the first.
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
    seen: tuple[float, float] = (0.0, 0.0)
    comparison: tuple[Compared, ...] = ()
    other_levels: tuple[OtherLevel, ...] = ()
    limit: Measured | None = None
    birge_sponer: BirgeSponer | None = None
    rms_radius_uncertainty: float = 0.0
    _fitted: dict[Mass, FittedIsotopologue] = field(default_factory=dict)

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

    @property
    def isotopologues(self) -> tuple[FittedIsotopologue, ...]:
        """Empty where the levels name none."""
        return tuple(each for each in self._fitted.values() if each.name)

    @cached_property
    def origin_densities(self) -> tuple[OriginDensity, ...]:
        """|R(0)|² of the lowest given s states, where the levels tell it. A molecule has none."""
        given = sorted(n_r for n_r, l in self._mass(None).measured if l == 0)
        return tuple(
            OriginDensity(n_r, *density)
            for n_r in given[: 0 if self.levels.molecular else _MOST_ORIGIN_DENSITIES]
            if (density := self._origin_density(n_r)) and density.uncertainty < density.value
        )

    def potential_at(self, r: ArrayLike) -> Array:
        """V at any radii. Far beyond the reach it tends to the threshold, or else stays flat."""
        return self._curve.value(r)

    def band_at(self, r: ArrayLike) -> tuple[Array, Array]:
        """The lower and upper edge of the 95% band; infinite far beyond the reach of the levels."""
        return self._curve.edges(r)

    def state(self, n_r: int, l: int, mass: str | float | None = None) -> FittedState:
        """Any state that the fitted potential binds, perhaps for another `mass`."""
        with np.errstate(all="ignore"):
            return state_of(self._curve, n_r, l, self._mass(mass), self.r)

    def for_mass(self, mass: str | float) -> FittedIsotopologue:
        """The constants and the levels of an isotopologue, on the fit's scale of energy.

        `mass` reads like "13C 16O" or "7.2 u". A bare number is in the unit of the levels' mass.
        """
        own, curve = self._mass(mass), self._curve
        with np.errstate(all="ignore"):
            found = predict(curve, around(curve.data.states, ()), own, Work())
            well = well_of(curve, own, self.levels.units)
        in_u = self._units(mass).mass_in_u
        return FittedIsotopologue(str(mass), in_u, well, found.levels, found.doubtful)

    def follow(self, levels: Levels) -> "Fit | None":
        """A quick, `provisional` fit of levels near these, or None where there is no quick way."""
        return self._follow(levels) if self._follow else None

    def to_potential(self, mass: str | float | None = None) -> Potential:
        """The curve as a table that `solve` takes, perhaps with another `mass`."""
        r = self._curve.table_radii()
        return tabulated(r, self.potential_at(r), self._units(mass))

    def columns(self, r: Array) -> dict[str, Array]:
        low, high = self.band_at(r)
        return {
            "V_fit ({energy})": self.potential_at(r),
            "V_fit_low ({energy})": low,
            "V_fit_high ({energy})": high,
            "density_fit (1/{length})": np.interp(r, self.r, self.density, np.nan, np.nan),
        }

    def details(self) -> dict[str, object]:
        plain = ["density", "potential_low", "potential_high", "model_error", "threshold"]
        plain += ["reach", "seen", "rms_radius", "rms_radius_uncertainty"]
        records = "next_level", "limit", "birge_sponer"
        return {
            **{key: getattr(self, key) for key in plain},
            **{key: (each := getattr(self, key)) and each._asdict() for key in records},
            **next(iter(self._fitted.values())).tables(),
            "isotopologues": [each.details() for each in self.isotopologues],
            "origin_densities": [row._asdict() for row in self.origin_densities],
            "notes": list(self.notes),
        }

    def _origin_density(self, n_r: int) -> Measured | None:
        try:
            return self.state(n_r, 0).origin_density
        except InputError:
            return None

    def _units(self, mass: str | float | None) -> Units:
        units = self.levels.units
        if mass is None:
            return units
        value, unit = parse_mass(str(mass))
        return replace(units, mass=value, mass_unit=unit or units.mass_unit)

    def _mass(self, mass: str | float | None) -> Mass:
        ratio = self._units(mass).mass_in_u / self.levels.units.mass_in_u
        if not 1 / _FURTHEST_MASS < ratio < _FURTHEST_MASS:
            raise InputError(
                f"That mass is {ratio:.3g} times the fitted one. Give a reduced mass within a "
                f'factor of {_FURTHEST_MASS} of it, as in "13C 16O" or "7.2 u".'
            )
        fitted = (each for each in self._fitted if math.isclose(each.ratio, ratio, rel_tol=1e-9))
        return next(fitted, None) or other_mass(self._curve, ratio)
