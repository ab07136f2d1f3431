"""Levels from files as people save them, and back into a clean file."""

from .comments import comment_line
from .files import MAX_BYTES, read_bytes
from .options import CHOICES, Ambiguous, ReadOptions
from .reader import parse_levels, read_levels
from .report import LeftOut, Reading
from .writing import format_levels

__all__ = [
    "CHOICES",
    "MAX_BYTES",
    "Ambiguous",
    "LeftOut",
    "ReadOptions",
    "Reading",
    "comment_line",
    "format_levels",
    "parse_levels",
    "read_bytes",
    "read_levels",
]
