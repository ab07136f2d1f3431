"""A table as it stands in a file: rows of cells, whose meaning is still open."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from .cells import GAPS, SPACES, Line, Row, split
from .spacing import Spacing

MAX_COLUMNS = 100


@dataclass(frozen=True)
class Table:
    """The lines of a table, and the comments and titles that may say more about it."""

    header: Row | None
    body: Iterable[Line] = ()
    delimiter: str = ","
    comments: list[Line] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)
    units: Mapping[str, str] = field(default_factory=dict)  # that comments give for named columns
    spacing: Spacing | None = None
    cells: list[Row] | None = None  # in place of the body, once that has been rearranged

    def rows(self) -> Iterator[Row]:
        if self.cells is None:
            return split(self.body, self.delimiter, self.spacing)
        return iter(self.cells)

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.rows(), 50)) if self.body or self.cells else []

    @property
    def names(self) -> list[str]:
        return self.header.cells if self.header else []

    def name(self, column: int) -> str:
        return self.header.cell(column) if self.header else ""

    @property
    def top(self) -> int:
        """The number of the header's row."""
        return self.header.number if self.header else 0

    @cached_property
    def width(self) -> int:
        return min(max([len(self.names), *(len(row.cells) for row in self.sample)]), MAX_COLUMNS)

    @property
    def is_spaced(self) -> bool:
        """Whether an empty cell leaves no trace."""
        return self.delimiter in (GAPS, SPACES)

    def with_rows(self, rows: Iterable[Row]) -> "Table":
        return replace(self, cells=list(rows))


def counts_rows(rows: list[Row], column: int) -> bool:
    """Whether a column is an index: whole numbers that rise from each row to the next."""
    cells = (row.cell(column)[:9].removesuffix(".0") for row in rows)
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    return len(numbers) == len(rows) and numbers == sorted(set(numbers))
