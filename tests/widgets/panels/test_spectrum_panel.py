"""The Spectrum tab, driven through its widgets."""

import ipywidgets
import pytest

from gbm_core import read_record, write_record
from gbm_widgets import Explorer, Session, open_spectrum
from gbm_widgets.plots.figure import Chart
from gbm_widgets.plots.spectrum_card import Ruler
from gbm_widgets.state import saving
from tests.support.driving import find, text_of, upload
from tests.support.spectra import as_text, simulated

FILE = as_text(simulated(span=(2740, 3020), foreign=[(2877.0, 0.3)])[0]).encode()


@pytest.fixture
def page():
    page = Explorer(tabs=["Spectrum"])
    upload(find(page, "gbm-upload-spectrum"), FILE, "cell.csv")
    assert "name the molecule" in text_of(page) and find(page, "gbm-spectrum", Chart)
    find(page, "Molecule").value = "HCl"
    return page


def act(page, kind, wavenumber):
    """What the browser sends for the peak nearest to a wavenumber."""
    ruler, along = find(page, "gbm-ruler", Ruler), find(page, "gbm-spectrum", Chart).shown["x"]
    share = (wavenumber - along.low) / (along.high - along.low)
    stop = min(range(len(ruler.stops)), key=lambda at: abs(ruler.stops[at] - share))
    ruler._handle_custom_msg({"kind": kind, "stop": stop}, [])


def test_pointing_at_a_line_lights_its_two_levels(page):
    act(page, "point", 2945)
    lit, arrow = (s for s in find(page, "gbm-transition", Chart).plot.series if s.role == "chosen")
    assert lit.names == ("v=0, J=2", "v=1, J=3") and "H³⁵Cl 1–0 R(2)" in text_of(page)
    assert arrow.y[1] - arrow.y[0] == pytest.approx(2945.6, abs=0.1)
    act(page, "point", 2877)
    assert "An unassigned peak at 2877.0" in text_of(page)


def test_the_fit_objects_to_a_shifted_branch_and_a_reload_keeps_it(page):
    session, before = page.session, page.session.experiment.given
    act(page, "choose", 2945)
    find(page, "Branch +1").click()
    assert "R(3)" in text_of(page) and "misnumbered" in " ".join(session.fit.reasons)
    again = Session()
    saving.restore(again, saving.unpack(saving.pack(saving.save(session))))
    assert (
        again.source.draft.outcome.assignment.lines == session.source.draft.outcome.assignment.lines
    )
    find(page, "As found").click()
    assert session.experiment.given == before and session.fit.trustworthy


def test_a_line_is_dropped_and_restored_and_the_record_holds_the_lines(page):
    before = page.session.experiment.given
    act(page, "choose", 2945)
    find(page, "Drop").click()
    stored = read_record(record := write_record(page.session.experiment)).given
    assert len(stored.measurements) == len(before.measurements) - 1 and len(record) < len(FILE)
    find(page, "Restore", ipywidgets.Button).click()
    assert page.session.experiment.given == before


def test_a_drag_zooms_and_another_file_starts_afresh(page):
    ruler, chart = find(page, "gbm-ruler", Ruler), find(page, "gbm-spectrum", Chart)
    low, high = chart.shown["x"][1:3]
    ruler._handle_custom_msg({"kind": "span", "shares": [0.5, 0.1]}, [])
    assert chart.shown["x"][1:3] == pytest.approx([0.9 * low + 0.1 * high, (low + high) / 2])
    upload(find(page, "gbm-upload-spectrum"), as_text(simulated()[0]).encode())
    assert chart.shown["x"][1:3] == pytest.approx([2600, 3120], abs=0.2)


def test_an_exercise_hides_the_assignment_until_it_is_asked_for(tmp_path):
    (path := tmp_path / "cell.csv").write_bytes(FILE)
    page = Explorer(open_spectrum(path, labels=False), tabs=["Spectral fit", "Spectrum"])
    act(page, "point", 2945)
    assert "A peak at 2945.6" in text_of(page) and "R(2)" not in text_of(page)
    find(page, "Show the assignment").value = True
    assert "R(2)" in text_of(page)
