"""The peer: a plain fit of Dunham's series, E = Σ Y_kl (v + ½)ᵏ [J(J + 1)]ˡ, to the same data."""

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...levels import Levels
from ...measurements import Term

Order = tuple[int, int]
_FIRST = (1, 0), (0, 1), (2, 0), (1, 1)
_LATER = [(k, l) for l in range(4) for k in range(9 - 2 * l) if (k, l) not in {(0, 0), *_FIRST}]
_GAIN = 4  # a further term must lower χ² by this much


def dunham_fit(levels: Levels) -> dict[Order, float]:
    """The leading terms that the data determine, and then each that lowers χ² enough."""
    orders: list[Order] = []
    for order in _FIRST:
        if math.isfinite(solve_terms(levels, [*orders, order])[1]):
            orders.append(order)
    terms, misfit = solve_terms(levels, orders)
    while len(terms) + 2 < len(levels.measurements):
        trials = (solve_terms(levels, [*terms, order]) for order in _next_orders(list(terms)))
        more, lower = min(trials, key=lambda trial: trial[1], default=(terms, misfit))
        if lower > misfit - _GAIN:
            break
        terms, misfit = more, lower
    return terms


def dunham_constants(levels: Levels) -> dict[str, float]:
    """Those of r_e, ω_e and ω_e x_e that the fit extrapolates to the bottom of the well."""
    terms, found = dunham_fit(levels), {}
    if {(0, 1), (1, 1)} <= terms.keys() and terms[0, 1] > 0:
        found["r_e"] = math.sqrt(levels.units.kinetic / (2 * terms[0, 1]))
    if {(1, 0), (2, 0)} <= terms.keys():
        found |= {"omega_e": terms[1, 0], "omega_e_x_e": -terms[2, 0]}
    return found


def solve_terms(levels: Levels, orders: Sequence[Order]) -> tuple[dict[Order, float], float]:
    """Y_kl by least squares, and χ², which is infinite if the data leave one of them open."""
    measurements = levels.measurements
    far = sorted({term for m in measurements for term in m.terms if term.electronic})
    first = next(iter(levels.isotopologues), None)

    def row(term: Term) -> Array:
        """The term's share of each Y_kl, of each far end, and of the zero of energy."""
        scale = math.sqrt(first.mass / term.isotopologue.mass) if first and term.isotopologue else 1
        v, j = scale * (term.state[0] + 0.5), scale**2 * term.state[1] * (term.state[1] + 1)
        series = [0 if term.electronic else v**k * j**l for k, l in orders]
        return np.array([*series, *(term == end for end in far), 1], dtype=float)

    design = np.array([row(m.terms[0]) - sum(map(row, m.terms[1:])) for m in measurements])
    if all(m.lower for m in measurements):
        design = design[:, :-1]
    sigma = np.array([m.sigma or 1e-9 for m in measurements])
    design, values = design / sigma[:, None], np.array([m.value for m in measurements]) / sigma
    size = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    solution, _, rank, _ = np.linalg.lstsq(design / size, values, rcond=1e-11)
    misfit = np.sum((design / size @ solution - values) ** 2) if rank == len(size) else math.inf
    return dict(zip(orders, (solution / size).tolist(), strict=False)), float(misfit)


def _next_orders(orders: list[Order]) -> list[Order]:
    """Those that follow on one that is there."""
    return [
        o for o in _LATER if o not in orders and {(o[0] - 1, o[1]), (o[0], o[1] - 1)} & {*orders}
    ]
