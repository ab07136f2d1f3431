"""Which stage is to blame? The pipeline again, with exact moments in place of its first stages.

This is the one place where a reconstruction is handed the truth, and every view of it says so.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import ReconstructionError
from ...scoring import Curve, Score, score
from ...solver import GroundState
from ..closures import Closure, Completion
from ..closures.completion import moment_count
from ..inversion import invert
from ..ladder import Ladder, feasible_depth
from ..pade import Orders
from ..pipeline import Reconstruction
from ..recovery import Recovered
from ..selection import pade_table


class Share(NamedTuple):
    """The error once `stage` is no longer exact; None where that run gives no potential."""

    stage: str
    inputs: str
    score: Score | None


def error_budget(result: Reconstruction, exact: Curve, ground: GroundState) -> list[Share]:
    """The errors with exact moments, with exact even ones and the closure, and with the ladder.

    These three take the cell of the Padé table that is closest to the truth, so that a poor choice
    of orders is not blamed on another stage. A fourth share is the result as it was chosen.
    """
    ladder = exact_ladder(result.ladder, ground)

    def known(_: Ladder, orders: Sequence[Orders]) -> Completion:
        n = np.arange(moment_count(orders))
        moments = ground.moments(n) / ladder.rms_radius**n
        return Completion(dict.fromkeys(orders, moments), "exact moments")

    def best(ladder: Ladder, closures: dict[str, Closure] | None) -> Score | None:
        try:
            table = pade_table(ladder, result.settings, closures)
        except ReconstructionError:
            return None
        cells = [c.approximant for c in table.candidates if c.approximant and not c.fault]
        curves = (Recovered(invert([(1, a)]), "exact", ladder, ground.window) for a in cells)
        return min((score(c.potential, exact, ground.window) for c in curves), default=None)

    closure = {result.table.closure: result.table.closed_by} if result.reached("table") else None
    chosen = None if result.failure else score(result.curves.potential, exact, ground.window)
    return [
        Share("Padé", "exact moments", best(ladder, {"exact": Closure("exact", known)})),
        Share("closure", "exact even moments", best(ladder, closure)),
        Share("ladder's f(l)", "the ladder's moments", best(result.ladder, closure)),
        Share("choice of orders", "the result itself", chosen),
    ]


def culprit(budget: list[Share]) -> str:
    """The stage that adds most to the shape error; empty where all of it is rounding."""
    errors = [min(share.score.shape, 1e3) if share.score else 1e3 for share in budget]
    # An early error that a later stage happens to undo is not in the result.
    lasting = np.minimum.accumulate(errors[::-1])[::-1]
    return budget[int(np.diff(lasting, prepend=0).argmax())].stage if errors[-1] > 1e-8 else ""


def exact_ladder(ladder: Ladder, ground: GroundState) -> Ladder:
    """The rungs of `ladder` with a model's true even moments, and the f(l) that would give them."""
    l = np.arange(len(ladder.rungs) + 1)
    square = float(ground.moments(2))
    moments = ground.moments(2 * l) / square**l
    excess = ladder.rms_radius**2 / square
    bounds = np.array([1, *(r.bound for r in ladder.rungs)]) * excess**l
    factors = np.exp(np.diff(np.log(moments / bounds), prepend=0))
    rungs = tuple(
        rung._replace(factor=factors[rung.l], moment=moments[rung.l], bound=bounds[rung.l])
        for rung in ladder.rungs
    )
    return replace(
        ladder,
        rungs=rungs,
        depth=feasible_depth(moments),
        rms_radius=square**0.5,
        energy_scale=ladder.energy_scale * excess,
    )


def moment_rows(ladder: Ladder, ground: GroundState | None = None) -> list[tuple]:
    """For each rung: l, f(l), ⟨r²ˡ⟩, its bound and, for a model, its true value; in real units."""
    with np.errstate(over="ignore"):
        sizes = ladder.rms_radius ** (2.0 * np.arange(1, len(ladder.rungs) + 1))
        return [
            (
                l,
                factor,
                moment * size,
                bound * size,
                float(ground.moments(2 * l)) if ground else None,
            )
            for (l, _, factor, _, moment, bound), size in zip(ladder.rungs, sizes, strict=True)
        ]
