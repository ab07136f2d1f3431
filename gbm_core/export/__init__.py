"""Results out: records, links, snippets, CSV and tables."""

from .curves import format_potential, write_curves, write_table
from .link import read_link, write_link
from .plain import strict_json
from .predictions import write_predictions
from .record import from_data, is_record, read_record, to_data, write_record
from .snippet import write_snippet
from .table import Cell, Table, format_cell, format_measured

__all__ = [
    "Cell",
    "Table",
    "format_cell",
    "format_measured",
    "format_potential",
    "from_data",
    "is_record",
    "read_link",
    "read_record",
    "strict_json",
    "to_data",
    "write_curves",
    "write_link",
    "write_predictions",
    "write_record",
    "write_snippet",
    "write_table",
]
