"""The levels that measurements determine: those given, and those that lines tie to them."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from math import sqrt

from .measurements import Measurement, Term


def lowest_term(lines: Sequence[Measurement]) -> Term:
    """The zero of a list of lines: the first by (n_r, l) in the lower electronic state."""
    below = [line.terms[1] for line in lines if line.far and line.far.end == "lower"]
    terms = below or [term for line in lines for term in line.terms if not term.electronic]
    return min(terms, key=lambda term: (term.state, term.electronic))


def chain_levels(measurements: Sequence[Measurement]) -> list[Measurement]:
    """The levels of V(r) of one isotopologue, each by its most precise chain of lines.

    Chains start at the given levels, or without any at the `lowest_term`, which is then 0. Errors
    add in quadrature along a chain. P and R lines change v and J together, so infrared bands reach
    only half of their states in this way.

    >>> lines = [((1, 1), (0, 0), 21.5, 0.3), ((1, 1), (0, 2), 20.0, 0.4), ((1, 0), (0, 1), 20.5)]
    >>> [(m.upper, m.value, m.uncertainty) for m in chain_levels([Measurement(*x) for x in lines])]
    [((0, 0), 0.0, None), ((1, 1), 21.5, 0.3), ((0, 2), 1.5, 0.5)]
    """
    found = {m.terms[0]: m for m in measurements if m.lower is None}
    lines = [m for m in measurements if m.lower is not None]
    if not lines:
        return list(found.values())
    if not found:
        zero = lowest_term(lines)
        found[zero] = Measurement(zero.state, None, 0.0, None, 0.0, zero.isotopologue)
    ground = next((m.value for t, m in found.items() if t.state == (0, 0)), -float("inf"))
    steps = defaultdict(list)
    for line in lines:
        upper, lower = line.terms
        steps[lower].append((upper, line.value, line))
        steps[upper].append((lower, -line.value, line))

    frontier: list[tuple[float, tuple[int, int], int, Term, Measurement]] = []
    turn = count()

    def reach_from(term: Term) -> None:
        for other, gap, line in steps[term]:
            if other not in found:
                level = _beyond(found[term], gap, line)._replace(upper=other.state)
                heapq.heappush(frontier, (level.sigma, other.state, next(turn), other, level))

    for term in list(found):
        reach_from(term)
    while frontier:
        *_, term, level = heapq.heappop(frontier)
        # Only a misassigned line leads below the ground state. It is left for the fit to name.
        if term not in found and level.value >= ground:
            found[term] = level
            reach_from(term)
    return [level for term, level in found.items() if not term.electronic]


def _beyond(level: Measurement, gap: float, line: Measurement) -> Measurement:
    """The level one line further. It has an uncertainty once any link of its chain has."""
    energy, sigma = float(f"{level.value + gap:.15g}"), sqrt(level.sigma**2 + line.sigma**2)
    if level.uncertainty is None and line.uncertainty is None:
        return level._replace(value=energy, last_digit=sqrt(12) * sigma)
    return level._replace(value=energy, uncertainty=sigma, last_digit=0.0)
