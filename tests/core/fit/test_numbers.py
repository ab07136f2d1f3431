"""The numbers that a lab report asks of a fit, for one mass and for several."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import constants

from gbm_core import Levels, Units, example, fit_levels, parse_levels
from gbm_core.benchmarks.everyday_sets import System
from gbm_core.benchmarks.lines.outcomes import outcome
from gbm_core.benchmarks.lines.sets import line_sets
from gbm_core.errors import InputError
from gbm_core.measurements import FarEnd, Isotopologue, Measurement

DEPTH, RANGE, BOND = 37000, 1.87, 1.275
LIGHT, HEAVY = Isotopologue("1H 35Cl", 0.979593), Isotopologue("2H 35Cl", 1.904413)
BANDS = [
    ((v, j + step), (0, j)) for v in (1, 2) for j in range(1, 9) for step in (-1, 1)
]  # fmt: skip


def chloride(mass, stretch=1):
    def potential(r):
        return DEPTH * np.expm1(-RANGE * (r / stretch - BOND)) ** 2

    return System("", potential, Units("cm^-1", mass, "u"))


def lines_of(one, stretch=1):
    energies = chloride(one.mass, stretch).solve({state for pair in BANDS for state in pair})[0]
    return [
        Measurement(upper, lower, energies[upper] - energies[lower], 1e-3, isotopologue=one)
        for upper, lower in BANDS
    ]


@cache
def joint(stretch=1):
    lines = lines_of(LIGHT) + lines_of(HEAVY, stretch)[:-4]
    return fit_levels(Levels(units=Units("cm^-1", 1, "u"), measurements=lines))


def holds(measured, true, within):
    return abs(measured.value - true) < 3 * measured.uncertainty < within * abs(true)


def test_the_force_constant_and_the_centrifugal_distortion_are_morses():
    well, kinetic = joint().well, chloride(LIGHT.mass).units.kinetic
    curvature = 2 * DEPTH * RANGE**2
    joules = 100 * constants.h * constants.c
    assert holds(well.force_constant, curvature * joules / constants.angstrom**2, 0.01)
    assert holds(
        well.centrifugal_D, 4 * (kinetic / (2 * BOND**2)) ** 3 / (kinetic * curvature), 0.01
    )


def test_each_isotopologue_has_its_own_constants_residuals_and_predictions():
    fit = joint()
    assert fit.trustworthy and fit.well is fit.isotopologues[0].well
    assert [(each.name, each.count) for each in fit.isotopologues] == [
        (LIGHT.name, 32),
        (HEAVY.name, 28),
    ]
    zero = chloride(LIGHT.mass).solve([(0, 1)])[0][0, 1]  # the lowest state of the lines
    for each in fit.isotopologues:
        system = chloride(each.mass)
        assert holds(each.well.omega_e, RANGE * (2 * DEPTH * system.units.kinetic) ** 0.5, 0.01)
        assert each.rms < 1e-3 and len(each.line_residuals) == each.count and not each.corrections
        true = system.solve(level.state for level in each.predicted)[0]
        assert all(abs(e + zero - true[n, l]) < 4 * sigma for n, l, e, sigma in each.predicted)
    assert [row.measurement for row in fit.comparison] == list(fit.levels.measurements)
    stored = json.loads(json.dumps(fit.details()["isotopologues"]))
    assert stored[1]["well"]["force_constant"]["value"] == pytest.approx(514, abs=1)


def test_a_bond_that_differs_with_the_mass_is_reported_as_a_correction():
    heavy = joint(1 + 2e-4).isotopologues[1]
    assert heavy.rms < 1e-3 and holds(heavy.corrections["rotation"], -4e-4, 0.8)
    assert holds(heavy.well.r_e, BOND * (1 + 2e-4), 1e-3)


def test_a_mass_that_was_not_measured_is_predicted_with_room_for_the_electrons():
    fit, true = joint(), chloride(2.777).solve([(0, 0), (1, 0)])[0]
    tritium = {level.state: level for level in fit.for_mass("2.777 u").predicted}
    gap = tritium[1, 0].energy - tritium[0, 0].energy
    assert gap == pytest.approx(true[1, 0] - true[0, 0], abs=0.1)
    assert 0.5 < tritium[1, 0].uncertainty < 3  # mₑ/μ of the vibration is 1.4 cm⁻¹
    assert fit.state(1, 0, mass=2.777).energy == pytest.approx(tritium[1, 0].energy)
    with pytest.raises(InputError, match="times the fitted one"):
        fit.for_mass("1 m_e")


def test_bands_give_the_other_states_levels_and_the_limit_without_a_bond_length():
    def potential(r):
        return 15000 + 4000 * ((3 / r) ** 12 - 2 * (3 / r) ** 6 + 1)

    system, lower = System("", potential, Units("cm^-1", 20, "u")), [0, 213.3, 425.4]
    upper = system.solve((v, 0) for v in range(2, 26))[0]
    lines = [
        Measurement(state, (v, 0), energy - lower[v], 0.1, far=FarEnd("lower"))
        for state, energy in upper.items()
        for v in range(3)
    ]
    fit = fit_levels(Levels(units=system.units, measurements=lines))
    assert [level.energy for level in fit.other_levels] == pytest.approx(lower, abs=0.01)
    assert all(0.01 < level.uncertainty < 0.1 for level in fit.other_levels[1:])
    assert holds(fit.limit, 19000, 0.05) and not fit.trustworthy
    assert fit.birge_sponer.gaps == pytest.approx(np.diff(list(upper.values())), abs=0.1)
    assert fit.birge_sponer.v[0] == 2.5 and fit.birge_sponer.extrapolated_gaps[-1] == 0


def test_the_rms_radius_is_as_uncertain_as_the_ground_states_moment():
    fit = joint()
    square = fit.state(0, 0).moment_uncertainty(2)
    assert fit.rms_radius_uncertainty == pytest.approx(square / (2 * fit.rms_radius), rel=1e-3)


def test_gaps_that_do_not_fall_tell_of_no_limit():
    rows = [(v, j, 1000 * v + 2 * j * (j + 1), 0.1) for v in range(4) for j in range(3)]
    fit = fit_levels(Levels(rows, Units("cm^-1", 7, "u")))
    assert fit.limit is None and len(fit.birge_sponer.gaps) == 3


def test_hydrogens_s_states_have_their_density_at_the_origin():
    fit = fit_levels(example("hydrogen"))
    bohr = constants.value("Bohr radius") / constants.angstrom / fit.levels.units.mass
    assert len(fit.origin_densities) > 3
    assert all(holds(row, 4 / (bohr * (row.n_r + 1)) ** 3, 0.05) for row in fit.origin_densities)
    assert fit.state(0, 1).origin_density is None and not joint().origin_densities


def test_under_exact_levels_the_density_at_the_origin_is_as_exact_as_it_claims():
    fit = fit_levels(
        Levels([(n, l, -0.5 / (n + l + 1) ** 2, 0) for n in range(4) for l in range(4)])
    )
    assert len(fit.origin_densities) == 4
    assert all(holds(row, 4 / (row.n_r + 1) ** 3, 1e-4) for row in fit.origin_densities)


@pytest.mark.parametrize("more", ["", "De = 6.12e-6\nweye = 0.0105"])
def test_a_handbooks_constants_come_back_as_they_went_in(more):
    text = "# mass: 12C 16O\nwe = 2169.814\nwexe = 13.288\nBe = 1.93128\nalpha_e = 0.0175\n"
    fit = fit_levels(parse_levels(text + more).levels)
    assert fit.well.omega_e.value == pytest.approx(2169.814, abs=0.01)
    assert fit.well.omega_e_x_e.value == pytest.approx(13.288, abs=0.003)
    assert fit.well.B_e.value == pytest.approx(1.93128, abs=1e-4)
    assert fit.trustworthy and fit.well.omega_e_x_e.uncertainty > 0.0105


def test_the_constants_of_a_light_molecule_allow_for_the_distortion_that_they_absorbed():
    found = outcome(next(line_sets(1, seed=33, kinds=["constants"])))
    assert found.trustworthy and not found.wrong


def test_one_q_branch_leaves_the_vibration_as_open_as_the_anharmonicity():
    dimer = System("", lambda r: 200 * ((4.3 / r) ** 6 - 1) ** 2, Units("cm^-1", 20, "u"))
    energy = dimer.solve((v, j) for v in (0, 1) for j in range(14))[0]
    lines = [((1, j), (0, j), round(energy[1, j] - energy[0, j], 4)) for j in range(14)]
    well = fit_levels(Levels(units=dimer.units, lines=lines)).well
    assert holds(well.omega_e, (72 * 200 * dimer.units.kinetic) ** 0.5 / 4.3, within=0.3)
