"""Figures of how the error of V(r) goes with the number of inputs, and with the Padé orders."""

from collections.abc import Sequence

import numpy as np

from gbm_core.benchmarks import Curves

from ..state.studies import Raised
from .spec import Axis, Plot, Series, count_axis, log_axis, markers

LEVELS, EIGENVALUES = 7, 120  # what the paper gives to its method and to least squares
_FLOOR = 1e-16  # a log axis has no zero
_METHODS = {
    "gbm": ("GBM", "levels", "circle"),
    "fit": ("fit", "levels", "diamond"),
    "lsq": ("LSQ", "box eigenvalues", "square"),
    "lsq-improved": ("improved", "box eigenvalues", "square"),
}


def against_inputs(curves: Curves) -> Plot:
    series = [
        Series("guide", np.full(2, count), np.array([_FLOOR / 1e3, 1e6]), look="thin")
        for count in (LEVELS, EIGENVALUES)
    ]
    for method, (name, kind, look) in _METHODS.items():
        points = [(n, max(score.relative, _FLOOR)) for n, score in curves.get(method, ())]
        names = [f"{name}, {n} {kind}" for n, _ in points]
        series += _joined(method, points, f"{name}, from {kind}", look, names)
    found = np.concatenate([[1, 0.02], *(s.y for s in series[2:])])
    y = log_axis("relative L² of V", 1.5 * found.max(), found.min() / 1.5, decades=20, steps=20)
    caption = "The inputs differ in kind: levels can be measured, and box eigenvalues cannot."
    x = Axis("number of inputs", 2.6, 140, log=True, whole=True)
    return Plot("Error against the number of inputs", caption, x, y, tuple(series))


def papers_claim(curves: Curves) -> list[tuple[str, str, float, float]]:
    """Each method's two errors at the paper's number of inputs."""
    return [
        (name, f"{inputs} {kind}", *score)
        for method, (name, kind, _) in _METHODS.items()
        for inputs, score in curves.get(method, ())
        if inputs == (LEVELS if kind == "levels" else EIGENVALUES)
    ]


def against_orders(raised: Sequence[Raised], digits: int | None) -> Plot:
    names = ["P({},{})".format(*each.orders) for each in raised]
    totals = [sum(each.orders) for each in raised]
    series = []
    for role, label, look, values in (
        ("gbm", "error in doubles", "ring", [r.double and r.double.shape for r in raised]),
        ("fit", f"with {digits} digits", "circle", [r.precise and r.precise.shape for r in raised]),
        ("aside", "rounding", "square", [r.rounding for r in raised]),
    ):
        points = [(n, value or np.nan) for n, value in zip(totals, values, strict=True)]
        series += _joined(role, points, label, look, names)
    x = count_axis("total order N + D", min(totals, default=3), max(totals, default=21))
    y = log_axis("shape error", 1.5, 1e-12, *(s.y for s in series), decades=20, steps=20)
    caption = "Rounding matters once it meets the error. Padé-complete stops at N + D = 10."
    return Plot("Rounding as the orders rise", caption, x, y, tuple(series))


def _joined(
    role: str, points: Sequence[tuple[float, float]], label: str, look: str, names: list[str]
) -> list[Series]:
    """Markers and a line through them. A curve with a gap has an infinite error, and no marker."""
    kept = [place for place, (_, error) in enumerate(points) if np.isfinite(error)]
    dots = markers(role, [points[k] for k in kept], label, look, [names[k] for k in kept])
    return [Series(role, dots.x, dots.y, look="thin"), dots] if kept else []
