"""Checks on each stage of a reconstruction. They use the levels alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...scoring import score
from ...units import LENGTH_UNITS, Units
from ..consistency import density_moments
from ..ladder import Ladder
from ..origin import origin
from ..pipeline import Reconstruction, reconstruct
from ..verdict import gap_mismatch

_SLACK = 1e-3  # the oscillator saturates the bounds, and a Padé density is not exact
_DRASTIC = 0.1  # a change in shape


class Check(NamedTuple):
    """`holds` is None where the check does not apply; `detail` gives its numbers or the reason."""

    name: str
    holds: bool | None
    detail: str


def in_length(units: Units, length: str) -> tuple[float, str]:
    """The factor from the length of `units` to the unit `length`, and its name; empty keeps it."""
    name = replace(units, length=length or units.length).length
    return LENGTH_UNITS[units.length] / LENGTH_UNITS[name], name


def diagnose(result: Reconstruction, length: str = "") -> list[Check]:
    """The checks of every stage that the result reached, with their numbers in `length`."""
    checks = []
    if result.reached("ladder"):
        checks += [feasibility(result.ladder), alternation(result.ladder)]
    if result.reached("curves"):
        checks += [last_rung(result), gap_bound(result, length)]
        checks += [gaps_back(result), stieltjes(result, length)]
    return checks


def feasibility(ladder: Ladder) -> Check:
    detail = ladder.obstacle or f"The Hankel matrices are positive up to rung {ladder.depth}."
    return Check("The moments can belong to a density", not ladder.obstacle, detail)


def alternation(ladder: Ladder) -> Check:
    """The paper's first stability check.

    Every density has positive moments whose ratios ⟨r²ˡ⟩/⟨r²ˡ⁻²⟩ grow with l. Amplified noise shows
    as a moment, or a step of that ratio, that changes sign.
    """
    name = "No alternating signs along the ladder"
    moments = np.array([1.0, *(rung.moment for rung in ladder.rungs)])
    if moments.min() <= 0:
        return Check(name, False, f"Rung {np.argmax(moments <= 0)} gives a negative moment.")
    if len(moments) < 3:
        return Check(name, None, "It takes two rungs.")
    steps = np.diff(np.log(moments), 2)
    signs = " ".join("+" if step > 0 else "−" for step in steps)
    return Check(name, bool(steps.min() > 0), f"Steps of ⟨r²ˡ⟩/⟨r²ˡ⁻²⟩ from rung 2 on: {signs}")


def last_rung(result: Reconstruction) -> Check:
    """The paper's second stability check: the ladder cut below the last rung that is used."""
    name = "Dropping the last rung in use changes little"
    depth = result.table.rungs_used or result.ladder.depth
    if depth == 1:
        return Check(name, None, "Only one rung is in use.")
    settings = replace(result.settings, depth=depth - 1)
    shorter = reconstruct(result.levels, settings)
    if _too_short(shorter):
        shorter = reconstruct(result.levels, replace(settings, closure="auto", pade=None))
    if shorter.failure:
        return Check(name, False, f"Without rung {depth} there is no result. {shorter.failure}")
    change = score(shorter.curves.potential, result.curves.potential, result.window).shape
    amount = f"by {change:.2g} of its variation" if np.isfinite(change) else "altogether"
    after = shorter.table.label
    if shorter.table.closure != result.table.closure:
        after += f" by {shorter.table.closed_by.title}"
    detail = f"{result.table.label} → {after} without rung {depth}; V moves {amount}."
    return Check(name, change < _DRASTIC, detail)


def _too_short(result: Reconstruction) -> bool:
    """Whether a closure or orders chosen by hand cannot be formed at all from this ladder."""
    if result.reached("table") and result.table.by_hand:
        return result.table[result.table.by_hand].fault == "closure"
    return getattr(result.failure, "stage", "") == "closure"


def gap_bound(result: Reconstruction, length: str = "") -> Check:
    """⟨r²⟩ ≤ 3ħ² / 2m (E(0,1) − E(0,0)), with ⟨r²⟩ integrated over the recovered density."""
    name = "The density obeys the gap bound"
    if any(term.candidate.fault == "pole" for term in result.table.terms):
        return Check(name, False, "A pole on the right makes ⟨r²⟩ diverge.")
    scale, unit = in_length(result.levels.units, length)
    square = (scale * result.rms_radius) ** 2
    found = density_moments(result.exact_inverse, 3)[2] * square
    bound = result.ladder.rungs[0].bound * square
    detail = f"⟨r²⟩ = {found:.5g}, and the bound is {bound:.5g} {unit}²."
    return Check(name, bool(found <= bound * (1 + _SLACK)), detail)


def gaps_back(result: Reconstruction) -> Check:
    mismatch = gap_mismatch(result.levels, result.ladder, result.exact_inverse)
    detail = ", ".join(f"E({n_r},{l}): {m.error:+z.1%}" for (n_r, l), m in mismatch.items())
    holds = all(m.excess <= 1 for m in mismatch.values())
    return Check("V(r) gives the lowest gaps back", holds, f"Error in the gap to {detail}.")


def stieltjes(result: Reconstruction, length: str = "") -> Check:
    """ρ(0) ≥ ⟨r⁻²⟩² / 2⟨r⁻¹⟩, which binds only a density that falls all the way."""
    name = "ρ(0) obeys the Stieltjes bound"
    scale, unit = in_length(result.levels.units, length)
    near = origin(result.table.terms, scale * result.rms_radius)
    if np.isnan(near.central_density):
        return Check(name, None, "The integrals over L(q) diverge.")
    numbers = (
        f"With r in {unit}, ⟨r⁻¹⟩ = {near.inverse_radius:.4g}, ⟨r⁻²⟩ = {near.inverse_square:.4g}, "
        f"ρ(0) = {near.central_density:.4g}; the lower bound is {near.stieltjes_bound:.4g}."
    )
    r = np.linspace(*result.window, 100)
    if np.any(np.diff(result.curves.density(r) / r**2) > 0):
        return Check(name, None, f"ρ rises somewhere, as behind a repulsive core. {numbers}")
    if near.central_density >= near.stieltjes_bound:
        return Check(name, True, numbers)
    return Check(
        name, False, f"{numbers} ρ turns down below the window: a weak core, or an artefact."
    )
