"""The levels of a molecule's constants at equilibrium, by Dunham's series."""

import math

from ...errors import InputError
from ...levels import Measured
from ..header.columns import Role
from ..report import Report, quoted
from ..rows.entries import Numbered
from ..rows.isotopologues import by_isotopologue
from ..rows.records import Record
from ..rows.values import Values
from ..text.statements import Statements
from ..words.numbers import Quantity, is_missing, quantity
from .form import Found
from .rotor import Band, constant_in, described, require_rotor, rotor_levels

_OMEGA, _OMEGA_X, _B, _ALPHA, _D = (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)
_NAMES = {_OMEGA: "ω_e", _OMEGA_X: "ω_e x_e", _B: "B_e", _ALPHA: "α_e"}
_VIBRATIONS = range(5)  # a series of two or three terms says little about higher ones
_USUAL_ANHARMONICITY = 0.01  # ω_e x_e / ω_e, where it is not given; it may be twice that, or half
_PEKERIS_ERROR = 0.3  # of α_e by Pekeris's relation, as a share of it
Series = dict[tuple[int, int], Measured]
"""Dunham's Y_kl of E = Σ Y_kl (v + ½)^k [J(J + 1)]^l, by k and l."""


def measurements(values: Values, said: Statements) -> Found:
    levels: list[Numbered] = []
    for record, *others in by_isotopologue(values.records):
        if others or record.row.unsure:
            raise InputError(
                f"Row {record.number} is not the one row of its state, with a cell under each "
                "name. Keep one row, and put a dash in any empty cell."
            )
        series, depth = _series(record, values, said.report)
        levels += _levels(_completed(series, said.report), record)
    said.report.assume(note := described(levels, "equilibrium constants"))
    bond = None if _B in series else _bond_length(record, values)
    return Found(levels, of_molecule=True, notes=(note,), threshold=depth, bond_length=bond)


def _series(record: Record, values: Values, report: Report) -> tuple[Series, float | None]:
    """The constants that are given, and the depth of the well, which shares the name D_e."""
    columns = values.sheet.all(Role.OMEGA_E, Role.DUNHAM)
    given = [(column, x) for column in columns if (x := constant_in(record, column, values))]
    omega = next(x for column, x in given if column.powers == _OMEGA)
    if omega.value <= 0:
        raise InputError(f"Row {record.number}: ω_e is {omega.value:g}. Give a positive number.")
    B = next((x.value for column, x in given if column.powers == _B), 0)
    series, depth = Series(), None
    for column, constant in given:
        assert column.powers
        if column.powers == _D and -constant.value > omega.value:
            depth = -constant.value
            report.assume("D_e is larger than ω_e, so it was taken as the depth of the well.")
        elif column.doubt and abs(constant.value) > B / 10:
            report.assume(f"{quoted(column.name)} is too large for α_e, and was not used.")
        elif series.setdefault(column.powers, constant) != constant:
            raise InputError(
                f"Row {record.number}: {quoted(column.name)} is given twice. Keep one."
            )
    for column in values.sheet.all(Role.X_E):
        if x_e := constant_in(record, column._replace(unit=""), values):
            bend = Measured(-omega.value * x_e.value, omega.value * x_e.uncertainty)
            series.setdefault(_OMEGA_X, bend)
    for small, large in (_OMEGA_X, _OMEGA), (_ALPHA, _B):
        if {small, large} <= series.keys() and 3 * abs(series[small].value) > series[large].value:
            raise InputError(
                f"Row {record.number}: {_NAMES[small]} must be far smaller than {_NAMES[large]}. "
                "Name its unit or its factor, as in (10^-3 cm-1)."
            )
    return series, depth


def _completed(series: Series, report: Report) -> Series:
    """No molecule lacks ω_e x_e or α_e. Where they are not given, they are estimated loosely."""
    omega, estimates = series[_OMEGA].value, Series()
    usual = Measured(-_USUAL_ANHARMONICITY * omega, _USUAL_ANHARMONICITY * omega)
    bend = series.get(_OMEGA_X) or estimates.setdefault(_OMEGA_X, usual)
    if _B in series and _ALPHA not in series and (B := series[_B].value) > 0:
        rise = 6 * math.sqrt(abs(bend.value) * B**3) / omega
        alpha = rise - 6 * B**2 / omega
        spread = math.hypot(
            _PEKERIS_ERROR * alpha, rise * bend.uncertainty / (2 * abs(bend.value) or 1)
        )
        estimates[_ALPHA] = Measured(-alpha, spread)
    for powers, (value, spread) in estimates.items():
        name = _NAMES[powers]
        report.assume(f"{name} is not given, so it was estimated as {-value:.2g} ± {spread:.1g}.")
    return series | estimates


def _levels(series: Series, record: Record) -> list[Numbered]:
    omega = series[_OMEGA].value
    # ω_e x_e is several times B_e, unless its parts happen to cancel. The later terms then do not.
    rotation = series[_B].value if _B in series else 0
    anharmonicity = max(abs(series[_OMEGA_X].value), 6 * rotation) / abs(omega)
    vibrations = [v for v in _VIBRATIONS if v < 2 or v * anharmonicity < 0.2]
    bands = {v: _band(series, v, anharmonicity) for v in vibrations}
    require_rotor(bands[0], omega, f"Row {record.number}: ")
    return rotor_levels(bands, omega, record)


def _band(series: Series, v: int, anharmonicity: float) -> Band:
    """Each term of a series is smaller than the last by about half the anharmonicity.

    That gives the first term that is lacking. The constants were fitted to several v without it,
    so it spoils the lowest bands too, their rotation most. All bands share the errors of the
    constants, which are widened as those within a band are.
    """
    band, shared = {}, math.sqrt(len(_VIBRATIONS))
    for power in sorted({l for _, l in series}):
        terms = {k: term for (k, l), term in series.items() if l == power}
        value = sum(term.value * (v + 0.5) ** k for k, term in terms.items())
        errors = [shared * term.uncertainty * (v + 0.5) ** k for k, term in terms.items()]
        lacking, reach = max(terms) + 1, math.hypot(v + 0.5, 2 if power else 0.6)
        size = max(abs(x.value) * (anharmonicity / 2) ** (lacking - k) for k, x in terms.items())
        band[power] = Measured(value, math.hypot(*errors, size * reach**lacking))
    return band


def _bond_length(record: Record, values: Values) -> Quantity | None:
    for column in values.sheet.all(Role.R_E):
        if not is_missing(cell := record.row.cell(column.position)):
            r_e = quantity(cell, f"Row {record.number}: r_e", values.mark or ".")
            unit = r_e.unit or column.unit or "angstrom"
            return Quantity(column.factor * r_e.value, column.factor * r_e.spread, unit)
    return None
