"""A spectrum with its labelled lines, their misfits, and one line as a step in the well."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np

from gbm_core import InputError
from gbm_core.arrays import Array
from gbm_core.fit import Fit, FittedState
from gbm_core.spectra import Assignment, SpectralLine, Spectrum

from ..style.notation import Unit
from ..style.styles import ISOTOPOLOGUES
from .spec import Axis, Limits, Plot, Series, axis, band, markers, windowed

WAVENUMBER = Unit("cm^-1")
_COLUMNS = 900  # about the pixels across the figure
_MOST_LABELS = 120
_LABEL = 0.05, 0.05  # the room that a label takes, as shares of the axes
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def formula(name: str) -> str:
    """
    >>> formula("2H 35Cl 1–0"), formula("13C 16O")
    ('D³⁵Cl 1–0', '¹³C¹⁶O')
    """
    hydrogens = {"1H": "H", "2H": "D", "3H": "T"}
    first, second, *rest = name.split()
    nuclides = (hydrogens.get(one, one).translate(_SUPERSCRIPTS) for one in (first, second))
    return " ".join(["".join(nuclides), *rest])


def trace(spectrum: Spectrum, span: Limits | None, caption: str) -> Plot:
    """The bare spectrum. `span` is the range of wavenumbers in view."""
    x, y = spectrum.wavenumber, spectrum.absorbance
    low, high = span or (x[0], x[-1])
    inside = slice(*x.searchsorted((low, high)))
    around = slice(*x.searchsorted((1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low)))
    heights = y[inside] if len(y[inside]) else y
    up = axis("absorbance", heights, heights.max() + 0.1 * np.ptp(heights), steps=8)
    curve = Series("level", *_thinned(x[around], y[around]), "", "thin", "absorbance")
    return Plot("The spectrum", caption, Axis("ν", low, high, WAVENUMBER), up, (curve,))


def _thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """The lowest and the highest point of each column, so that no line is lost."""
    size = len(x) // (2 * _COLUMNS)
    if size < 3:
        return x, y
    columns = y[: len(y) // size * size].reshape(-1, size)
    ends = np.c_[columns.argmin(axis=1), columns.argmax(axis=1)]
    kept = np.unique(ends + size * np.arange(len(columns))[:, None])
    return x[kept], y[kept]


def line_marks(assignment: Assignment, plot: Plot) -> list[Series]:
    """A dot on each line, a cross on each other peak, and labels where there is room."""
    series = []
    for name, (role, look) in _styles(assignment).items():
        lines = [line for line in assignment.lines if line.isotopologue.name == name]
        points = _tops(assignment.spectrum, [line.position for line in lines])
        seen = any(plot.x.low < x < plot.x.high for x, _ in points)
        series.append(markers(role, points, formula(name) if seen else "", look))
    others = _tops(assignment.spectrum, assignment.unassigned)
    seen = any(plot.x.low < x < plot.x.high for x, _ in others)
    series.append(markers("guide", others, "unassigned" if seen else "", "speck"))
    return [*series, _labels(assignment, plot)]


def halo(spectrum: Spectrum, position: float | None) -> Series:
    return markers("chosen", _tops(spectrum, [position] if position else []), "", "halo")


def _styles(assignment: Assignment) -> dict[str, tuple[str, str]]:
    names = (one.name for one in assignment.levels.isotopologues)
    return dict(zip(names, cycle(ISOTOPOLOGUES)))


def _tops(spectrum: Spectrum, positions: Sequence[float]) -> list[tuple[float, float]]:
    heights = np.interp(positions, spectrum.wavenumber, spectrum.absorbance)
    return list(zip(positions, heights.tolist(), strict=True))


def _labels(assignment: Assignment, plot: Plot) -> Series:
    """Above each line that is the highest beside it, unless the lines crowd too much."""
    lines = [line for line in assignment.lines if plot.x.low < line.position < plot.x.high]
    lines = lines if len(lines) <= _MOST_LABELS else []
    tops = np.reshape(_tops(assignment.spectrum, [line.position for line in lines]), (-1, 2))
    places = tops / [_LABEL[0] * (plot.x.high - plot.x.low), _LABEL[1] * (plot.y.high - plot.y.low)]
    named: list[int] = []
    for at in np.argsort(-tops[:, 1]):
        across, up = (places - places[at]).T
        hidden = np.any((np.abs(across) < 0.5) & (up > 0.3))
        if not hidden and np.all((np.abs(across[named]) > 1) | (up[named] > 1)):
            named.append(int(at))
    return markers("level", tops[named].tolist(), "", "text", (lines[at].label for at in named))


def misfits(assignment: Assignment, fit: Fit | None, along: Axis) -> Plot:
    """Each line's distance from where the fit puts it, under the spectrum."""
    styles, series, sizes = _styles(assignment), [], [0.01]
    for one in fit.isotopologues if fit else ():
        points = [(row.measurement.value, -row.residual) for row in one.comparison]
        role, look = styles[one.name]
        series.append(markers(role, points, "", look))
        sizes += [abs(miss) for position, miss in points if along.low < position < along.high]
    zero = Series("guide", np.array([along.low, along.high]), np.zeros(2), "", "thin")
    decade = 10 ** np.floor(np.log10(max(sizes)))
    limit = float(next(k * decade for k in (2, 5, 10, 20) if k * decade > 1.05 * max(sizes)))
    up = Axis("seen − fit", -limit, limit, WAVENUMBER)
    return Plot("Seen minus fitted", "", along, up._replace(bare=True), (zero, *series))


def transition(fit: Fit, assignment: Assignment, line: SpectralLine | None) -> Plot:
    """The well with its vibrational levels, and the two levels that `line` joins."""
    name = (line or assignment.lines[0]).isotopologue.name
    highest = max(other.v for other in assignment.lines)
    ladder = _states(fit, name, [(v, 0) for v in range(highest + 1)])
    ends = _states(fit, name, [line.lower, line.upper] if line else [])
    inner, outer = fit.reach
    r = np.linspace(max(inner - 0.1 * (outer - inner), 0), outer + 0.25 * (outer - inner), 150)
    values, units = fit.potential_at(r), fit.levels.units
    top = max(
        [span.energy for span in fit.spans if span.kind == "given"]
        + [s.energy for s in ladder + ends]
    )
    bottom = float(np.nanmin(values))
    up = axis("V", bottom, top, unit=Unit(units.energy), margin=0.04, steps=10)
    near = (inner <= r) & (r <= outer)
    names = [(state.turning_points[1], state.energy) for state in ladder]
    series = [
        band("fit", r[near], fit.band_at(r[near]), ""),
        *windowed("fit", r, values, fit.reach, "fit"),
        _rules("rotating", ladder, f"{formula(name)}, J = 0", "rules"),
        _rules("chosen", ends, "", "wave"),
        _arrow(ends, outer - inner, up.high - up.low),
        markers("level", names, "", "text", (f"v={state.n_r}" for state in ladder)),
    ]
    caption = "Each line is a step from one level to another."
    if line:
        caption = "{} leads from v={}, J={} to v={}, J={}.".format(
            line.label, *line.lower, *line.upper
        )
    across = axis("r", r, unit=Unit(units.length), steps=8)
    return Plot("The well", caption, across, up, tuple(series))


def _states(fit: Fit, isotopologue: str, states: list[tuple[int, int]]) -> list[FittedState]:
    with suppress(InputError):  # a wrong numbering may give a well that binds none of them
        return [fit.state(*state, isotopologue) for state in states]
    return []


def _rules(role: str, states: list[FittedState], label: str, look: str) -> Series:
    x = np.ravel([(*state.turning_points, state.turning_points[1]) for state in states])
    y = np.ravel([(state.energy, state.energy, np.nan) for state in states])
    names = tuple(f"v={state.n_r}, J={state.l}" for state in states)
    return Series(role, x, y, label, look, names=names)


def _arrow(ends: list[FittedState], width: float, height: float) -> Series:
    """Upwards from the middle of the lower level. `width` and `height` set the size of its head."""
    if not ends:
        return Series("chosen", np.empty(0), np.empty(0), "", "wave")
    x, (low, high) = np.mean(ends[0].turning_points), (state.energy for state in ends)
    across = x + 0.025 * width * np.array([0, 0, -1, 0, 1])
    barb = high - 0.03 * height
    return Series("chosen", across, np.array([low, high, barb, high, barb]), "", "wave")
