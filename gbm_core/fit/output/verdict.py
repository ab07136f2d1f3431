"""Decide whether a fit can be trusted, and say why not. It judges the band that is shown."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...levels import Levels
from ..band.band import of_one_l, too_few
from ..band.energies import assumed_anharmonicity_sigma
from ..band.rotation import SKEW_DOUBT, bond_doubt
from ..data import HIGHEST_L, HIGHEST_N_R, Data
from ..iterate.outliers import blurred
from ..iterate.solution import Solution
from .curve import WIDEST_BAND, Curve
from .misfit import Misfit, explain
from .slips import slip_sentence

#: With a larger relative doubt than this, the rotation does not place a stiff well.
_LOOSEST_BOND = 0.05
_NAMED_OUTLIERS = 6
#: A state that the curve loses, and misses by less than this share of the span, is not mistyped.
_NEAR_THE_TOP = 0.02


class Verdict(NamedTuple):
    """`reasons` for distrust, and `notes` that leave the trust as it is.

    `core` is the radius inside which a faulty fit does not show V, if it does so outside.
    """

    reasons: tuple[str, ...]
    notes: tuple[str, ...]
    core: float | None = None


PROVISIONAL = Verdict(
    ("This is a few steps from an earlier fit, whose band it keeps. Fit anew to be sure.",), ()
)


def judge(levels: Levels, solution: Solution, curve: Curve) -> Verdict:
    """Of the fit's own faults only the first is told, since the later ones follow from it."""
    is_explained = solution.failed or solution.slips
    misfit = None if is_explained else explain(levels, solution, curve)
    fault = next(_faults(levels, solution, curve, misfit), None)
    notes = list(_left_out(levels, solution))
    if core := curve.core if fault else None:
        notes.append(
            f"The {curve.data.noun} do not show the core. They fix V(r) beyond about "
            f"{core * curve.data.length_unit:.2g} {levels.units.length}, and the curve "
            "further in is only one of many."
        )
    if misfit and not misfit.is_grave:
        notes.append(misfit.sentence)
    notes += _assumed(solution, curve)
    return Verdict(
        (*levels.doubts, *levels.units.doubts, *filter(None, [fault])), tuple(notes), core
    )


def _faults(
    levels: Levels, solution: Solution, curve: Curve, misfit: Misfit | None
) -> Iterator[str]:
    data = solution.data
    if solution.slips:
        yield slip_sentence(levels, solution)
    if solution.failed:
        yield (
            f"The fit did not converge: its search found no curve that meets the {data.noun}, "
            "though one may exist. Check the quantum numbers, or leave out the top levels."
        )
    if too_few(data):
        yield f"Many potentials share any {len(data)} {data.noun}. Add {data.noun}."
    if of_one_l(data) and not data.bond_length:
        yield (
            "Levels of one l do not determine a potential. Add a level of another l, or give the "
            "bond length."
        )
    if misfit and misfit.is_grave:
        yield misfit.sentence
    if bond_doubt(solution) > _LOOSEST_BOND:
        yield (
            f"The {data.noun} do not show the rotational steps beyond their uncertainty, so the "
            "bond length is open. Give more digits, steps to higher J, or the bond length."
        )
    if data.electron and assumed_anharmonicity_sigma(data) and not np.ptp(data.n_r):
        yield (
            f"These {data.noun} of one vibration fix its rotation, but not the anharmonicity. The "
            "curve and its constants assume a usual one. Add a level or a line of another v."
        )
    if not curve.relative_band(curve.window) < WIDEST_BAND:
        yield "The levels leave the shape of V(r) open. Add levels, or more precise ones."
    if not curve.relative_band(curve.reach) < WIDEST_BAND:
        yield (
            "The levels fix V(r) where the ground state lives, but leave it open further out. "
            "Add levels between the lowest and the highest."
        )


def _assumed(solution: Solution, curve: Curve) -> Iterator[str]:
    data = solution.data
    if of_one_l(data) and data.bond_length and curve.minimum:
        yield (
            "Levels of one l fix the width of a well, but not its skew. The skew is assumed to be "
            f"that of a usual molecule: Morse's, to within {SKEW_DOUBT:.0%}. Levels of another l "
            "would measure it."
        )
    elif data.assumes_morse and curve.minimum:
        yield (
            f"The {data.noun} do not fix all of the well's shape. For the rest it is assumed to "
            "be near Morse's curve, as in usual molecules, and the band allows for their variety."
        )
    if solution.taken_as_exact:
        yield (
            "One potential meets these short values far better than their last digits promise, so "
            "the curve takes them as exact. The band still allows for rounding; an uncertainty of "
            "0 removes that."
        )
    elif not data.is_computed:
        yield (
            "The curve is an effective potential for the given mass, and takes the numbering of "
            "the levels and the calibration of their scale as given. Its band does not cover a "
            "fault in any of these."
        )


def _left_out(levels: Levels, solution: Solution) -> Iterator[str]:
    data = solution.data
    broad = blurred(data, solution.trial) & (np.abs(solution.residuals) < _NEAR_THE_TOP)
    if (rows := data.aside & ~broad).any():
        yield (
            f"Fitted without {_names(data, rows)}, which the other {data.noun} contradict. "
            "Look for a mistyped energy or quantum number, or a perturbed state."
        )
    if (rows := data.aside & broad).any():
        yield (
            f"Fitted without {_names(data, rows)}, which the curve barely holds: so near the top "
            "of its barrier, a state has no sharp energy."
        )
    if solution.sample:
        yield (
            f"The curve rests on {len(solution.sample.data):,} of the {data.noun}. The others "
            "were checked against it."
        )
    if len(data) < (given := len(levels.measurements)):
        yield (
            f"Only {len(data):,} of the {given:,} {data.noun} were fitted. The limits are "
            f"n_r ≤ {HIGHEST_N_R} and l ≤ {HIGHEST_L:,}."
        )


def _names(data: Data, chosen: Array) -> str:
    rows, names = sorted(np.flatnonzero(chosen), key=data.position.__getitem__), []
    for each in (data.measurements[row] for row in rows[:_NAMED_OUTLIERS]):
        name = " ← ".join("({},{})".format(*term.state) for term in each.terms)
        one = each.isotopologue
        names.append(f"{name} of {one.name}" if one and len(data.isotopologues) > 1 else name)
    more = f" and {len(rows) - len(names):,} more" if len(rows) > len(names) else ""
    return ", ".join(names) + more
