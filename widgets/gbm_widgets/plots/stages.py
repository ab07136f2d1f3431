"""Figures of the stages before the density: the levels, the ladder, L(q) and its poles."""

import numpy as np

from gbm_core.experiment import Experiment
from gbm_core.levels import Levels, State
from gbm_core.paper import MAX_DEPTH, Ladder, Reconstruction, exact_ladder

from ..style.notation import OWN_UNITS, Display, Letters, Unit, minus
from .spec import OVERSHOOT, Axis, Handle, Plot, Series, axis, band, count_axis, log_axis, markers

_MOST_LEVELS = 100  # beyond this many, a diagram keeps to the rungs that the ladder can climb


def level_positions(levels: Levels) -> dict[State, tuple[float, float]]:
    """Each rung has a column, n_r + l, with its E(0,l) on the left and its E(l,0) on the right."""
    rows = list(levels)
    if len(rows) > _MOST_LEVELS:
        last = min(row.n_r + row.l for row in rows) + MAX_DEPTH
        rows = [row for row in rows if row.n_r + row.l <= last]
    return {(n, l): (n + l + 0.22 * (n - l) / max(n + l, 1), e) for n, l, e, _ in rows}


def level_diagram(experiment: Experiment, chosen: State | None = None) -> Plot:
    given, result = experiment.of_isotopologue(experiment.given), experiment.result
    letters = Letters.of(given)
    original, shifts = level_positions(given), dict(experiment.shifts)
    placed = {s: (x, energy + shifts.get(s, 0)) for s, (x, energy) in original.items()}
    used = set(result.ladder.states) if result.reached("ladder") else set()
    off = set(experiment.off)
    ladders = letters.ladders
    groups = [
        ("gbm", ladders[0], "circle", [s for s in placed if s in used and s[0] == 0]),
        ("aside", ladders[1], "square", [s for s in placed if s in used and s[0] > 0]),
        ("guide", "unused", "diamond", [s for s in placed if s not in used | off]),
        ("guide", "off", "ring", [s for s in placed if s in off]),
    ]
    series = [
        markers(role, [placed[s] for s in states], label, look, map(letters.name, states))
        for role, label, look, states in groups
        if states
    ]
    if ghosts := [original[s] for s in shifts if s in original]:
        series.append(markers("ghost", ghosts, "original", "ring"))
    if chosen in placed:
        series.append(markers("chosen", [placed[chosen]], "", "halo", [letters.name(chosen)]))
    in_order = sorted(placed, key=lambda state: placed[state][0])
    handles = [Handle(s, letters.name(s), *placed[s], shifts.get(s, 0)) for s in in_order]
    rungs = [sum(state) for state in placed] or [0, 1]
    x = count_axis(f"rung, {letters.n_r} + {letters.l}", min(rungs), max(rungs))
    y = axis("E", *(s.y for s in series), unit=Unit(given.units.energy), margin=0.05)
    title = "Levels" if len(placed) == len(given) else f"Levels: {len(placed)} of {len(given):,}"
    caption = "Drag a level to move it; click to switch it off."
    return Plot(title, caption, x, y, tuple(series), handles=tuple(handles), chosen=chosen)


def laplace(experiment: Experiment) -> Plot:
    result, ground = experiment.result, experiment.spectrum and experiment.spectrum.ground
    size = result.rms_radius if result.reached("ladder") else ground.window[1] / 2 if ground else 1
    x = axis("q", 0, 4.5 / size, unit=Unit(result.levels.units.length, -1))
    q = np.linspace(0, OVERSHOOT * x.high, 90)
    series = [Series("exact", q, ground.laplace(q), "exact")] if ground else []
    if result.reached("table") and result.table.shown:
        series.append(Series("aside", q, result.series(q), "series", "thin"))
        series.append(Series("gbm", q, result.laplace(q), "Padé"))
    caption = "The series runs away; Padé carries on."
    return Plot("Laplace transform L(q)", caption, x, axis("L(q)", -0.1, 1.1), tuple(series))


def pole_map(result: Reconstruction, display: Display = OWN_UNITS) -> Plot:
    terms = result.table.shown if result.reached("table") else ()
    size = result.rms_radius if terms else 1.0
    poles, zeros, doublets = (
        np.concatenate([np.empty(0), *(getattr(term.approximant, kind) for term in terms)]) / size
        for kind in ("poles", "zeros", "doublets")
    )
    roots = np.r_[poles, zeros]
    near = roots[abs(roots) * size < 20]
    far, unit = max([*abs(near), 4 / size]), Unit(result.levels.units.length, -1)
    x = axis("Re q", -far, 0.25 * far, near.real, unit=unit, margin=0.04)
    y = axis("Im q", -0.9 * far, 0.9 * far, near.imag, unit=unit, margin=0.04)
    factor, shown = display.convert(unit)
    series = [band("lsq", [0, 100 * x.high], (-np.inf, np.inf), "unstable")]
    for role, name, look, points in (
        ("gbm", "pole", "cross", poles[np.isin(poles, near)]),
        ("gbm", "zero", "ring", zeros[np.isin(zeros, near)]),
        ("aside", "doublet", "diamond", doublets[np.isin(doublets, near)]),
        ("guide", "far pole", "square", poles[~np.isin(poles, near)]),  # drawn at the edge
    ):
        if len(points):
            label = f"{len(points)} {name}s" if len(points) > 1 else f"1 {name}"
            at = np.clip(points.real, x.low, x.high), np.clip(points.imag, y.low, y.high)
            places = tuple(f"{name}\nq = {_complex(factor * q)} {shown}" for q in points)
            series.append(Series(role, *at, label, look, name, places if role == "guide" else ()))
    caption = "A pole on the right makes the density grow."
    return Plot("Poles and zeros", caption, x, y, tuple(series))


def _complex(number: complex) -> str:
    is_real = abs(number.imag) < 1e-6 * abs(number)
    return minus(f"{number.real:+.3g}" + ("" if is_real else f" {number.imag:+.3g}i"))


def moments(experiment: Experiment) -> Plot:
    x = _rung_axis(experiment)
    series = [Series("guide", np.array([0, 2 * x.high]), np.ones(2), "rigorous bound", "thin")]
    for role, label, look, ladder in _ladders(experiment):
        series.append(markers(role, [(r.l, r.moment / r.bound) for r in ladder.rungs], label, look))
    heights = np.concatenate([s.y for s in series])
    name = "⟨r²ˡ⟩ / bound"
    wide = 0 < heights.min() < 0.03
    y = log_axis(name, 1.5, heights) if wide else axis(name, 0, heights, margin=0.05)
    return Plot("Moments against their bounds", "No true moment lies above 1.", x, y, tuple(series))


def factors(experiment: Experiment) -> Plot:
    series = [
        markers(role, [(r.l, r.factor) for r in ladder.rungs], label, look)
        for role, label, look, ladder in _ladders(experiment)
    ]
    if experiment.settings.factor and experiment.settings.correction:
        paper = experiment.change(factor=None).result
        if series and paper.reached("ladder"):
            points = [(r.l, r.factor) for r in paper.ladder.rungs]
            series.insert(-1, markers("aside", points, "the paper's", "diamond"))
    y = axis("f(l)", 0.9, 1, *(s.y for s in series), margin=0.06)
    caption = "A guess at each moment's share of its bound."
    if experiment.spectrum:
        caption = "A guess; “exact” uses the true potential."
    return Plot("Factor f(l)", caption, _rung_axis(experiment), y, tuple(series))


def _rung_axis(experiment: Experiment) -> Axis:
    result = experiment.result
    return count_axis("rung l", 1, len(result.ladder.rungs) if result.reached("ladder") else 1)


def _ladders(experiment: Experiment) -> list[tuple[str, str, str, Ladder]]:
    if not experiment.result.reached("ladder"):
        return []
    ladder, spectrum = experiment.result.ladder, experiment.spectrum
    exact = [("exact", "exact", "ring", exact_ladder(ladder, spectrum.ground))] if spectrum else []
    return [*exact, ("gbm", "ladder", "circle", ladder)]
