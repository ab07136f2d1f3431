"""The page's parts that compare: the recipes, the Padé table, rounding and the baseline."""

import asyncio

import pytest

from gbm_core import Experiment, LSQSettings, Settings, example, model
from gbm_widgets import DataPanel, DiagnosticsPanel, Explorer, LSQPanel, PipelinePanel
from gbm_widgets.plots.catalogue import catalogue
from gbm_widgets.plots.drawing import draw
from gbm_widgets.state import studies
from tests.support.driving import drawn, find, text_of


@pytest.fixture(autouse=True)
def no_fault_is_logged(caplog):
    yield
    assert [record.exc_text for record in caplog.get_records("call") if record.exc_info] == []


@pytest.fixture
def quick_lsq(monkeypatch):
    """An experiment with a short baseline, and no spectral fit among the curves."""
    full = studies.error_curves
    monkeypatch.setattr(
        studies,
        "error_curves",
        lambda run, methods, *report: full(run, [m for m in methods if m != "fit"], *report),
    )
    return Experiment(model("oscillator"), lsq=LSQSettings(iterations=3))


def test_one_control_sets_the_recipe_and_says_when_it_is_left():
    page = Explorer(model("oscillator"), tabs=["Pipeline"])
    recipe = find(page, "Recipe")
    recipe.label = "as in the paper"
    assert page.session.experiment.settings == Settings.from_recipe("paper")
    assert "not admissible" in text_of(page)
    find(page, "Average").value = "plain"
    assert recipe.label == "changed by hand"
    recipe.label = "refined"
    assert page.session.experiment.settings == Settings() and len(recipe.options) == 2


def test_the_table_leaves_out_orders_that_the_closure_cannot_form():
    panel = PipelinePanel(model("hulthen"))
    cells = find(panel, "gbm-pade")
    assert [cell[:2] for cell in cells.cells] == [(0, 3), (0, 4)]
    assert "Left out: orders that need more than 4 rungs" in text_of(panel)
    panel.session.change(closure="interpolation")
    assert len(cells.cells) == 33 and "Left out" not in text_of(panel)
    assert panel.session.experiment.settings.pade is None
    cells.chosen = (2, 5)
    panel.session.change(closure="pade-complete")
    assert panel.session.experiment.settings.pade == (2, 5) and len(cells.cells) == 2


def test_diagnostics_measures_rounding_in_the_background():
    async def visit():
        panel = DiagnosticsPanel(model("cornell"))
        assert "gbm-rounding" not in drawn(panel)
        find(panel, "Precision").label = "50 digits"
        assert "Redoing it" in text_of(panel)
        while "<progress" in text_of(panel):
            await asyncio.sleep(0.05)
        assert "Rounding does not show" in text_of(panel) and "of its shape error" in text_of(panel)
        assert len(drawn(panel)["gbm-rounding"]) == 4
        find(panel, "Precision").label = "double"
        assert panel.session.experiment.settings.digits is None
        assert "Rounding does not show" not in text_of(panel)

    asyncio.run(visit())


def test_rounding_needs_no_true_potential():
    panel = DiagnosticsPanel(Experiment(example("hydrogen"), Settings(digits=24)))
    assert "to 24 digits" in text_of(panel) and find(panel, "Precision").label == "24 digits"


def test_the_csv_waits_for_the_digits():
    async def visit():
        panel = DataPanel(Experiment(model("cornell"), Settings(digits=30)))
        assert "wait for 30 digits" in text_of(panel) and "curves.csv" not in text_of(panel)
        while "curves.csv" not in text_of(panel):
            await asyncio.sleep(0.05)

    asyncio.run(asyncio.wait_for(visit(), 120))


def test_the_baseline_runs_by_itself_in_both_forms(quick_lsq):
    panel = LSQPanel(quick_lsq)
    session = panel.session
    assert session.lsq.iterations == session.experiment.finished("lsq-improved").iterations == 3
    assert "7 levels against 120 eigenvalues" in text_of(panel)
    assert "differ in kind" in text_of(panel)
    figure = catalogue(session.experiment)["error-against-inputs"]()
    assert b"<svg" in draw([figure], "svg")
    assert "error-against-inputs" in find(DataPanel(session), "Figure").options

    kept, before = session.lsq, drawn(panel)["gbm-inputs"]
    session.change(recipe="paper")
    assert session.lsq is kept and drawn(panel)["gbm-inputs"] != before
    find(panel, "Tolerance").value = 1e9
    assert session.lsq.iterations == 0 and "below the tolerance" in text_of(panel)
    session.choose("sodium")
    assert find(panel, "Run LSQ").disabled and "measured levels have none" in text_of(panel)


def test_one_cancel_stops_the_baseline_until_it_is_asked_for_again(quick_lsq):
    async def visit():
        panel = LSQPanel(quick_lsq)
        find(panel, "Cancel").click()
        await asyncio.sleep(0.4)
        assert panel.session.lsq is None and not any(job.running for job in panel.jobs())
        find(panel, "Run LSQ").click()
        while "Done." not in text_of(panel):
            await asyncio.sleep(0.05)
        assert panel.session.experiment.finished("lsq-improved")

    asyncio.run(asyncio.wait_for(visit(), 120))
