"""The values under the pointer, and a figure's name and keys for those who use no pointer."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ..style.styles import LOOKS
from ..style.theme import shared
from .figure import Chart
from .level_drag import Grip
from .spec import Axis


class Readout(anywidget.AnyWidget):
    """It serves the charts beside it. readout.js takes their numbers from bqplot's own marks."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    charts = traitlets.List(traitlets.Dict()).tag(sync=True)

    def __init__(self, grip: Grip | None = None) -> None:
        super().__init__(_dom_classes=["gbm-pointer"], **shared())
        self._grip = grip
        self.on_msg(self._hear)

    def follow(self, charts: Sequence[Chart]) -> None:
        """Only names are sent, so a change of the numbers alone sends nothing."""
        self.charts = [_about(chart) for chart in charts]

    def _hear(self, _: object, message: dict[str, Any], __: object) -> None:
        if self._grip and "key" in message:
            self._grip.press(message["key"], 10 if message.get("shift") else 1)
        elif self._grip:
            self._grip.point(message["level"])


def _about(chart: Chart) -> dict[str, Any]:
    plot = chart.plot
    lines = [series for series in plot.series if series.look in LOOKS]
    names = {(s.role, s.look): [s.name, s.names] for s in plot.series}
    return {
        "title": plot.title,
        "x": _plain(plot.x),
        "y": _plain(plot.y),
        "lines": chart.marks[0].model_id,
        "rows": [[series.name, series.look, series.names] for series in lines],
        "markers": {
            mark.model_id: names.get(kind, ["", []])
            for kind, mark in chart.markers.items()
            if kind[1] != "text"
        },
        "levels": bool(plot.handles),
    }


def _plain(along: Axis) -> dict[str, Any]:
    return {"label": along.label, "unit": str(along.unit), "log": along.log, "whole": along.whole}
