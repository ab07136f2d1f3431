"""From the spectrometer's file to V(r), in one command."""

import json

import pytest

from gbm_core import read_levels, read_spectrum
from gbm_widgets.commands.cli import main
from tests.support.spectra import HCL, as_text, simulated


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "hcl.csv").write_text(as_text(simulated(foreign=[(2877.0, 0.3)])[0]))
    return str(path)


def test_a_spectrum_gives_its_lines_and_the_well(path, capsys):
    assert main(["reconstruct", path, "--molecule", "HCl", "--length-unit", "pm", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["method"] == "fit" and data["trustworthy"]
    assert data["well"]["r_e"]["value"] == pytest.approx(100 * HCL.r_e, abs=0.05)
    assert data["unassigned"] == pytest.approx([2877], abs=0.01)
    line = min(data["assignment"], key=lambda line: abs(line["position"] - 2906.2))
    labels = [line[key] for key in ("isotopologue", "v_upper", "J_upper", "v_lower", "J_lower")]
    assert labels == ["1H 35Cl", 1, 1, 0, 0]


def test_saved_lines_read_back_with_their_doubt(path, tmp_path, capsys):
    saved = tmp_path / "lines.csv"
    flags = ["--molecule", "HCl", "--renumber", "1", "--save-lines", str(saved)]
    assert main(["reconstruct", path, *flags]) == 0
    assert "caution" in capsys.readouterr().out
    assert read_levels(saved) == read_spectrum(path, "HCl").renumbered(1).levels


@pytest.mark.parametrize(
    ("flags", "words"),
    [([], "--molecule HCl"), (["--molecule", "HCl", "--band", "2-0"], "no use for --band")],
)
def test_what_is_missing_or_idle_is_named(path, flags, words, capsys):
    assert main(["reconstruct", path, *flags]) == 2
    assert words in capsys.readouterr().err
