"""Levels from the constants of each vibration: E = G + B x − D x² + H x³, with x = J(J + 1)."""

import math
from collections.abc import Mapping

from ...errors import InputError
from ...levels import Measured
from ...measurements import Measurement, State
from ..header.columns import Column
from ..rows.choosing import uncertainty_of
from ..rows.entries import Numbered
from ..rows.records import Record
from ..rows.values import Values
from ..words.numbers import is_missing, quantity
from ..words.unit_names import converted

Band = Mapping[int, Measured]
"""The coefficients G, B, −D, H of one v, by their power of x."""

_ALWAYS, _HIGHEST_J = range(4), 40


def constant_in(record: Record, column: Column, values: Values) -> Measured | None:
    """In the table's unit of energy, with the factor and the sign of its name."""
    if is_missing(cell := record.row.cell(column.position)):
        return None
    where, mark = f"Row {record.number}: ", values.mark or "."
    given = quantity(cell, where + column.name, mark)
    scale = column.factor * converted(given.unit or column.unit, values.unit, "energy", where)
    spread = scale * given.spread
    beside = uncertainty_of(column, values.sheet)
    if beside and not is_missing(cell := record.row.cell(beside.position)):
        own = converted(beside.unit, values.unit, "energy", where) if beside.unit else scale
        spread = own * abs(quantity(cell, f"{where}the uncertainty", mark).value)
    return Measured(column.sign * scale * given.value, spread)


def rotor_levels(
    bands: Mapping[int, Band], spacing: float, record: Record, are_tied: bool
) -> list[Numbered]:
    """G for each band, and the rotational gaps to J = 1, 2, 3 and to the J that is known best.

    As gaps, the rotation keeps its own precision, which is finer than that of G. Values that come
    from the same constants share their errors: those of a band, or of all bands that `are_tied` by
    a series. A fit would average such errors away, so each of N values has √N times its own.
    """
    made = []
    sharing = len(bands) if are_tied else 1
    for v, band in bands.items():
        gaps = _rotational_gaps(band, spacing) if 1 in band else {}
        made.append(_measurement((v, 0), None, band[0], sharing))
        made += [_measurement((v, J), (v, 0), gaps[J], sharing * len(gaps)) for J in gaps]
    return [(record.number, m._replace(isotopologue=record.isotopologue)) for m in made]


def _measurement(upper: State, lower: State | None, value: Measured, sharing: int) -> Measurement:
    spread = value.uncertainty * math.sqrt(sharing)
    return Measurement(upper, lower, float(f"{value.value:.14g}"), float(f"{spread:.2g}"))


def _rotational_gaps(band: Band, spacing: float) -> dict[int, Measured]:
    """Their uncertainties hold the first term that is lacking, estimated as Kratzer's D is."""
    B, lacking = band[1].value, next(power for power in range(2, 12) if power not in band)
    gaps = {}
    for J in range(1, _HIGHEST_J + 1):
        x, terms = J * (J + 1), [(power, term) for power, term in band.items() if power]
        errors = [term.uncertainty * x**power for power, term in terms]
        errors.append(B * x * (4 * B**2 / spacing**2 * x) ** (lacking - 1))
        gaps[J] = Measured(sum(term.value * x**p for p, term in terms), math.hypot(*errors))
    low = [J for J in gaps if gaps[J].value < spacing] or [1]
    best = min(low, key=lambda J: gaps[J].uncertainty / (J * (J + 1)))
    return {J: gap for J, gap in gaps.items() if J in _ALWAYS or best == J}


def require_rotor(band: Band, spacing: float, where: str) -> None:
    """Refuse constants that are orders of magnitude off, as a lost unit or factor leaves them."""
    if 1 not in band:
        return
    B = band[1].value
    if not 1e-9 * spacing < B < spacing / 4:
        raise InputError(
            f"{where}B is {B:.6g}, beside a vibrational spacing of {spacing:.6g}. It must be "
            "positive and much smaller. Name its unit, as in B (MHz)."
        )
    usual = 4 * B**3 / spacing**2
    for power, name in ((2, "D"), (3, "H")):
        size = B * (usual / B) ** (power - 1)
        if power in band and abs(band[power].value) > 300 * size:
            raise InputError(
                f"{where}{name} is {abs(band[power].value):.6g}, but B and the vibrational spacing "
                f"suggest about {size:.1g}. Name its unit or its factor, as in {name} (10^-6 cm-1)."
            )


def described(levels: list[Numbered], constants: str) -> str:
    """Which levels were made, in a sentence."""
    states = list(dict.fromkeys(level.upper for _, level in levels))
    vs, Js = sorted({v for v, _ in states}), sorted({J for _, J in states})
    v = f"{vs[0]} to {vs[-1]}" if vs == list(range(vs[0], vs[-1] + 1)) else ", ".join(map(str, vs))
    more = [f"({v},{J})" for v, J in states if J not in _ALWAYS]
    J = f"0 to {_ALWAYS[-1]}" if len(Js) > 1 else "0"
    also = f", and {', '.join(more[:6])}{' …' if len(more) > 6 else ''}" if more else ""
    return (
        f"{len(levels)} levels were made from the {constants}: v = {v} with J = {J}{also}. Their "
        "uncertainties allow for the constants' last digits, and for the terms that are not given."
    )
