"""Figures of how well a fitted potential gives its data back."""

from typing import NamedTuple

import numpy as np

from gbm_core.baseline import LSQResult
from gbm_core.fit import Fit
from gbm_core.levels import State

from ..style.notation import Letters, Unit
from .spec import Plot, Series, axis, band, count_axis, log_axis, markers

_MOST_RESIDUALS = 400
_SPECTRA = {"dirichlet": "Dirichlet–Dirichlet", "neumann": "Dirichlet–Neumann"}


def convergence(lsq: LSQResult | None, limit: int, improved: LSQResult | None = None) -> Plot:
    series = tuple(
        Series(role, np.arange(len(form.history)), form.history, label)
        for role, label, form in (("lsq", "LSQ", lsq), ("lsq-improved", "improved", improved))
        if form
    )
    y = log_axis("F", *(s.y for s in series), *(s.y[-1:].repeat(20) for s in series), decades=30)
    caption = "F sums the squared misfits of λ, and the penalty."
    return Plot("Convergence", caption, axis("iteration", 0, limit), y, series)


def eigenvalue_fit(lsq: LSQResult | None, kind: str, count: int) -> Plot:
    """`kind` is "dirichlet" or "neumann"."""
    series = []
    if lsq:
        given, fitted = getattr(lsq.spectra, kind), getattr(lsq.fitted, kind)
        n = np.arange(1, len(given) + 1)
        series = [
            Series("exact", n, abs(given), "given |λ|"),
            Series("lsq", n, abs(fitted), "fitted"),
            Series("lsq", n, abs(fitted - given), "misfit", "thin"),
        ]
    y = log_axis("|λ|", *(s.y for s in series), decades=20)
    caption = "The misfit is on the fit's own grid."
    return Plot(f"{_SPECTRA[kind]} fit", caption, axis("n", 0, count), y, tuple(series))


class _Miss(NamedTuple):
    """A level's residual, or a line's at its upper state."""

    state: State
    name: str
    residual: float
    sigma: float
    outlier: bool


def residuals(fit: Fit | None, unit: str) -> Plot:
    """The outliers do not set the scale, and are drawn at its edge."""
    misses, letters = (_misses(fit), Letters.of(fit.levels)) if fit else ([], Letters())
    kept = sorted((miss for miss in misses if not miss.outlier), key=lambda miss: miss.residual)
    title = f"Residuals by {'line' if fit and fit.line_residuals else 'level'}"
    if len(kept) > _MOST_RESIDUALS:  # evenly by size, so that the extremes stay
        kept = [kept[k] for k in np.linspace(0, len(kept) - 1, _MOST_RESIDUALS, dtype=int)]
        title += f": {len(kept)} of {len(misses):,}"
    last = max((sum(miss.state) for miss in misses), default=1)
    x = count_axis(f"{letters.n_r} + {letters.l}", 0, last)
    edge = 2 * float(np.median([miss.sigma for miss in kept])) if kept else 0
    series = [band("guide", [-1, 2 * x.high], (-edge, edge), "± 2σ")] if kept else []
    sizes = [-edge, edge, *(miss.residual for miss in kept)]
    y = axis("residual", sizes, unit=Unit(unit), margin=0.1, steps=4)
    for role, label, look, chosen in (
        ("fit", "", "speck" if len(kept) > 100 else "circle", kept),
        ("outlier", "outlier", "cross", [m for m in misses if m.outlier][:_MOST_RESIDUALS]),
    ):
        if chosen:
            points = [(sum(m.state), min(max(m.residual, y.low), y.high)) for m in chosen]
            cut_off = (m.name if y.low < m.residual < y.high else f"{m.name}, past" for m in chosen)
            series.append(markers(role, points, label, look, cut_off))
    return Plot(title, "Fitted minus given. Look for a pattern beyond 2σ.", x, y, tuple(series))


def _misses(fit: Fit) -> list[_Miss]:
    letters = Letters.of(fit.levels)
    name = letters.name
    if fit.line_residuals:
        lines = fit.line_residuals
        return [_Miss(x.upper, letters.line(x.upper, x.lower), *x[2:]) for x in lines]
    outliers = {outlier[:2] for outlier in fit.outliers}
    return [_Miss(row[:2], name(row[:2]), *row[2:], row[:2] in outliers) for row in fit.residuals]
