import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

import gbm_core as gbm
from gbm_core import Experiment, Levels, Settings, Units, example, model, reconstruct, score, solve
from gbm_core.benchmarks.paper import experiment
from gbm_core.benchmarks.rows import ROWS
from gbm_core.benchmarks.verdict import BAD, GOOD, sweep
from gbm_core.paper.checks.diagnostics import diagnose
from gbm_core.paper.closures import CLOSURES
from gbm_core.paper.selection import AVERAGES

LIMITS = (1e-8, 7.1e-3, 1e-3, 4.94e-3, 1e-1, 2e-1)
SPECTRA = [row.spectrum().levels for row in ROWS]


@pytest.mark.parametrize(("row", "limit"), list(zip(ROWS, LIMITS, strict=True)))
def test_the_benchmark_rows(row, limit):
    assert experiment(row).score.relative <= limit


def test_hydrogen_gives_coulombs_law():
    result = reconstruct(example("hydrogen"))
    strength = constants.alpha / (2 * np.pi) * 1e8  # e²/4πε₀ in cm⁻¹ Å
    assert score(result.curves.potential, lambda r: -strength / r, result.window).relative < 1e-4
    assert result.warnings == ()


@pytest.mark.parametrize("delta", [0.025, 0.05])
def test_varshnis_levels_give_their_potential(delta):
    exact, result = model("hulthen", delta=delta), reconstruct(example(f"hulthen_{delta}"))
    assert score(result.curves.potential, exact, solve(exact).ground.window).relative < 1e-3


@pytest.mark.parametrize("depth", [1, 2])
def test_one_or_two_rungs_of_bottomonium_give_a_rising_potential(depth):
    result = reconstruct(example("bottomonium"), Settings(depth=depth))
    assert result.rms_radius == pytest.approx(0.226, abs=1e-3)
    assert np.all(np.diff(result.curves.potential(np.linspace(*result.window, 30))) > 0)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(SPECTRA), st.floats(-20, 20), st.floats(-6, 6), st.floats(-3, 3))
def test_shifting_and_rescaling_energies_and_mass(levels, shift, decades, mass_decades):
    scale, mass = 10**decades, 10**mass_decades
    before = reconstruct(levels)
    after = reconstruct(
        Levels({v.state: scale * (v.energy + shift) for v in levels}, Units(mass=mass))
    )
    stretch, r = (scale * mass) ** -0.5, np.linspace(*before.window, 20)
    assert after.table.label == before.table.label
    assert after.window == pytest.approx(stretch * np.array(before.window), rel=1e-6)
    moved = after.curves.potential(stretch * r) / scale - shift
    assert moved == pytest.approx(before.curves.potential(r), abs=1e-5)


def test_the_density_is_normalised_and_the_grid_passes_the_window():
    result = reconstruct(SPECTRA[2])
    r = np.linspace(0, 30, 3000)
    assert np.trapezoid(result.curves.density(r), r) == pytest.approx(1, abs=1e-6)
    assert result.r[0] < result.window[0] < result.window[1] < result.r[-1]


def test_every_rejection_has_a_reason_and_every_survivor_is_stable():
    table = reconstruct(SPECTRA[1], Settings(closure="max-entropy")).table
    assert {"", "pole"} <= {cell.fault for cell in table.candidates}
    for cell in table.candidates:
        assert cell.reason if cell.fault else cell.approximant.poles.real.max() < 0


def test_averages_weigh_differently_within_one_closure():
    tables = {name: reconstruct(SPECTRA[1], Settings(averaging=name)).table for name in AVERAGES}
    weights = {name: [term.weight for term in table.terms] for name, table in tables.items()}
    assert len({table.closure for table in tables.values()}) == 1
    assert weights["best"] == [1]
    assert weights["plain"] == pytest.approx([1 / len(weights["plain"])] * len(weights["plain"]))
    assert sum(weights["weighted"]) == pytest.approx(1)
    assert weights["weighted"][0] > 10 * weights["weighted"][-1]


def test_a_rejected_choice_fails_with_the_filter_and_warns_without_it():
    chosen = Settings(closure="pade-complete", pade=(0, 4))
    assert "pole at Re q" in str(reconstruct(SPECTRA[2], chosen).failure)
    forced = reconstruct(SPECTRA[2], replace(chosen, pole_filter=False))
    assert "against the filter" in forced.warnings[0]


def test_orders_that_no_closure_passes_fail_for_the_reason_that_the_table_gave():
    run = Experiment(model("cornell"))
    rejected = [cell for cell in run.result.table.candidates if cell.fault]
    failures = [(c.reason, run.change(pade=c.orders).result.failure) for c in rejected[:12]]
    assert sum(bool(failure) for _, failure in failures) > 5
    assert all(reason in str(failure) for reason, failure in failures if failure)


@pytest.mark.parametrize(
    ("run", "stage", "reached"),
    [
        (Experiment(model("gaussian", D=1, a=0.5)), "levels", []),
        (Experiment(model("hulthen", delta=0.5)), "ladder", []),
        (Experiment(model("morse", D=50, alpha=2, a=4)), "moments", ["ladder"]),
        (Experiment(model("coulomb"), Settings(2, closure="pade-complete")), "closure", ["ladder"]),
        (Experiment(model("oscillator"), Settings(pade=(3, 3))), "Padé", ["ladder", "table"]),
    ],
)
def test_a_failure_names_its_stage_and_keeps_the_earlier_ones(run, stage, reached):
    result = run.result
    assert result.failure.stage == stage
    assert [name for name in ("ladder", "table", "curves") if result.reached(name)] == reached
    with pytest.raises(gbm.ReconstructionError, match=f"The {stage} stage failed"):
        _ = result.potential


@pytest.mark.filterwarnings("error")
@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.floats(1e-3, 1e3), min_size=2, max_size=20),
    st.builds(
        Settings,
        correction=st.booleans(),
        closure=st.sampled_from(["auto", *CLOSURES]),
        pade=st.none() | st.tuples(st.integers(0, 12), st.integers(1, 12)),
        pole_filter=st.booleans(),
        averaging=st.sampled_from(list(AVERAGES)),
        regular_origin=st.booleans(),
    ),
)
def test_any_levels_give_a_curve_or_a_reason(steps, chosen):
    rows = {(0, 0): 0.0}
    for index, energy in enumerate(np.cumsum(steps), 2):
        rows[(index // 2, 0) if index % 2 else (0, index // 2)] = energy
    result = reconstruct(Levels(rows), chosen)
    assert diagnose(result)
    if result.failure:
        assert result.warnings == (str(result.failure),)
    elif result.verdict.trustworthy:
        assert np.isfinite(result.curves.potential(np.linspace(*result.window))).all()


def test_the_verdict_separates_good_from_bad():
    runs = [run for run in sweep(6, seed=2) if run.score]
    bad = [run.result.verdict.trustworthy for run in runs if run.score.shape > BAD]
    good = [run.result.verdict.trustworthy for run in runs if run.score.shape < GOOD]
    assert min(len(bad), len(good)) > 15
    assert not any(bad)
    assert np.mean(good) > 0.8


def test_a_plain_function_of_single_numbers_is_a_source():
    assert Experiment(lambda r: float(-1 / r) if r > 0 else 0).score.relative < 1e-8


def test_the_core_loads_no_widget_or_plotting_library():
    code = "import sys, gbm_core; print({'ipywidgets', 'bqplot', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


BOHR = Levels({(0, 0): -0.5, (0, 1): -0.125, (1, 0): -0.125})


@pytest.mark.parametrize(
    ("slip", "way_out"),
    [
        (lambda: BOHR.without((0, 1)), "list of whole pairs"),
        (lambda: BOHR.only([(0, 0.5)]), "list of whole pairs"),
        (lambda: Levels({(0, 0): -13.6}, "eV"), "Units"),
        (lambda: gbm.Units("eV", "1.5 u"), "no number"),
        (lambda: gbm.fit_levels([(0, 0, -0.5)]), "Levels"),
        (lambda: gbm.reconstruct(BOHR, {"depth": 2}), "Settings"),
        (lambda: gbm.solve("-1/r"), "parse_formula"),
        (lambda: gbm.solve(np.square, (0, 0)), "list of whole pairs"),
        (lambda: gbm.parse_levels(Path("levels.csv")), "does not exist"),
        (lambda: gbm.parse_levels([(0, 0, 1.5)]), "text or bytes"),
        (lambda: gbm.read_record(Path("run.json")), "read_bytes"),
        (lambda: gbm.score(np.ones(3), np.square, (1, 2)), "functions of r"),
        (lambda: gbm.model("coulomb", Z="2"), "finite number"),
        (lambda: gbm.Experiment(BOHR).change(Z=2), "with_values"),
    ],
)
def test_a_slip_in_a_notebook_gets_the_way_out(slip, way_out):
    with pytest.raises(gbm.InputError, match=way_out):
        slip()


def test_states_may_be_lists_or_arrays():
    assert BOHR.without([[0, 1]]) == BOHR.only(np.array([[0, 0], [1, 0]])) != BOHR
