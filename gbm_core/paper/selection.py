"""Step 5. The table → one L(q): choose the closure, filter the candidates, and weigh the rest."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..errors import ReconstructionError
from .averages import AVERAGES, Average
from .candidates import Candidate, candidates
from .closures import CLOSURES, Closure, Completion, closures_for
from .factor import as_factor
from .ladder import Ladder
from .orders import ADMISSIBLE, TABLE
from .pade import Approximant, Orders
from .settings import Settings

__all__ = ["AVERAGES", "Average", "PadeTable", "Term", "pade_table", "require_survivor"]

_NEGLIGIBLE = 1e-6  # of the leader's weight


class Term(NamedTuple):
    """A candidate's share of the chosen L(q)."""

    weight: float
    candidate: Candidate
    approximant: Approximant


@dataclass(frozen=True)
class PadeTable:
    """Every candidate under one closure, and the `terms` chosen from them, heaviest first.

    `closure` is the name of `closed_by`. Approximants take q in units of 1 / rms radius.
    """

    closure: str
    closed_by: Closure
    completion: Completion
    candidates: tuple[Candidate, ...]
    terms: tuple[Term, ...]
    by_hand: Orders | None
    from_reserve: bool = False  # no admissible orders survived, so lower ones stand in

    def __getitem__(self, orders: Orders) -> Candidate:
        return {candidate.orders: candidate for candidate in self.candidates}[orders]

    @property
    def shown(self) -> tuple[Term, ...]:
        """The terms; without any, the rejected cell that was chosen by hand, to be looked at."""
        cell = self[self.by_hand] if self.by_hand and not self.terms else None
        return (Term(1.0, cell, cell.approximant),) if cell and cell.approximant else self.terms

    @property
    def doubt(self) -> float:
        return sum(t.weight * t.candidate.doubt for t in self.terms) if self.terms else np.inf

    @property
    def rungs_used(self) -> int:
        """The highest rung that shapes a chosen approximant; 0 where the closure does not say."""
        return max(self.completion.rungs.get(term.candidate.orders, 0) for term in self.terms)

    def within_reach(self, depth: int) -> list[Orders]:
        """The table's orders, without those that take more rungs than `depth` in this closure."""
        return [orders for orders in TABLE if self.completion.rungs.get(orders, 0) <= depth]

    @property
    def label(self) -> str:
        """What was chosen, such as "P(0,3)"; it gives the orders achieved."""
        if len(self.terms) == 1:
            return "P({},{})".format(*self.terms[0].approximant.orders)
        return f"mean of {len(self.terms)} approximants" if self.terms else "no approximant"


def pade_table(
    ladder: Ladder, settings: Settings, closures: Mapping[str, Closure] | None = None
) -> PadeTable:
    """The table of the closure asked for; for "auto", of the one with least doubt × (N + D).

    `closures` replaces those that the settings ask for.
    """
    _require_possible(ladder, settings)
    tables, errors = [], []
    for name, closure in (closures or closures_for(settings.closure)).items():
        try:
            tables.append(_table(ladder, name, closure, settings))
        except ReconstructionError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    chosen = [table for table in tables if table.terms]
    if chosen:
        return min(chosen, key=lambda table: _cost(table.terms[0]))
    if settings.pade and len(tables) > 1:
        # No closure passes these orders, so the table stays the one that they were picked from.
        shown = pade_table(ladder, replace(settings, pade=None), closures).closure
        return next(table for table in tables if table.closure == shown)
    return max(tables, key=lambda table: table[TABLE[0]].invertible)


def _require_possible(ladder: Ladder, settings: Settings) -> None:
    """A ladder that breaks at rung 2 says nothing about the shape."""
    if not ladder.depth == 1 < len(ladder.rungs):
        return
    if settings.factor and settings.correction:
        raise ReconstructionError(
            "ladder",
            f"{ladder.obstacle} It comes from f = {as_factor(settings.factor).name}.",
            "Change the factor, so that f(2) / f(1) is larger.",
        )
    raise ReconstructionError(
        "moments",
        ladder.obstacle,
        "Check E(0,2) and E(2,0). For a stiff molecule f(l) itself is wrong: use the "
        "spectral fit, which needs no moments.",
    )


def _cost(leader: Term) -> float:
    """Higher orders can follow the ladder more closely without being any truer."""
    return _rounded(leader.candidate.doubt * sum(leader.approximant.orders))


def _rounded(doubt: float) -> float:
    """Doubts that agree to four digits tie, so that rounding never decides."""
    return float(f"{doubt:.3e}")


def _table(ladder: Ladder, name: str, closure: Closure, settings: Settings) -> PadeTable:
    orders = list(dict.fromkeys([*TABLE, settings.pade or TABLE[0]]))
    completion = closure.complete(ladder, orders)
    cells = candidates(ladder, completion, orders, settings.strict_filter)
    passed = [c for c in cells if (not c.fault if settings.pole_filter else c.invertible)]

    def among(admissible: Collection[Orders]) -> tuple[Term, ...]:
        return _weighed([c for c in passed if c.orders in admissible], AVERAGES[settings.averaging])

    table = partial(PadeTable, name, closure, completion, tuple(cells))
    if settings.pade:
        return table(among([settings.pade]), settings.pade)
    admissible = ADMISSIBLE[settings.admissible]
    terms = among(admissible.orders)
    reserve = () if terms else among(admissible.reserve)
    return table(terms or reserve, None, bool(reserve))


def _weighed(cells: list[Candidate], average: Average) -> tuple[Term, ...]:
    """Cells that fell back to the same approximant count once."""
    distinct: dict[Orders, tuple[Candidate, Approximant]] = {}
    for cell in sorted(cells, key=lambda cell: (_rounded(cell.doubt), sum(cell.orders))):
        if cell.approximant:
            distinct.setdefault(cell.approximant.orders, (cell, cell.approximant))
    if not distinct:
        return ()
    weights = average.weights(np.minimum([cell.doubt for cell, _ in distinct.values()], 1e100))
    weights = np.where(weights > _NEGLIGIBLE, weights, 0)
    pairs = zip(weights / weights.sum(), distinct.values(), strict=True)
    return tuple(Term(float(weight), *chosen) for weight, chosen in pairs if weight)


def require_survivor(table: PadeTable) -> None:
    """Say why nothing was chosen, if nothing was."""
    if table.terms:
        return
    if table.by_hand is None:
        whose = "in the table" if table.closure in CLOSURES else f"of your closure {table.closure}"
        raise ReconstructionError(
            "Padé",
            f"Every candidate {whose} was rejected.",
            "Try another closure or fewer rungs, or switch the filter off to see what goes wrong.",
        )
    cell = table[table.by_hand]
    raise ReconstructionError(
        "Padé",
        "P({},{}) was rejected: ".format(*cell.orders) + f"{cell.reason}.",
        "Choose other orders or automatic ones"
        + (", or switch the filter off to see it." if cell.invertible else ", or another closure."),
    )
