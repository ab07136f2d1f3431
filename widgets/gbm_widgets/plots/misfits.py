"""Figures of how well a fitted potential gives its data back."""

import numpy as np

from gbm_core.baseline import LSQResult
from gbm_core.fit import Compared, Fit

from ..style.notation import Letters, Unit
from .lines import Group, by_isotopologue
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


def residuals(fit: Fit | None, unit: str) -> Plot:
    """A line stands at its upper state. The outliers set no scale, and are drawn at its edge."""
    misses, letters = (fit.comparison, Letters.of(fit.levels)) if fit else ((), Letters())
    kept = sorted((miss for miss in misses if not miss.outlier), key=lambda miss: miss.residual)
    title = f"Residuals by {'line' if any(m.measurement.lower for m in misses) else 'level'}"
    if len(kept) > _MOST_RESIDUALS:  # evenly by size, so that the extremes stay
        kept = [kept[k] for k in np.linspace(0, len(kept) - 1, _MOST_RESIDUALS, dtype=int)]
        title += f": {len(kept)} of {len(misses):,}"
    places = [_place(miss) for miss in misses] or [0, 1]
    x = count_axis(f"{letters.n_r} + {letters.l}", min(places), max(places))
    edge = 2 * float(np.median([miss.sigma for miss in kept])) if kept else 0
    series = [band("guide", [-1, 2 * x.high], (-edge, edge), "± 2σ")] if kept else []
    sizes = [-edge, edge, *(miss.residual for miss in kept)]
    y = axis("residual", sizes, unit=Unit(unit), margin=0.1, steps=4)
    groups = by_isotopologue(fit, kept) if fit else []
    several = len(groups) > 1
    outliers = [miss for miss in misses if miss.outlier][:_MOST_RESIDUALS]
    for role, look, label, rows in (*groups, Group("outlier", "cross", "outlier", outliers)):
        if rows:
            points = [(_place(row), min(max(row.residual, y.low), y.high)) for row in rows]
            names = [
                letters.of_measurement(row.measurement, several)
                + ("" if y.low < row.residual < y.high else ", past")
                for row in rows
            ]
            is_crowd = len(kept) > 100 and role != "outlier"
            series.append(markers(role, points, label, "speck" if is_crowd else look, names))
    return Plot(title, "Fitted minus given. Look for a pattern beyond 2σ.", x, y, tuple(series))


def _place(row: Compared) -> int:
    return sum(row.measurement.states[0])
