"""How a scoreboard shows itself. `gbm_core.display` calls this, on first use."""

import base64
import io
from html import escape
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from gbm_core.benchmarks import ABOUT_RIGHT, Scoreboard
from gbm_core.export import Table, format_cell

from ..style.styles import ROLES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RIVALS = [ROLES[role].light for role in ("gbm", "lsq", "fit", "lsq-improved", "ghost", "level")]
_OUTCOMES = ("#00694d", "#8fd3bf", "#f3d48b", "#d55e00")
_LEAST, _MOST = 1e-4, 3.0  # an error beyond these is drawn at the edge


def on_axes(board: Scoreboard, axes: "Axes | None") -> "Axes":
    """The shape errors by kind: a speck for each potential, and a marker for their median."""
    if axes is None:
        from matplotlib import pyplot  # slow to import

        axes = pyplot.figure(layout="constrained").add_subplot()
    offsets = np.linspace(-0.45, 0.45, len(board.trials) + 2)[1:-1]
    for name, offset, colour, marker in zip(board.trials, offsets, cycle(_RIVALS), cycle("osD^v")):
        for place, kind in enumerate(board.kinds):
            errors = np.clip([trial.score.shape for trial in board.of(name, kind)], _LEAST, _MOST)
            axes.plot(errors, np.full(len(errors), place + offset), ".", c=colour, alpha=0.3, ms=4)
        medians = np.clip([board.median(name, kind).shape for kind in board.kinds], _LEAST, _MOST)
        places = np.arange(len(medians)) + offset
        axes.plot(medians, places, marker, c=colour, mec="white", ms=7, label=_plain(name))
    axes.axvline(ABOUT_RIGHT, color=ROLES["guide"].light, linestyle="--", linewidth=1)
    axes.set(xscale="log", xlim=(_LEAST / 1.5, _MOST * 1.5), ylim=(len(places) - 0.5, -0.5))
    axes.set_xlabel(f"shape error, held between {_LEAST:g} and {_MOST:g}")
    axes.set_yticks(range(len(places)), board.kinds)
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    _legend_above(axes)
    return axes


def as_html(board: Scoreboard) -> str:
    from matplotlib.figure import Figure  # slow to import

    heights = (4.6, 0.4 * len(board.trials))
    figure = Figure(figsize=(7, sum(heights) + 1.5), layout="constrained")
    errors, verdicts = figure.subplots(2, height_ratios=heights)
    on_axes(board, errors)
    _verdicts(board, verdicts)
    figure.savefig(file := io.BytesIO(), format="png", dpi=150)
    image = base64.b64encode(file.getvalue()).decode()
    figure_html = f'<img src="data:image/png;base64,{image}" width="620" alt="The scoreboard">'
    return figure_html + _table(board.errors) + _table(board.verdicts)


def _verdicts(board: Scoreboard, axes: "Axes") -> None:
    outcomes = [board.outcomes(name) for name in board.trials]
    places, left = np.arange(len(outcomes)), np.zeros(len(outcomes))
    for outcome, colour in zip(outcomes[0], _OUTCOMES, strict=True):
        counts = [each[outcome] for each in outcomes]
        axes.barh(places, counts, left=left, color=colour, label=outcome)
        left += counts
    axes.set_yticks(places, map(_plain, board.trials))
    axes.set(xlabel="verdicts", xlim=(0, left.max()), ylim=(len(places) - 0.5, -0.5))
    _legend_above(axes)


def _legend_above(axes: "Axes") -> None:
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize=9,
        borderaxespad=0.1, columnspacing=1, handletextpad=0.4, handlelength=1.2,
    )  # fmt: skip


def _plain(name: str) -> str:
    """Matplotlib takes $…$ for mathematics, and hides a label that starts with _."""
    return " " + name.replace("$", r"\$")


def _table(table: Table) -> str:
    def row(cells: tuple, tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(format_cell(c))}</{tag}>" for c in cells) + "</tr>"

    rows = row(table.columns, "th") + "".join(row(cells, "td") for cells in table.rows)
    return f"<h4>{table.title}</h4><table>{rows}</table><p>{escape(table.method)}</p>"
