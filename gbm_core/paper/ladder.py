"""Step 1. Energy gaps → even moments of the ground state: the Bertlmann–Martin ladder.

    ⟨r²ˡ⟩ = f(l) · (ħ²/2m) l (2l + 1) ⟨r²ˡ⁻²⟩ / (E(0,l) − E(0,0))

With f = 1 the right side is a rigorous upper bound. The paper's factor f(l) makes it exact for
Coulomb and the oscillator, and a guess for anything else. `factor` holds it, and its rivals.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import ReconstructionError
from ..levels import Levels, State
from .factor import Factor, GivenFactor, as_factor

_LEAST_FACTOR, _SLACK = 1e-9, 1e-3  # the oscillator has f = 1, but for the rounding of its levels


class Rung(NamedTuple):
    """Rung l. `moment` is ⟨r²ˡ⟩ and `bound` its rigorous limit, both in units of ⟨r²⟩ˡ."""

    l: int
    yrast_gap: float
    factor: float
    corrected: bool  # False where E(l, 0) is missing, so that f(l) = 1
    moment: float
    bound: float


@dataclass(frozen=True)
class Ladder:
    """Every rung that the levels give. Only the first `depth` can belong to a density.

    Later stages work in units of `rms_radius` and `energy_scale` = ħ² / m⟨r²⟩ (the paper's
    pre-whitening), so nothing depends on the unit or the zero of energy.
    """

    rungs: tuple[Rung, ...]
    depth: int
    ground_energy: float
    rms_radius: float
    energy_scale: float
    radial_gap: float | None  # E(1,0) − E(0,0)

    @property
    def moments(self) -> Array:
        """⟨r⁰⟩, ⟨r²⟩, … ⟨r^(2 depth)⟩ in units of the rms radius."""
        return np.array([1.0, *(rung.moment for rung in self.rungs[: self.depth])])

    @property
    def states(self) -> list[State]:
        """The levels that the usable rungs consumed."""
        used = self.rungs[: self.depth]
        return [(0, 0), *((0, r.l) for r in used), *((r.l, 0) for r in used if r.corrected)]

    @property
    def obstacle(self) -> str:
        """Why rung `depth` + 1 cannot be used; empty where every rung can."""
        if self.depth == len(self.rungs):
            return ""
        rung = self.rungs[self.depth]
        if rung.l == 2 and rung.moment > 0:
            return (
                f"Rung 2 gives ⟨r⁴⟩ = {rung.moment:.3g} ⟨r²⟩², but every density has ⟨r⁴⟩ > ⟨r²⟩²."
            )
        return f"Rung {rung.l} gives a moment that no density can have beside the lower ones."


def saturation_factor(l: int, yrast_gap: float, radial_gap: float) -> float:
    """The paper's f(l), from E(0,l) − E(0,0) and E(l,0) − E(0,0)."""
    return as_factor(None)(l, 2 * yrast_gap / radial_gap)


def climb(
    levels: Levels, depth: int = 10, correction: bool = True, factor: GivenFactor = None
) -> Ladder:
    """The ladder up to `depth` rungs, or up to the first missing E(0,l).

    >>> round(climb(Levels({(0, 0): -0.5, (0, 1): -0.125, (1, 0): -0.125})).rms_radius ** 2, 12)
    3.0
    """
    for state in ((0, 0), (0, 1)):
        if state not in levels and levels.lines:
            raise _undetermined(levels, depth)
        if state not in levels:
            raise ReconstructionError(
                "ladder",
                f"The first rung needs the level E({state[0]},{state[1]}), which is not there.",
                "Add it or switch it on; for a model, deepen the well until it is bound. "
                "The spectral fit can work without it.",
            )
    steps, f = [], as_factor(factor)
    for l in range(1, depth + 1):
        if (0, l) not in levels:
            break
        gap, corrected = _gap(levels, (0, l)), correction and (l, 0) in levels
        share = _share(f, l, 2 * gap / _gap(levels, (l, 0))) if corrected else 1.0
        steps.append((l, gap, share, corrected))
    orders, gaps, factors, _ = np.array(steps).T
    energy_scale = gaps[0] / (1.5 * factors[0])
    ratios = orders * (2 * orders + 1) * energy_scale / (2 * gaps)
    with np.errstate(over="ignore"):
        moments, bounds = np.cumprod(ratios * factors), np.cumprod(ratios)
    return Ladder(
        tuple(Rung(*s, float(m), float(b)) for s, m, b in zip(steps, moments, bounds, strict=True)),
        feasible_depth(np.append(1.0, moments)),
        levels[0, 0],
        float(np.sqrt(levels.units.kinetic / energy_scale)),
        float(energy_scale),
        levels[1, 0] - levels[0, 0] if (1, 0) in levels else None,
    )


def _share(factor: Factor, l: int, x: float) -> float:
    """f(l). One that is too small above rung 1 only ends the ladder: see `feasible_depth`."""
    share = factor(l, x)
    if not np.isfinite(share):
        cause = "which is no finite number"
    elif share > 1 + _SLACK:
        cause = "which puts its moment above the rigorous bound of f = 1"
    elif l == 1 and share < _LEAST_FACTOR:
        cause = "which makes ⟨r²⟩ impossible"
    else:
        return share
    if factor == as_factor(None):
        cause += ": E(1,0) lies too far below E(0,1)"
        advice = "Check the labels of these two levels, or switch E(1,0) off."
    else:
        cause += f". It comes from f = {factor.name}, at x = {x:.3g}"
        advice = "Change the factor, so that it stays above 0 and at most 1."
    raise ReconstructionError("ladder", f"Rung {l} has f({l}) = {share:.4g}, {cause}.", advice)


def _undetermined(levels: Levels, depth: int) -> ReconstructionError:
    wanted = [(0, 1), (1, 0), *((0, l) for l in range(2, min(depth, 5) + 1))]
    missing = [f"E({v},{J})" for v, J in wanted if (v, J) not in levels or (0, 0) not in levels]
    return ReconstructionError(
        "ladder",
        f"The ladder needs gaps above E(0,0), and no chain of these lines leads from there to "
        f"{', '.join(missing)}.",
        "Add the rotational line from (0,0) to (0,1). The spectral fit works on the lines as "
        "they are.",
    )


def _gap(levels: Levels, state: State) -> float:
    gap = levels[state] - levels[0, 0]
    if gap <= 1e-13 * max(abs(levels[0, 0]), 1e-80):
        raise ReconstructionError(
            "ladder",
            f"E({state[0]},{state[1]}) equals the ground-state energy, so it leaves no gap.",
            "Give it more digits, or switch it off.",
        )
    return gap


def feasible_depth(even_moments: Array) -> int:
    """How many rungs can belong to a density on r ≥ 0: their Hankel matrices must be positive."""
    for l in range(1, len(even_moments)):
        index = np.arange(l // 2 + 1)
        hankel = even_moments[index[:, None] + index + l % 2]
        if not 0 < even_moments[l] < 1e100:
            return l - 1
        size = np.sqrt(hankel.diagonal())
        if np.linalg.eigvalsh(hankel / np.outer(size, size))[0] <= 1e-14:
            return l - 1
    return len(even_moments) - 1
