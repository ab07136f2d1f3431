"""One curve from any mix of levels, lines, masses and far ends, however they are written."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gbm_core import Levels, Units, fit_levels
from gbm_core.benchmarks.everyday_sets import System
from gbm_core.fit.iterate.solving import best_solution
from gbm_core.fit.preparing import prepare
from gbm_core.fit.work import Work
from gbm_core.measurements import FarEnd, Isotopologue, Measurement, Term
from gbm_core.units import ENERGY_UNITS

LIGHT, HEAVY = Isotopologue("light", 0.98), Isotopologue("heavy", 1.9)
UNITS = Units("cm^-1", LIGHT.mass, "u")
BOND, SIGMA = 1.27, 1e-3
STATES = [(v, j) for v in range(4) for j in range(9)]


def rydberg(r):
    x = 2.6 * (r - BOND)
    return 37000 * (1 - (1 + x) * np.exp(-x))


@cache
def energies(one, stretch=1):
    system = System("", lambda r: rydberg(r / stretch), replace(UNITS, mass=one.mass))
    return system.solve(STATES)[0]


def levels(one, states, zero=0):
    return [Measurement(s, None, energies(one)[s] - zero, SIGMA, None, one) for s in states]


def lines(one, bands, js=range(1, 8), stretch=1):
    e = energies(one, stretch)
    pairs = [((v, j + step), (w, j)) for v, w in bands for j in js for step in (-1, 1)]
    return [Measurement(a, b, e[a] - e[b], SIGMA, None, one) for a, b in pairs]


def series(top, height):
    lower = [(v, top[1] + step) for v in range(4) for step in (-1, 1)]
    gaps = {state: height - energies(LIGHT)[state] for state in lower}
    return [
        Measurement(top, s, gap, SIGMA, None, LIGHT, FarEnd("upper")) for s, gap in gaps.items()
    ]


def of(measurements, **known):
    return Levels(units=UNITS, measurements=measurements, **known)


def error(fit, zero=0):
    r = np.linspace(*fit.window, 100)
    return np.abs(fit.potential_at(r) + zero - rydberg(r)).max()


def test_levels_and_lines_of_two_masses_give_one_curve():
    mixed = levels(LIGHT, [(0, 0), (0, 4)]) + lines(LIGHT, [(1, 0), (2, 0)])
    mixed += lines(HEAVY, [(1, 0)]) + levels(HEAVY, [(0, 0), (2, 0), (3, 1)], zero=777)
    fit = fit_levels(of(mixed))
    assert error(fit) < 2 and not fit.model_error and not fit.outliers


def test_lines_count_from_their_lowest_state():
    fit = fit_levels(of(lines(LIGHT, [(1, 0), (2, 0)], js=range(5, 8))))
    assert fit.state(0, 5).energy == pytest.approx(0, abs=1e-3)
    assert error(fit, zero=energies(LIGHT)[0, 5]) < 10


def test_far_ends_are_found_with_the_curve():
    solution = best_solution(of(series((3, 2), 41000) + series((9, 7), 43000)), False, Work())
    data, zero = solution.data, energies(LIGHT)[0, 1]
    found = {
        term: data.zero + data.energy_unit * e.value
        for term, e in solution.unknowns.offsets.items()
    }
    expected = {Term((3, 2), LIGHT, "other"): 41000, Term((9, 7), LIGHT, "other"): 43000}
    assert found == pytest.approx({term: e - zero for term, e in expected.items()}, abs=0.01)


@pytest.mark.parametrize("stretch", [1, 1.0002])
def test_a_bond_that_depends_on_the_mass_is_measured(stretch):
    both = lines(LIGHT, [(1, 0), (2, 0), (3, 0)]) + lines(HEAVY, [(1, 0), (2, 0)], stretch=stretch)
    solution = best_solution(of(both), False, Work())
    assert not solution.model_error
    assert solution.unknowns.corrections[HEAVY].rotation.value == pytest.approx(
        stretch**-2 - 1, abs=3e-5
    )


@cache
def samples():
    return [
        of(levels(LIGHT, STATES[::3]), threshold=37000, bond_length=(BOND, 0.01)),
        of(lines(LIGHT, [(1, 0)]) + lines(HEAVY, [(1, 0)], js=range(1, 5))),
        of(series((3, 2), 41000) + levels(LIGHT, STATES[:8]) + levels(HEAVY, STATES[:3])),
    ]


def restated(before, unit, zero, random):
    factor = ENERGY_UNITS["cm^-1"] / ENERGY_UNITS[unit]
    rows = [
        m._replace(value=factor * (m.value - (0 if m.lower else zero)), uncertainty=factor * SIGMA)
        for m in random.sample(before.measurements, len(before.measurements))
    ]
    return Levels(
        units=replace(UNITS, energy=unit, length="angstrom"),
        measurements=rows,
        threshold=before.threshold and factor * (before.threshold - zero),
        bond_length=before.bond_length,
    )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.integers(0, 2), st.sampled_from(["eV", "K", "hartree"]), st.floats(-5e4, 5e4), st.randoms()
)
def test_the_search_sees_the_same_numbers_in_any_unit_zero_and_order(index, unit, zero, random):
    first, second = (
        prepare(samples()[index]),
        prepare(restated(samples()[index], unit, zero, random)),
    )
    for name in ("terms", "threshold", "bond_length", "electron"):
        assert getattr(first, name) == getattr(second, name)
    for name in ("ends", "signs", "offset", "value", "sigma", "energy"):
        assert np.array_equal(getattr(first, name), getattr(second, name))
