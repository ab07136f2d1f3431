"""Programs and files of release d2eeaba. They must keep working as they stand."""

import importlib
import json
from dataclasses import replace
from pathlib import Path

import pytest

import gbm_core as gbm
from gbm_widgets.commands.cli import main

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released-d2eeaba.json").read_text())


def test_every_import_path_and_documented_name():
    modules = {path: importlib.import_module(path) for path in RELEASED["modules"]}
    names = [(path, name) for path, names in RELEASED["names"].items() for name in names]
    assert [(path, name) for path, name in names if not hasattr(modules[path], name)] == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert [flag for flag in RELEASED["flags"][command] if flag not in words] == []


def paths(data, prefix=""):
    if isinstance(data, list):
        return paths(data[0], prefix) if data else set()
    items = data.items() if isinstance(data, dict) else ()
    return {
        path for key, value in items for path in {prefix + key, *paths(value, f"{prefix}{key}.")}
    }


@pytest.mark.parametrize("arguments", RELEASED["json"])
def test_every_json_key(arguments, capsys):
    assert main(["reconstruct", *arguments.split(), "--json"]) == 0
    assert set(RELEASED["json"][arguments]) - paths(json.loads(capsys.readouterr().out)) == set()


def test_level_files_open_whole():
    levels, lines = (gbm.read_levels(HERE / "stored" / f"v2-{k}.csv") for k in ("levels", "lines"))
    for each in (levels, lines):
        assert (each.system, each.threshold, each.bond_length) == ("CO", 89500, (1.128, 0.002))
        assert each.units == gbm.Units("cm^-1", 6.856208637952951, "u", "angstrom")
    assert [row[:3] for row in levels] == [(0, 0, 0), (1, 0, 2143.2), (2, 0, 4260.06)]
    assert levels.last_digit((1, 0)) == 0.01
    assert len(lines.lines) == 6 and lines.lines[4] == ((1, 3), (0, 2), 2154.6, None, 0.01)


def test_a_script_on_the_fit(tmp_path):
    from gbm_core.export import write_table

    co = gbm.example("co")
    levels = gbm.Levels(co.rows, co.units, lines=co.lines, threshold=89500, bond_length=None)
    fit = gbm.fit_levels(replace(levels, system="CO"), keep_all=True)
    r_e, _, omega_e, _, _, _, _, depth = fit.well
    assert (r_e.value, omega_e.value) == pytest.approx((1.1283, 2169.8), rel=2e-4)
    assert depth.value == pytest.approx(89500) and fit.trustworthy and not fit.reasons
    upper, lower, residual, sigma, outlier = fit.line_residuals[0]
    assert (upper, lower, outlier) == ((1, 1), (0, 0), False) and abs(residual) < 3 * sigma
    assert fit.outliers == () and fit.doubtful <= {level.state for level in fit.predicted}
    state = fit.state(1, 1)
    inner, outer = state.turning_points
    assert fit.reach[0] < inner < state.moment(1) < outer < fit.reach[1]
    assert (
        min(state.uncertainty, state.moment_uncertainty(1), *state.turning_point_uncertainties) > 0
    )
    assert len(state.wavefunction) == len(state.effective_potential) == len(fit.r)
    assert fit.follow(levels.shifted({(1, 1): 1e-3})).provisional

    (table := tmp_path / "co.dat").write_text(write_table(fit))
    for heavy in (fit.to_potential("13C 16O"), gbm.read_potential(table, mass="13C 16O")):
        found = gbm.solve(heavy, [(0, 0), (1, 0)]).levels
        assert found[1, 0] - found[0, 0] == pytest.approx(2096.07, abs=0.1)


def test_a_script_on_the_reader(tmp_path):
    options = gbm.ReadOptions(energy_unit="eV", mass="1.5 u", columns="l,n_r,energy")
    reading = gbm.parse_levels("0 0 1.5\n1 0 2.5\n0 1 3.5\n", options)
    assert (reading.levels[0, 1], reading.levels.units.mass) == (2.5, 1.5)
    assert not reading.left_out and not reading.warnings and reading.assumptions is not None
    (path := tmp_path / "lab.csv").write_text("J,P,R\n0,,2906.24\n1,2865.10,2925.90\n")
    assert gbm.read_levels(path, mass="1H 35Cl", band="1-0").lines[0][:2] == ((1, 1), (0, 0))


def test_a_notebook_on_the_widgets():
    from gbm_widgets import Explorer, Session

    session = Session(gbm.model("kratzer"))
    page = Explorer(session, tabs=["Pipeline", "Data and export"])
    before = session.experiment.levels[0, 1]
    session.move((0, 1), 1e-3)
    assert page.session.experiment.levels[0, 1] == pytest.approx(before + 1e-3)
    session.restore()
    assert session.experiment.levels[0, 1] == before
    session.load(gbm.Experiment(gbm.example("hydrogen"), gbm.Settings.from_recipe("paper")))
    assert page.result is session.result and session.result.levels.system.startswith("hydrogen")
