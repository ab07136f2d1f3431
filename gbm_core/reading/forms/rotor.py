"""Levels from the constants of each vibration: E = G + B x − D x² + H x³, with x = J(J + 1)."""

import math
from collections.abc import Mapping

from ...errors import InputError
from ...levels import Measured
from ...measurements import Measurement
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
_FITTED_X = 150  # J(J + 1) up to which constants are usually fitted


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


def rotor_levels(bands: Mapping[int, Band], spacing: float, record: Record) -> list[Numbered]:
    """J = 0 to 3 of each band, and that J at which the constants fix the rotation best.

    A level's uncertainty holds the constants' own, and the first term that they lack. That is
    estimated from the vibrational `spacing` ω, as Kratzer's D = 4B³/ω² is. A B that was fitted
    without H has absorbed some of it, which spoils the lowest J too.
    """
    levels = []
    for v, band in bands.items():
        ladder = [_level(v, J, band, spacing) for J in range(_HIGHEST_J + 1 if 1 in band else 1)]
        low = [level for level in ladder if level.value - ladder[0].value < spacing] or ladder[:1]
        best = min(low[1:] or low, key=lambda x: x.sigma / max(x.upper[1] * (x.upper[1] + 1), 1))
        chosen = [level for level in ladder if level.upper[1] in _ALWAYS or level is best]
        levels += [_widened(level, len(chosen)) for level in chosen]
    return [(record.number, x._replace(isotopologue=record.isotopologue)) for x in levels]


def _level(v: int, J: int, band: Band, spacing: float) -> Measurement:
    x = J * (J + 1)
    energy = sum(term.value * x**power for power, term in band.items())
    errors = [term.uncertainty * x**power for power, term in band.items()]
    if 1 in band:
        B, lacking = band[1].value, next(power for power in range(2, 12) if power not in band)
        distortion = 4 * B**2 / spacing**2
        errors.append(B * x * (distortion * x) ** (lacking - 1))
        errors.append(B * x * (distortion * _FITTED_X) ** max(lacking - 1, 2))
    return Measurement((v, J), None, float(f"{energy:.14g}"), float(f"{math.hypot(*errors):.2g}"))


def _widened(level: Measurement, count: int) -> Measurement:
    """The N levels of a band share its errors. A fit would average those away, but for a √N."""
    return level._replace(uncertainty=float(f"{level.sigma * math.sqrt(count):.2g}"))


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
