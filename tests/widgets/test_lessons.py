"""Every bold number in a lesson's answers is computed here, and must agree to its last digit."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

from gbm_core import (
    Experiment,
    LSQSettings,
    Settings,
    example,
    fit_levels,
    model,
    parse_formula,
    reconstruct,
    solve,
)
from gbm_core.benchmarks import paper, rows
from gbm_core.paper.checks.budget import error_budget, moment_rows
from gbm_widgets import open_spectrum
from gbm_widgets.state.moves import step_of

pytestmark = pytest.mark.slow

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def run(name, values=None, noise=0.0, **settings):
    return Experiment(model(name, **values or {}), Settings(**settings), noise=noise)


def rungs(name, **values):
    experiment = run(name, values)
    return moment_rows(experiment.result.ladder, experiment.spectrum.ground)


def moved(name, state, shift):
    return run(name).change(shifts={state: shift}).result


def gaps():
    _, factor, moment, bound, _ = rungs("coulomb")[0]
    yield from (bound, factor, moment)
    yield from rungs("coulomb", Z=2)[0][2:0:-1]
    yield from rungs("oscillator")[0][1:3]
    yield from (100 * (row[2] / row[4] - 1) for row in rungs("hyperbolic")[0:3:2])
    yield from (moved("coulomb", (0, 1), shift).rms_radius for shift in (0, 0.01))


def moments():
    def poles(result):
        return result.table.shown[0].approximant.poles.real / result.rms_radius

    exact = poles(run("coulomb").result)
    yield from (len(exact), exact.max())
    yield run("coulomb", closure="max-entropy").score.relative
    for averaging in ("best", "plain"):
        yield run("oscillator", closure="max-entropy", averaging=averaging).score.relative
    yield poles(run("hulthen", closure="pade-complete", pade=(0, 4)).result).max()
    pair = [moved("coulomb", (0, 1), k * step_of(run("coulomb").levels, (0, 1))) for k in (0, 1)]
    yield from (poles(pair[1]).min(), poles(pair[1]).max())
    yield from (result.potential_at(1.0) for result in pair)


def limits():
    def budget(name):
        experiment = run(name)
        shares = error_budget(experiment.result, experiment.potential, experiment.spectrum.ground)
        return [share.score.relative for share in shares]

    yield from (run("hulthen", noise=noise).score.relative for noise in (0, 1e-3))
    yield from run("hyperbolic").score
    yield from (*budget("kratzer")[1:3], budget("oscillator")[0])
    stiff = {parameter.name: parameter.high for parameter in model("morse").parameters}
    yield run("morse", stiff).result.ladder.rungs[1].moment
    for experiment in (run("coulomb"), run("kratzer")):
        for form in ("lsq", "lsq-improved"):
            yield experiment.score_of(experiment.answer(form).potential_at).relative
    results = [moved("hulthen", (0, l), shift) for l, shift in ((2, 0), (2, 0.005), (4, 0.002))]
    assert [result.trustworthy for result in results] == [True, False, True]
    yield from (result.potential_at(1.0) for result in results)


def real_levels():
    yield reconstruct(example("hydrogen")).curves.potential(1.0) / 8065.5
    quarks, molecule = example("bottomonium"), example("h2_molecule")
    yield reconstruct(quarks).rms_radius
    yield np.diff(fit_levels(quarks).potential_at([0.3, 0.5]))[0] / 200
    predicted = fit_levels(quarks.without([(1, 1)])).predicted
    yield next(level.energy for level in predicted if level.state == (1, 1)) / 1000
    fits = [fit_levels(quarks.shifted({(3, 0): shift})) for shift in (40, 0)]
    yield from np.subtract(*(fit.potential_at([1.3, 0.3]) for fit in fits)) / 1000
    assert reconstruct(molecule).verdict.failed
    r = np.linspace(0.6, 0.9, 301)
    yield r[fit_levels(molecule).potential_at(r).argmin()]


def bond():
    lines = example("co")
    fit, apart = fit_levels(lines), lines.lines[0][2] - lines.lines[1][2]
    yield from (apart, apart / 4, np.sqrt(16.858 / 6.856 / (apart / 4)))
    r_e, bottom = fit.well.r_e.value, fit.well.V_min.value
    states = [fit.state(v, 0) for v in range(4)]
    yield from (r_e, *(state.moment(1) for state in states[:3]))
    first, second, _ = np.diff([state.energy for state in states])
    anharmonic, harmonic = (first - second) / 2, 2 * first - second
    yield from (first, second, anharmonic, harmonic, 3 * second, states[3].energy / 1000)
    yield from states[0].turning_points
    yield from (fit.potential_at([r_e - 0.05, r_e + 0.05]) - bottom) / 1000
    heavy = solve(fit.to_potential("13C 16O"), [(0, 0), (1, 0)]).levels
    yield from (first * np.sqrt(6.856 / 7.172), heavy[1, 0] - heavy[0, 0])
    assert fit.well.D_e is None
    yield harmonic**2 / (4 * anharmonic) / 8065.5
    yield (max(span.energy for span in fit.spans if span.kind == "given") - bottom) / 8065.5


def hcl():
    found = open_spectrum().source.draft.outcome.assignment
    fit = fit_levels(found.levels)
    at = {(line.band, line.m): line.position for line in found.lines}
    P2, P1, R0, R1 = (at["1H 35Cl 1–0", m] for m in (-2, -1, 1, 2))
    yield from (P2, P1, R0, R1)
    B0, B1 = (R0 - P2) / 6, (R1 - P1) / 6
    B_e = B0 + (B0 - B1) / 2
    yield from (B0, B1, B0 - B1, B_e, np.sqrt(16.858 / 0.9796 / B_e))
    well = next(one.well for one in fit.isotopologues if one.name == "1H 35Cl")
    yield from (well.B_e.value, well.r_e.value)
    first, heavy, second = (
        (at[band, 1] + at[band, -1]) / 2 for band in ("1H 35Cl 1–0", "2H 35Cl 1–0", "1H 35Cl 2–0")
    )
    yield from (first * (1 - np.sqrt(0.9796 / 0.9811)), R0 - at["1H 37Cl 1–0", 1])
    yield from (first * np.sqrt(0.9796 / 1.9044), heavy)
    yield from (second, first - second / 2, 3 * first - second)
    yield from (well.omega_e_x_e.value, well.omega_e.value)
    slipped = fit_levels(found.renumbered(1, found.bands["1H 35Cl 1–0"][-1]).levels)
    assert fit.trustworthy and "R branch" in " ".join(slipped.reasons)
    miss = max(abs(row.residual) for one in slipped.isotopologues for row in one.comparison)
    assert miss == pytest.approx(R1 - R0, rel=0.3)
    yield R1 - R0


def iodine():
    bands = example("iodine")
    fit, at = fit_levels(bands), {(m.upper[0], m.lower[0]): m.value for m in bands.measurements}
    stated = {(20, 1): 565.99, (20, 0): 559.23, (21, 0): 556.46, (49, 0): 508.37, (50, 0): 507.53}
    assert {band: round(1e7 / at[band], 2) for band in stated} == stated
    yield from (at[20, 0], at[20, 1], at[20, 0] - at[20, 1], fit.other_levels[1].energy)
    low, high = at[21, 0] - at[20, 0], at[50, 0] - at[49, 0]
    slope = (low - high) / 29
    rise = high**2 / (2 * slope)
    limit = (at[49, 0] + at[50, 0]) / 2 + rise
    yield from (low, high, slope, rise, limit, 20043 - limit)
    yield from (fit.limit.value / 1000, fit.limit.uncertainty / 1000)
    yield from (20043 - 7603, (20043 - 7603) / 8065.5, 1e7 / 20043)
    omega = fit.well.omega_e.value
    yield from (omega, fit.well.force_constant.value, (fit.other_levels[1].energy / omega) ** 2)
    assert not fit.trustworthy
    yield from fit.state(25, 0).turning_points


def test_iodines_bands_are_those_of_the_well_that_their_note_gives():
    bands = example("iodine")

    y = "((r^3 - 3.024^3) / (r^3 + 3.024^3))"
    well = f"15662 + 4381 * (1 - exp(-1.842 * exp(0.53*{y} - 0.9*{y}^2) * (r - 3.024)))^2"
    upper = solve(parse_formula(well, bands.units), [(v, 0) for v in range(51)]).levels
    for band in bands.measurements:
        gap = upper[band.upper] - (0, 213.3, 425.4)[band.lower[0]]
        assert 1e7 / band.value == pytest.approx(1e7 / gap, abs=0.0051)


LESSONS = {
    "1-gaps": gaps,
    "2-moments": moments,
    "3-limits": limits,
    "4-real-levels": real_levels,
    "5-bond": bond,
    "6-hcl": hcl,
    "7-iodine": iodine,
}


@pytest.mark.parametrize("name", LESSONS)
def test_answers(name):
    cells = nbformat.read(NOTEBOOKS / "lessons" / f"{name}.ipynb", 4).cells
    answers = re.findall(r"<details>.*?</details>", "".join(c.source for c in cells), re.DOTALL)
    stated = re.findall(r"\*\*(.+?)\*\*", "".join(answers).replace("−", "-"))
    for text, value in zip(stated, LESSONS[name](), strict=True):
        last_digit = 10.0 ** -len(text.partition(".")[2])
        assert float(text) == pytest.approx(value, abs=0.6 * last_digit)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.rglob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_stored_without_outputs_and_their_links_lead_somewhere(path):
    for cell in nbformat.read(path, 4).cells:
        assert not cell.get("outputs")
        for target in re.findall(r"\]\((\S+\.ipynb)\)", cell.source):
            assert (path.parent / target).exists()


def test_the_paper_figures_notebook_draws_a_sheet_and_an_overlay_for_each_recipe(monkeypatch):
    shown, full = [], paper.experiment
    monkeypatch.setattr(rows, "ROWS", rows.ROWS[-2:])
    monkeypatch.setattr(
        paper, "experiment", lambda r: full(r).change(lsq=LSQSettings(iterations=2))
    )
    monkeypatch.setattr("IPython.display.display", lambda *items: shown.extend(items))
    exec(nbformat.read(NOTEBOOKS / "paper-figures.ipynb", 4).cells[-1].source, {})
    assert len({item.data for item in shown if item.data[:4] == b"\x89PNG"}) == 8
