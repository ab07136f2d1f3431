"""Levels from files as people save them, and back into a clean file."""

from .examples import EXAMPLES, example
from .forms.curve import MAX_POINTS, MIN_POINTS, holds_potential, parse_points, parse_table
from .header.question import SKIP, UnclearColumns
from .joining import joined
from .options import CHOICES, Ambiguous, ReadOptions
from .reader import levels_in, parse_levels, read_levels
from .report import LeftOut, Preview, Reading, Report
from .rows.facts import restated
from .text.comments import comment_line
from .text.decoding import decode
from .text.files import MAX_BYTES, TooLarge, read_bytes, require_content, unpacked
from .words.nuclides import isotopologue_named, isotopologues_of
from .words.unit_names import parse_mass
from .words.wavelengths import vacuum_wavelength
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
    "TooLarge",
    "UnclearColumns",
    "comment_line",
    "decode",
    "example",
    "format_levels",
    "holds_potential",
    "isotopologue_named",
    "isotopologues_of",
    "joined",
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
