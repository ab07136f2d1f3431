"""Text from bytes, in whichever encoding they were saved."""

import codecs
import re

from ...errors import InputError
from ..report import Report

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060]|ï»¿")  # the last: a mark resaved
#: A cell that starts with σ, ΔE or ω_e in Windows-1253, the one code page that has them.
_GREEK_HEADER = re.compile(rb"(?:[,;\t](?:\xf3|\xc4E)|(?<![a-zA-Z])\xf9_?e)(?![a-zA-Z\x80-\xff])")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def decode(data: bytes | str, report: Report) -> str:
    """The text, with plain line endings and without invisible marks."""
    text = data if isinstance(data, str) else _decoded(data, report)
    text = _INVISIBLE.sub("", text).rstrip("\x00\x1a")
    if _CONTROL.search(text) or text.startswith("%PDF"):
        raise InputError("The file is binary, not a table. Save it as CSV, plain text or .xlsx.")
    if not text.strip():
        raise InputError("The table is empty. Give a header and one row for each value.")
    return re.sub("\r\n?|[\x85\u2028]", "\n", text.replace("\r\r\n", "\n"))


def _decoded(data: bytes, report: Report) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding:
        # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII character.
        even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
        if abs(even - odd) > len(data[:2000]) / 4:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"The file is binary, or {encoding.upper()} text that is damaged. "
                "Save it again as CSV."
            ) from None
    page = 1253 if _GREEK_HEADER.search(data) else 1252
    report.assume(
        f"The file is not UTF-8, so it was read as Windows-{page}. If letters in its notes look "
        "wrong, save it as UTF-8."
    )
    return data.removeprefix(codecs.BOM_UTF8).decode(f"cp{page}", "replace")
