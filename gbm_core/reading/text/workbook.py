"""The sheets of an .xlsx workbook as tab-separated text."""

import io
import re
import warnings
import zipfile
from decimal import Decimal
from itertools import islice

from ...errors import InputError
from .comments import one_line
from .files import require_small
from .table import MAX_COLUMNS

_MAX_ROWS = 2**20


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes) -> dict[str, str]:
    """The text of each sheet by its name, with hidden sheets last."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile unpacks no more than the size that a member declares.
            require_small(sum(m.file_size for m in archive.infolist()), "The unpacked workbook")
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            return _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise InputError(
            "The file is an archive, but not an .xlsx workbook that can be read. "
            "Save the table again as .xlsx or CSV."
        ) from error


def _sheets(data: bytes) -> dict[str, str]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    texts, rows, size = {}, 0, 0
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # some programs declare a wrong size
        lines = []
        for row in sheet.iter_rows():
            cells = []
            for cell in islice(row, MAX_COLUMNS):
                cells.append(_text(cell.value, cell.number_format or ""))
                size += len(cells[-1])  # one stored string may fill any number of cells
                require_small(size, "The text of the workbook")
            lines.append("\t".join(cells).rstrip("\t"))
            if (rows := rows + 1) > _MAX_ROWS:
                raise InputError(
                    f"The workbook spans more than {_MAX_ROWS:,} rows. "
                    "Copy the table into a new one."
                )
        texts[sheet.title] = "\n".join(lines)
    return texts


def _number(value: float, number_format: str) -> str:
    """Every stored digit, and the trailing zeros that the cell's format shows."""
    number = Decimal(repr(value)).normalize()
    places = max(0, -int(number.as_tuple().exponent))
    shown = re.search(r"0\.(0{1,30})(E[+-])?", number_format, re.IGNORECASE)
    if shown and shown[2]:
        return f"{number:.{max(len(shown[1]), len(number.as_tuple().digits) - 1)}e}"
    places = max(places, len(shown[1]) if shown else 0)
    # An exponent shows that the point in 9.461 does not separate thousands.
    return f"{number:.{places}f}{'e0' if places == 3 else ''}"


def _text(value: object, number_format: str) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100:
        return _number(value, number_format)
    text = "" if value is None else one_line(str(value))
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
