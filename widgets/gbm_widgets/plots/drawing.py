"""Figures as files, drawn by matplotlib: they need no browser, and work for hidden tabs too."""

import io
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gbm_core.baseline import LSQResult
from gbm_core.experiment import Experiment

from ..style.styles import LOOKS, ROLES
from . import stages
from .radial import Radial
from .spec import Plot, clipped
from .ticks import ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = {"svg": "image/svg+xml", "png": "image/png"}
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "ring": "o",
    "cross": "x",
    "speck": ".",
    "dot": "o",
}
_MARKER_SIZES = {"ring": 9, "speck": 2, "dot": 3}
_KEYS_IN_A_ROW = 5
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's caches are not thread-safe


def draw(plots: Sequence[Plot], format: str, columns: int = 1, dpi: int = 200) -> bytes:
    """The content of an SVG or PNG file with `plots` on a grid."""
    with _ONE_AT_A_TIME:
        from matplotlib.figure import Figure  # slow to import

        rows = -(-len(plots) // columns)
        figure = Figure(figsize=(5.4 * columns, 3.9 * rows), layout="constrained")
        for place, plot in enumerate(plots, 1):
            on_axes(figure.add_subplot(rows, columns, place), plot)
        file = io.BytesIO()
        figure.savefig(file, format=format, dpi=dpi)
    return file.getvalue()


def paper_figures(experiment: Experiment, lsq: LSQResult | None = None) -> tuple[bytes, bytes]:
    """The paper's four-panel sheet, and its overlay with pointwise errors, as two PNG images."""
    improved = experiment.finished("lsq-improved") if lsq else None
    alone, both = Radial(experiment), Radial(experiment, lsq=lsq, improved=improved)
    sheet = [
        alone.potential(), alone.density(["density"]),
        stages.laplace(experiment), alone.density(["chi"]),
    ]  # fmt: skip
    return draw(sheet, "png", 2, 100), draw([both.potential(), both.error()], "png", 2, 100)


def on_axes(axes: "Axes", plot: Plot) -> None:
    for role, x, values, label, look, _, names in plot.series:
        colour, _, dash, weight = ROLES[role]
        y = clipped(values, plot.y)
        if look in ("grip", "halo"):
            continue
        if look == "text":
            for name, across, up in zip(names, x, y, strict=True):
                axes.annotate(name, (across, up), (6, -5), textcoords="offset points", size=7)
        elif look == "band":
            axes.fill(x, y, color=colour, alpha=LOOKS[look].opacity, linewidth=0, label=label)
        elif look in LOOKS:
            width, opacity = 0.75 * weight * LOOKS[look].width, LOOKS[look].opacity
            style = (
                (0, [0.75 * part / width for part in dash])
                if dash and not LOOKS[look].solid
                else "-"
            )
            axes.plot(x, y, color=colour, lw=width, alpha=opacity, linestyle=style, label=label)
        else:
            face, size = "none" if look == "ring" else colour, _MARKER_SIZES.get(look, 5.5)
            axes.plot(x, y, _MARKERS[look], color=colour, mfc=face, ms=size, label=label)
    for drawn, along, limit in ((axes.xaxis, plot.x, "x"), (axes.yaxis, plot.y, "y")):
        axes.set(**{f"{limit}scale": "log" if along.log else "linear"})
        axes.set(**{f"{limit}label": along.title, f"{limit}lim": (along.low, along.high)})
        if along.whole and along.log:
            labels = ticks(along, 0)
            drawn.set_ticks(list(labels), labels.values())
        elif along.whole:
            drawn.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    keys = sum(1 for series in plot.series if series.label)
    rows = -(-keys // _KEYS_IN_A_ROW)
    axes.set_title(plot.title, loc="left", pad=9 + 13 * rows, fontweight="bold")
    if keys:
        axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=_KEYS_IN_A_ROW, frameon=False,
            fontsize=8, borderaxespad=0.1, borderpad=0.1, columnspacing=1, handletextpad=0.4,
        )  # fmt: skip
