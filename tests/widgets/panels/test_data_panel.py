"""Questions about a file, and the units of a potential, on the page."""

from pathlib import Path

import pytest

from gbm_core import Units
from gbm_widgets import DataPanel, Explorer
from tests.support.driving import find, on_show, open_tab, text_of, upload, upload_several

FILES = Path(__file__).parents[2] / "files"


def bring(root, name, button="gbm-upload-levels"):
    upload(find(root, button), (FILES / name).read_bytes(), name)


def press(root, start):
    next(w for w in on_show(root) if getattr(w, "description", "").startswith(start)).click()


def test_the_columns_are_chosen_above_a_preview():
    panel = DataPanel()
    bring(panel, "theory_experiment.txt")
    assert "Theory (MeV)" in text_of(panel) and panel.session.experiment.potential
    find(panel, "Column 3").value = "energy"
    assert panel.session.experiment.given[1, 0] == 3674
    assert [find(panel, f"Column {at}").value for at in "123"] == ["state", "skip", "energy"]
    press(panel, "Columns as read")
    press(panel, "Read energy in column 'Theory")
    assert panel.session.experiment.given[1, 0] == 3717


def test_a_wrong_choice_of_columns_can_be_taken_back():
    panel = DataPanel()
    bring(panel, "marvel.txt")
    find(panel, "Column 4").value = "l"
    assert "whole number" in text_of(panel)
    find(panel, "Column 2").value = "l"
    assert len(panel.session.experiment.given) == 9


def test_lines_ask_for_their_band():
    panel = DataPanel()
    find(panel, "gbm-editor").value = "# mass: 12C 16O\nJ,P,R\n0,,2147.08\n1,2139.43,2150.86"
    find(panel, "Band").value = "2-1"
    assert panel.session.experiment.given.lines[0][:3] == ((2, 1), (1, 0), 2147.08)
    assert "3 lines between" in text_of(panel) and "2139.43" in text_of(panel)


def test_a_table_of_v_says_what_was_assumed_until_it_is_told():
    explorer = Explorer()
    open_tab(explorer, "Data and export")
    bring(explorer, "table_no_units.dat", "gbm-upload-table")
    assert "No reduced mass" in text_of(explorer) and "bohr was assumed" in text_of(explorer)
    for label, value in (("Energy", "cm^-1"), ("Length", "angstrom"), ("Mass", "12C 16O")):
        find(explorer, label).value = value
    assert explorer.session.experiment.given[0, 0] == pytest.approx(1078.7, abs=0.05)
    assert "was assumed" not in text_of(explorer)


def test_a_formula_keeps_its_units_when_it_is_edited():
    explorer = Explorer()
    find(explorer, "Potential").value = "Formula"
    find(explorer, "V in").value = "eV"
    assert "No reduced mass" in text_of(explorer)
    find(explorer, "Reduced mass").value = "2 u"
    find(explorer, "V(r) =").value = "r^2/2"
    levels = explorer.session.experiment.given
    assert levels.units == Units("eV", 2, "u", "angstrom") and not levels.units.warnings
    assert levels[0, 0] == pytest.approx(1.5 * levels.units.kinetic**0.5)


def test_advice_names_a_control_and_not_a_flag():
    panel = DataPanel()
    bring(panel, "exomol.states")
    assert "“12C 16O” under Mass" in text_of(panel) and "--mass" not in text_of(panel)
    find(panel, "Mass").value = "12C 16O"
    assert panel.session.experiment.given.molecular


def band(origin, rotation):
    rows = (
        f"{m},{origin + 2 * rotation * m - 0.03 * rotation * m * m:.2f}\n" for m in (-2, -1, 1, 2)
    )
    return ("# band: 1-0\nm,wavenumber (cm-1)\n" + "".join(rows)).encode()


def test_several_files_join_and_each_is_asked_about_in_turn():
    panel = DataPanel()
    session, files = panel.session, {"light": band(2886, 10.3), "heavy": band(2091, 5.3)}
    upload_several(find(panel, "gbm-upload-levels"), files)
    for name, mass in (("light", "1H 35Cl"), ("heavy", "2H 35Cl")):
        assert f"{name}: " in find(panel, "gbm-trouble").value
        find(panel, "Mass").value = mass
    both = session.experiment.given
    assert [one.name for one in both.isotopologues] == ["1H 35Cl", "2H 35Cl"]

    upload(find(panel, "gbm-upload-more"), b"# mass: 12C 16O\n" + band(2143, 1.9), "CO")
    assert "Two molecules" in text_of(panel) and session.experiment.given == both
    find(panel, "Current levels").click()
    upload(find(panel, "gbm-upload-more"), b"# mass: 1H 37Cl\n" + band(2883.9, 10.285), "37")
    three = session.experiment.given
    find(panel, "gbm-editor").value += "# an edit loses no measurement\n"
    assert session.experiment.given == three and len(three.measurements) == 12


def test_rows_are_marked_in_the_file():
    panel = DataPanel()
    table = "n_r l E(eV)\n0 0 {}\n0 1 2.5\n1 0 3.5\n"
    upload(find(panel, "gbm-upload-levels"), (table.format(1.5) + table.format(1.25)).encode())
    find(panel, "Mark rows").value = True
    find(panel, "Lines of the file").value = (6, 7, 8)
    press(panel, "Read the marked rows")
    assert panel.session.experiment.given[0, 0] == 1.25 and find(panel, "Rows").value == "6-8"
