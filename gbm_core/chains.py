"""The levels that measurements determine: those given, and those that lines tie to them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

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
    given = {m.terms[0]: m for m in measurements if m.lower is None}
    lines = [m for m in measurements if m.lower is not None]
    if not lines:
        return list(given.values())
    steps = defaultdict(list)
    for line in lines:
        upper, lower = line.terms
        steps[lower].append((upper, line.value, line))
        steps[upper].append((lower, -line.value, line))
    frontier = [_Chain(0.0, term, 0.0, False).add(term, m.value, m) for term, m in given.items()]
    frontier = sorted(frontier) or [_Chain(0.0, lowest_term(lines), 0.0, False)]
    ground = next((end.energy for end in frontier if end.term.state == (0, 0)), -math.inf)
    found: dict[Term, Measurement] = {}
    while frontier:
        chain = heapq.heappop(frontier)
        # Only a misassigned line leads below the ground state. It is left for the fit to name.
        if chain.term in found or chain.energy < ground:
            continue
        found[chain.term] = given.get(chain.term) or chain.level()
        for other, gap, line in steps[chain.term]:
            if other not in found and other not in given:
                heapq.heappush(frontier, chain.add(other, gap, line))
    return [level for term, level in found.items() if not term.electronic]


class _Chain(NamedTuple):
    """Measurements that add up to the energy of a term. The most precise chain sorts first."""

    variance: float
    term: Term
    energy: float
    stated: bool

    def add(self, term: Term, gap: float, link: Measurement) -> "_Chain":
        stated = link.uncertainty is not None
        variance = link.sigma**2 if stated else (link.last_digit or 0) ** 2 / 12
        return _Chain(self.variance + variance, term, self.energy + gap, self.stated or stated)

    def level(self) -> Measurement:
        """It has an uncertainty if any link has, and otherwise a last digit of the same size."""
        state, isotopologue, _ = self.term
        level = Measurement(state, None, float(f"{self.energy:.15g}"), isotopologue=isotopologue)
        if self.stated:
            return level._replace(uncertainty=math.sqrt(self.variance), last_digit=0.0)
        return level._replace(last_digit=math.sqrt(12 * self.variance))
