"""A table of measurements, as Markdown for people and as plain data for programs."""

import math
from dataclasses import dataclass

Cell = str | float | int | None


@dataclass(frozen=True)
class Table:
    """`key` names the table in JSON, and `method` says how its figures were measured."""

    key: str
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    method: str

    def as_dict(self) -> dict[str, object]:
        rows = [dict(zip(self.columns, map(_strict, row), strict=True)) for row in self.rows]
        return {"title": self.title, "method": self.method, "rows": rows}

    def __str__(self) -> str:
        cells = [self.columns, *([format_cell(cell) for cell in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]
        return "\n".join([f"## {self.title}", "", *lines, "", self.method, ""])


def format_cell(cell: Cell) -> str:
    """Three significant digits or more for a measured number, and a dash for none."""
    if _strict(cell) is None:
        return "–"
    if not isinstance(cell, float):
        return str(cell)
    if cell == 0 or 0.01 <= abs(cell) < 1e4:
        return f"{cell:.{3 if abs(cell) < 0.1 else 4}g}"
    mantissa, exponent = f"{cell:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _strict(cell: Cell) -> Cell:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell
