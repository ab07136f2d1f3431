"""One system, stated in three systems of units, gives one page once Show in is set alike."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from gbm_core import Experiment, LSQSettings, Settings, Units, example, parse_formula
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS, MASS_UNITS
from gbm_widgets import Explorer, Session
from gbm_widgets.explorer import TABS
from gbm_widgets.plots.chart import Chart
from gbm_widgets.state import studies
from tests.support.driving import find, on_show, open_tab, text_of

SYSTEMS = [("hartree", "m_e", "bohr"), ("eV", "u", "angstrom"), ("cm^-1", "MeV", "pm")]
NUMBER = re.compile(r"-?\d+(?:,\d{3})*\.?\d*(?:e[-+]?\d+)?")
TIME = re.compile(r"<td>time \(s\).*?</tr>")


def units_of(system, mass):
    energy, mass_unit, length = system
    return Units(energy, mass / MASS_UNITS[mass_unit], mass_unit, length)


def cornell(system, random):
    a, b, mass = random.uniform(0.5, 2, 3)
    energy, length = ENERGY_UNITS[system[0]], LENGTH_UNITS[system[2]]
    formula = parse_formula("-a/r + b*r", units_of(system, mass))
    return formula.with_values(a=a / energy / length, b=b / energy * length)


def measured(system, random):
    """The levels of bottomonium, with their uncertainties, shrunk to the size of an atom's."""
    size = random.uniform(1e-4, 2e-4) / ENERGY_UNITS[system[0]]
    levels = example("bottomonium")
    rows = [(n_r, l, size * energy, size * sigma) for n_r, l, energy, sigma in levels]
    return replace(levels, rows=rows, units=units_of(system, 2.0))


def page_of(source):
    """By tab: its words, its numbers, and the curves of its figures."""
    session = Session(Experiment(source, Settings(depth=4), lsq=LSQSettings(8, 80, 0, 5)))
    session.show_in(energy="meV", length="nm")
    page, shown = Explorer(session), {}
    for title in list(TABS)[:-1]:  # The data are listed and exported in their own units.
        open_tab(page, title)
        tab = next(w for w in on_show(page) if isinstance(w, TABS[title]))
        markup = TIME.sub("", text_of(find(page, "gbm-header")) + text_of(tab))
        text = unescape(re.sub("<[^>]*>", " ", markup)).replace("−", "-")
        plots = [w.plot for w in on_show(tab) if isinstance(w, Chart)]
        shown[title] = NUMBER.sub("#", text), NUMBER.findall(text), plots
    return shown


def last_digit(number):
    digits, _, exponent = number.partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def assert_same_numbers(ours, theirs):
    """To one unit of the last digit shown. Below 1e-9 an error is rounding.

    A sentence has its two digits before it is converted, which may cost 5%.
    """
    for one, other in zip(ours, theirs, strict=True):
        value, expected = (float(number.replace(",", "")) for number in (one, other))
        is_rough = float(f"{value:.2g}") == value and float(f"{expected:.2g}") == expected
        assert value == pytest.approx(
            expected, rel=0.06 if is_rough else 1e-3, abs=1.01 * last_digit(one) + 1e-9
        )


def assert_same_curves(ours, theirs):
    """Each system rounds the ends of its axes in its own way, and so has a grid of its own."""
    assert (ours.x.title, ours.y.title) == (theirs.x.title, theirs.y.title)
    for one, other in zip(ours.series, theirs.series, strict=True):
        if one.look == "line" and not ours.y.log and np.all(np.diff(other.x) > 0):
            seen = (other.x[0] < one.x) & (one.x < other.x[-1])
            seen &= (ours.y.low < one.y) & (one.y < ours.y.high)
            apart = abs(np.interp(one.x[seen], other.x, other.y) - one.y[seen])
            assert np.median(apart) < 2e-3 * (ours.y.high - ours.y.low), (ours.title, one.label)
        elif "far pole" not in one.label and one.look in ("circle", "square", "cross", "ring"):
            for name in "xy":
                along, values = getattr(ours, name), [getattr(s, name) for s in (one, other)]
                span = along.high - along.low
                assert sorted(values[0]) == pytest.approx(sorted(values[1]), abs=2e-3 * span)


@pytest.mark.parametrize("source", [cornell, measured])
def test_every_number_on_every_tab_is_the_same(source, monkeypatch):
    curves = studies.error_curves
    monkeypatch.setattr(
        studies, "error_curves", lambda run, methods, _: curves(run, {"gbm"} & {*methods})
    )
    first, *others = (page_of(source(system, np.random.default_rng(3))) for system in SYSTEMS)
    for other in others:
        for title, (words, numbers, plots) in first.items():
            assert words.split() == other[title][0].split()
            assert_same_numbers(numbers, other[title][1])
            for plot, same in zip(plots, other[title][2], strict=True):
                assert_same_curves(plot, same)
