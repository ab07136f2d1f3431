"""Which cells are empty in a short row of a table whose columns are divided by spaces."""

from collections.abc import Iterable
from itertools import pairwise

from ..words.numbers import is_plain

_Span = tuple[int, int]


class Spacing:
    """What the full rows, given as their text and cells, show of where a table's columns stand."""

    def __init__(self, full: Iterable[tuple[str, list[str]]]) -> None:
        rows = [spans for text, cells in full if (spans := _spans(text.expandtabs(), cells))]
        self.extents = [
            (min(start for start, _ in column), max(end for _, end in column))
            for column in zip(*rows, strict=True)
        ]
        ends = {tuple(end for _, end in row) for row in rows}
        self.ends = ends.pop() if len(ends) == 1 else ()  # if they are the same in every row
        gaps = {b[0] - a[1] for row in rows for a, b in pairwise(row)}
        self.gap = gaps.pop() if len(gaps) == 1 else 0  # if it is the same everywhere

    def place(self, text: str, cells: list[str]) -> list[str] | None:
        """The cells with the empty ones between them; None if the text does not show which."""
        text = text.expandtabs()
        if fields := self._fixed_fields(text):
            return fields
        spans = _spans(text, cells)
        if not spans:
            return None
        columns = self._by_alignment(spans)
        if not columns or any(
            self.extents[c][0] != s[0] for c, s in zip(columns, spans, strict=True)
        ):
            columns = self._by_gaps(spans, len(text)) or columns
        if not columns:
            return None
        placed = dict(zip(columns, cells, strict=True))
        return [placed.get(column, "") for column in range(columns[-1] + 1)]

    def _fixed_fields(self, text: str) -> list[str] | None:
        """In Fortran's output, a number that fills its field runs into the one before it."""
        if self.gap == 1 or (len(text.rstrip()),) != self.ends[-1:]:
            return None
        fields = [text[start:end].lstrip() for start, end in pairwise((0, *self.ends))]
        return fields if all(map(is_plain, fields)) else None

    def _by_gaps(self, spans: list[_Span], length: int) -> list[int] | None:
        """A program that joins cells with spaces leaves a gap for every one."""
        edges = [(0, self.extents[0][0] - self.gap), *spans, (length + self.gap, 0)]
        widths = [b[0] - a[1] for a, b in pairwise(edges)]
        if not self.gap or any(width <= 0 or width % self.gap for width in widths):
            return None
        *columns, end = (sum(widths[: at + 1]) // self.gap - 1 for at in range(len(widths)))
        return columns if end == len(self.extents) else None

    def _by_alignment(self, spans: list[_Span]) -> list[int] | None:
        if self.gap == 1 or any(a[1] >= b[0] for a, b in pairwise(self.extents)):
            return None
        under = [
            [at for at, (left, right) in enumerate(self.extents) if start < right and left < end]
            for start, end in spans
        ]
        columns = [found[0] for found in under if len(found) == 1]
        return columns if len(set(columns)) == len(spans) else None


def _spans(text: str, cells: list[str]) -> list[_Span]:
    """Where each cell starts and ends; nothing if one is not written as it was read."""
    spans, end = [], 0
    for cell in cells:
        starts = []
        for word in cell.split():
            starts.append(text.find(word, end))
            end = starts[-1] + len(word)
        if not starts or -1 in starts:
            return []
        spans.append((starts[0], end))
    return spans
