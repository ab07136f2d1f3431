"""The benchmark of lines: its molecules, its peer, and that it can tell a wrong fit."""

from dataclasses import replace

import numpy as np
import pytest

from gbm_core import Levels, Units, fit_levels
from gbm_core.benchmarks.lines.dunham import dunham_fit
from gbm_core.benchmarks.lines.outcomes import judge, restated
from gbm_core.benchmarks.lines.sets import KINDS, line_sets
from gbm_core.benchmarks.lines.tables import Result, tables_of


def test_every_molecule_has_its_minimum_and_its_depth_where_it_says():
    for case in line_sets(8, seed=1, kinds=["J = 0 with a bond"]):
        system, bond, depth = case.molecule
        values = system.potential(bond * np.array([0.99, 1, 1.01, 1e5]))
        assert values[0] > 0 < values[2]
        assert values[[1, 3]] == pytest.approx([0, depth], abs=1e-3 * depth)


def test_a_set_is_the_same_in_every_selection():
    everything = {case.kind: case.brought for case in line_sets(1, seed=1)}
    assert list(everything) == list(KINDS)
    assert next(line_sets(1, seed=1, kinds=["typos"])).brought == everything["typos"]


def test_the_peer_finds_the_terms_of_a_series():
    terms = {(1, 0): 2170, (0, 1): 1.93, (2, 0): -13.3, (1, 1): -0.0175, (0, 2): -6e-6}
    rows = [
        (v, j, sum(y * (v + 0.5) ** k * (j * (j + 1)) ** l for (k, l), y in terms.items()), 1e-4)
        for v in range(4)
        for j in range(0, 20, 4)
    ]
    assert dunham_fit(Levels(rows, Units("cm^-1", 6.86, "u"))) == pytest.approx(terms)


def test_a_fit_with_another_mass_counts_as_wrong():
    case = next(line_sets(1, seed=1, kinds=["P and R bands"]))
    levels = case.brought.levels
    heavier = replace(levels, units=replace(levels.units, mass=1.05 * levels.units.mass))
    right, wrong = (judge(fit_levels(each), case) for each in (levels, heavier))
    assert right.met and not right.wrong
    assert wrong.wrong and wrong.pulls["r_e"] > 5
    results = [Result(case, each._replace(trustworthy=True)) for each in (right, wrong)]
    assert tables_of(results, 1)[0].rows[0][1:] == (50, "< 1", "NO")


def test_restated_levels_have_the_same_gaps():
    levels = next(line_sets(1, seed=1, kinds=["J = 0 with a bond"])).brought.levels
    other = restated(levels)
    assert (other[1, 0] - other[0, 0]) * 8.065544 == pytest.approx(levels[1, 0] - levels[0, 0])
    assert other.bond_length.value == pytest.approx(100 * levels.bond_length.value)
