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


def format_measured(value: float, sigma: float) -> tuple[str, str]:
    """A value and its uncertainty, both cut where the uncertainty has its second digit.

    >>> format_measured(3880.8021, 123.4), format_measured(-0.711126391234, 2.7e-9)
    (('3880', '120'), ('-0.7111263912', '2.7e-9'))
    >>> format_measured(-1e-9, 0.0012), format_measured(6.119871e-6, 4.2e-10)
    (('0.0000', '0.0012'), ('6.11987e-6', '4.2e-10'))
    """
    if not 0 < sigma < math.inf:
        return f"{value:z.8g}", format_cell(sigma)
    places = 1 - math.floor(math.log10(sigma))
    value_text, sigma_text = (f"{round(x, places):z.{max(places, 0)}f}" for x in (value, sigma))
    if places < 8:
        return value_text, sigma_text
    if sigma < abs(value) < 1e-4:
        value_text = f"{value:.{places + math.floor(math.log10(abs(value)))}e}"
    return value_text.replace("e-0", "e-"), f"{sigma:.1e}".replace("e-0", "e-")
