"""A factor and a closure of the user's own, on the page."""

import numpy as np

from gbm_core import model
from gbm_core.paper import STIFF_FACTOR
from gbm_widgets import Explorer
from gbm_widgets.explorer import TABS
from gbm_widgets.plots import stages
from gbm_widgets.state.jobs import UNEXPECTED
from tests.support.driving import find, open_tab, text_of


def test_a_typed_factor_is_followed_drawn_and_never_lost():
    page = Explorer(model("cornell"))
    before, factors = page.result.rms_radius, find(page, "Factor")
    factors.label = "your formula…"
    assert page.result.rms_radius == before

    find(page, "f(l) =").value = "0.5"
    drawn = {series.label: series.y for series in stages.factors(page.session.experiment).series}
    assert set(drawn) == {"exact", "the paper's", "ladder"} and set(drawn["ladder"]) == {0.5}

    find(page, "f(l) =").value = "1 - a"
    assert find(page, "f(l) =").value == "1 - a" and "still uses 0.5" in text_of(page)

    factors.label = "for stiff wells (ours)"
    assert page.result.factor == find(page, "f(l) =").value == STIFF_FACTOR
    factors.label = "your formula…"
    assert page.result.factor == "0.5"


def test_a_function_is_listed_beside_ours_and_every_tab_copes():
    def mean(even):
        return np.sqrt(even[:-1] * even[1:]) * 0.9

    page = Explorer(model("coulomb"), tabs=[t for t in TABS if "LSQ" not in t and "fit" not in t])
    page.session.change(closure=mean, factor=lambda l, x: 0.75)
    assert find(page, "Factor").label == "<lambda> (yours)"
    closures = find(page, "Closure")
    closures.label = "auto"
    closures.label = "mean (yours)"
    assert page.result.table.closure == "mean"
    for title in ("Diagnostics", "Data and export"):
        open_tab(page, title)
        assert UNEXPECTED not in text_of(page)
    assert "cannot hold a Python function" in text_of(page)
