"""The lines of a text file or of each sheet of a workbook, and those that a user points at."""

import re
from bisect import bisect_left

from ...errors import Advice, InputError, Option
from ..report import Report, quoted
from ..words.numbers import is_plain
from . import workbook
from .cells import Line, lines_of
from .decoding import decode
from .files import require_content, unpacked

Pages = dict[str, list[Line]]
"""The lines of each sheet by its name. Text has one page, without a name."""

_KEPT_ABOVE = 100  # lines of text above the chosen rows, among which their header may be


def pages_of(data: bytes | str, report: Report) -> Pages:
    require_content(data)
    data = data if isinstance(data, str) else unpacked(data)
    if isinstance(data, str) or not workbook.is_workbook(data):
        texts = {"": decode(data, report)}
    else:
        texts = workbook.sheets(data)
    return {name: lines_of(text) for name, text in texts.items()}


def with_rows(pages: Pages, rows: str | None) -> Pages:
    """Only the lines that `rows` points at, if it does, and what may be said of them above."""
    if not rows:
        return pages
    if chosen := {name: kept for name, lines in pages.items() if (kept := _chosen(lines, rows))}:
        return chosen
    cause = f"The rows {quoted(rows)} hold nothing. Count them as an editor does, as in "
    raise InputError(Advice(cause, Option("rows", "8-13"), "."))


def count_numbers(text: str) -> int:
    return sum(map(is_plain, re.split(r"[\s,;|&]+", text[:2000])))


def _chosen(lines: list[Line], rows: str) -> list[Line]:
    """The lines that were asked for, under the comments and the words that stand above them."""
    spans = _spans(rows)
    lines = lines[: bisect_left(lines, (max(span.stop for span in spans),))]
    inside = [line for line in lines if any(line.number in span for span in spans)]
    if all(line.is_comment for line in inside):
        return []
    above = [line for line in lines if line.number < inside[-1].number]
    above = [line for line in above if not any(line.number in span for span in spans)]
    texts = [x for x in above if not x.is_comment and not re.match(r"\W*\d+\b", x.text)]
    words = [line for line in texts[-10 * _KEPT_ABOVE :] if count_numbers(line.text) < 2]
    return sorted([*(x for x in above if x.is_comment), *words[-_KEPT_ABOVE:], *inside])


def _spans(rows: str) -> list[range]:
    spans = []
    for part in re.split("[,;]", rows[:500]):
        match = re.fullmatch(r"(\d{1,9})(?:([-–:])(\d{1,9})?)?", part.replace(" ", ""))
        if not match or int(match[3] or match[1]) < int(match[1]):
            raise InputError(
                Advice(f"{quoted(rows)} is no range of rows. Give the first and the last, as in ",
                       Option("rows", "8-13"), ".")
            )  # fmt: skip
        spans.append(range(int(match[1]), int(match[3] or (10**9 if match[2] else match[1])) + 1))
    return spans
