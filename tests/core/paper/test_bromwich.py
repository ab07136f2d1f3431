"""The numerical inversions against closed forms, exact residues and mpmath."""

from functools import cache

import mpmath
import numpy as np
import pytest
from numpy.polynomial import Polynomial

from gbm_core.paper.bromwich import SCHEMES, talbot

R = np.linspace(0, 5, 401)
mp = mpmath.mp.clone()
mp.dps = 50

each_scheme = pytest.mark.parametrize("scheme", [s.invert for s in SCHEMES.values()], ids=SCHEMES)
# (a, N, D) for P(N, D) of the density r^a exp(−r²): a = 2 is the oscillator, a = 30 a narrow well.
APPROXIMANTS = [(2, 5, 8), (6, 4, 10), (12, 4, 10), (12, 6, 11), (30, 4, 10), (30, 6, 11)]


@cache
def approximant(a, n, d):
    """Numerator and denominator (rising powers, rounded to doubles), for an rms radius of 1."""
    half = mp.mpf(a + 1) / 2
    series = [
        (-1) ** k * mp.gamma(half + k / 2) / mp.gamma(half) / mp.sqrt(half) ** k / mp.factorial(k)
        for k in range(n + d + 1)
    ]
    return [Polynomial([float(c) for c in part]) for part in mp.pade(series, n, d)]


def exactly(polynomial, q):
    return mp.fsum(mp.mpf(c) * q**k for k, c in enumerate(polynomial.coef))


@cache
def residues(a, n, d):
    top, bottom = approximant(a, n, d)
    poles = [mp.findroot(lambda q: exactly(bottom, q), complex(p)) for p in bottom.roots()]
    weights = [exactly(top, p) / mp.diff(lambda q: exactly(bottom, q), p) for p in poles]
    return np.array(poles, dtype=complex), np.array(weights, dtype=complex)


@each_scheme
@pytest.mark.parametrize("order", [0, 1, 2])
def test_coulombs_triple_pole_and_its_derivatives(scheme, order):
    exact = [4 * R**2, 8 * R - 8 * R**2, 8 - 32 * R + 16 * R**2][order] * np.exp(-2 * R)
    found = scheme(lambda q: q**order * 8 / (q + 2) ** 3, R)
    assert abs(found - exact).max() < 1e-8 * abs(exact).max()


@each_scheme
@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("case", APPROXIMANTS, ids=str)
def test_high_orders_agree_with_residues(scheme, case, order):
    top, bottom = approximant(*case)
    poles, weights = residues(*case)
    assert poles.real.max() < 0
    exact = (np.exp(np.outer(R, poles)) @ (weights * poles**order)).real
    found = scheme(lambda q: q**order * top(q) / bottom(q), R, poles.imag.max())
    assert abs(found - exact).max() < 1e-7 * abs(exact).max()


@pytest.mark.parametrize("case", [(2, 5, 8), (12, 6, 11)], ids=str)
def test_agreement_with_mpmath(case):
    top, bottom = approximant(*case)
    r = np.array([0.05, 0.5, 1.0, 2.0, 4.5])
    reference = np.array(
        [
            mp.clone().invertlaplace(
                lambda q: exactly(top, q) / exactly(bottom, q), x, method="dehoog", degree=40
            )
            for x in r
        ],
        dtype=float,
    )
    for _, scheme in SCHEMES.values():
        found = scheme(lambda q: top(q) / bottom(q), r, bottom.roots().imag.max())
        assert abs(found - reference).max() < 1e-7 * reference.max()


@each_scheme
@pytest.mark.parametrize("height", [0.5, 3, 20, 60])
def test_a_barely_damped_oscillation(scheme, height):
    found = scheme(lambda q: (q + 0.01) / ((q + 0.01) ** 2 + height**2), R, height)
    assert abs(found - np.exp(-0.01 * R) * np.cos(height * R)).max() < 1e-7


def test_talbot_drops_poles_beyond_its_reach():
    found = talbot(lambda q: 20 / ((q + 0.1) ** 2 + 400), R[200:])
    assert abs(found - np.exp(-0.1 * R[200:]) * np.sin(20 * R[200:])).max() > 0.5


@each_scheme
def test_radii_in_any_order_and_shape(scheme):
    r = np.array([[3.0, 0.0, 1e-300], [1e-9, -1.0, 0.5]])
    expected = np.where(r < 0, np.nan, np.exp(-r))
    np.testing.assert_allclose(scheme(lambda q: 1 / (q + 1), r), expected, atol=1e-8)


@each_scheme
def test_zero_has_the_inverse_zero(scheme):
    assert not scheme(np.zeros_like, R).any()
