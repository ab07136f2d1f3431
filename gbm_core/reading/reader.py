"""The way from bytes to levels."""

import os

from ..errors import InputError
from ..levels import Levels
from ..units import Units
from .comments import comment_text
from .files import read_bytes
from .options import ReadOptions
from .report import Reading


def parse_levels(data: bytes | str, options: ReadOptions = ReadOptions()) -> Reading:  # noqa: B008
    """Read a clean level file."""
    text = data if isinstance(data, str) else data.decode("utf-8-sig", "replace")
    lines = [line for line in text.splitlines() if line.strip()]
    pairs = [comment_text(line).partition(": ")[::2] for line in lines if line[0] == "#"]
    said = dict(pairs)
    try:
        table = [line.split(",") for line in lines if line[0] != "#"][1:]
        rows = [[float(cell) if cell else None for cell in row] for row in table]
        number, unit = (options.mass or said.get("reduced mass", "1 m_e")).split()
        mass = float(number)
    except ValueError as error:
        raise InputError(f"This is not a table of n_r, l, energy: {error}.") from None
    energy = options.energy_unit or said.get("energy unit", "hartree")
    units = Units(energy, mass, unit, options.length_unit or said.get("length unit", ""))
    notes = [text for key, text in pairs if key == "note"]
    return Reading(Levels(rows, units, said.get("system", ""), notes, said.get("source", "")))


def read_levels(
    path: str | os.PathLike[str],
    *,
    energy_unit: str | None = None,
    mass: str | None = None,
    length_unit: str | None = None,
    labels: str | None = None,
    n_column: str | None = None,
    energy_sign: str | None = None,
) -> Levels:
    """The levels in a file. The keywords are those of `ReadOptions`, and override the file.

    To see what was assumed or left out, use ``parse_levels(read_bytes(path))``.
    """
    options = ReadOptions(energy_unit, mass, length_unit, labels, n_column, energy_sign)
    return parse_levels(read_bytes(path), options).levels
