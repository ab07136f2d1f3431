"""A figure on the page, under its title, legend and caption."""

from collections.abc import Callable
from functools import partial
from html import escape

import ipywidgets

from ..style.glossary import explained
from ..style.notation import Display
from ..style.theme import box, html, make, row, swatch
from .figure import Chart
from .level_drag import Grip, Hands
from .readout import Readout
from .spec import Limits, Plot

_ZOOMS = {"Reset zoom": 0.0, "Zoom out": 1 / 1.6, "Zoom in": 1.6}


class Card(ipywidgets.VBox):
    """With `hands` its levels can be dragged and chosen; `on_click` replaces choosing by a click.

    With `on_zoom` it can be zoomed, and calls that whenever `zoom` has changed.
    """

    def __init__(
        self,
        name: str,
        on_click: Callable[[float, float], None] | None = None,
        hands: Hands | None = None,
        on_zoom: Callable[[], None] | None = None,
    ) -> None:
        self._name, self._on_zoom = name, on_zoom
        self._head, self._display, self._subject = html(), Display(), ""
        self._charts: list[Chart] = []
        self._grip = Grip(hands, on_click) if hands else None
        self._readout = Readout(self._grip)
        self._tools = [self._readout, self._zoom_buttons()] if on_zoom else [self._readout]
        super().__init__(**box(self._head, css=f"gbm-card gbm-{name.split()[0]}-card"))

    @property
    def zoom(self) -> tuple[Limits, Limits] | None:
        """The ranges of x and y that are zoomed in on, in the units of the levels."""
        if not (self._charts and (zoom := self._charts[0].zoom)):
            return None
        across, up = (self._display.convert(a.unit)[0] for a in (self._plot.x, self._plot.y))
        (left, right), (bottom, top) = zoom["x"], zoom["y"]
        return (left / across, right / across), (bottom / up, top / up)

    @property
    def detail(self) -> Limits | None:
        """The range of x alone."""
        return self.zoom[0] if self.zoom else None

    def prepare(self, subject: str, display: Display) -> None:
        """Say what the next figures are of, and in which units. A change of either ends a zoom."""
        if (subject, display) != (self._subject, self._display) and self._charts:
            self._charts[0].zoom = {}
        self._subject, self._display = subject, display

    def draw(self, plot: Plot, place: int = 0) -> None:
        """Draw one figure, and leave the rest of the card as it is."""
        converted = plot.in_units(self._display)
        if place < len(self._charts):
            self._charts[place].draw(converted)
        elif place:
            self._charts.append(Chart(converted, "beneath"))
        else:
            self._charts.append(Chart(converted, self._name, self._grip, self._on_zoom))
        if not place:
            self._plot = plot
            if self._grip:
                self._grip.hold(plot, self._charts[0].shown["y"], self._display)

    def show(self, plot: Plot, beneath: Plot | None = None, failed: bool = False) -> None:
        """Draw `plot`, with a low second figure beneath it if one is given."""
        plots = [plot, beneath] if beneath else [plot]
        for place, each in enumerate(plots):
            self.draw(each, place)
        charts = self._charts[: len(plots)]
        self._readout.follow(charts)
        self.children = [self._head, *charts, *self._tools]
        (self.add_class if charts[0].zoom else self.remove_class)("gbm-zoomed")
        keys = "".join(swatch(s.role, s.look, s.label) for s in plot.series if s.label)
        self._head.value = heading(plot.title, plot.caption, keys, plot.message, failed)

    def _zoom_buttons(self) -> ipywidgets.HBox:
        buttons = [make(ipywidgets.Button, description=name, tooltip=name) for name in _ZOOMS]
        for button, factor in zip(buttons, _ZOOMS.values(), strict=True):
            button.on_click(partial(self._magnify, factor))
        return row(*buttons, css="gbm-zoom")

    def _magnify(self, factor: float, _: object) -> None:
        self._charts[0].magnify(factor)


def heading(
    title: str, caption: str, keys: str = "", message: str = "", failed: bool = False
) -> str:
    """The top of a card; `keys` is markup, and `message` is laid over the card's body."""
    mark = " <mark>failed here</mark>" if failed else ""
    overlay = f'<p class="gbm-message">{escape(message)}</p>' if message else ""
    return (
        f"<h3>{escape(title)}{mark}</h3>"
        f'<p class="gbm-caption" title="{escape(caption)}">{explained(caption)}</p>'
        f'<p class="gbm-legend">{keys}</p>{overlay}'
    )
