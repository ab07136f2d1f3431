"""The fitted well, with its levels drawn inside it between their turning points."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gbm_core import InputError
from gbm_core.arrays import Array
from gbm_core.fit import Fit, FittedState, Span
from gbm_core.levels import State
from gbm_core.potentials import Potential

from ..style.notation import Letters, Unit
from .radial import grid
from .spec import Axis, Handle, Limits, Plot, Series, axis, band, markers, windowed
from .thinning import apart, heads, legible, state_of

CAPTION = "Each level runs between its turning points."
_POINTS = 150
_LOG_FROM = 6  # times the ground state's outer edge; a longer reach would crush it on a linear axis
_INTO_CORE = 10  # the factor by which a logarithmic axis reaches into a core that is not seen
_WAVE = 0.07  # the height of a wavefunction, as a share of the energy axis
_MOST_NAMES = 30
_LAST_NAME = 0.88  # of the way along r; further out, a name would be cut off
#: The role and the legend's label for each kind of level. Given ones are told apart by their l.
_KINDS = {
    "doubtful": ("doubtful", "maybe unbound"),
    "predicted": ("predicted", "predicted"),
    "rotating": ("rotating", "{l} > 0"),
    "given": ("level", "{l} = 0"),
    "outlier": ("outlier", "outlier"),
}


@dataclass
class WellFigure:
    """`true` is drawn for comparison, and `original` as the ghost of the levels before `shifts`.

    `log` sets the scale of r, by default to suit the reach. `zoom` has the limits of r and V in
    view. With `outdated`, the fit belongs to other levels and is drawn in grey: it then holds
    how far each level has moved since.
    """

    fit: Fit
    true: Potential | None = None
    chosen: State | None = None
    original: Fit | None = None
    shifts: Mapping[State, float] = field(default_factory=dict)
    log: bool | None = None
    zoom: tuple[Limits, Limits] | None = None
    outdated: Mapping[State, float] | None = None

    def plot(self, caption: str = CAPTION) -> Plot:
        given = sum(span.kind in ("given", "outlier") for span in self._spans)
        drawn = sum(span.kind in ("given", "outlier") for span in self._drawn)
        title = "The well and its levels"
        if drawn < given:
            title = f"The well and {drawn} of its {given:,} levels"
        if len(masses := self.fit.levels.isotopologues) > 1:
            title += f", for {masses[0].name}"
        series = *self._curves(), *self._rules(), *self._wave(), *self._marks(), self._names()
        return Plot(title, caption, self.x, self.y, series, "", self._handles, self.chosen)

    @cached_property
    def x(self) -> Axis:
        fit = self.original or self.fit  # The axes hold still while levels are moved.
        (inner, outer), unit = fit.seen, Unit(fit.levels.units.length)
        inner, outer = min(inner, fit.window[0]), max(outer, fit.window[1])
        if outer > _LOG_FROM * fit.window[1] if self.log is None else self.log:
            low, high = np.log10([max(inner, fit.window[0] / 2, fit.seen[0] / _INTO_CORE), outer])
            low, high = np.floor(5 * low - 0.3) / 5, np.ceil(5 * high + (high - low) / 2) / 5
            return Axis("r", 10**low, 10**high, unit, log=True)
        margin = 0.1 * (outer - inner)
        start = inner - margin if inner > 2 * margin else 0
        return axis("r", start, outer + 1.5 * margin, unit=unit, steps=10)

    @cached_property
    def y(self) -> Axis:
        """From the bottom of the well, or as far down as shows the levels, to just above them."""
        fit = self.original or self.fit
        given = [span.energy for span in fit.spans if span.kind in ("given", "outlier")]
        seen = [span.energy for span in fit.spans if span.outer > fit.seen[0]]
        lowest, top = min(given + seen), max(given)
        height = top - lowest or abs(top) or 1.0
        floor = float(np.nanmin(fit.potential))
        bottom = floor if floor > lowest - 2 * height and fit.well else lowest - 0.35 * height
        bottom = max(bottom, floor)
        above = [s.energy for s in fit.spans if top < s.energy < top + 0.6 * height and not s.l]
        top = min(above, default=top)
        if fit.threshold is not None and fit.threshold < top + 4 * (top - bottom):
            top = max(top, fit.threshold)
        ends = bottom - 0.03 * (top - bottom), top + 0.09 * (top - bottom)
        moved = [span.energy for span in self._spans if state_of(span) in self.shifts]
        return axis("V", ends, moved, unit=Unit(fit.levels.units.energy), steps=12)

    @cached_property
    def state(self) -> FittedState | None:
        """The chosen level, if the fitted potential binds it."""
        if self.chosen and self.outdated is None:
            with suppress(InputError):
                return self.fit.state(*self.chosen)
        return None

    @cached_property
    def _letters(self) -> Letters:
        return Letters.of(self.fit.levels)

    @cached_property
    def _r(self) -> Array:
        return np.union1d(grid(self.x, _POINTS, self.zoom and self.zoom[0]), self.fit.seen)

    @cached_property
    def _values(self) -> Array:
        return self.fit.potential_at(self._r)

    @property
    def _radii(self) -> Limits:
        return self.zoom[0] if self.zoom else (self.x.low, self.x.high)

    @property
    def _heights(self) -> Limits:
        return self.zoom[1] if self.zoom else (self.y.low, self.y.high)

    @cached_property
    def _spans(self) -> list[Span]:
        if self.outdated is None:
            return list(self.fit.spans)
        given = (span for span in self.fit.spans if span.kind in ("given", "outlier"))
        return [s._replace(energy=s.energy + self.outdated.get(state_of(s), 0)) for s in given]

    @cached_property
    def _drawn(self) -> list[Span]:
        return legible(self._spans, self._heights, self.chosen, self.shifts)

    @cached_property
    def _handles(self) -> tuple[Handle, ...]:
        handles = [
            Handle(s, self._letters.name(s), self._middle(span), span.energy, self.shifts.get(s, 0))
            for span in self._drawn
            for s in [state_of(span)]
        ]
        return tuple(sorted(handles, key=lambda handle: handle.energy))

    def _middle(self, span: Span) -> float:
        """Of the part in view. It differs with l, so that degenerate levels can be told apart."""
        low, high = self._radii
        inner, outer = np.clip([span.inner, span.outer], max(low, 0), high).tolist()
        return (inner * outer) ** 0.5 if self.x.log else (inner + outer) / 2

    def _curves(self) -> list[Series]:
        fit, r, series = self.fit, self._r, []
        if self.outdated is None and not fit.provisional:
            series.append(self._band())
        if self.true:
            series.append(Series("exact", r, self.true(r), "exact"))
        if self.original:
            series.append(Series("ghost", r, self.original.potential_at(r), "original"))
        if self.outdated is None:
            label = "provisional" if fit.provisional else "fit"
            series += windowed("fit", r, self._values, fit.seen, label)
        else:
            series.append(Series("guide", r, self._values, "last fit (outdated)"))
        if fit.threshold is not None:
            label = "threshold" if fit.threshold < self.y.high else "threshold (far above)"
            level = np.full(2, fit.threshold)
            series.append(Series("threshold", r[[0, -1]], level, label, "thin", "threshold"))
        return series

    def _band(self) -> Series:
        """Behind a wall it widens until it is in view again. That part would only puzzle."""
        r, y = self._r, self.y
        values, (low, high) = self._values, self.fit.band_at(r)
        stretch = np.cumsum((low > y.high) | (high < y.low))
        touched = stretch[(y.low <= values) & (values <= y.high)]
        first, last = touched[[0, -1]] if touched.size else stretch[[0, -1]]
        kept = (first <= stretch) & (stretch <= last + 1)
        return band("fit", r[kept], (low[kept], high[kept]), "95% band")

    def _rules(self) -> list[Series]:
        series = []
        for kind, (role, label) in _KINDS.items():
            if spans := [span for span in self._drawn if _kind(span) == kind]:
                series.append(self._rule(role, spans, label.format(l=self._letters.l)))
        before = self.original.spans if self.original else ()
        if ghosts := [span for span in before if state_of(span) in self.shifts]:
            series.append(self._rule("ghost", ghosts, "", "{} (original)"))
        return series

    def _rule(self, role: str, spans: list[Span], label: str, form: str = "{}") -> Series:
        x = np.ravel([(max(s.inner, self._r[0] / 10), s.outer, s.outer) for s in spans])
        y = np.ravel([(s.energy, s.energy, np.nan) for s in spans])
        names = tuple(form.format(self._letters.name(state_of(span))) for span in spans)
        return Series(role, x, y, label, "rules", names=names)

    def _wave(self) -> list[Series]:
        """The chosen level's wavefunction, and the well that it moves in."""
        if not (state := self.state):
            return []
        size = abs(state.wavefunction)
        present = state.r[size > 0.004 * size.max()]
        spaced = np.geomspace if self.x.log else np.linspace
        r = spaced(present[0], present[-1], min(70 + 10 * state.n_r, 900))
        wave = np.interp(r, state.r, state.wavefunction) / size.max()
        height = _WAVE * (self._heights[1] - self._heights[0])
        name = f"χ of {self._letters.name((state.n_r, state.l))}"
        series = [Series("chosen", r, state.energy + height * wave, name, "wave")]
        if state.l:
            barrier = self.fit.levels.units.kinetic * state.l * (state.l + 1) / (2 * self._r**2)
            effective = self._values + barrier
            series.append(Series("aside", self._r, effective, "centrifugal", "thin"))
        return series

    def _marks(self) -> list[Series]:
        """A grip on each given level, and a cross on each outlier."""
        kinds, series = {state_of(span): _kind(span) for span in self._drawn}, []
        for role, look, handles in (
            ("rotating", "grip", [h for h in self._handles if kinds[h.state] == "rotating"]),
            ("level", "grip", [h for h in self._handles if kinds[h.state] == "given"]),
            ("outlier", "cross", [h for h in self._handles if kinds[h.state] == "outlier"]),
            ("chosen", "halo", [h for h in self._handles if h.state == self.chosen]),
        ):
            points = [(handle.x, handle.energy) for handle in handles]
            series.append(markers(role, points, "", look, (handle.name for handle in handles)))
        return series

    def _names(self) -> Series:
        """Where there is room: first of the outliers, and then of the lowest l of each n_r."""
        (low, high), drawn = self._heights, self._drawn
        outliers = [span for span in drawn if span.kind == "outlier"]
        others = drawn if len(self._spans) <= _MOST_NAMES else []
        edge = self._across(_LAST_NAME)
        in_order = (s for s in (*outliers, *heads(drawn), *others) if self._beside(s) < edge)
        named = apart(in_order, (high - low) / _MOST_NAMES)
        points = [(self._beside(span), span.energy) for span in named]
        return markers("level", points, "", "text", (self._letters.brief(s[:2]) for s in named))

    def _across(self, share: float) -> float:
        low, high = self._radii
        return low * (high / low) ** share if self.x.log else low + share * (high - low)

    def _beside(self, span: Span) -> float:
        """Just outside the well's wall, at the height of a level."""
        beyond = self._r > span.outer
        r, above = self._r[beyond], self._values[beyond] > span.energy
        return (
            float(r[above.argmax() - 1]) if span.l and above.any() and not above[0] else span.outer
        )


def _kind(span: Span) -> str:
    return "rotating" if span.kind == "given" and span.l else span.kind
