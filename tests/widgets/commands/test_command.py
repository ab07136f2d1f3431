import json
import re
from dataclasses import replace

import numpy as np
import pytest

from gbm_core import Levels, read_levels, score
from gbm_core.benchmarks import paper
from gbm_core.benchmarks.rows import ROWS
from gbm_core.benchmarks.verdict import measure_verdict
from gbm_core.export.link import read_link
from gbm_core.reading import format_levels
from gbm_core.reading.examples import EXAMPLES
from gbm_widgets.commands.cli import main
from tests.core.paper.test_pipeline import LIMITS

QUARKS = str(EXAMPLES["bottomonium"].path)


@pytest.fixture
def command(capsys):
    def run(*args):
        try:
            status = main([str(arg) for arg in args])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        strict = "--json" in args and not status
        return status, json.loads(out, parse_constant=pytest.fail) if strict else out, err

    return run


@pytest.mark.parametrize(("row", "limit"), list(zip(ROWS, LIMITS, strict=True)))
def test_a_file_of_each_benchmarks_levels(row, limit, command, tmp_path):
    from scipy.interpolate import CubicSpline

    spectrum, path = row.spectrum(), tmp_path / "levels.csv"
    path.write_text(format_levels(spectrum.levels))
    _, data, _ = command("reconstruct", path, "--closure", row.closure, "--json")
    r, potential = np.array([data["r"], data["potential"]], dtype=float)
    known = np.isfinite(potential)
    curve = CubicSpline(r[known], potential[known])
    assert score(curve, row.potential, spectrum.ground.window).relative <= limit


@pytest.mark.parametrize("method", ["gbm", "fit"])
def test_the_json_has_what_the_interface_promises(method, command):
    _, data, _ = command("reconstruct", QUARKS, "--method", method, "--json")
    r, (low, high) = np.array(data["r"]), data["window"]
    assert len(r) == len(data["potential"]) == len(data["density"]) >= 200
    assert np.all(np.diff(r) > 0) and r[0] < low < high < r[-1]
    assert data["units"] == {"energy": "MeV", "length": "fm"}
    assert data["levels"][0] == {"n_r": 0, "l": 0, "energy": 9460.4}
    assert all(warning.endswith(".") for warning in data["warnings"])
    if method == "fit":
        assert np.all(np.diff([data[f"potential{k}"] for k in ("_low", "", "_high")], axis=0) > 0)
        assert data["predicted"][0].keys() == {"n_r", "l", "energy", "uncertainty", "doubtful"}
    assert "rms radius 0.22" in command("reconstruct", QUARKS, "--method", method)[1]


def test_flags_override_the_file(command):
    _, light, _ = command("reconstruct", QUARKS, "--json", "--pade", "1,4")
    _, heavy, _ = command(
        "reconstruct", QUARKS, "--json", "--mass", "9.6 GeV", "--length-unit", "angstrom"
    )
    assert heavy["rms_radius"] == pytest.approx(light["rms_radius"] / 2e5)
    assert light["approximant"] == "P(1,4)"
    assert any("9.6 GeV was used" in note for note in heavy["notes"])


def test_flags_that_the_fit_ignores_are_named(command):
    _, out, _ = command("reconstruct", QUARKS, "--method", "fit", "--pade", "1,4")
    assert "does not use --pade" in out


def test_results_are_saved_and_the_record_gives_the_same_numbers(command, tmp_path):
    record, figures = tmp_path / "run.json", tmp_path / "figures"
    _, first, _ = command(
        "reconstruct", "--formula", "-a/r+b*r", "--set", "b=0.2", "--noise", "1e-4", "--json",
        "--record", record, "--figures", figures, "--csv", tmp_path / "curves.csv",
        "--link", "http://127.0.0.1:8866/",
    )  # fmt: skip
    assert command("reconstruct", record, "--json")[1]["potential"] == first["potential"]
    assert read_link(first["link"]).potential.values["b"] == 0.2
    assert "V_exact (hartree)" in (tmp_path / "curves.csv").read_text()
    assert (figures / "potential.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (figures / "poles.svg").read_text()


@pytest.mark.parametrize(
    ("content", "flags", "status", "cause"),
    [
        (format_levels(Levels({(0, 0): 0, (1, 0): 1})), [], 1, "E(0,1)"),
        (format_levels(Levels({(0, 0): 0, (0, 1): 1})), ["--pade", "3,3"], 1, "rejected"),
        (format_levels(Levels({(0, 0): 0})), ["--method", "fit"], 1, "spectral fit"),
        ("", [], 2, "empty"),
        ("n_r,l,energy\n0,0,nan\n", [], 2, "Row 2"),
        ("{}", [], 2, "record"),
        ("n_r,l,energy\n0,0,1\n0,1,2\n", ["--pade", "3"], 2, "two whole numbers"),
        ("n_r,l,energy\n0,0,1\n0,1,2\n", ["--pade", "0,99"], 2, "at most 12"),
        ("n_r,l,energy\n0,0,1\n0,1,2\n", ["--mass", "0 u"], 2, "mass"),
        ("n_r,l,energy\n0,0,1\n0,1,2\n", ["--set", "a=2"], 2, "--formula"),
        ("n_r,l,energy\n0,0,1\n0,1,2\n", ["--csv", "levels.csv"], 2, "overwrite"),
    ],
)
def test_exit_status(content, flags, status, cause, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "levels.csv").write_text(content)
    found, out, err = command("reconstruct", "levels.csv", *flags)
    assert (found, out) == (status, "")
    assert cause in err


def test_the_benchmark_sets_the_papers_figures_beside_ours(command, monkeypatch):
    full = paper.experiment
    monkeypatch.setattr(
        paper, "experiment", lambda row: full(row).change(lsq=replace(full(row).lsq, iterations=2))
    )
    _, data, progress = command("benchmark", "--only", "paper", "--json")
    first = data["table_1"]["rows"][0]
    assert (first["levels"], first["paper's GBM L²"]) == (7, 1.91e-3)
    assert first["GBM L²"] < 1e-8 < first["LSQ L²"]
    assert first["GBM L²"] < first["paper recipe L²"] < first["paper's GBM L²"]
    assert data["table_2"]["rows"][0]["LSQ"] == 120
    assert "hyperbolic" in progress


def test_the_verdict_table_counts_its_cases():
    (table,) = measure_verdict(lambda *_: None, count=1)
    assert 0 < sum(row[2] for row in table.rows) <= 12
    assert str(table).count("\n|") == 4


def test_any_state_of_the_fit_is_described(command):
    fit = "reconstruct", "--formula=-1/r", "--depth", 3, "--method", "fit"
    _, data, _ = command(*fit, "--level", "1,1", "--json")
    (state,) = data["states"]
    assert state["energy"] == pytest.approx(-1 / 18)
    assert state["turning_points"] == pytest.approx([9 - 63**0.5, 9 + 63**0.5], rel=1e-3)
    assert state["moments"] == pytest.approx({"-2": 2 / 81, "-1": 1 / 9, "1": 12.5, "2": 180}, 1e-4)
    assert np.trapezoid(np.square(state["wavefunction"]), data["r"]) == pytest.approx(1, abs=0.01)
    misses = np.subtract(state["turning_points"], [9 - 63**0.5, 9 + 63**0.5])
    assert np.all(abs(misses) < 3 * np.array(state["turning_point_uncertainties"]))
    assert abs(state["moments"]["1"] - 12.5) < 3 * state["moment_uncertainties"]["1"] < 1e-4
    assert re.search(r"⟨r⟩ 12\.[45]\d+ ± ", command(*fit, "--level", "1,1")[1])
    for flags, way_out in ((["1,1", "--method", "gbm"], "--method fit"), (["3p"], "--level 1,0")):
        status, _, error = command(*fit, "--level", *flags)
        assert status == 2 and way_out in error


def test_a_saved_fit_reads_back_and_keeps_what_was_known(command, tmp_path):
    rows = "".join(f"{v},0,{2170 * (v + 0.5) - 13.3 * (v + 0.5) ** 2:.3f}\n" for v in range(10))
    (levels := tmp_path / "co.csv").write_text(f"# energy unit: cm^-1\nv,J,energy\n{rows}")
    known = "--mass", "12C 16O", "--threshold", 90000, "--bond-length", "1.128(1)"
    saved = "--save-table", (table := tmp_path / "curve.csv")
    well = command("reconstruct", levels, "--method", "fit", "--json", *known, *saved)[1]["well"]
    assert well["r_e"]["value"] == pytest.approx(1.128, abs=1e-3)
    assert well["D_0"]["value"] == pytest.approx(90000 - 1081.675, abs=0.01)
    again = command("reconstruct", "--table", table, "--method", "fit", "--json")[1]["levels"]
    energies = {(row["n_r"], row["l"]): row["energy"] for row in again}
    assert energies[1, 0] == pytest.approx(3225.075, abs=0.01)


def test_predictions_for_another_mass_are_listed_and_read_back(tmp_path, capsys):
    saved = tmp_path / "heavy.csv"
    flags = "--method", "fit", "--for-mass", "13C 16O", "--save-predictions", str(saved)
    assert main(["reconstruct", "co", *flags]) == 0
    printed = capsys.readouterr().out
    assert "For 13C 16O, " in printed and " N/m" in printed
    heavy = read_levels(saved)
    assert heavy.units.mass == pytest.approx(7.1724, abs=1e-4)
    assert heavy[1, 0] - heavy[0, 0] == pytest.approx(2096.07, abs=0.1)
