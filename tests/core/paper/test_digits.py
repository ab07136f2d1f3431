"""Extended precision, and what it says about rounding."""

import subprocess
import sys

import mpmath
import numpy as np
import pytest

from gbm_core import Experiment, InputError, Levels, Settings, model, reconstruct
from gbm_core.benchmarks.rows import ROWS
from gbm_core.paper import rising_orders, rounding


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_fifty_digits_agree_with_doubles_on_the_benchmarks(row):
    settings = Settings(depth=row.depth, closure=row.closure, digits=50)
    result = Experiment(row.potential, settings).result
    assert 0 < result.rounding.relative <= result.rounding.shape < 1e-5
    assert rounding(result).holds


def test_an_average_with_smoothed_derivatives_is_redone_too():
    settings = Settings.from_recipe("paper", closure="interpolation", digits=30)
    result = Experiment(model("cornell"), settings).result
    assert len(result.table.terms) > 1
    assert 0 < result.rounding.shape < 1e-5


def test_digits_reach_orders_that_doubles_cannot():
    run = Experiment(model("oscillator"), Settings(closure="max-entropy", pade=(9, 12), digits=50))
    assert (run.result.rounding.double, run.result.rounding.precise) == ("P(6,9)", "P(9,12)")
    assert rounding(run.result).holds is False
    assert run.score_of(run.result.potential_at).shape < run.score.shape / 10


def test_rounding_grows_with_the_orders():
    run = Experiment(model("cornell"), Settings(closure="interpolation", pade=(1, 4), digits=30))
    found = {raised.settings.pade: raised.rounding.shape for raised in rising_orders(run.result)}
    assert list(found) == [(n, n + 3) for n in range(10)]
    assert found[0, 3] < 1e-11 and found[9, 12] > 1e-7


def test_a_flat_potential_or_none_is_not_blamed_on_rounding():
    forced = Settings(closure="max-entropy", pole_filter=False, digits=20)
    run = Experiment(model("gaussian"), forced)
    assert rounding(run.change(pade=(0, 1)).result).holds
    assert "no V(r) in the window" in rounding(run.change(pade=(3, 8)).result).detail


def test_exact_levels_give_coulomb_to_the_last_place():
    levels = Levels({(n, l): -72.0 / (n + l + 1) ** 2 for n in range(4) for l in range(4)})
    before = mpmath.mp.dps
    result = reconstruct(levels, Settings(closure="pade-complete", digits=60))
    r = np.linspace(*result.window, 9)
    np.testing.assert_allclose(result.potential_at(r), -12 / r, rtol=1e-14)
    assert mpmath.mp.dps == before


def test_mpmath_is_imported_only_when_digits_are_asked_for():
    program = """
import sys
import gbm_core as gbm
from gbm_core.paper import diagnose, rounding
run = gbm.Experiment(gbm.model("cornell"))
run.result.details(), diagnose(run.result)
assert rounding(run.result).holds is None and "mpmath" not in sys.modules
assert run.change(digits=20).result.rounding and "mpmath" in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("digits", [0, 15, 201, 50.5, "50", True])
def test_bad_digits_name_the_range(digits):
    with pytest.raises(InputError, match="from 16 to 200"):
        Settings(digits=digits)
