"""A `Plot` as a bqplot figure. Marks are made once, and only what changed is sent to the browser.

The browser's time goes by the number of marks, so all lines and bands of a figure share one. Its
colours are CSS variables, by which `theme` also gives each line its dashes and each band its fill.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import bqplot
import numpy as np

from gbm_core.arrays import Array

from ..state.jobs import later
from ..style.styles import LOOKS
from ..style.theme import colour, shared
from .spec import Axis, Plot, Series, clipped, following
from .ticks import ticks

_SHAPES = {
    "cross": "crosshair",
    "ring": "circle",
    "dot": "circle",
    "grip": "circle",
    "halo": "circle",
    "speck": "square",
}
_HOLLOW = {"cross": 2, "ring": 2, "halo": 1}  # with the width of the outline
_SIZES = {"ring": 130, "cross": 170, "diamond": 36, "grip": 30, "dot": 24, "speck": 6, "halo": 260}
_MOST_TICKS = {("beneath", "y"): 2, ("well", "y"): 9, ("fit-residuals", "y"): 5, ("sticks", "y"): 4}
_LETTER = 7  # pixels for a character of a tick's label
_REST = 0.12  # seconds without a change before a zoomed figure is redrawn in detail
_DEEPEST_ZOOM = 1e-7  # of the whole axis


class Chart(bqplot.Figure):
    """The axes and marks of one figure.

    With `on_zoom` it can be zoomed, and calls that whenever `zoom` has changed. With `on_drag` the
    markers of levels can be dragged, and that gets bqplot's events, with the plot's own x and y.
    """

    def __init__(
        self,
        plot: Plot,
        name: str,
        on_drag: Callable[[str, float, float], None] | None = None,
        on_zoom: Callable[[], None] | None = None,
    ) -> None:
        self._on_drag, self._on_zoom, self._name = on_drag, on_zoom, name
        self.plot = plot
        self.zoom: dict[str, tuple[float, float]] = {}  # the limits of x and y, while zoomed
        self.shown: dict[str, Axis] = {}
        self._held: bqplot.Scatter | None = None  # the mark under the hand
        self._placing, self._pans = False, 0
        self._scales = {name: bqplot.LinearScale(allow_padding=False) for name in "xy"}
        self._axes = {
            "x": bqplot.Axis(scale=self._scales["x"], label_offset="32px"),
            "y": bqplot.Axis(scale=self._scales["y"], side="left"),
        }
        self._lines = bqplot.Lines(scales=self._scales)
        self.markers: dict[tuple[str, str], bqplot.Mark] = {}
        self._room, self._end = 0, 14  # pixels for the labels left and right
        self._set(plot)
        super().__init__(
            **self._frame(),
            axes=list(self._axes.values()),
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            padding_y=0,
            display_toolbar=False,
            interaction=self._pan_zoom() if on_zoom else None,
            _dom_classes=["gbm-chart", *(f"gbm-{word}" for word in name.split())],
            **shared(),
        )

    def draw(self, plot: Plot) -> None:
        if any(_kind(getattr(plot, name)) != _kind(self.shown[name]) for name in "xy"):
            self.zoom = {}
        self._set(plot)
        with self.hold_sync():
            for trait, value in self._frame().items():
                setattr(self, trait, value)

    def magnify(self, factor: float) -> None:
        """Zoom, inwards on the answer's point nearest to the middle. 0 shows the whole again."""
        ends = np.array([[scale.min, scale.max] for scale in self._scales.values()])
        middle, size = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
        answers = [s for s in self.plot.series if s.role in ("gbm", "fit") and s.look != "band"]
        if answers and factor > 1:
            x, y = (np.concatenate([getattr(s, name) for s in answers]) for name in "xy")
            points = np.c_[_warped(x, self.plot.x), _warped(y, self.plot.y)]
            distances = np.nan_to_num(np.hypot(*((points - middle) / size).T), nan=np.inf)
            middle = points[distances.argmin()] if np.any(distances < 1) else middle
        limits = {
            name: (centre - whole / 2 / factor, centre + whole / 2 / factor)
            for name, centre, whole in zip("xy", middle, size, strict=True)
            if factor
        }
        self._zoom_to(limits)

    def _frame(self) -> dict[str, Any]:
        bottom = 20 if self.plot.x.bare else 38
        return {
            "marks": [self._lines, *self.markers.values()],
            "fig_margin": {"top": 8, "bottom": bottom, "left": self._room + 16, "right": self._end},
        }

    def _set(self, plot: Plot) -> None:
        self.plot = plot
        if not self._held:  # The axes hold still under the hand.
            self._set_axis("x", plot.x)
            self._set_axis("y", plot.y)
        x, y = self.shown["x"], self.shown["y"]
        placed = [s._replace(x=_warped(s.x, x), y=_position(s.y, y)) for s in plot.series]
        self._set_lines([s for s in placed if s.look in LOOKS])
        points = {(s.role, s.look): s for s in placed if s.look not in LOOKS}
        for kind in self.markers | points:
            self._set_markers(kind, points.get(kind))

    def _set_lines(self, lines: list[Series]) -> None:
        # bqplot squeezes an array with one row or column, so there are always two.
        shape = max(len(lines), 2), max([2, *(len(s.x) for s in lines)])
        x, y = np.zeros(shape), np.full(shape, np.nan)
        for row, series in enumerate(lines):
            x[row, : len(series.x)], y[row, : len(series.y)] = series.x, series.y
        _send(self._lines, np.nan_to_num(x), y, [colour(s.role, s.look) for s in lines])

    def _set_markers(self, kind: tuple[str, str], series: Series | None) -> None:
        if kind not in self.markers:
            self.markers[kind] = self._scatter(*kind)
        if self.markers[kind] is not self._held:
            x, y = (series.x, series.y) if series else np.empty((2, 0))
            real = ~np.isnan(y)  # bqplot would put a NaN in the corner
            mark = self.markers[kind]
            with mark.hold_sync():
                _send(mark, x[real], y[real])
                if isinstance(mark, bqplot.Label):
                    mark.text = np.array(series.names if series else (), dtype=str)[real]

    def _scatter(self, role: str, look: str) -> bqplot.Mark:
        if look == "text":
            return bqplot.Label(
                scales=self._scales, colors=[colour(role)], default_size=13, font_weight="normal",
                x_offset=11, y_offset=4,
            )  # fmt: skip
        mark = bqplot.Scatter(
            scales=self._scales,
            colors=[colour(role)],
            marker=_SHAPES.get(look, look),
            default_size=_SIZES.get(look, 64),
            fill=look not in _HOLLOW,
            stroke_width=_HOLLOW.get(look, 0),
            enable_move=bool(self._on_drag) and role not in ("ghost", "chosen"),
            restrict_y=True,
            drag_size=2.0,
        )
        if mark.enable_move:
            for listen in (mark.on_drag_start, mark.on_drag, mark.on_drag_end):
                listen(self._dragged)
        return mark

    def _dragged(self, mark: bqplot.Scatter, event: dict[str, Any]) -> None:
        assert self._on_drag
        self._held = None if event["event"] == "drag_end" else mark
        scale = self._scales["y"]
        x, y = event["point"]["x"], min(max(event["point"]["y"], scale.min), scale.max)
        self._on_drag(event["event"], 10**x if self.plot.x.log else x, y)

    def _set_axis(self, name: str, wanted: Axis) -> None:
        shown = self.shown.get(name)
        if name in self.zoom:
            along = wanted._replace(low=self.zoom[name][0], high=self.zoom[name][1])
        else:
            along = following(shown, wanted) if shown else wanted
        self.shown[name] = along
        if along != shown:
            self._label(name, along)
        scale = self._scales[name]
        self._placing = True
        with scale.hold_sync():
            limits = _warped(np.array([along.low, along.high], dtype=float), along)
            if scale.min is None or not np.allclose(limits, [scale.min, scale.max], 1e-12, 0):
                scale.min, scale.max = limits.tolist()
        self._placing = False

    def _label(self, name: str, along: Axis) -> None:
        most = _MOST_TICKS.get((self._name.split()[0], name), 11 if along.whole else 6)
        labels, drawn = ticks(along, most), self._axes[name]
        places = _warped(np.array([*labels], dtype=float), along)
        # The order matters: bqplot writes the ticks later, with the labels that it knew before.
        drawn.tick_labels = dict(zip(map(_as_script, places), labels.values(), strict=True))
        with drawn.hold_sync():
            drawn.tick_values = places
            if name == "x":
                drawn.label = "" if along.bare else along.title
                self._end = 14 if along.high < 1000 else 22
            else:
                self._room = 21 + _LETTER * max([4, *(len(s) - along.log for s in labels.values())])
                drawn.label = along.label if along.bare else along.title
                drawn.label_offset = f"{self._room}px"

    def _pan_zoom(self) -> bqplot.PanZoom:
        for scale in self._scales.values():
            scale.observe(self._panned, ["min", "max"])
        return bqplot.PanZoom(scales={name: [scale] for name, scale in self._scales.items()})

    def _panned(self, _: object) -> None:
        if not self._placing:
            self._pans += 1
            later(_REST, partial(self._rested, self._pans))

    def _rested(self, pans: int) -> None:
        if pans == self._pans:
            self._zoom_to({name: (scale.min, scale.max) for name, scale in self._scales.items()})

    def _zoom_to(self, limits: dict[str, tuple[float, float]]) -> None:
        """`limits` are places on the scales. No zoom goes past the digits of a number."""
        zoom = {}
        for name, (low, high) in limits.items():
            along = getattr(self.plot, name)
            start, end = _warped(np.array([along.low, along.high], dtype=float), along)
            if not _DEEPEST_ZOOM < (high - low) / (end - start) < 10:
                zoom = self.zoom
                break
            zoom[name] = (10**low, 10**high) if along.log else (low, high)
        if not zoom:
            self.shown = {name: getattr(self.plot, name)._replace(label="") for name in "xy"}
        self.zoom = zoom
        assert self._on_zoom
        self._set(self.plot)
        self._on_zoom()


def _kind(along: Axis) -> object:
    return along.title, along.log


def _warped(values: Array, along: Axis) -> Array:
    """A log axis is drawn as a linear one in the exponent, whose ticks bqplot does not crowd."""
    return np.log10(np.maximum(values, 1e-300)) if along.log else values


def _position(values: Array, along: Axis) -> Array:
    return _warped(clipped(values, along), along)


def _as_script(number: float) -> str:
    """A number as JavaScript writes it, which is how bqplot looks up a tick's label."""
    if number == 0 or 1e-6 <= abs(number) < 1e21:
        return np.format_float_positional(number + 0.0, trim="-")
    return np.format_float_scientific(number, trim="-", exp_digits=1)


def _send(mark: bqplot.Mark, x: Array, y: Array, colours: list[str] | None = None) -> None:
    with mark.hold_sync():
        mark.colors = colours or mark.colors
        for name, values in (("x", x), ("y", y)):
            if not np.array_equal(getattr(mark, name), values, equal_nan=True):
                setattr(mark, name, values)
