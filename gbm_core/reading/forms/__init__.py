"""The kinds of table that are read. A new one is a file here, and an entry in a list below."""

from ..header.columns import Sheet
from ..header.names import meanings
from ..text.cells import Row
from ..text.layout import Shape
from ..text.table import Table
from .bands import BANDS
from .constants import CONSTANTS, LISTED_CONSTANTS
from .dpotfit import DPOTFIT
from .exomol import EXOMOL
from .form import Form
from .gaps import GAPS
from .hitran import HITRAN
from .levels import BARE_LEVELS, LEVELS, is_level_row
from .lines import LINES
from .matrix import MATRIX
from .nist import BARE_NIST, NIST

#: Formats of programs, which are told by their lines before any table is looked for.
FORMATS = (HITRAN, DPOTFIT)
#: The first that fits a table reads it. The last three are for tables without a header.
FORMS = (
    CONSTANTS, LISTED_CONSTANTS, LINES, BANDS, NIST, MATRIX, LEVELS, GAPS,
    EXOMOL, BARE_NIST, BARE_LEVELS,
)  # fmt: skip


def recognised(table: Table, forms: tuple[Form, ...] = FORMS) -> tuple[Form, Sheet] | None:
    return next(((form, sheet) for form in forms if (sheet := form.sheet(table))), None)


def _value_column(cells: list[str]) -> int | None:
    """Where a number must stand in the rows below, if these cells are a header."""
    if len(cells) < 2 or not any(
        meanings(cell) or "=" in cell or "\\" in cell or cell in ("s", "S") for cell in cells
    ):
        return None
    found = recognised(Table(Row(0, cells)))
    return found[1].values[0].position if found else None


ANY_FORM = Shape(
    _value_column,
    is_level_row,
    "Start the table with a header such as n_r,l,energy or state,energy.",
)
