"""Levels from files as people save them, and back into a clean file."""

from .comments import comment_line
from .decoding import decode
from .examples import EXAMPLES, example
from .files import MAX_BYTES, read_bytes, require_content, unpacked
from .nuclides import isotopologue_named, isotopologues_of
from .options import CHOICES, Ambiguous, ReadOptions
from .potential_table import MAX_POINTS, MIN_POINTS, holds_potential, parse_points, parse_table
from .question import SKIP, UnclearColumns
from .reader import levels_in, parse_levels, read_levels
from .report import LeftOut, Preview, Reading, Report
from .statements import restated
from .unit_names import parse_mass
from .wavelengths import vacuum_wavelength
from .writing import format_levels

__all__ = [
    "CHOICES",
    "EXAMPLES",
    "MAX_BYTES",
    "MAX_POINTS",
    "MIN_POINTS",
    "SKIP",
    "Ambiguous",
    "LeftOut",
    "Preview",
    "ReadOptions",
    "Reading",
    "Report",
    "UnclearColumns",
    "comment_line",
    "decode",
    "example",
    "format_levels",
    "holds_potential",
    "isotopologue_named",
    "isotopologues_of",
    "levels_in",
    "parse_levels",
    "parse_mass",
    "parse_points",
    "parse_table",
    "read_bytes",
    "read_levels",
    "require_content",
    "restated",
    "unpacked",
    "vacuum_wavelength",
]
