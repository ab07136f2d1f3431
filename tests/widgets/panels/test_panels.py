"""The page without a browser."""

import asyncio
import gc
import itertools
import sys
from base64 import b64decode

import ipywidgets
import numpy as np
import pytest

import gbm_widgets
from gbm_core import Experiment, example, model
from gbm_core.export.link import write_link
from gbm_core.potentials import MODELS
from gbm_core.reading.examples import EXAMPLES
from gbm_widgets import DataPanel, DiagnosticsPanel, Explorer, FitPanel, PipelinePanel, Session
from gbm_widgets.explorer import TABS
from gbm_widgets.panels import pipeline
from gbm_widgets.state.saving import pack, restore, save, unpack
from tests.support.driving import drawn, find, on_show, open_tab, random_move, text_of, upload

TYPED = "n_r,l,energy\n0,0,1.5\n0,1,2.5\n1,0,3.5\n"


@pytest.fixture(autouse=True)
def no_fault_is_logged(caplog):
    yield
    assert [record.exc_text for record in caplog.get_records("call") if record.exc_info] == []


async def settled(session):
    while any(job.running for job in (session.bands_job, session.fit_job, session.lsq_job)):
        await asyncio.sleep(0.02)
    await asyncio.sleep(0.05)


@pytest.mark.parametrize(
    "name", [n for n in gbm_widgets.__all__[2:] if "spectrum" not in n.lower()]
)
def test_each_panel_works_alone(name):
    panel = getattr(gbm_widgets, name)(example("charmonium"))
    assert len(list(on_show(panel))) > 10
    assert panel.session.result.table.terms


def test_every_source_can_be_shown():
    explorer = Explorer(tabs=["Pipeline", "Diagnostics"])
    seen = set()
    for choice in [*MODELS, "Formula", *EXAMPLES]:
        find(explorer, "Potential").value = choice
        open_tab(explorer, "Pipeline")
        seen.add(drawn(explorer)["gbm-potential"][0])
        open_tab(explorer, "Diagnostics")
        expected = ("no chain of these lines",) if choice == "co" else ("Hankel", "Rung")
        expected = ("needs the level E(0,0)",) if choice == "iodine" else expected
        assert any(word in text_of(explorer) for word in expected)
    assert len(seen) == len(MODELS) + len(EXAMPLES)  # CO and iodine both leave it empty


def test_a_failure_draws_what_worked_and_no_old_curve():
    explorer = Explorer()
    find(explorer, "gbm-gap-0-1").value = False
    assert "The ladder stage failed" in text_of(explorer)
    assert "failed here" in text_of(explorer)
    assert not any(
        "gbm-gbm" in colour for colour in find(explorer, "gbm-potential").marks[0].colors
    )


def test_a_level_on_no_rung_can_be_switched_without_a_mouse():
    explorer = Explorer(example("bottomonium"))
    find(explorer, "Level").value = (1, 1)
    find(explorer, "Off").click()
    assert (1, 1) not in explorer.session.experiment.levels
    find(explorer, "On").click()
    assert explorer.session.experiment.levels == example("bottomonium")


def test_a_fault_of_our_own_hides_the_panel_until_it_is_over(monkeypatch, caplog):
    panel = PipelinePanel()
    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "Radial", None)
        panel.session.change(depth=3)
    assert not drawn(panel) and "fault" in text_of(panel) and caplog.records
    caplog.clear()
    panel.session.change(depth=2)
    assert drawn(panel)


def test_hidden_tabs_compute_nothing():
    explorer = Explorer()
    open_tab(explorer, "Diagnostics")
    moments = find(explorer, "gbm-moments")
    before = drawn(moments)
    open_tab(explorer, "Pipeline")
    find(explorer, "δ", ipywidgets.FloatSlider).value = 0.1
    assert drawn(moments) == before
    assert explorer.session.fit_job.run is None
    open_tab(explorer, "Diagnostics")
    assert drawn(moments) != before


def test_each_source_is_found_as_it_was_left():
    explorer = Explorer()
    find(explorer, "Potential").value = "Formula"
    find(explorer, "V(r) =").value = "k*r^2 - c/r"
    find(explorer, "k", ipywidgets.FloatText).value = 123.456
    find(explorer, "V(r) =").value = "k*r^2 +"
    assert "still shows k*r^2 - c/r" in text_of(explorer)
    for choice in ("hydrogen", "Formula"):
        find(explorer, "Potential").value = choice
    assert find(explorer, "V(r) =").value == "k*r^2 +"
    assert find(explorer, "k", ipywidgets.FloatSlider).value == 123.456


def test_typed_levels_outlive_other_choices_and_uploads():
    panel = DataPanel()
    editor, uploader = find(panel, "gbm-editor"), find(panel, "gbm-upload-levels")
    editor.value = TYPED
    panel.session.choose("kratzer")
    assert editor.value != TYPED
    panel.session.choose("Levels")
    upload(uploader, b"\x00\x01\x02", "<b>.bin")
    assert editor.value == TYPED
    assert "&lt;b&gt;.bin" in text_of(panel)
    upload(uploader, EXAMPLES["charmonium"].path.read_bytes())
    assert panel.session.experiment.given == example("charmonium")
    find(panel, "Undo").click()
    assert editor.value == TYPED
    assert panel.session.experiment.given[0, 1] == 2.5


def test_a_question_is_asked_and_corrections_apply_once():
    panel = DataPanel()
    upload(find(panel, "gbm-upload-levels"), b"n,l,E\n1,0,1.0\n2,0,3.0\n2,1,4.0\n")
    next(w for w in on_show(panel) if getattr(w, "description", "").startswith("from-one")).click()
    assert panel.session.experiment.given[1, 1] == 4
    find(panel, "Energy").value = "MeV"
    find(panel, "gbm-editor").value += "0,1,2.0\n"
    levels = panel.session.experiment.given
    assert (len(levels), levels[1, 1], levels.units.energy) == (4, 4, "MeV")


def test_an_edit_keeps_switches_and_corrections_but_another_table_gets_neither():
    panel = DataPanel()
    editor, session = find(panel, "gbm-editor"), panel.session
    editor.value = TYPED
    session.toggle((1, 0))
    find(panel, "Mass").value = "2 u"
    editor.value += "0,2,3.4\n"
    assert (session.experiment.off, session.experiment.levels.units.mass) == ({(1, 0)}, 2)
    editor.value = "n_r,l,energy\n0,0,-0.5\n0,1,-0.125\n1,0,-0.125\n"
    assert (session.experiment.off, session.experiment.levels.units.mass) == (set(), 1)
    find(panel, "Undo").click()
    assert (len(session.experiment.levels), session.experiment.levels.units.mass) == (4, 2)


def test_a_ground_state_at_zero_does_not_make_two_tables_one():
    panel = DataPanel()
    find(panel, "gbm-editor").value = "n_r,l,energy\n0,0,0\n0,1,1\n1,0,2\n"
    find(panel, "Mass").value = "2 u"
    find(panel, "gbm-editor").value = "n_r,l,energy\n0,0,0\n0,1,3\n1,0,4\n"
    assert panel.session.experiment.levels.units.mass == 1


def test_a_guessed_mass_stays_in_view_until_it_is_given():
    explorer = Explorer()
    open_tab(explorer, "Data and export")
    upload(find(explorer, "gbm-upload-levels"), b"n_r,l,E (eV)\n0,0,1.5\n0,1,2.5\n")
    find(explorer, "gbm-editor").value += "1,0,3.5\n"
    assert "No reduced mass" in find(explorer, "gbm-headline").value
    curves = find(explorer, "gbm-files").value.split("base64,")[2].split('"')[0]
    assert b"No reduced mass" in b64decode(curves)
    find(explorer, "Mass").value = "2 u"
    assert "No reduced mass" not in text_of(explorer)


def test_a_users_text_stays_text():
    explorer = Explorer()
    open_tab(explorer, "Data and export")
    find(
        explorer, "gbm-editor"
    ).value = f"# system: <img src=x>\n# note: <script>\n{TYPED}<i>,x,y\n"
    assert "&lt;img" in text_of(explorer)
    assert not any(tag in text_of(explorer) for tag in ("<img", "<script", "<i>,"))


@pytest.mark.parametrize("damaged", [False, True])
def test_a_link_opens_its_state_or_says_why_not(damaged, monkeypatch):
    run = Experiment(model("kratzer", D=3.217), off=[(2, 0)])
    monkeypatch.setenv("QUERY_STRING", write_link(run)[1 : -9 if damaged else None])
    explorer = Explorer()
    assert (explorer.session.experiment == run) != damaged
    assert ("link is damaged" in text_of(explorer)) == damaged


def test_the_fit_follows_the_toggles_and_can_be_cancelled():
    async def visit():
        panel = FitPanel(Experiment(model("cornell")).change(depth=3))
        find(panel, "Cancel").click()
        await settled(panel.session)
        assert panel.session.fit is None and "Cancelled" in text_of(panel)
        find(panel, "Fit again").click()
        widths = []
        for off in ([], [(0, 3), (3, 0), (2, 0)]):
            panel.session.change(off=off)
            assert panel.session.fit is None
            await settled(panel.session)
            widths.append(np.ptp(panel.session.fit.band_at(1.0)))
        assert widths[1] > 2 * widths[0]
        assert "previous band" in text_of(panel)

    asyncio.run(visit())


@pytest.mark.parametrize("seed", [0, 1])
def test_a_random_walk_leaves_no_traceback_and_no_stale_figure(seed):
    async def walk():
        explorer, random, moves = Explorer(), np.random.default_rng(seed), set()
        session = explorer.session
        for count in itertools.count():
            if count >= 150 and len(moves) >= 9:
                break
            moves.add(random_move(explorer, random).split()[0])
            await asyncio.sleep(0.2 if random.random() < 0.1 else 0.03)
            shown = next(w for w in on_show(explorer) if type(w) in TABS.values())
            in_background = session.bands or session.experiment.settings.digits
            if type(shown) not in (PipelinePanel, DiagnosticsPanel) or in_background:
                assert not session.fit or session.fit.levels == session.experiment.levels
            elif random.random() < 0.4:
                for button in (
                    w for w in on_show(shown) if getattr(w, "tooltip", 0) == "Reset zoom"
                ):
                    button.click()
                restore(copy := Session(), unpack(pack(save(session))) | {"jobs": {}})
                copy.change(bands=False)
                assert drawn(shown) == drawn(type(shown)(copy))
        for job in session.task_jobs.values():
            job.cancel()

    asyncio.run(walk())


def test_changes_leave_no_widgets_or_objects_behind():
    explorer = Explorer(Session())

    def census():
        for choice in ("kratzer", "Formula", "bottomonium", "hulthen"):
            find(explorer, "Potential").value = choice
        for delta in np.linspace(0.01, 0.1, 19):
            find(explorer, "δ", ipywidgets.FloatSlider).value = delta
        gc.collect()
        return len(ipywidgets.widgets.widget._instances), sys.getallocatedblocks()

    counts = [census() for _ in range(5)]
    assert counts[-1][0] == counts[2][0]
    assert counts[-1][1] - counts[2][1] < 500
