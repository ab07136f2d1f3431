"""The clean level file."""

import math
from collections.abc import Collection
from decimal import Context, Decimal

from ..levels import Levels
from ..measurements import Measurement, last_digit_of
from .header.columns import LINE_ENDS, Role
from .rows.isotopologues import isotopologue_text
from .rows.molecule import joins_two_states, look_at
from .rows.order import disorder
from .rows.signs import look_like_binding_energies
from .text.comments import cell_text, comment_line

_ENDS_IN_AN_ATOM = "nr_upper", "l_upper", "nr_lower", "l_lower"


def format_levels(levels: Levels, unstated: Collection[str] = ()) -> str:
    """The text of a level file that reads back as `levels`, to the last digit.

    The comments in `unstated` are left out, as are those for units that were only assumed, so that
    a guess does not pass for a statement.

    >>> print(format_levels(Levels({(0, 0): -0.5, (0, 1): -0.125}, system="hydrogen")), end="")
    # system: hydrogen
    # energy unit: hartree
    # reduced mass: 1.0 m_e
    # length unit: bohr
    n_r,l,energy
    0,0,-0.5
    0,1,-0.125
    """
    units, bond = levels.units, levels.bond_length
    given = [m for m in levels.measurements if m.lower is None]
    falling = look_like_binding_energies({m.upper: m.value for m in given})
    falling |= bool(disorder(list(enumerate(levels.measurements))))
    comments = [
        ("system", levels.system),
        ("energy unit", units.energy),
        ("reduced mass", f"{float(units.mass)!r} {units.mass_unit}"),
        ("length unit", units.length),
        ("threshold", "" if levels.threshold is None else repr(levels.threshold)),
        ("bond length", f"{bond.value!r} ± {bond.uncertainty!r} {units.length}" if bond else ""),
        ("energy sign", "as-given" if falling else ""),
        ("n column", "nodes" if min((m.upper[0] for m in given), default=0) == 1 else ""),
        ("fit state", "same" if joins_two_states(levels, look_at(levels)) else ""),
        *(("doubt", doubt) for doubt in levels.doubts),
        *(("note", note) for note in levels.notes),
        ("source", levels.source),
    ]
    omitted = {*unstated, *units.assumed}
    lines = [comment_line(key, text) for key, text in comments if text and key not in omitted]
    return "\n".join([*lines, *_table(levels)]) + "\n"


def _table(levels: Levels) -> list[str]:
    """A row for each measurement, the lines first. No column is all empty."""
    measurements = sorted(levels.measurements, key=lambda m: m.lower is None)
    has_lines = any(m.lower for m in measurements)
    states = (LINE_ENDS if levels.molecular else _ENDS_IN_AN_ATOM) if has_lines else ("n_r", "l")
    whose = Role.ISOTOPOLOGUE, Role.ELECTRONIC_UPPER, Role.ELECTRONIC_LOWER
    header = [*states, Role.ENERGY, Role.UNCERTAINTY, "last digit", *whose]
    rows = [_row(m, has_lines) for m in measurements]
    kept = [at for at in range(len(header)) if at <= len(states) or any(row[at] for row in rows)]
    return [",".join(row[at] for at in kept) for row in (header, *rows)]


def _row(measurement: Measurement, has_lines: bool) -> list[str]:
    """The electronic state of V(r) has no name, and the lower state of a level is a dash."""
    upper, lower, value, uncertainty, place, isotopologue, _ = measurement
    states = [*upper, *(lower or "--")] if has_lines else upper
    electronic = [term.electronic for term in measurement.terms] + [""]
    names = isotopologue_text(isotopologue) if isotopologue else "", *electronic[:2]
    cells = _cells(value, uncertainty, None if uncertainty is not None else place)
    return [*map(str, states), *cells, *map(cell_text, names)]


def _cells(energy: float, uncertainty: float | None, place: float | None) -> tuple[str, str, str]:
    """The energy, its uncertainty, and its last digit if the way it is written cannot show that."""
    place = last_digit_of(energy) if place is None else place
    number = Decimal(repr(energy))
    exact = number.adjusted() - 15  # the exponent from which on no rounding shows
    exponent = round(math.log10(place)) if place else min(exact, int(number.as_tuple().exponent))
    written = number.quantize(Decimal(1).scaleb(exponent), context=Context(prec=1000))
    shown = written == number and (not place or math.isclose(place, 10.0**exponent))
    text = str(written if shown else number).lower()
    if uncertainty is not None:
        return text, repr(uncertainty), ""
    return text, "", "" if shown else repr(place)
