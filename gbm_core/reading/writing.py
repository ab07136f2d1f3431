"""The clean level file."""

from collections.abc import Collection

from ..levels import Levels
from .comments import comment_line
from .signs import look_like_binding_energies


def format_levels(levels: Levels, unstated: Collection[str] = ()) -> str:
    """The text of a level file that reads back as `levels`, to the last digit.

    The comments in `unstated` are left out, so that a guessed unit does not pass for a stated one.

    >>> print(format_levels(Levels({(0, 0): -0.5, (0, 1): -0.125}, system="hydrogen")), end="")
    # system: hydrogen
    # energy unit: hartree
    # reduced mass: 1.0 m_e
    # length unit: bohr
    n_r,l,energy
    0,0,-0.5
    0,1,-0.125
    """
    units = levels.units
    falling = look_like_binding_energies({level.state: level.energy for level in levels})
    comments = [
        ("system", levels.system),
        ("energy unit", units.energy),
        ("reduced mass", f"{float(units.mass)!r} {units.mass_unit}"),
        ("length unit", units.length),
        ("energy sign", "as-given" if falling else ""),
        ("n column", "nodes" if min((level.n_r for level in levels), default=0) == 1 else ""),
        *(("note", note) for note in levels.notes),
        ("source", levels.source),
    ]
    width = 4 if any(level.uncertainty is not None for level in levels) else 3
    lines = [comment_line(key, text) for key, text in comments if text and key not in unstated]
    for row in [("n_r", "l", "energy", "uncertainty"), *levels]:
        lines.append(",".join("" if cell is None else str(cell) for cell in row[:width]))
    return "\n".join(lines) + "\n"
