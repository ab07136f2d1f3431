"""The figures of a lab report: the lines as a stick spectrum, and Birge and Sponer's plot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gbm_core.fit import Compared, Fit

from ..style.notation import OWN_UNITS, Display, Letters, Unit
from ..style.styles import ISOTOPOLOGUES
from .spec import Limits, Plot, Series, axis, count_axis, markers

_MOST_STICKS = 500


class Group(NamedTuple):
    role: str
    look: str
    label: str
    rows: Sequence[Compared]


def by_isotopologue(fit: Fit, rows: Sequence[Compared]) -> list[Group]:
    """Each has a colour of its own, until those run out and the rest share the last."""
    named = fit.levels.isotopologues
    if len(named) < 2:
        return [Group(*ISOTOPOLOGUES[0], "", rows)]
    last = len(ISOTOPOLOGUES) - 1
    sets = [[one] for one in named[:last]] + [list(named[last:])]
    return [
        Group(
            *style, ones[0].name if len(ones) == 1 else "others",
            [row for row in rows if row.measurement.isotopologue in ones],
        )
        for style, ones in zip(ISOTOPOLOGUES, sets, strict=False)
        if ones
    ]  # fmt: skip


def sticks(
    fit: Fit | None, unit: str, display: Display = OWN_UNITS, detail: Limits | None = None
) -> Plot:
    """No intensity is known, so a stick is as tall as its lower l, or if all have one l, its n_r.

    `detail` is a range in view.
    """
    lines = [row for row in fit.comparison if row.measurement.lower] if fit else []
    letters, title = Letters.of(fit.levels) if fit else Letters(), "The lines, measured and fitted"
    x = axis("line", [row.measurement.value for row in lines], unit=Unit(unit), margin=0.02)
    lower = {row: row.measurement.lower or (0, 0) for row in lines}
    which = 1 if len({l for _, l in lower.values()}) > 1 else 0
    height = {row: state[which] for row, state in lower.items()}
    y = count_axis(f"lower {letters[which]}", 0, max(height.values(), default=1))
    low, high = detail or (x.low, x.high)
    shown = [row for row in lines if low <= row.measurement.value <= high]
    if len(shown) > _MOST_STICKS:
        shown = shown[:: -(-len(shown) // _MOST_STICKS)]
        title += f": {len(shown)} of {len(lines):,}"
    groups = by_isotopologue(fit, shown) if fit else []

    def name(row: Compared) -> str:
        given = row.measurement.value
        measured, fitted = (display.write(v, unit, ".9g") for v in (given, given + row.residual))
        line = letters.of_measurement(row.measurement, len(groups) > 1)
        return f"{line}\nmeasured: {measured}\nfitted: {fitted}"

    series = []
    for role, _, label, rows in groups:
        across = np.repeat([row.measurement.value for row in rows], 3)
        up = np.ravel([(y.low, height[row], np.nan) for row in rows])
        series.append(Series(role, across, up, label or "measured", "sticks"))
    tips = [(row.measurement.value + row.residual, height[row]) for row in shown]
    if tips:
        look = "speck" if len(tips) > 100 else "dot"
        series.append(markers("level", tips, "fitted", look, map(name, shown)))
    caption = "Each stick is a measured line, and the dot at its tip is the fitted one."
    return Plot(title, caption, x, y, tuple(series))


def birge_sponer(fit: Fit | None, unit: str) -> Plot:
    found, series, message = fit and fit.birge_sponer, [], ""
    if found:
        if found.extrapolated_v:
            curve = np.array(found.extrapolated_v), np.array(found.extrapolated_gaps)
            series.append(Series("predicted", *curve, "extrapolation", "thin"))
        points = list(zip(found.v, found.gaps, strict=True))
        names = (f"v={v + 0.5:.0f} ← v={v - 0.5:.0f}" for v in found.v)
        series.append(markers("fit", points, "gaps", "dot", names))
    elif fit:
        message = "The data hold too few successive v."
    x = axis("v + ½", *(s.x for s in series), margin=0.04)
    y = axis("ΔG", *(s.y for s in series), unit=Unit(unit), margin=0.05, steps=4)
    caption = "The area under the gaps gives the limit."
    return Plot("Birge–Sponer plot", caption, x, y, tuple(series), message)
