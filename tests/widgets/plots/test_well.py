"""The figure of the well, on the page, in exports and in a notebook."""

import asyncio
from functools import cache

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

from gbm_core import Experiment, Levels, LSQSettings, example, fit_levels, model
from gbm_core.benchmarks.everyday import outcome
from gbm_core.benchmarks.everyday_sets import everyday_sets
from gbm_widgets import Explorer, FitPanel
from gbm_widgets.commands.cli import main
from gbm_widgets.plots.catalogue import catalogue
from gbm_widgets.plots.well import WellFigure
from tests.support.driving import find, open_tab, text_of


@cache
def hydrogen_molecule():
    return Experiment(example("h2_molecule"), method="fit")


def labelled(plot):
    return {series.label: series for series in plot.series}


def test_a_rydberg_series_is_drawn_where_it_lives_and_not_in_its_core():
    rows = [
        (n - l - 1, l, -0.5 / (n - 0.4 / (l + 1) ** 3) ** 2, 1e-9)
        for n in range(12, 18)
        for l in (0, 1, 2)
    ]
    figure = WellFigure(fit := fit_levels(Levels(rows)))
    assert not fit.trustworthy and fit.seen[0] > fit.window[1]
    assert figure.y.low > -0.1 and figure.x.low > fit.seen[0] / 30


def test_levels_end_on_the_curve_that_they_move_in():
    fit = hydrogen_molecule().fit
    series = labelled(WellFigure(fit, chosen=(3, 10)).plot())
    ends, energies = (np.reshape(v, (-1, 3))[:, :2] for v in series["J = 0"][1:3])
    assert len(ends) == 11
    assert fit.potential_at(ends) == pytest.approx(energies, abs=50)  # half a pixel
    state, barrier = fit.state(3, 10), series["centrifugal"]
    at_ends = np.interp(state.turning_points, barrier.x, barrier.y)
    assert at_ends == pytest.approx(state.energy, abs=100)
    assert np.count_nonzero(np.diff(series["χ of v=3, J=10"].y > state.energy)) == 3
    assert not series["threshold"].y.any() and "predicted" in series
    assert fit.reach[0] / 2 < series["95% band"].x.min() < fit.reach[0]


def test_an_export_is_the_figure_on_the_page():
    panel = FitPanel(hydrogen_molecule())
    panel.session.select((2, 4))
    shown = find(panel, "gbm-well").plot
    name, figure = next(iter(catalogue(panel.session.experiment, chosen=(2, 4)).items()))
    assert (name, figure().x, figure().y) == ("well", shown.x, shown.y)
    np.testing.assert_equal(figure().series, shown.series)


def test_the_header_has_one_verdict_and_offers_the_fit():
    explorer = Explorer(hydrogen_molecule().change(method="gbm"))
    assert text_of(explorer).count('class="gbm-verdict') == 1 and ">failed<" in text_of(explorer)
    find(explorer, "Try the spectral fit").click()
    text = text_of(explorer)
    assert text.count('class="gbm-verdict') == 1 and ">trustworthy<" in text
    assert "bond length 0.741" in text and "v=1, J=0" in text
    open_tab(explorer, "Data and export")
    assert "<th>v</th><th>J</th>" in text_of(explorer)


def test_the_full_fit_does_not_depend_on_the_way_there():
    levels = example("charmonium")

    async def dragged():
        session = FitPanel(levels).session
        for way in ([], [40, -30, 10]):
            for shift in way:
                session.move((1, 0), shift)
                assert session.follow_fit().provisional
            while not session.fit:
                await asyncio.sleep(0.02)
            session.follow_fit()
        return session.fit

    direct = fit_levels(levels.shifted({(1, 0): 10}))
    np.testing.assert_array_equal(asyncio.run(dragged()).potential, direct.potential)


@pytest.mark.parametrize("method", ["gbm", "fit", "lsq"])
def test_a_result_shows_a_figure_and_its_verdict_and_draws_on_axes(method):
    run = Experiment(model("cornell"), lsq=LSQSettings(iterations=3)).change(depth=3)
    answer = run.answer(method)
    shown, _ = DisplayFormatter().format(answer)
    word = "trustworthy" if answer.trustworthy else "caution"
    assert "<img" in shown["text/html"] and f"<b>{word}</b>" in shown["text/html"]
    assert len(shown["text/plain"]) < 200
    axes = Figure().add_subplot()
    assert answer.plot(axes) is axes
    (curve,) = (line for line in axes.lines if line.get_label().lower() == method)
    assert np.interp(1, *curve.get_data()) == pytest.approx(answer.potential_at(1.0), abs=0.01)


def test_the_constants_of_computed_molecules_hold_the_truth_within_two_sigma():
    molecules = (case for case in everyday_sets(80, seed=5) if case.family == "molecular")
    pulls = np.array([found for case in molecules if (found := outcome(case).well_pulls)])
    assert len(pulls) >= 10 and np.mean(pulls < 2) >= 0.9
    assert np.quantile(pulls, 0.9) > 0.2  # and not by a huge σ


def test_no_advice_is_explained(capsys):
    panel = FitPanel(example("lambda_in_lead"))
    fit = panel.session.fit
    assert fit.next_level is None and len(fit.doubtful) == len(fit.predicted) > 0
    main(["reconstruct", "lambda_in_lead", "--method", "fit"])
    for text in (text_of(panel), capsys.readouterr().out):
        assert "No level is advised" in text


def test_a_level_that_passes_its_place_keeps_the_ghost():
    async def dragged(session):
        for shift in (20, 0, -20):
            session.move((1, 0), shift)
        session.fit_job.cancel()

    session = FitPanel(example("charmonium")).session
    fit = session.fit
    asyncio.run(dragged(session))
    assert session.original.finished("fit") is fit


def test_the_papers_method_rests_while_the_fit_is_in_view():
    async def moved(explorer):
        explorer.session.move((1, 0), 20)
        assert explorer.session.experiment.finished("gbm") is None
        open_tab(explorer, "Pipeline")
        explorer.session.fit_job.cancel()

    explorer = Explorer(example("charmonium"))
    open_tab(explorer, "Spectral fit")
    asyncio.run(moved(explorer))
    leader = explorer.result.table.terms[0].candidate.orders
    assert (find(explorer, "N").value, find(explorer, "D").value) == leader
