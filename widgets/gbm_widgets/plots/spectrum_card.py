"""The card of a spectrum, which tells where along it the pointer is."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from ..style.theme import shared
from .chart import Card
from .spec import Axis, Limits, Plot

_MARGIN = 72  # pixels, so that the two figures line up


class Ruler(anywidget.AnyWidget):
    """`stops` are the places that can be pointed at, as shares of the figure's width."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    stops = traitlets.List(traitlets.Float()).tag(sync=True)


class SpectrumCard(Card):
    """The callbacks get wavenumbers: of a peak or None, and of a range or None for all of it."""

    def __init__(
        self,
        on_point: Callable[[float | None], None],
        on_choose: Callable[[float | None], None],
        on_span: Callable[[Limits | None], None],
    ) -> None:
        super().__init__("spectrum")
        self._on_peak = {"point": on_point, "choose": on_choose}
        self._on_span = on_span
        self._ranges: dict[int, Axis] = {}
        self._peaks: list[float] = []
        self._ruler = Ruler(_dom_classes=["gbm-pointer", "gbm-ruler"], **shared())
        self._ruler.on_msg(self._hear)
        self._tools.append(self._ruler)

    def draw(self, plot: Plot, place: int = 0) -> None:
        """Both figures have just the range that was asked for, with labels above the peaks."""
        if place < len(self._charts) and self._ranges.get(place) != plot.x:
            self._charts[place].shown = {
                name: getattr(plot, name)._replace(label="") for name in "xy"
            }
        self._ranges[place] = plot.x
        super().draw(plot, place)
        chart = self._charts[place]
        chart.fig_margin = chart.fig_margin | {"left": _MARGIN}
        for (_, look), mark in chart.markers.items():
            if look == "text":
                mark.align, mark.x_offset, mark.y_offset, mark.default_size = "middle", 0, -15, 12
            elif look not in ("halo", "speck"):
                mark.default_size = 32

    def offer(self, peaks: Sequence[float]) -> None:
        """Say which peaks can be pointed at, once the figure is shown."""
        low, high = self._ends
        self._peaks = sorted(peak for peak in peaks if low <= peak <= high)
        self._ruler.stops = [round((peak - low) / (high - low), 5) for peak in self._peaks]

    @property
    def _ends(self) -> Limits:
        shown, factor = self._charts[0].shown["x"], self._display.convert(self._plot.x.unit)[0]
        return shown.low / factor, shown.high / factor

    def _hear(self, _: object, message: dict[str, Any], __: object) -> None:
        if message["kind"] != "span":
            self._on_peak[message["kind"]](dict(enumerate(self._peaks)).get(message["stop"]))
        elif shares := message["shares"]:
            low, high = self._ends
            start, end = (low + (high - low) * np.sort(shares)).tolist()
            self._on_span((start, end))
        else:
            self._on_span(None)
