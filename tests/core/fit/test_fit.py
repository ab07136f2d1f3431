"""The spectral fit: accuracy, an honest band, invariances, and what it says when it cannot fit."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

from gbm_core.benchmarks.fit import outcome
from gbm_core.benchmarks.rows import ROWS
from gbm_core.benchmarks.suite import cases, with_noise
from gbm_core.errors import Cancelled, ReconstructionError
from gbm_core.fit import Outlier, fit_levels
from gbm_core.levels import Levels
from gbm_core.potentials import model
from gbm_core.reading.examples import example
from gbm_core.scoring import score
from gbm_core.solver import ladder_states, solve
from gbm_core.units import LENGTH_UNITS, Units

CORNELL = model("cornell")


@cache
def cornell(depth):
    return fit_levels(solve(CORNELL, ladder_states(depth)).levels)


def coverage(fit, potential):
    r = np.linspace(*fit.window, 200)
    low, high = fit.band_at(r)
    return np.mean((low <= potential(r)) & (potential(r) <= high))


def width(fit, window):
    low, high = fit.band_at(np.linspace(*window, 200))
    return np.mean(high - low)


def says(fit, words):
    return any(words in warning for warning in fit.warnings)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_a_hundred_times_closer_than_the_paper(row):
    spectrum = row.spectrum()
    fit = fit_levels(spectrum.levels)
    assert score(fit.potential_at, row.potential, spectrum.ground.window).relative < (
        row.paper_gbm / 100
    )
    assert fit.trustworthy


@pytest.mark.parametrize(
    "potential",
    [model("woods-saxon"), model("sinh-cosh"), lambda r: 600 * ((2 / r) ** 12 - 2 * (2 / r) ** 6)],
    ids=["threshold", "hollow well", "Lennard-Jones wall"],
)
def test_converges_on_wells_that_no_power_law_resembles(potential):
    spectrum = solve(potential)
    fit = fit_levels(spectrum.levels)
    assert score(fit.potential_at, potential, spectrum.ground.window).shape < 1e-3
    assert coverage(fit, potential) > 0.8


def test_random_potentials_are_recovered_and_covered():
    exact, noisy = [], []
    for index, case in enumerate(cases(5, seed=5)):
        exact.append(outcome(case, case.levels))
        noisy.append(outcome(case, with_noise(case.levels, 1e-3, np.random.default_rng(index))))
    assert np.median([each.shape for each in exact]) < 1e-4
    assert np.mean([each.coverage for each in noisy]) > 0.9
    assert np.median([each.half_width / each.shape for each in noisy]) < 10


def test_the_curve_has_the_given_levels_in_another_solver():
    fit = cornell(3)
    again = solve(lambda r: fit.potential_at(np.clip(r, 1e-7, 30)), ladder_states(3)).levels
    assert [row.energy for row in again] == pytest.approx([r.energy for r in fit.levels], abs=1e-6)


def test_density_window_and_radius_are_the_ground_states():
    fit, ground = cornell(10), solve(CORNELL).ground
    assert fit.density == pytest.approx(ground.density(fit.r), abs=1e-6)
    assert fit.window == pytest.approx(ground.window, rel=5e-3)
    assert fit.rms_radius == pytest.approx(ground.moments(2) ** 0.5, rel=1e-6)
    assert fit.r[0] < fit.window[0] and fit.window[1] < fit.r[-1]


def test_fewer_levels_give_a_wider_band_that_still_holds_the_truth():
    fits = [cornell(depth) for depth in (10, 3, 2, 1)]
    assert np.all(np.diff([width(fit, fits[0].window) for fit in fits]) > 0)
    assert min(coverage(fit, CORNELL) for fit in fits) > 0.9


def test_predictions_agree_with_the_true_levels_within_their_uncertainty():
    predicted = cornell(2).predicted
    truth = solve(CORNELL, [level.state for level in predicted]).levels
    assert {(1, 1), (3, 0), (0, 3)} <= {level.state for level in predicted}
    for level in predicted:
        assert abs(level.energy - truth[level.state]) < 3 * level.uncertainty < 0.1 * level.energy


def test_measuring_the_advised_level_narrows_the_band():
    fit = cornell(2)
    n_r, l, narrowing = fit.next_level
    better = fit_levels(solve(CORNELL, [*ladder_states(2), (n_r, l)]).levels)
    assert 0 < narrowing < 1
    assert width(better, fit.window) < (1 - narrowing / 2) * width(fit, fit.window)


@pytest.mark.parametrize(
    "states",
    [[(0, l) for l in range(8)], [(1, 0), (0, 2), (2, 1), (3, 0), (1, 3), (0, 5), (2, 4)]],
    ids=["yrast alone", "ragged, without the ground state"],
)
def test_any_handful_of_levels_will_do(states):
    spectrum = solve(CORNELL, states)
    fit = fit_levels(spectrum.levels)
    assert score(fit.potential_at, CORNELL, spectrum.ground.window).shape < 1e-2
    assert coverage(fit, CORNELL) > 0.9


def test_zero_unit_and_mass_change_the_curve_only_as_the_equation_says():
    fit, units = cornell(3), Units("MeV", 700, "MeV")
    moved = fit_levels(Levels({row.state: 3000 + 250 * row.energy for row in fit.levels}, units))
    stretch = (units.kinetic / 250) ** 0.5
    r = np.linspace(*fit.window, 50)
    assert moved.potential_at(stretch * r) == pytest.approx(3000 + 250 * CORNELL(r), abs=1e-2)
    assert moved.rms_radius == pytest.approx(stretch * fit.rms_radius, rel=1e-5)


def test_noise_that_was_not_stated_is_estimated():
    random = np.random.default_rng(1)
    rows = {row.state: row.energy + 1e-4 * random.normal() for row in cornell(10).levels}
    fit = fit_levels(Levels(rows))
    assert 4e-5 < fit.model_error < 2.5e-4
    assert coverage(fit, CORNELL) > 0.8


def test_hydrogen_molecule_gives_its_bond_length_and_next_vibration():
    levels = example("h2_molecule")
    fit = fit_levels(levels.only((v, j) for v in range(6) for j in range(6)))
    r = np.linspace(*fit.window, 2001)
    bond = r[fit.potential_at(r).argmin()] * LENGTH_UNITS[levels.units.length]
    assert bond == pytest.approx(1.401, abs=3e-3)
    assert {p.state: p.energy for p in fit.predicted}[6, 0] == pytest.approx(levels[6, 0], abs=5)
    assert fit.trustworthy and says(fit, "model error")


def test_bottomonium_predicts_its_2p_level():
    levels = example("bottomonium")
    predicted = {p.state: p.energy for p in fit_levels(levels.without([(1, 1)])).predicted}
    assert predicted[1, 1] == pytest.approx(levels[1, 1], abs=20)


def test_the_lambda_in_lead_sits_about_30_mev_deep():
    fit = fit_levels(example("lambda_in_lead"))
    assert fit.potential_at(fit.rms_radius) == pytest.approx(-30, abs=3)


def test_no_local_potential_fits_sodium():
    fit = fit_levels(example("sodium").only((n_r, l) for n_r in range(5) for l in range(4)))
    assert not fit.trustworthy and says(fit, "No local potential")


@pytest.mark.parametrize(
    "potential",
    [lambda r: r + 0.5 * (r > 1.5), lambda r: r + abs(r - 1.5)],
    ids=["step", "kink"],
)
def test_a_rough_potential_gets_a_warning_and_a_band_that_holds_it(potential):
    fit = fit_levels(solve(potential).levels)
    assert not fit.trustworthy and says(fit, "a step, a kink")
    assert coverage(fit, potential) > 0.8


def test_a_wrong_level_is_named_and_leaves_the_curve_alone():
    rows = {row.state: row.energy + 0.1 * (row.state == (4, 0)) for row in cornell(10).levels}
    fit = fit_levels(Levels(rows))
    assert max(fit.residuals, key=lambda row: abs(row.residual))[:2] == (4, 0)
    assert fit.outliers == (Outlier(4, 0, pytest.approx(-0.1, abs=1e-4)),) and says(fit, "(4,0)")
    assert score(fit.potential_at, CORNELL, fit.window).shape < 1e-4


@pytest.mark.parametrize("states", [[(0, 0), (0, 1)], [(n_r, 0) for n_r in range(6)]])
def test_levels_that_many_potentials_share_get_a_wide_band(states):
    fit = fit_levels(solve(CORNELL, states).levels)
    assert not fit.trustworthy and coverage(fit, CORNELL) == 1


def test_levels_beyond_the_limits_are_left_out_and_counted():
    states = [*ladder_states(3), *((n_r, 0) for n_r in range(1000, 10_000))]
    fit = fit_levels(Levels({(n_r, l): 2 * n_r + l + 1.5 for n_r, l in states}))
    assert says(fit, "Only 7 of the 9,007 levels")
    assert fit.potential_at(1.0) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ({(0, 0): -1}, "at least 2"),
        ({(0, 0): 1, (0, 1): 1, (1, 0): 1}, "same energy"),
        ({(0, 1): 3, (0, 2): 2, (0, 3): 1}, "minus sign"),
        ([(0, 0, 0, 50), (0, 1, 1, 50), (1, 0, 2, 50)], "uncertainties"),
    ],
)
def test_hopeless_levels_are_refused_with_the_cause(rows, cause):
    with pytest.raises(ReconstructionError, match=cause):
        fit_levels(Levels(rows))


def test_threads_give_the_same_curve_and_progress_rises_to_one():
    fit, seen = cornell(3), ([], [])
    with ThreadPoolExecutor(2) as pool:
        for again in pool.map(lambda log: fit_levels(fit.levels, progress=log.append), seen):
            assert again.potential == pytest.approx(fit.potential, rel=1e-9)
    assert seen[0] == sorted(seen[0]) and seen[0][0] > 0 and seen[0][-1] == 1


def test_progress_can_cancel():
    def progress(fraction):
        if fraction > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_levels(cornell(3).levels, progress=progress)
