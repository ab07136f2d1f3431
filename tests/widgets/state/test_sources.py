"""Each source owns its text and its corrections, and nothing that the user made is lost."""

import gc
import weakref
from base64 import b64decode

import ipywidgets
import pytest

from gbm_core import Experiment, LSQSettings, example, model, read_potential, write_record
from gbm_core.experiment import Task
from gbm_widgets import DataPanel, Explorer, LSQPanel, Session, bridge
from gbm_widgets.panels import export
from gbm_widgets.state.editing import Editing
from gbm_widgets.state.saving import pack, restore, save, unpack
from tests.support.driving import find, open_tab, text_of, upload

TYPED = "n_r,l,E (eV)\n0,0,1.5\n0,1,2.5\n1,0,3.5\n"


@pytest.fixture(autouse=True)
def no_images(monkeypatch):
    monkeypatch.setattr(export, "draw", lambda *_: b"")


def reloaded(page):
    fresh = Explorer()
    restore(fresh.session, unpack(pack(save(page.session))))
    return fresh


def saved_file(page, name):
    link = find(page, "gbm-files").value.split(f'download="{name}"')[1]
    return b64decode(link.split("base64,")[1].split('"')[0]).decode()


@pytest.mark.parametrize("first", ["nothing", "a paste", "a refused paste", "a refused upload"])
def test_a_correction_acts_on_the_source_on_show(first):
    session = Session(example("h2_molecule"))
    editing = Editing(session)
    editing.correct("bond_length", "0.7416")
    if "paste" in first:
        editing.edit("nonsense" if "refused" in first else TYPED)
    session.choose("co")
    if "upload" in first:
        editing.upload([("junk", lambda: b"no table, only words")])
    assert editing.draft.options.bond_length is None
    editing.correct("bond_length", "1.1283")
    levels = session.experiment.given
    assert (levels.lines, levels.bond_length.value) == (example("co").lines, 1.1283)
    session.choose("h2_molecule")
    assert session.experiment.given.bond_length.value == 0.7416


@pytest.mark.parametrize("start", [model("cornell"), example("sodium")])
def test_a_mass_typed_before_a_paste_holds_for_it(start):
    editing = Editing(session := Session(start))
    editing.correct("mass", "2 u")
    editing.edit("")
    editing.edit(TYPED)
    assert (session.experiment.given[0, 1], session.experiment.units.mass) == (2.5, 2)


def test_a_table_that_is_displaced_comes_back():
    editing = Editing(session := Session())
    editing.edit(TYPED)
    editing.edit("n,l,E\n1,0,-3\n2,0,-1\n2,1,-1.5")
    editing.correct("n_column", "principal")
    editing.undo()
    assert session.experiment.given[0, 0] == 1.5
    session.load(Experiment(example("charmonium").without([(1, 0)])))
    editing.undo()
    assert editing.text == TYPED
    editing.undo()
    assert session.experiment.given[0, 0] == -3


def test_an_edit_of_a_file_leaves_the_file_under_undo():
    editing = Editing(Session())
    editing.upload([("mine.csv", TYPED.encode)])
    editing.edit(editing.text + "0,2,3.4\n")
    editing.undo()
    assert editing.draft.name == "mine.csv"


def test_another_formula_starts_untouched_and_a_typo_costs_no_value():
    page = Explorer()
    session = page.session
    find(page, "Potential").value = "Formula"
    find(page, "b", ipywidgets.FloatText).value = 2.5
    session.move((1, 0), -0.5)
    session.toggle((0, 2))
    for formula in ("-a/r + bb*r", "-a/r + b*r"):
        find(page, "V(r) =").value = formula
        assert not session.experiment.shifts and not session.experiment.off
    assert session.experiment.potential.values["b"] == 2.5


def test_a_slider_puts_no_moved_level_under_the_ground_state():
    session = Session(model("oscillator"))
    session.move((0, 1), -0.8)
    session.drag(model("oscillator", omega=0.2))
    levels = session.experiment.levels
    assert 0 < levels[0, 1] - levels[0, 0] < 0.1


def test_refused_texts_and_open_drawers_outlive_a_reload():
    page = Explorer()
    find(page, "Potential").value = "Formula"
    values = {"Reduced mass": "heavy", "V(r) =": "r +", "Level": (0, 3), "Advanced": True}
    for label, value in values.items():
        find(page, label).value = value
    page = reloaded(page)
    assert {label: find(page, label).value for label in values} == values
    assert "still shows -a/r + b*r" in text_of(page) and "still has 1 m_e" in text_of(page)


def test_pasted_lines_go_to_the_fit_and_its_own_record_finds_it_finished():
    panel = DataPanel()
    find(panel, "gbm-editor").value = example_text = Editing(Session(example("co"))).text
    fit = panel.session.fit
    assert fit.trustworthy and "answer(&#x27;fit&#x27;)" in text_of(panel)
    upload(find(panel, "gbm-upload-levels"), write_record(panel.session.experiment).encode())
    assert panel.session.fit is fit and find(panel, "gbm-editor").value == example_text


def test_exports_say_what_was_moved_and_where_the_levels_reach(tmp_path):
    page = Explorer(Experiment(example("charmonium"), method="fit", shifts={(1, 0): 12.5}))
    open_tab(page, "Data and export")
    for name in ("curves.csv", "potential.csv"):
        assert "E(1,0) was moved by hand, by +12.5 MeV" in saved_file(page, name)
    table, fit = saved_file(page, "potential.csv"), page.session.fit
    inside = table.split("begins here.\n")[1].split("#")[0].split()
    ends = [float(row.split(",")[0]) for row in (inside[0], inside[-1])]
    assert ends == pytest.approx(fit.reach, abs=0.03 * fit.reach[1])
    (tmp_path / "V.csv").write_text(table)
    assert read_potential(tmp_path / "V.csv")(0.5) == pytest.approx(fit.potential_at(0.5))


def test_one_wall_of_the_box_moves_alone(monkeypatch):
    monkeypatch.setattr("gbm_widgets.state.studies.error_curves", lambda *_: {})
    panel = LSQPanel(Experiment(model("coulomb"), lsq=LSQSettings(6, 60, 0, 2)))
    for label, value in (("Box from", 0.1), ("Window", None), ("to", 6.0)):
        find(panel, label).click() if value is None else setattr(find(panel, label), "value", value)
        run = panel.session.experiment
        assert run.score_of(run.baseline.potential_at).relative < 10


def test_a_task_of_ones_own_follows_the_session():
    session = Session()
    job = session.job(Task("counting", lambda run: run.off, lambda run, _: len(run.off)))
    assert job.ensure().result == 0
    session.toggle((0, 1))
    assert job.status == "idle" and job.ensure().result == 1
    session.toggle((0, 1))
    assert job.status == "done" and job.result == 0


def test_the_page_keeps_no_session_alive():
    bridge.connect(session := Session())
    kept = weakref.ref(session)
    del session
    gc.collect()
    assert kept() is None
