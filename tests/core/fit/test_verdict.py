"""What the fit says of a misfit, of what it assumed, and of what it cannot see."""

from dataclasses import replace

import numpy as np
import pytest

from gbm_core import Levels, Units, example, fit_levels
from gbm_core.benchmarks.everyday_sets import System

MONOXIDE = System(
    "", lambda r: 90000 * np.expm1(-2.3 * (r - 1.128)) ** 2, Units("cm^-1", 6.856, "u")
)


def says(sentences, words):
    return any(words in sentence for sentence in sentences)


def disturbed(by, uncertainty):
    energies = MONOXIDE.solve((v, j) for v in range(3) for j in range(0, 40, 2))[0]
    rows = [(v, j, round(e + by(v, j), 4), uncertainty) for (v, j), e in energies.items()]
    return fit_levels(Levels(rows, MONOXIDE.units))


@pytest.mark.parametrize(("size", "trusted"), [(0.005, True), (1, False)])
def test_the_electrons_explain_only_a_small_smooth_misfit(size, trusted):
    fit = disturbed(lambda v, j: size * np.sin(j / 3 + v), 1e-4)
    assert fit.trustworthy == trusted == says(fit.notes, "come from the electrons")
    assert trusted or says(fit.reasons, "more than the electrons can cause")


@pytest.mark.parametrize("uncertainty", [None, 1e-3])
def test_a_scatter_is_not_the_electrons_and_must_not_far_exceed_what_was_stated(uncertainty):
    random = np.random.default_rng(1)
    fit = disturbed(lambda v, j: random.normal(0, 0.5), uncertainty)
    assert not says(fit.notes, "electrons") and fit.trustworthy == (uncertainty is None)


@pytest.mark.parametrize("zero", [0, 36118.07])
def test_levels_of_one_l_leave_room_for_a_real_molecules_skew(zero):
    whole = example("h2_molecule")
    rows = [(v, 0, round(whole[v, 0] + zero, 3)) for v in range(8)]
    fit, true = fit_levels(Levels(rows, whole.units, bond_length=(0.7416, 1e-4))), fit_levels(whole)
    r = np.linspace(*fit.reach, 100)
    low, high = fit.band_at(r)
    assert np.mean(abs(true.potential_at(r) + zero - (low + high) / 2) < (high - low) / 2) > 0.9
    assert abs(fit.well.alpha_e.value - 3.05) < 2 * fit.well.alpha_e.uncertainty
    assert says(fit.notes, "skew") and says(fit.notes, "calibration")


def test_the_verdict_judges_the_band_that_allows_for_rounding():
    rows = {
        (v, j): round(153.6 + 306.8 * v - v * (v + 1) / 2 + j / 10, 1)
        for v in range(3)
        for j in (0, 1)
    }
    fit = fit_levels(Levels(rows, Units("cm^-1", 42.85, "u")))
    assert not fit.trustworthy and np.ptp(fit.band_at(fit.window[1])) > 800


def test_one_vibration_leaves_the_anharmonicity_of_a_weak_dimer_open():
    dimer = System("", lambda r: 200 * ((4.3 / r) ** 6 - 1) ** 2, Units("cm^-1", 66, "u"))
    energy = dimer.solve((0, j) for j in range(29))[0]
    lines = [((0, j + 2), (0, j), round(energy[0, j + 2] - energy[0, j], 4)) for j in range(27)]
    fit = fit_levels(Levels(units=dimer.units, lines=lines))
    assert says(fit.reasons, "one vibration")
    found = fit.well.omega_e_x_e
    true = 45.5 * dimer.units.kinetic / (2 * 4.3**2)  # 45.5 B_e, in a Lennard-Jones well
    assert abs(found.value - true) < 4 * found.uncertainty


def test_a_doubt_of_the_reader_is_a_reason():
    fit = fit_levels(replace(example("bottomonium"), doubts=("The unit is a guess.",)))
    assert fit.reasons == ("The unit is a guess.",) and fit.seen == fit.reach


def test_sodium_shows_its_tail_and_says_that_its_core_is_not_seen():
    fit = fit_levels(levels := example("sodium"))
    assert says(fit.reasons, "No local potential") and says(fit.notes, "do not show the core")
    r = np.geomspace(2 * fit.seen[0], fit.seen[1] / 2, 30)
    assert fit.seen[0] < 5 and fit.potential_at(r) == pytest.approx(-116141 / r, rel=0.05)
    assert np.all(np.ptp(fit.band_at(r), axis=0) < 0.2 * 116141 / r)
    state = fit.state(1, 0)
    assert abs(state.energy - levels[1, 0]) < 3 * state.uncertainty < 1000
    assert state.turning_points[1] > state.moment(1)
