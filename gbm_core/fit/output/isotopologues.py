"""What the fit says of one mass: its constants, its residuals and its predictions."""

import math
from dataclasses import dataclass, field

import numpy as np

from ...chains import chain_levels
from ...levels import Level, Measured, State
from ...measurements import Isotopologue
from ..iterate.solution import Solution
from ..iterate.unknowns import Estimate
from .constants import Well
from .curve import Curve
from .masses import Mass
from .rows import Compared, LineResidual, OtherLevel, Outlier, Residual


@dataclass(frozen=True, eq=False)
class FittedIsotopologue:
    """One reduced `mass` in u, with the attributes that a `Fit` has for the first.

    `comparison` holds its own measurements. `corrections` are the shares by which its "vibration"
    and its "rotation" exceed what the mass alone gives, where the measurements demand any.
    """

    name: str
    mass: float
    well: Well | None
    predicted: tuple[Level, ...] = field(repr=False)
    doubtful: frozenset[State] = field(repr=False)
    comparison: tuple[Compared, ...] = field(default=(), repr=False)
    other_levels: tuple[OtherLevel, ...] = field(default=(), repr=False)
    corrections: dict[str, Measured] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.comparison)

    @property
    def rms(self) -> float | None:
        """Of the residuals, without the outliers."""
        squares = [row.residual**2 for row in self.comparison if not row.outlier]
        return math.sqrt(sum(squares) / len(squares)) if squares else None

    @property
    def residuals(self) -> tuple[Residual, ...]:
        """Those of the given levels, and of the levels that chains of lines determine."""
        given = [row.measurement._replace(uncertainty=row.sigma) for row in self.comparison]
        if all(each.lower is None for each in given):
            return tuple(Residual(*m.upper, miss, sigma) for m, miss, sigma, _ in self.comparison)
        moved = [
            each._replace(value=each.value + row.residual)
            for each, row in zip(given, self.comparison, strict=True)
        ]
        fitted = {level.upper: level.value for level in chain_levels(moved)}
        finest = min(row.sigma for row in self.comparison)
        return tuple(
            Residual(*level.upper, fitted[level.upper] - level.value, level.sigma or finest)
            for level in sorted(chain_levels(given), key=lambda level: level.upper[::-1])
            if level.upper in fitted
        )

    @property
    def line_residuals(self) -> tuple[LineResidual, ...]:
        return tuple(
            LineResidual(m.upper, m.lower, miss, sigma, out)
            for m, miss, sigma, out in self.comparison
            if m.lower
        )

    @property
    def outliers(self) -> tuple[Outlier, ...]:
        return tuple(Outlier(*m.upper, miss, m.lower) for m, miss, _, out in self.comparison if out)

    def tables(self) -> dict[str, object]:
        """What it shares with a `Fit`, by JSON key."""
        names = "residuals", "line_residuals", "outliers", "other_levels"
        well = self.well.known() if self.well else {}
        return {
            **{name: [row._asdict() for row in getattr(self, name)] for name in names},
            "predicted": [
                {**level._asdict(), "doubtful": level.state in self.doubtful}
                for level in self.predicted
            ],
            "well": {name: each._asdict() for name, each in well.items()} or None,
        }

    def details(self) -> dict[str, object]:
        return {
            **{key: getattr(self, key) for key in ("name", "mass", "count", "rms")},
            "corrections": {name: each._asdict() for name, each in self.corrections.items()},
            **self.tables(),
        }


def compared(solution: Solution) -> tuple[Compared, ...]:
    """In the order in which the measurements were given."""
    data, unit = solution.data, solution.data.energy_unit
    misses = (-unit * solution.residuals).tolist()
    sigma = (unit * np.hypot(data.sigma, solution.model_error * data.error_factor)).tolist()
    rows = list(map(Compared, data.measurements, misses, sigma, data.aside.tolist()))
    return tuple(rows[index] for index in np.argsort(data.position))


def other_levels(
    solution: Solution, curve: Curve, one: Isotopologue | None
) -> tuple[OtherLevel, ...]:
    """The lowest of a lower electronic state is the zero of energy, and so no unknown."""
    unit, estimates = curve.data.energy_unit, solution.unknowns.offsets
    ends = {term for each in solution.data.measurements if each.far for term in each.terms}
    found = []
    for term in sorted(term for term in ends if term.electronic and term.isotopologue == one):
        energy = sigma = 0.0
        if estimate := estimates.get(term):
            energy, sigma = float(curve.energy(estimate.value)), unit * _sigma(estimate, curve)
        found.append(OtherLevel(*term.state, energy, sigma, term.electronic))
    return tuple(found)


def corrections(mass: Mass, curve: Curve) -> dict[str, Measured]:
    """None unless one of the two exceeds twice its uncertainty."""
    found = {
        name: Measured(float(each.value), _sigma(each, curve))
        for name, each in mass.correction._asdict().items()
    }
    return found if any(abs(value) > 2 * sigma for value, sigma in found.values()) else {}


def _sigma(estimate: Estimate, curve: Curve) -> float:
    return math.hypot(estimate.sigma, curve.band.sigma(estimate.gradient))
