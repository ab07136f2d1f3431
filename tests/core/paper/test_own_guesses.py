"""A user's own factor f(l) and closure."""

import mpmath
import numpy as np
import pytest

import gbm_core as gbm
from gbm_core import Experiment, InputError, Settings, model
from gbm_core.errors import Cancelled
from gbm_core.export import read_link, write_link, write_snippet
from gbm_core.paper import STIFF_FACTOR, diagnose, error_budget, moment_rows, rising_orders
from gbm_core.paper.factor import as_factor
from gbm_core.potentials import FUNCTIONS

COULOMB, CORNELL = Experiment(model("coulomb")), Experiment(model("cornell"))
KRATZER_LIKE = "1 - l*(1 - x)^2 / (2l + 1)"


def geometric(even):
    n = 2 * np.arange(len(even) - 1) + 1
    return np.sqrt(even[:-1] * even[1:] * (n + 2) / (n + 3))


def ladder_error(run):
    rows = moment_rows(run.result.ladder, run.spectrum.ground)
    return max(abs(moment / exact - 1) for _, _, moment, _, exact in rows)


@pytest.mark.parametrize(
    "factor",
    [
        "f(l) = 1 − l (1 − x)² / (2l + 2)",
        "1 - l(1-x)**2/(2(l+1))",
        lambda l, x: 1 - l * (1 - x) ** 2 / (2 * l + 2),
    ],
)
def test_the_papers_factor_typed_by_hand_gives_the_papers_result(factor):
    typed = CORNELL.change(factor=factor).result
    assert typed.potential == pytest.approx(CORNELL.result.potential, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(
    ("potential", "factor"),
    [
        (lambda r: r**2 + 3 / r**2, KRATZER_LIKE),
        (lambda r: r**2 + 300 / r**2, KRATZER_LIKE),
        (model("coulomb"), STIFF_FACTOR),
        (model("oscillator"), STIFF_FACTOR),
    ],
)
def test_a_factor_is_exact_where_it_claims_to_be(potential, factor):
    assert ladder_error(Experiment(potential, Settings(factor=factor))) < 1e-6


@pytest.mark.parametrize("factor", [STIFF_FACTOR, "0.9", lambda l, x: np.exp(-l * x / 20)])
def test_extended_precision_follows_the_factor(factor):
    result = CORNELL.change(factor=factor, digits=30).result
    assert result.rms_radius != CORNELL.result.rms_radius
    assert result.rounding.shape < 1e-7


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_of_a_formula_has_all_its_digits(name):
    factor = as_factor(f"{name}(x/3 + 0.1{', pi' * (name in ('min', 'max'))}) + 1/3")
    mp = mpmath.MPContext()
    mp.dps = 40
    value = factor.precisely(mp, 1, mp.one)
    assert float(value) == pytest.approx(factor(1, 1.0), rel=1e-14)
    assert abs(as_factor("1/3 + 0.1 + pi").precisely(mp, 1, 1) - mp.pi - mp.mpf(13) / 30) < 1e-38


@pytest.mark.parametrize(
    ("factor", "cause"),
    [
        ("1 - x", "makes ⟨r²⟩ impossible"),
        ("1 + l/10", "above the rigorous bound"),
        ("sqrt(3.5 - l)/2", "Rung 4 has f(4) = nan"),
        ("0.1^l", "every density has ⟨r⁴⟩ > ⟨r²⟩²"),
    ],
)
def test_impossible_moments_fail_at_the_ladder(factor, cause):
    failure = COULOMB.change(factor=factor).result.failure
    assert failure.stage == "ladder" and cause in failure.cause and factor in failure.cause


@pytest.mark.parametrize("factor", ["", "1 - a*l", "lx", "1/2l", "__import__('os')", "1/0", 0.5])
def test_a_bad_formula_is_refused_at_once(factor):
    with pytest.raises(InputError):
        Settings(factor=factor)


@pytest.mark.parametrize("setting", ["factor", "closure"])
@pytest.mark.parametrize(
    "act", [lambda: 1 / 0, lambda: None, lambda: "a", lambda: 1j, lambda: [-1.0] * 10, list]
)
def test_a_function_that_fails_is_named(setting, act):
    def my_idea(*_):
        return act()

    result = COULOMB.change(**{setting: my_idea}).result
    assert f"Your {setting} my_idea" in str(result.failure)


def test_every_stage_takes_an_own_closure():
    assert COULOMB.change(closure=geometric).score.shape < 1e-9
    run = CORNELL.change(closure=geometric, noise=1e-6, digits=30, depth=4)
    result = run.result
    assert result.table.closure == "geometric" and result.rounding.shape < 1e-7
    assert result.table[1, 8].reason == "needs 5 rungs, and the ladder has 4"
    assert len(diagnose(result)) == 6 and next(rising_orders(result)).table.closure == "geometric"
    assert error_budget(result, run.potential, run.spectrum.ground)[1].score.shape < 1
    assert gbm.bootstrap(result, draws=4).failed == 0
    assert "geometric" in str(run.change(depth=1).result.failure)


def test_measuring_the_rounding_can_be_cancelled():
    def cancel(share):
        raise Cancelled

    result = CORNELL.change(digits=20).result
    with pytest.raises(Cancelled):
        result.measure_rounding(cancel)
    assert result.measure_rounding(lambda share: None) is result.rounding is not None


def test_a_formula_is_stored_and_a_function_is_not():
    run = CORNELL.change(factor=STIFF_FACTOR)
    assert gbm.read_record(gbm.write_record(run)) == read_link(write_link(run)) == run
    exec(write_snippet(run), found := {})
    assert found["result"].rms_radius == run.result.rms_radius
    for write in (gbm.write_record, write_link, write_snippet):
        with pytest.raises(InputError, match=r"cannot hold a Python function.*geometric"):
            write(run.change(closure=geometric))


def test_a_doubt_about_the_levels_travels_and_bars_trust():
    run = Experiment(gbm.Levels(COULOMB.levels.rows, doubts=["The unit is a guess."]))
    exec(write_snippet(gbm.read_record(gbm.write_record(run))), found := {})
    assert found["result"].verdict.reasons == ("The unit is a guess.",)
