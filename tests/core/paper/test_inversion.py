"""Padé approximants, and the way back from them to a density."""

import mpmath
import numpy as np
import pytest
from numpy.polynomial import polynomial

from gbm_core import Experiment, Settings, model
from gbm_core.benchmarks.paper import experiment
from gbm_core.benchmarks.rows import ROWS
from gbm_core.paper.bromwich import SCHEMES
from gbm_core.paper.inversion import invert
from gbm_core.paper.origin import origin
from gbm_core.paper.pade import Approximant, laplace_series, pade
from gbm_core.paper.residues import residues

R = np.linspace(0, 4, 41)


def with_poles(*poles):
    denominator = polynomial.polyfromroots(poles).real
    denominator /= denominator[0]
    return Approximant(np.ones(1), denominator, polynomial.polyroots(denominator).astype(complex))


def test_pade_agrees_with_mpmath_where_the_problem_is_regular():
    series = laplace_series(np.ones(7))  # exp(−q)
    (ours,) = pade(series, [(2, 4)])
    p, q = mpmath.pade(series.tolist(), 2, 4)
    assert ours.numerator == pytest.approx([float(c) for c in p])
    assert ours.denominator == pytest.approx([float(c) for c in q])


@pytest.mark.parametrize("orders", [(1, 4), (4, 4), (2, 9), (6, 11)])
def test_pade_invents_no_poles_for_coulomb(orders):
    n = np.arange(18)
    (approximant,) = pade((n + 1) * (n + 2) / 2 * (-0.5) ** n, [orders])
    assert approximant.orders == (0, 3)
    assert approximant.poles == pytest.approx(-2, abs=1e-3)


@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_residues_are_right_for_a_repeated_pole(order):
    exact = 2**order * R ** (order - 1) * np.exp(-2 * R) / np.prod(np.arange(1, order))
    assert residues(with_poles(*[-2] * order))(R)[0] == pytest.approx(exact, abs=1e-11)


def test_ill_conditioned_residues_fall_back_to_a_numerical_scheme():
    approximant = with_poles(*(-2 - 0.07 * np.arange(8)))
    inverse = invert([(1, approximant)])
    assert inverse.routes == ("talbot",)
    assert inverse(R)[0] == pytest.approx(invert([(1, approximant)], "euler")(R)[0], abs=1e-8)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_each_scheme_agrees_with_residues_and_mpmath(row):
    run = experiment(row)
    _, _, approximant = run.result.table.terms[0]
    exact = run.result.inverse(R)[0]
    context = mpmath.mp.clone()
    context.dps = 30  # at 15 digits it misses the ringing in the hyperbolic tail

    def transform(q):
        p, d = (
            context.polyval(c.tolist(), q, asc=True)
            for c in (approximant.numerator, approximant.denominator)
        )
        return p / d

    reference = [float(context.invertlaplace(transform, r, method="dehoog")) for r in R[3::12]]
    for scheme in SCHEMES:
        numerical = run.change(inversion=scheme)
        density = numerical.result.inverse(R)[0]  # R starts at 0
        assert numerical.result.inverse.routes == (scheme,)
        assert density == pytest.approx(exact, abs=1e-7 * exact.max())
        assert density[3::12] == pytest.approx(reference, abs=1e-7 * exact.max())
        assert numerical.score.relative == pytest.approx(run.score.relative, abs=1e-6)


def test_savitzky_golay_is_close_to_the_exact_derivative_but_not_the_same():
    error = Experiment(model("coulomb"), Settings(derivative="savitzky-golay")).score.relative
    assert 1e-10 < error < 1e-4


def test_the_origin_of_coulomb_saturates_the_monotone_stieltjes_bound():
    result = Experiment(model("coulomb")).result
    near = origin(result.table.terms, result.rms_radius)
    assert near == pytest.approx((1, 2, 4), rel=1e-8)
    assert 2 * near.stieltjes_bound == pytest.approx(near.central_density)


@pytest.mark.parametrize("row", ROWS[1:], ids=lambda row: row.name)
def test_a_regular_origin_makes_chi_start_as_r_and_leaves_the_window_alone(row):
    plain = experiment(row).result
    regular = experiment(row).change(regular_origin=True).result.curves
    assert regular.chi(0.0) == 0
    assert regular.radial(1e-6) == pytest.approx(regular.radial(1e-7), rel=1e-3)
    r = np.linspace(*plain.window, 20)[1:]
    assert regular.potential(r) == pytest.approx(plain.curves.potential(r))
    join = plain.window[0] * np.array([1 - 1e-9, 1 + 1e-9])
    assert np.ptp(regular.potential(join)) < 1e-5
