"""The search for a slip of the user's, and for a start where lines leave much open."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from gbm_core import Levels, Units, example, fit_levels
from gbm_core.benchmarks.everyday_sets import System
from gbm_core.fit.iterate.solving import best_solution
from gbm_core.fit.preparing import prepare
from gbm_core.fit.work import Work
from gbm_core.measurements import Measurement

DEPTH, RANGE, BOND, UNITS = 60000, 2.3, 1.15, Units("cm^-1", 7.4, "u")
OMEGA, B = RANGE * (2 * DEPTH * UNITS.kinetic) ** 0.5, UNITS.kinetic / (2 * BOND**2)


@cache
def energies():
    morse = System("", lambda r: DEPTH * np.expm1(-RANGE * (r - BOND)) ** 2, UNITS)
    return morse.solve((v, j) for v in range(5) for j in range(12))[0]


def lines(bands, branches, sigma=1e-3):
    pairs = [((v, j + b), (w, j)) for v, w in bands for b in branches for j in range(1, 10)]
    return [Measurement(a, b, energies()[a] - energies()[b], sigma, 0.0) for a, b in pairs]


def solved(measurements, **known):
    return best_solution(Levels(units=UNITS, measurements=measurements, **known), False, Work())


@pytest.mark.parametrize(
    ("measured", "tolerance"),
    [(lines([(0, 0), (1, 1)], [1], 1e-6), 0.02), (lines([(1, 0), (2, 1)], [0], 1e-4), 0.1)],
    ids=["microwave lines give the vibration", "Q branches give the rotation"],
)
def test_morses_relations_supply_what_the_lines_leave_out(measured, tolerance):
    data = prepare(Levels(units=UNITS, measurements=measured))
    found = data.energy_unit * np.array([data.rotor.omega, data.rotor.rotation])
    assert found == pytest.approx([OMEGA, B], rel=tolerance)
    solution = solved(measured)
    assert not solution.failed and not solution.model_error and not solution.slips


@pytest.mark.parametrize(
    ("band", "branch", "steps", "cure"),
    [
        ((1, 0), -1, (0, 0, 1), "lower every J by one in the P branch of the 1–0 band"),
        (None, 1, (0, 0, -1), "raise every J by one in the R branch of every band"),
        ((3, 0), None, (1, 0, 0), "lower v′ by one in the 4–0 band"),
    ],
    ids=["one P branch", "every R branch", "an overtone"],
)
def test_lines_that_are_misnumbered_by_one_are_found(band, branch, steps, cure):
    def written(line):
        (v, j), (w, k) = line.upper, line.lower
        if band in (None, (v, w)) and branch in (None, j - k):
            return line._replace(upper=(v + steps[0], j + steps[2]), lower=(w, k + steps[2]))
        return line

    true = lines([(1, 0), (2, 0), (2, 1), (3, 0)], [-1, 1])
    (reason,) = fit_levels(Levels(units=UNITS, measurements=map(written, true))).reasons
    assert cure in reason


@pytest.mark.parametrize("typos", [{(2, 0), (0, 11)}, {(4, 8), (4, 11)}, {(2, 0), (2, 8)}])
def test_two_typos_do_not_hide_each_other(typos):
    states = [(v, j) for v in range(5) for j in (0, 4, 8, 11)]
    rows = [Measurement(s, None, energies()[s] + 10 * (s in typos), 0.01) for s in states]
    data = solved(rows).data
    assert {data.measurements[row].upper for row in np.flatnonzero(data.aside)} == typos


@pytest.mark.parametrize("bond", [0.7414, 0.76, 0.8])
def test_a_bond_length_that_the_rotation_contradicts_is_found(bond):
    levels = example("h2_molecule").only((v, j) for v in range(4) for j in range(4))
    reasons = " ".join(fit_levels(replace(levels, bond_length=(bond, 0.003))).reasons)
    assert (f"bond length of {bond} angstrom, and ask for 0.741" in reasons) == (bond > 0.75)


def test_a_threshold_that_the_levels_contradict_is_found():
    rows = [Measurement(s, None, e, 1e-4) for s, e in energies().items() if s[1] % 4 == 0]
    assert not solved(rows, threshold=DEPTH).slips
    fit = fit_levels(Levels(units=UNITS, measurements=rows, threshold=1.02 * energies()[4, 8]))
    assert "contradict the threshold" in fit.reasons[0]
