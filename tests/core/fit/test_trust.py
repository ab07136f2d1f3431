"""The spectral fit on what people bring: few levels, rounded ones, and wells that end."""

import numpy as np
import pytest

from gbm_core import Levels, Units, example, fit_levels, model, parse_levels, solve
from gbm_core.benchmarks.everyday import compare, outcome
from gbm_core.benchmarks.everyday_sets import Everyday, System, everyday_sets
from gbm_core.errors import ReconstructionError

GRID = [(n_r, l) for n_r in range(5) for l in range(7)]
QUARKS = Units("GeV", 0.75, "GeV")


def written(system, count, decimals, header=""):
    """The lowest levels, as they would stand in a file."""
    energies, window = system.solve(GRID)
    states = sorted(energies, key=energies.get)[:count]
    rows = "".join(f"{n_r},{l},{energies[n_r, l]:.{decimals}f}\n" for n_r, l in states)
    units = system.units
    header += f"# energy unit: {units.energy}\n# reduced mass: {units.mass} {units.mass_unit}\n"
    return Everyday("", system, "", parse_levels(f"{header}n_r,l,energy\n{rows}").levels, window)


FEW = {
    "logarithm": (lambda r: 0.7 * np.log(r / 0.2), QUARKS, 6, 3),
    "Cornell": (lambda r: 0.9 * r - 0.1 / r, QUARKS, 8, 4),
    "deep nucleus": (
        lambda r: -140 / (1 + np.exp((r - 4.7) / 0.7)), Units("MeV", 3400, "MeV"), 4, 5,
    ),
    "flat floor": (lambda r: -46 / (1 + np.exp((r - 7.3) / 0.65)), Units("MeV", 935, "MeV"), 4, 5),
    "core and shell": (
        lambda r: np.where(r < 21, 0.35, np.where(r < 44, 0, 3.0)), Units("eV", 0.13, "m_e"), 5, 6,
    ),
    "cage": (lambda r: -1 / r - 0.3 * np.exp(-((r - 6.5) ** 2)), Units(), 5, 6),
    "two minima": (lambda r: 4 * (r - 2) ** 2 * (r - 4) ** 2 + 0.5 * r, Units(), 12, 7),
    "Gaussian": (lambda r: -22 * np.exp(-(r**2) / 2), Units(), 8, 3),
}  # fmt: skip


@pytest.mark.parametrize("name", FEW)
def test_a_few_rounded_levels_are_right_or_distrusted(name):
    potential, units, count, decimals = FEW[name]
    found = outcome(written(System(name, potential, units), count, decimals))
    assert not (found.trustworthy and found.wrong)
    assert found.window > 0.5 and not found.unbound
    assert found.trustworthy or name not in ("Cornell", "Gaussian")


def test_everyday_sets_are_covered_and_mostly_trusted():
    found = [outcome(case) for case in everyday_sets(10, seed=3)]
    assert not any(each.trustworthy and each.wrong for each in found)
    assert np.mean([each.window for each in found]) > 0.9
    assert sum(each.trustworthy for each in found) >= 4


def test_each_level_is_known_to_its_own_last_digit():
    text = "n_r,l,energy,uncertainty\n0,0,1.86,\n0,1,2.6680,\n1,0,3.245,0.002\n0,2,3.372,"
    sigma = {row[:2]: row.sigma for row in fit_levels(parse_levels(text).levels).residuals}
    rounding = {(0, 0): 1e-2, (0, 1): 1e-4, (0, 2): 1e-3}
    expected = {(1, 0): 0.002} | {state: place / 12**0.5 for state, place in rounding.items()}
    assert sigma == pytest.approx(expected, rel=1e-3)


def test_fewer_digits_widen_the_band_and_the_predictions():
    system = System("Cornell", *FEW["Cornell"][:2])
    fine, coarse = (fit_levels(written(system, 8, decimals).levels) for decimals in (7, 2))
    assert np.ptp(coarse.band_at(0.4)) > 3 * np.ptp(fine.band_at(0.4))
    assert all(
        wide.uncertainty > 2 * narrow.uncertainty
        for wide, narrow in zip(coarse.predicted, fine.predicted, strict=True)
    )


def test_short_exact_values_give_the_oscillator():
    states = [(0, l) for l in range(11)] + [(n_r, 0) for n_r in range(1, 11)]
    text = "n_r,l,energy\n" + "".join(f"{n},{l},{2 * n + l + 1.5}\n" for n, l in states)
    fit = fit_levels(parse_levels(text).levels)
    r = np.linspace(*fit.window, 50)
    assert fit.potential_at(r) == pytest.approx(r**2 / 2, abs=1e-6)
    assert fit.trustworthy and any("takes them as exact" in note for note in fit.notes)


def test_the_answer_covers_the_turning_points_of_every_level():
    fit = fit_levels(Levels([(n, l, 2 * n + l + 1.5, 0) for n, l in GRID if l > 0]))
    # r²/2 + l(l + 1)/2r² = E at (4,1) on the inside, and at (4,6) on the outside.
    inner, outer = (10.5 - (10.5**2 - 2) ** 0.5) ** 0.5, (15.5 + (15.5**2 - 42) ** 0.5) ** 0.5
    assert fit.reach == pytest.approx((inner, outer), rel=5e-3)
    assert fit.r[0] <= fit.reach[0] and fit.reach[1] <= fit.r[-1]
    assert fit.potential_at(outer) == pytest.approx(outer**2 / 2, rel=1e-6)


def test_no_state_beyond_a_wells_end_is_claimed_or_advised():
    well = model("hulthen")
    fit = fit_levels(solve(well).levels)
    bound = set(solve(well, [level.state for level in fit.predicted]).levels.states)
    sure = {level.state for level in fit.predicted} - fit.doubtful
    assert sure and sure <= bound and fit.next_level[:2] in sure


@pytest.mark.parametrize("name", ["hulthen", "coulomb", "woods-saxon"])
def test_the_curve_tends_to_a_given_threshold_and_predicts_nothing_above_it(name):
    spectrum = solve(well := model(name))
    fit = fit_levels(Levels([(*row[:3], 0) for row in spectrum.levels], threshold=0))
    found = compare(fit, Everyday("", System(name, well, Units()), "", fit.levels, fit.window))
    assert found.trustworthy and found.shape < 1e-3 and not found.unbound
    assert all(level.energy < 0 for level in fit.predicted)
    assert abs(fit.potential_at(1e4 * fit.reach[1])) < 1e-4 * abs(fit.levels[0, 0])


def test_a_threshold_below_the_levels_is_refused():
    with pytest.raises(ReconstructionError, match="above the threshold"):
        fit_levels(Levels({(0, 0): 1.5, (0, 1): 2.5, (1, 0): 3.5}, threshold=3))


@pytest.mark.parametrize("name", ["hydrogen", "bottomonium"])
def test_a_small_misfit_of_measured_levels_is_a_note(name):
    fit = fit_levels(example(name))
    assert fit.trustworthy and not fit.outliers
    for words in ("One local potential meets", "effective potential"):
        assert sum(words in note for note in fit.notes) == 1


@pytest.mark.parametrize(("charge", "size"), [(2.9, 3.4), (2.2, 1.2)])
def test_a_rydberg_series_behind_a_core_is_fitted_and_covered(charge, size):
    def potential(r):
        return -(1 + charge * (np.exp(-r / size) + np.exp(-2 * r)) / 2) / r

    spectrum = solve(potential)
    system = System("", potential, Units())
    found = outcome(Everyday("", system, "", spectrum.levels, spectrum.ground.window))
    assert found.trustworthy and not found.wrong and found.shape < 0.02


def test_two_long_rydberg_series_leave_the_core_open():
    system = System("", lambda r: -(1 + 1.22 * np.exp(-r / 0.92)) / r, Units())
    energies, window = system.solve((n_r, l) for n_r in range(14) for l in (0, 1))
    levels = Levels([(*state, energy, 2.5e-5) for state, energy in energies.items()])
    assert not outcome(Everyday("", system, "", levels, window)).wrong


def test_states_behind_an_inner_well_are_predicted():
    system = System("", lambda r: -1 / r - 0.24 * np.exp(-(((r - 5.3) / 1.3) ** 2)), Units())
    energies, window = system.solve((n_r, l) for n_r in range(7) for l in range(5))
    fit = fit_levels(Levels([(*state, energy, 1e-7) for state, energy in energies.items()]))
    true = system.solve([(7, 4)])[0][7, 4]
    assert fit.state(7, 4).energy == pytest.approx(true, abs=1e-5)
    assert not compare(fit, Everyday("", system, "", fit.levels, window)).wrong


def test_a_given_state_is_sure_however_open_the_core_is():
    fit = fit_levels(example("charmonium"))
    assert max(fit.state(*state).uncertainty for state in fit.levels.states) < 10  # MeV
