"""Levels and lines, of one mass or several, as one kind of record."""

from dataclasses import replace

import pytest

from gbm_core import Experiment, InputError, Levels, Units, read_record, write_record
from gbm_core.export import read_link, write_link, write_snippet
from gbm_core.measurements import FarEnd, Isotopologue, Measurement

CM = Units("cm^-1", 1.0, "u")
LIGHT, HEAVY = Isotopologue("1H 35Cl", 0.979593), Isotopologue("2H 35Cl", 1.904413)
MIXED = Levels(
    units=Units("cm^-1"),
    measurements=[
        Measurement((1, 1), (0, 0), 2101.6, 0.1, isotopologue=HEAVY),
        Measurement((1, 1), (0, 0), 2906.25, 0.1, isotopologue=LIGHT),
        Measurement((1, 1), (0, 2), 2843.6, isotopologue=LIGHT),
        Measurement((0, 0), None, 1483.9, isotopologue=LIGHT),
        Measurement((0, 1), (0, 2), 77400.0, isotopologue=LIGHT, far=FarEnd("upper", "V")),
    ],
)


def test_levels_beside_lines_count_and_anchor_them():
    levels = Levels({(0, 0): 100.0}, CM, lines=[((1, 1), (0, 0), 21.5), ((1, 1), (0, 2), 20.0)])
    assert len(levels.measurements) == 3
    assert [row[:3] for row in levels] == [(0, 0, 100.0), (1, 1, 121.5), (0, 2, 101.5)]


def test_rows_that_repeat_the_lines_are_not_counted_twice():
    levels = Levels([], CM, lines=[((1, 1), (0, 0), 21.5), ((1, 1), (0, 2), 20.0)])
    assert Levels(levels.rows, CM, lines=levels.lines, last_digits=levels.last_digits) == levels
    assert replace(levels, threshold=50).measurements == levels.measurements


def test_the_older_attributes_speak_of_the_isotopologue_with_most_data():
    assert MIXED.isotopologues == (LIGHT, HEAVY)
    assert (MIXED.units.mass, MIXED.units.mass_unit) == (LIGHT.mass, "u")
    assert [line.energy for line in MIXED.lines] == [2906.25, 2843.6]
    assert MIXED[0, 2] == pytest.approx(1483.9 + 2906.25 - 2843.6)
    heavy = MIXED.of("2H 35Cl")
    assert (heavy.units.mass, heavy[1, 1]) == (HEAVY.mass, 2101.6)


def test_a_far_end_is_no_state_of_the_potential():
    assert (0, 1) not in MIXED.states
    assert MIXED.shifted({(0, 1): 5.0}) == MIXED
    assert MIXED.shifted({(0, 2): 5.0}).measurements[-1].value == 77395.0
    assert len(MIXED.without([(0, 2)]).measurements) == 3


def test_bands_count_from_the_lowest_state_below_them():
    bands = [((20, 0), (0, 0), 17900.0), ((20, 0), (1, 0), 17687.0), ((21, 0), (1, 0), 17780.0)]
    upper = Levels(units=CM, measurements=[Measurement(*b, far=FarEnd("lower")) for b in bands])
    lower = Levels(units=CM, measurements=[Measurement(*b, far=FarEnd("upper")) for b in bands])
    assert [row[:3] for row in upper] == [(20, 0, 17900.0), (21, 0, 17993.0)]
    assert [row[:3] for row in lower] == [(0, 0, 0.0), (1, 0, 213.0)]


def test_records_links_and_snippets_hold_every_kind():
    run = Experiment(MIXED, isotopologue="2H 35Cl")
    assert read_record(write_record(run)) == read_link(write_link(run)) == run
    names = {}
    exec(write_snippet(run).partition("result =")[0], names)
    assert names["run"] == run
    assert run.result.levels == MIXED.of("2H 35Cl")


@pytest.mark.parametrize(
    ("measurements", "words"),
    [
        ([*MIXED.measurements, ((2, 0), None, 7000.0)], "name no isotopologue"),
        ([((0, 0), None, 1.0, None, None, None, "upper")], "Only a line"),
        ([((0, 0), (0, 0), 1.0)], "to itself"),
        ([((1, 0), (0, 0), 1.0, None, None, "HCl")], "reduced mass in u"),
        ([((1, 0), (0, 0))], "no measurement"),
    ],
)
def test_a_malformed_measurement_is_named(measurements, words):
    with pytest.raises(InputError, match=words):
        Levels(measurements=measurements)
