"""How a result shows itself outside the page. `gbm_core.display` calls this, on first use."""

import base64
from dataclasses import replace
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from gbm_core.answer import Answer
from gbm_core.fit import Fit
from gbm_core.paper import Reconstruction

from ..style.notation import Unit, typeset
from ..style.verdicts import judge
from . import drawing
from .spec import Plot, axis, band, windowed
from .well import WellFigure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 430  # pixels
_MOST_SENTENCES = 4


def on_axes(answer: Answer, axes: "Axes | None") -> "Axes":
    plot = plot_of(answer)
    if axes is None:
        from matplotlib import pyplot  # slow to import

        axes = pyplot.figure(layout="constrained").add_subplot()
    drawing.on_axes(axes, plot)
    return axes


def as_html(answer: Answer) -> str:
    word, lead, why = judge(answer)
    text = (
        f"<p><b>{word}</b>: {escape(typeset(' '.join([f'{lead}.', *why[:_MOST_SENTENCES]])))}</p>"
    )
    if getattr(answer, "failure", None):
        return text
    image = base64.b64encode(drawing.draw([plot_of(answer)], "png", dpi=130)).decode()
    return f'<img src="data:image/png;base64,{image}" width="{_WIDTH}" alt="V(r)">{text}'


def plot_of(answer: Answer) -> Plot:
    """V(r), under a title that carries the verdict."""
    if isinstance(answer, Fit):
        return replace(WellFigure(answer).plot(), title=f"V(r): {judge(answer).word}")
    is_paper = isinstance(answer, Reconstruction)
    units = answer.levels.units if isinstance(answer, Reconstruction) else answer.units  # type: ignore[attr-defined]
    r, (low, high) = answer.r, answer.window
    values = answer.potential
    x = axis("r", r[[0, -1]], unit=Unit(units.length))
    y = axis("V", values[(low <= r) & (r <= high)], unit=Unit(units.energy), margin=0.14)
    role, label = ("gbm", "GBM") if is_paper else ("lsq", "LSQ")
    series = (
        band("guide", answer.window, (-np.inf, np.inf), "window"),
        *windowed(role, r, values, answer.window, label),
    )
    return Plot(f"V(r): {judge(answer).word}", "", x, y, series)
