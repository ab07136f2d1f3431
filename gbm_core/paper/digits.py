"""Steps 1 to 6 again in extended precision, to tell rounding from the method's own error.

The levels count as exact. What double precision chose stays as it is: the closure, the orders
and their weights. Numbers go back to doubles once the density has been summed.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import factorial

from ..arrays import Array
from ..errors import ReconstructionError
from ..levels import Levels
from .closures.completion import Context
from .factor import Factor
from .inversion import Inverse
from .ladder import Ladder
from .pade import Orders
from .selection import PadeTable

_UNSOLVED = (ZeroDivisionError, ValueError, RuntimeError)  # as mpmath's solvers raise them
_TAYLOR_TERMS = 22  # half a step from an anchor, the next one is below 1e-20


class Redone(NamedTuple):
    inverse: Inverse
    label: str  # like the table's, unless the digits allowed higher orders


def redo(
    levels: Levels,
    ladder: Ladder,
    table: PadeTable,
    factor: Factor,
    digits: int,
    progress: Callable[[float], None],
) -> Redone:
    """The density of the table's terms, from the levels on, with `digits` decimal digits."""
    import mpmath  # slow to import, and needed nowhere else

    mp = mpmath.MPContext()
    mp.dps = digits
    try:
        even = _even_moments(mp, levels, ladder, factor)
        approximants = [term.approximant for term in table.terms]
        completed = table.closed_by.refine(mp, ladder, even, approximants)
        if restored := _restored(mp, table, completed[0]):
            return restored
        profiles: list[_ExponentialSum] = []
        for moments, approximant in zip(completed, approximants, strict=True):
            progress(len(profiles) / len(approximants))
            profiles.append(_residues(mp, *_pade(mp, moments, approximant.orders)))
    except _UNSOLVED:
        raise ReconstructionError(
            "digits",
            f"With {digits} digits, the equations for {table.label} are singular.",
            "Choose lower orders, or more digits.",
        ) from None
    weights = [term.weight for term in table.terms]
    parts = tuple(zip(weights, profiles, strict=True))
    return Redone(Inverse(parts, ("residues",) * len(parts)), table.label)


def _restored(mp: Context, table: PadeTable, moments: list[Any]) -> Redone | None:
    """The orders set by hand, where doubles had to lower them and these digits need not."""
    asked = table.by_hand
    if asked and asked != table.terms[0].approximant.orders and asked[0] < asked[1]:
        with suppress(IndexError, *_UNSOLVED):  # the closure may give too few moments
            profile = _residues(mp, *_pade(mp, moments, asked))
            if all(rate.real < 0 for rate in profile.rates):
                return Redone(Inverse(((1.0, profile),), ("residues",)), "P({},{})".format(*asked))
    return None


def _even_moments(mp: Context, levels: Levels, ladder: Ladder, factor: Factor) -> list[Any]:
    """`ladder.moments` again, in the same unit of length."""
    ground, moments = mp.mpf(levels[0, 0]), [mp.one]
    for rung in ladder.rungs[: ladder.depth]:
        l = rung.l
        gap = levels[0, l] - ground
        share = factor.precisely(mp, l, 2 * gap / (levels[l, 0] - ground)) if rung.corrected else 1
        moments.append(moments[-1] * share * l * (2 * l + 1) * ladder.energy_scale / (2 * gap))
    return moments


def _pade(mp: Context, moments: list[Any], orders: Orders) -> tuple[list[Any], list[Any]]:
    """The coefficients of P and Q, in rising powers."""
    n, d = orders
    series = [(-1) ** k * moments[k] / mp.factorial(k) for k in range(n + d + 1)]

    def c(k: int) -> Any:
        return series[k] if k >= 0 else mp.zero

    rows = range(n + 1, n + d + 1)
    toeplitz = mp.matrix([[c(k - j) for j in range(1, d + 1)] for k in rows])
    q = [mp.one, *mp.lu_solve(toeplitz, [-c(k) for k in rows])]
    return [mp.fsum(c(k - j) * q[j] for j in range(d + 1)) for k in range(n + 1)], q


class _ExponentialSum:
    """Σ weight × exp(rate × r), and its derivatives.

    An exponential is slow in mpmath, so the sum is taken at evenly spaced anchors only. Its
    Taylor series reaches the radii between them, and has nothing left to cancel in doubles.
    """

    def __init__(self, mp: Context, rates: list[Any], weights: list[Any]) -> None:
        self.mp, self.rates = mp, rates
        self.step = 1 / float(max(map(abs, rates)))
        self.factors = [
            [weight * (rate * self.step) ** k for weight, rate in zip(weights, rates, strict=True)]
            for k in range(_TAYLOR_TERMS)
        ]
        self.derivatives_at = cache(self._derivatives_at)

    def __call__(self, r: Array, rows: int = 3) -> Array:
        anchors = np.round(r / self.step)
        derivatives = np.reshape([*map(self.derivatives_at, anchors.tolist())], (-1, _TAYLOR_TERMS))
        k = np.arange(_TAYLOR_TERMS)
        powers = (r / self.step - anchors)[:, None] ** k / factorial(k)
        sums = [(derivatives[:, n:] * powers[:, : len(k) - n]).sum(axis=1) for n in range(rows)]
        return np.array(sums) / self.step ** np.arange(rows)[:, None]

    def _derivatives_at(self, anchor: float) -> list[float]:
        """With r in units of the step."""
        terms = [self.mp.exp(rate * self.step * anchor) for rate in self.rates]
        return [float(self.mp.fdot(row, terms).real) for row in self.factors]


def _residues(mp: Context, p: list[Any], q: list[Any]) -> _ExponentialSum:
    """The poles are the companion matrix's eigenvalues, which converge where poles repeat too."""
    # Rounding splits a repeated pole, and its residues then cancel by up to all the digits.
    mp = mp.clone()
    mp.dps *= 2
    p, q = ([mp.mpf(c) for c in coefficients] for coefficients in (p, q))
    degree = len(q) - 1
    companion = mp.zeros(degree)
    for k in range(degree):
        companion[k, degree - 1] = -q[k] / q[-1]
        if k:
            companion[k, k - 1] = 1
    poles = mp.eig(companion)[0]
    weights = [
        mp.fsum(c * pole**k for k, c in enumerate(p))
        / (q[-1] * mp.fprod(pole - other for j, other in enumerate(poles) if j != i))
        for i, pole in enumerate(poles)
    ]
    return _ExponentialSum(mp, poles, weights)
