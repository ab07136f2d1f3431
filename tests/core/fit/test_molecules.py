"""The spectral fit on molecules: stiff wells, long tables, mistyped rows, and their constants."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal

from gbm_core import Levels, Units, fit_levels, solve
from gbm_core.benchmarks.everyday_sets import System
from gbm_core.errors import InputError
from gbm_core.levels import Measured


def morse(depth, a, bond, mass):
    return System("", lambda r: depth * np.expm1(-a * (r - bond)) ** 2, Units("cm^-1", mass, "u"))


BROMINE = morse(16000, 1.96, 2.281, 39.459)
FLUORIDE = morse(49000, 2.22, 0.917, 0.957)


def table(system, vibrations, rotations, decimals, **known):
    energies = system.solve((v, j) for v in vibrations for j in rotations)[0]
    return Levels(
        {state: round(energy, decimals) for state, energy in energies.items()},
        system.units,
        last_digits=dict.fromkeys(energies, 10.0**-decimals),
        **known,
    )


def covered(fit, system):
    r = np.linspace(*fit.reach, 300)
    low, high = fit.band_at(r)
    return np.mean((low < system.potential(r)) & (system.potential(r) < high))


def largest_error(fit, potential):
    r = np.linspace(*fit.reach, 300)
    return np.abs(fit.potential_at(r) - potential(r)).max()


@cache
def fluoride():
    return fit_levels(table(FLUORIDE, range(8), range(0, 12, 2), 4, threshold=49000))


@pytest.mark.parametrize(
    ("vibrations", "rotations"),
    [(range(3), (0, 1)), (range(20), (0, 1)), (range(3, 7), (0, 5))],
    ids=["six levels", "forty levels", "no ground state"],
)
def test_rotational_steps_fix_a_heavy_molecules_bond(vibrations, rotations):
    fit = fit_levels(table(BROMINE, vibrations, rotations, 4))
    assert fit.well.r_e.value == pytest.approx(2.281, rel=1e-3)
    assert abs(fit.well.r_e.value - 2.281) < 3 * fit.well.r_e.uncertainty
    assert covered(fit, BROMINE) > 0.9 and not fit.outliers


def test_steps_that_rounding_has_erased_leave_the_bond_open():
    fit = fit_levels(table(BROMINE, range(4), (0, 1), 0))
    assert not fit.trustworthy and any("bond length" in reason for reason in fit.reasons)


def test_vibrations_alone_give_a_well_only_with_the_bond_length():
    assert not fit_levels(table(BROMINE, range(12), [0], 3)).trustworthy
    fit = fit_levels(table(BROMINE, range(12), [0], 3, bond_length=Measured(2.28, 0.002)))
    assert fit.well.r_e.value == pytest.approx(2.28, abs=0.002)
    assert fit.well.r_e.uncertainty >= 0.002 and covered(fit, BROMINE) > 0.9


def test_the_constants_are_those_of_morses_curve():
    well, kinetic = fluoride().well, FLUORIDE.units.kinetic
    omega, b = 2.22 * (2 * 49000 * kinetic) ** 0.5, kinetic / (2 * 0.917**2)
    x = omega**2 / (4 * 49000)
    alpha = 6 * ((x * b**3) ** 0.5 - b**2) / omega  # Pekeris's relation
    truth = 0.917, 0, omega, x, b, alpha, 49000, 49000 - omega / 2 + x / 4
    for found, true in zip(well, truth, strict=True):
        assert abs(found.value - true) < 3 * found.uncertainty < max(0.01 * true, 0.1)


def test_any_state_has_its_energy_wavefunction_and_moments():
    fit = fluoride()
    state, true = fit.state(3, 7), FLUORIDE.solve([(3, 7)])[0][3, 7]
    assert abs(state.energy - true) < 3 * state.uncertainty < 0.01
    assert np.trapezoid(state.wavefunction**2 * state.r, state.r) == pytest.approx(
        state.moment(1), rel=1e-4
    )
    ends = np.array(state.turning_points)
    barrier = FLUORIDE.units.kinetic * 28 / ends**2
    assert FLUORIDE.potential(ends) + barrier == pytest.approx(true, rel=2e-3)
    with pytest.raises(InputError, match="does not bind"):
        fit.state(40, 0)


@pytest.mark.parametrize("numbers", [(0, 0), (3, 7)])
def test_a_states_sizes_are_as_uncertain_as_the_curve_makes_them(numbers):
    fit = fluoride()
    curve, sizes = fit._curve, []
    bump = 1e-4 * np.sin(3 * curve.lattice.r / curve.window[1])
    band = replace(curve.band, posterior=bump[:, None], moves=np.zeros((2, 2)))
    bumpy = replace(fit, _curve=replace(curve, band=band)).state(*numbers)
    for sign in (1, -1):
        moved = replace(curve, smooth=curve.smooth + sign * bump)
        state = replace(fit, _curve=moved).state(*numbers)
        sizes.append([*state.turning_points, state.moment(-1), state.moment(2)])
    claimed = [*bumpy.turning_point_uncertainties, *map(bumpy.moment_uncertainty, (-1, 2))]
    assert claimed == pytest.approx(abs(np.subtract(*sizes)) / 2, rel=0.01)


def test_the_curve_predicts_an_isotopologue():
    states = [(0, 0), (2, 5), (8, 1)]
    predicted = solve(fluoride().to_potential("1.821 u"), states).levels
    true = morse(49000, 2.22, 0.917, 1.821).solve(states)[0]
    assert {row.state: row.energy for row in predicted} == pytest.approx(true, abs=0.01)


def test_mistyped_levels_are_all_named():
    good, slips = fluoride().levels, {(2, 4): 1000, (5, 10): -9, (7, 0): 30000}
    rows = [(*row.state, row.energy + slips.get(row.state, 0), 1e-4) for row in good]
    fit = fit_levels(Levels(rows, good.units))
    assert {row[:2]: -row.residual for row in fit.outliers} == pytest.approx(slips, abs=0.5)
    assert len(fit.residuals) == len(good) and "(5,10)" in fit.notes[0]
    assert fit.well.r_e.value == pytest.approx(0.917, rel=1e-5)


def test_every_level_up_to_dissociation_is_fitted():
    def potential(r):
        return 4000 * ((2 / r) ** 12 - 2 * (2 / r) ** 6)

    levels = solve(potential, [(v, j) for v in range(42) for j in (0, 2, 6, 12, 20)]).levels
    fit = fit_levels(Levels([(*row[:2], round(row.energy, 5), 3e-6) for row in levels]))
    assert len(fit.residuals) == len(levels) > 200 and fit.trustworthy and not fit.outliers
    assert largest_error(fit, potential) < 0.5


def test_high_quantum_numbers_are_fitted():
    states = [(n_r, l) for n_r in (0, 1, 5, 40, 150) for l in (0, 1, 60, 300)]
    fit = fit_levels(Levels([(n_r, l, 2 * n_r + l + 1.5, 0) for n_r, l in states]))
    assert len(fit.residuals) == 20 and largest_error(fit, lambda r: r**2 / 2) < 1e-4


@pytest.mark.parametrize("threshold", [None, 0])
def test_levels_behind_a_barrier_count_unless_they_are_broad(threshold):
    def potential(r):
        return 60 * (np.expm1(3 - r) ** 2 - 1)

    r, step = np.linspace(0.5, 20, 20_000, retstep=True)
    rows = []
    for l in range(0, 40, 3):
        effective = potential(r) + l * (l + 1) / (2 * r**2)
        bottom = np.argmax(np.diff(effective) > 0)
        top = bottom + effective[bottom:].argmax()
        effective[top:] = effective[top]
        matrix = effective + step**-2, np.full(len(r) - 1, -0.5 / step**2)
        energies = eigh_tridiagonal(*matrix, True, "v", (-99, effective[top] - 1e-3))
        rows += [(v, l, energy, 1e-3) for v, energy in enumerate(energies)]
    fit = fit_levels(levels := Levels(rows, threshold=threshold))
    assert fit.trustworthy and largest_error(fit, potential) < 0.05
    assert all(levels[row[:2]] > 0 for row in fit.outliers) and "no sharp energy" in fit.notes[0]
    assert sum(row.energy > 0 for row in levels) > 2 * len(fit.outliers)
