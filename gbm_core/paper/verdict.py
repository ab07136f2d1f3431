"""One verdict on a reconstruction, drawn from the levels alone."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..levels import Levels, State
from .consistency import implied_gaps
from .inversion import Inverse
from .ladder import Ladder
from .selection import PadeTable

# How often these limits mislead is measured by `gbm-explorer benchmark`.
_DOUBT = 0.02
_GAP_MISMATCH = {(0, 1): 0.02, (1, 0): 0.03, (0, 2): 0.15}
_FAILED = 0.5  # a curve that misses a gap by this share is no better than a flat line
_GAP_NOISE = 0.01
_SHAPING_RUNGS = 3  # trouble above these rungs touches only the far tail


@dataclass(frozen=True)
class Verdict:
    """`reasons` are the grounds for distrust; `notes` are worth knowing but do not count against.

    `failed` is worse than caution: there is no curve, or it misses a gap that it came from by half.
    """

    reasons: tuple[str, ...]
    notes: tuple[str, ...] = ()
    failed: bool = False

    @property
    def trustworthy(self) -> bool:
        return not self.reasons

    @property
    def word(self) -> str:
        if self.failed:
            return "failed"
        return "trustworthy" if self.trustworthy else "caution"

    def __str__(self) -> str:
        return self.word if self.trustworthy else f"{self.word}: {self.reasons[0]}"


def judge(levels: Levels, ladder: Ladder, table: PadeTable, inverse: Inverse) -> Verdict:
    """Trust needs a sound ladder, a candidate with good evidence, and the input gaps given back."""
    reasons = [
        "P({},{}) is used against the filter: ".format(*cell.orders) + f"{cell.reason}."
        for _, cell, _ in table.terms
        if cell.fault
    ][:1]
    reasons += [*levels.doubts, *levels.units.doubts]
    notes: list[str] = []
    mismatch = gap_mismatch(levels, ladder, inverse)
    missed = {state: abs(error) for state, (error, excess) in mismatch.items() if excess > 1}
    if missed:
        (n_r, l), worst = max(missed.items(), key=lambda item: item[1])
        amount = f"by {worst:.0%}" if worst < 1 else "altogether"
        reasons.append(f"The recovered V(r) misses the given gap to E({n_r},{l}) {amount}.")
    if _DOUBT < table.doubt < math.inf:
        reasons.append(
            f"The approximant ripples or misses the ladder's moments (doubt {table.doubt:.2g}, "
            f"where {_DOUBT} is the limit)."
        )
    bare = [rung.l for rung in ladder.rungs[: ladder.depth] if not rung.corrected]
    if bare:
        which = f"Rung {bare[0]} uses" if len(bare) == 1 else f"Rungs {_listed(bare)} use"
        sentence = f"{which} f = 1, the rigorous upper bound, which overstates the moments."
        (reasons if bare[0] <= _SHAPING_RUNGS else notes).append(sentence)
    if ladder.obstacle:
        sentence = f"{ladder.obstacle} The ladder stops below it."
        (reasons if ladder.depth < _SHAPING_RUNGS else notes).append(sentence)
    sigma = max(row.uncertainty or 0 for row in levels.only(ladder.states[: _SHAPING_RUNGS + 1]))
    if sigma > _GAP_NOISE * ladder.rungs[0].yrast_gap:
        share = sigma / ladder.rungs[0].yrast_gap
        reasons.append(f"The levels are uncertain by {share:.0%} of the first gap.")
    if clash := _contradiction(levels, _GAP_NOISE * ladder.rungs[0].yrast_gap):
        reasons.append(clash)
    if ladder.depth < _SHAPING_RUNGS:
        rungs = "one rung" if ladder.depth == 1 else "two rungs"
        notes.append(f"With only {rungs}, the closure supplies much of the shape.")
    if table.from_reserve:
        notes.append("No admissible orders can be formed and pass the filter, so lower ones serve.")
    if any(len(term.approximant.doublets) for term in table.terms):
        notes.append("A zero all but cancels a pole, so lower orders say nearly the same.")
    return Verdict(tuple(reasons), tuple(notes), max(missed.values(), default=0) > _FAILED)


def _contradiction(levels: Levels, least: float) -> str:
    """The ladder takes each level from one chain of lines. The other lines must agree with it."""
    if not levels.lines:
        return ""
    sigma = {row.state: row.uncertainty or levels.last_digit(row.state) for row in levels}
    for upper, lower, gap, uncertainty, last_digit in levels.lines:
        if upper in levels and lower in levels:
            miss = abs(levels[upper] - levels[lower] - gap)
            doubt = math.hypot(uncertainty or last_digit or 0, sigma[upper], sigma[lower])
            if miss > max(least, 5 * doubt):
                return (
                    "The lines contradict one another: ({},{}) ← ({},{})".format(*upper, *lower)
                    + f" is {miss:.3g} {levels.units.energy} from what the others give. Check "
                    "their assignments, or let the spectral fit find the wrong one."
                )
    return ""


class Mismatch(NamedTuple):
    error: float  # relative
    excess: float  # above 1, it is a ground for caution


def gap_mismatch(levels: Levels, ladder: Ladder, inverse: Inverse) -> dict[State, Mismatch]:
    """The error of the lowest gaps, as the recovered density gives them back."""
    mismatch = {}
    for state, gap in implied_gaps(inverse, [s for s in _GAP_MISMATCH if s in levels]).items():
        given = max(levels[state] - ladder.ground_energy, 1e-100) / ladder.energy_scale
        error = gap / given - 1
        error = error if abs(error) < 1 else 1.0
        mismatch[state] = Mismatch(error, abs(error) / _GAP_MISMATCH[state])
    return mismatch


def _listed(numbers: list[int]) -> str:
    return f"{', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"
