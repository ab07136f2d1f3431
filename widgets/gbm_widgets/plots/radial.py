"""Figures along r: the density, V(r) and its error, for whichever methods have a result."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gbm_core.arrays import Array
from gbm_core.baseline import LSQResult
from gbm_core.experiment import Experiment
from gbm_core.fit import Fit
from gbm_core.paper import Bands, Reconstruction

from ..style.notation import Unit
from .spec import OVERSHOOT, Axis, Plot, Series, axis, band, log_axis, windowed

WINDOW_CAPTION = "The curve means most inside the shaded window."
NOT_REACHED = "An earlier stage failed."
_POINTS = 130


class Curve(NamedTuple):
    role: str
    label: str
    values: Array
    window: tuple[float, float]


class Radial:
    """The figures of one experiment on one grid, which is `along` an axis or covers the window.

    The grid is finer in the range `detail`. `improved` is the baseline's second form.
    """

    def __init__(
        self,
        experiment: Experiment,
        bands: Bands | None = None,
        fit: Fit | None = None,
        lsq: LSQResult | None = None,
        improved: LSQResult | None = None,
        along: Axis | None = None,
        detail: tuple[float, float] | None = None,
        paper: bool = True,
    ) -> None:
        self.bands, self.fit, self.lsq, self.improved = bands, fit, lsq, improved
        self.ground = experiment.spectrum.ground if experiment.spectrum else None
        self.true = experiment.potential if self.ground else None
        self.gbm = experiment.result.curves if paper and not experiment.result.failure else None
        units = experiment.levels.units
        self.energy, self.length = Unit(units.energy), Unit(units.length)
        leader = fit or self.gbm or self.ground
        self.window = leader.window if leader else (0.0, 1.0)
        self.shown = fit.seen if fit else self.window

        inner, outer = self.ground.window if self.ground else self.window
        inner, outer = min(inner, self.window[0]), max(outer, self.window[1])
        is_shell = inner >= 0.6 * self.window[1]  # as in a molecule, far from the origin
        start, end = 0.85 * inner if is_shell else 0, 1.15 * outer
        wall = lsq.spectra.box[1] if lsq else start
        self.x = along or axis("r", start, end, wall, unit=self.length)
        self.r = np.union1d(grid(self.x, 4 * _POINTS if lsq else _POINTS, detail), self.window)

    @cached_property
    def exact(self) -> Array | None:
        return self.true(self.r) if self.true else None

    @cached_property
    def curves(self) -> list[Curve]:
        found = []
        for role, label, lsq in (
            ("lsq", "LSQ", self.lsq),
            ("lsq-improved", "improved", self.improved),
        ):
            if lsq:
                found.append(Curve(role, label, lsq.potential_at(self.r), lsq.window))
        if self.gbm:
            found.append(Curve("gbm", "GBM", self.gbm.potential(self.r), self.gbm.window))
        if self.fit:
            found.append(Curve("fit", "fit", self.fit.potential_at(self.r), self.shown))
        return found

    def potential(self, caption: str = WINDOW_CAPTION) -> Plot:
        # The best curve and window set the scale, so that wild ones cannot flatten it.
        low, high = self.ground.window if self.ground else self.window
        inside = (low <= self.r) & (self.r <= high)
        leading = [self.exact] if self.exact is not None else [c.values for c in self.curves[-1:]]
        y = axis("V", *(values[inside] for values in leading), unit=self.energy, margin=0.14)
        series = [band("guide", self.window, (-np.inf, np.inf), "window")] if leading else []
        if self.bands:
            series.append(self._noise(self.bands, self.bands.potential))
        if self.fit:
            series.append(band("fit", self.r, self.fit.band_at(self.r), "95% band"))
        if self.exact is not None:
            series.append(Series("exact", self.r, self.exact, "exact"))
        return Plot("Potential V(r)", caption, self.x, y, (*series, *self._drawn(self.curves)))

    def error(self, earlier: Fit | None = None, steps: int = 5) -> Plot:
        """Pointwise errors where the truth is known, and the half-width of the fit's band."""
        exact = self.exact
        errors = (
            [] if exact is None else [c._replace(values=abs(c.values - exact)) for c in self.curves]
        )
        series = self._drawn(errors)
        for role, label, fit in (("guide", "previous band", earlier), ("fit", "band", self.fit)):
            if fit:
                half = np.subtract(*fit.band_at(self.r)[::-1]) / 2
                series.append(Series(role, self.r, half, label, "thin"))
        inside = [s.y[(self.shown[0] <= s.x) & (s.x <= self.shown[1])] for s in series]
        y = log_axis("|ΔV|", *inside, unit=self.energy, steps=steps)
        caption = "Distance from the true potential, on a log scale."
        return Plot("Pointwise error", caption, self.x, y, tuple(series))

    def density(self, parts: Iterable[str] = ("density", "chi")) -> Plot:
        found = []
        if self.ground:
            found.append(Curve("exact", "exact", self.ground.density(self.r), (0, np.inf)))
        if self.gbm:
            found.append(Curve("gbm", "GBM", self.gbm.density(self.r), self.gbm.window))
        if self.fit:
            values = np.interp(self.r, self.fit.r, self.fit.density, np.nan, np.nan)
            found.append(Curve("fit", "fit", values, self.fit.window))
        series = [self._noise(self.bands, self.bands.density)] if self.bands else []
        roots = [
            c._replace(values=np.sqrt(np.where(c.values < 0, np.nan, c.values))) for c in found
        ]
        if "density" not in parts:
            title, symbol, unit = "Ground state χ", f"χ (1/√{self.length})", Unit()
            series += self._drawn(roots)
        else:
            title, symbol, unit = "Ground state χ²", "χ²", self.length._replace(power=-1)
            series += self._drawn(found)
            if "chi" in parts and roots:
                title = "Density χ² and χ"
                series += self._scaled(roots)
        heights = [s.y[s.x <= self.window[1]] for s in series if s.look in ("line", "thin")]
        y = axis(symbol, 0, *(1.04 * np.maximum(h, 0) for h in heights), unit=unit)
        y = y._replace(low=-0.05 * y.high)  # room to see a dip below zero
        return Plot(title, "A true density never dips below zero.", self.x, y, tuple(series))

    def _scaled(self, roots: list[Curve]) -> list[Series]:
        """χ times its peak, which shares the unit and the height of χ²."""
        peak = np.nanmax(roots[0].values[self.r <= self.window[1]], initial=0)
        series = [Series(c.role, self.r, peak * c.values, look="thin") for c in roots]
        return [*series[:-1], series[-1]._replace(label="χ, scaled")]

    def _noise(self, bands: Bands, edges: Array) -> Series:
        inside = (self.window[0] <= bands.r) & (bands.r <= self.window[1])
        return band("gbm", bands.r[inside], edges[:, inside], "noise only")

    def _drawn(self, curves: list[Curve]) -> list[Series]:
        return [s for c in curves for s in windowed(c.role, self.r, c.values, c.window, c.label)]


def caption_of(result: Reconstruction) -> str:
    """What to make of the paper's V(r)."""
    if result.failure:
        return "The paper's method gives no curve here."
    if result.verdict.failed:
        return "This curve does not give its own levels back."
    return WINDOW_CAPTION if result.trustworthy else "This curve may be wrong, even in the window."


def grid(along: Axis, points: int, detail: tuple[float, float] | None = None) -> Array:
    """Radii that run on past the axis. They crowd at the origin, where V(r) may be steep."""
    shares = np.linspace(0.02, 1, points) ** (1.5 if along.low == 0 else 1)
    shares = np.r_[shares, np.linspace(1, OVERSHOOT, _POINTS // 6)]
    if along.log:
        r = along.low * (along.high / along.low) ** shares
    else:
        r = along.low + (along.high - along.low) * shares
    r = np.union1d(r, np.linspace(*detail, _POINTS) if detail else [])
    return r[r > 0]
