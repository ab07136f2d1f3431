"""Several isotopologues, another electronic state, and the numbers of a lab report."""

from base64 import b64decode
from functools import cache

import numpy as np
import pytest

from gbm_core import Experiment, Levels, Units, example, parse_levels
from gbm_core.measurements import Isotopologue, Measurement
from gbm_widgets import DataPanel, Explorer, FitPanel
from gbm_widgets.panels import export
from gbm_widgets.plots.catalogue import catalogue
from gbm_widgets.plots.drawing import draw
from tests.support.driving import find, open_tab, text_of

LIGHT, HEAVY = Isotopologue("1H 35Cl", 0.97959254), Isotopologue("2H 35Cl", 1.90441337)


def term(v, j, one):
    """HCl from Huber and Herzberg's constants, scaled with the mass."""
    ratio, half, spin = (LIGHT.mass / one.mass) ** 0.5, v + 0.5, j * (j + 1)
    vibration = 2990.95 * ratio * half - 52.82 * (ratio * half) ** 2
    rotation = (10.5934 - 0.3072 * ratio * half) * ratio**2 * spin
    return vibration + rotation - 5.32e-4 * ratio**4 * spin**2


@cache
def two_masses():
    lines = [
        Measurement((v, up), (0, j), term(v, up, one) - term(0, j, one), 0.05, isotopologue=one)
        for one, bands in ((LIGHT, (1, 2)), (HEAVY, (1,)))
        for v in bands
        for j in range(1, 6)
        for up in (j - 1, j + 1)
    ]
    return Experiment(Levels(measurements=lines, units=Units("cm^-1")), method="fit")


def quantity(page, symbol):
    cell = text_of(find(page, "gbm-fit-summary")).split(f">{symbol}</abbr></th><td>")[1]
    return float(cell.split(" ±")[0])


def test_each_isotopologue_has_its_numbers_and_its_colour():
    page = Explorer(two_masses())
    assert quantity(page, "k") == pytest.approx(516, abs=2)
    assert quantity(page, "D") == pytest.approx(5.32e-4, rel=0.02)
    assert quantity(page, "ω<sub>e</sub>") == pytest.approx(2991, abs=3)
    for figure in ("gbm-sticks", "gbm-fit-residuals"):
        roles = {series.label: series.role for series in find(page, figure).plot.series}
        assert roles[LIGHT.name] != roles[HEAVY.name]
    tips = find(page, "gbm-sticks").plot.series[-1]
    assert tips.x == pytest.approx([m.value for m in two_masses().given.measurements], abs=0.2)
    assert tips.names[1].startswith("1–0 R(1) of 1H 35Cl")
    gaps = find(page, "gbm-birge-sponer").plot.series[-1]
    assert gaps.y == pytest.approx(np.diff([term(v, 0, LIGHT) for v in range(3)]), abs=0.2)

    find(page, "Isotopologue").value = HEAVY.name
    assert quantity(page, "ω<sub>e</sub>") == pytest.approx(2145, abs=3)
    open_tab(page, "Pipeline")
    assert page.result.levels.units.mass == HEAVY.mass
    assert max(handle.energy for handle in find(page, "gbm-levels").plot.handles) < 2500


def test_predictions_for_another_mass_are_listed_and_exported(monkeypatch):
    panel = FitPanel(two_masses())
    find(panel, "With another mass").value = "3H 35Cl"
    assert "Predicted levels of 3H 35Cl" in text_of(panel)
    monkeypatch.setattr(export, "draw", lambda *_: b"")
    link = find(DataPanel(panel.session), "gbm-files").value.split("base64,")[-1]
    levels = parse_levels(b64decode(link.split('"')[0])).levels
    tritium = Isotopologue("3H 35Cl", 2.7765715)
    expected = term(1, 0, tritium) - term(0, 0, tritium)
    assert levels[1, 0] - levels[0, 0] == pytest.approx(expected, abs=1)
    figures = catalogue(panel.session.experiment)
    assert b"2H 35Cl" in draw([figures["lines"](), figures["birge-sponer"]()], "svg")


def test_the_other_electronic_state_is_listed():
    def band(upper, lower):
        gap = 15770 + 125.7 * (upper + 0.5) - 0.76 * (upper + 0.5) ** 2 - 213.3 * lower
        return Measurement((upper, 0), (lower, 0), gap, 0.3, far="lower")

    bands = [band(upper, lower) for upper in range(8) for lower in (0, 1)]
    panel = FitPanel(Levels(measurements=bands, units=Units("cm^-1", 63.45, "u")))
    cell = find(panel, "gbm-other-levels").value.split("v=1, J=0</th><td>")[1]
    assert float(cell.split(" ±")[0]) == pytest.approx(213.3, abs=0.05)


def test_quarkonium_has_its_own_names_and_its_densities_at_the_origin():
    text = text_of(FitPanel(example("charmonium")))
    assert "The level 2S" in text and "|R(0)|²</abbr> of 1S" in text
