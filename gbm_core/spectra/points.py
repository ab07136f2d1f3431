"""Two columns of numbers, under any preamble and above any footer."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ..arrays import Array

LONGEST_PREAMBLE = 5000
_RUN = 20  # rows of numbers in a row, which no preamble has
_MOST_COLUMNS = 12

_Splitter = Callable[[Iterable[str]], Iterator[list[str]]]


class Points(NamedTuple):
    """A signal over an axis, and the words that the file has for each."""

    x: Array
    y: Array
    x_name: str = ""
    y_name: str = ""
    title: str = ""
    remarks: tuple[str, ...] = ()


def points_in(text: str, most: int) -> Points | None:
    """The axis and the first signal, up to `most` rows; None without a table."""
    sample = [line for line in text[len(text) // 2 :][:20_000].split("\n")[1:-1] if line.strip()]
    split = max(_SPLITTERS, key=lambda split: _fitness(split(sample[:100])))
    columns = _columns(list(split(sample[:100])))
    if len(columns) < 2:
        return None
    lines = (line for line in io.StringIO(text) if line.strip(" \t\n,;"))
    rows = split(lines)
    above: list[list[str]] = []
    run = []
    for cells in islice(rows, LONGEST_PREAMBLE):
        run.append(cells)
        if math.isnan(_cell(cells, columns[0]) + _cell(cells, columns[1])):
            above, run = above + run, []
        elif len(run) == _RUN:
            break
    else:
        return None
    pairs = (_cell(cells, at) for cells in islice(chain(run, rows), most) for at in columns[:2])
    table = np.fromiter(pairs, float).reshape(-1, 2)
    usable = np.isfinite(table).all(axis=1)
    remarks = []
    if lost := int(np.sum(~usable[: np.flatnonzero(usable)[-1]])):
        remarks.append(f"Among the spectrum's rows, {lost:,} without two numbers were left out.")
    if len(columns) > 2:
        remarks.append(f"Of the {len(columns) - 1} signals in the file, the first was read.")
    x, y = table[usable].T
    return Points(x, y, *_names(above), tuple(remarks))


def _delimited(mark: str) -> _Splitter:
    def split(lines: Iterable[str]) -> Iterator[list[str]]:
        for line in lines:
            quoted = '"' in line and len(line) < 10_000
            yield next(csv.reader([line], delimiter=mark)) if quoted else line.split(mark)

    return split


def _spaced(lines: Iterable[str]) -> Iterator[list[str]]:
    return (line.split() for line in lines)


#: Where two read a table equally well, the earlier is right: "1,5;2,5" has two columns.
_SPLITTERS = (*map(_delimited, ";\t|"), _spaced, _delimited(","))


def _fitness(rows: Iterable[list[str]]) -> int:
    """How many rows hold two numbers or more."""
    return sum(sum(not math.isnan(_number(c)) for c in row[:_MOST_COLUMNS]) > 1 for row in rows)


def _columns(rows: list[list[str]]) -> list[int]:
    """Those that hold numbers, with the axis first: it only rises or falls, and counts no rows."""
    if len(rows) < _RUN:
        return []
    table = np.array([[_cell(row, at) for at in range(_MOST_COLUMNS)] for row in rows])
    columns = np.flatnonzero(np.isfinite(table).mean(axis=0) > 0.8).tolist()
    steps = np.diff(table, axis=0)
    axes = [at for at in columns[:2] if not (np.any(steps[:, at] > 0) and np.any(steps[:, at] < 0))]
    if len(columns) > 2 and len(axes) == 2 and np.all(steps[:, axes[0]] == 1):
        return columns[1:] if np.all(steps[:, axes[1]]) else columns
    return list(dict.fromkeys([*axes, *columns]))


def _cell(cells: list[str], at: int) -> float:
    return _number(cells[at]) if at < len(cells) else math.nan


def _number(cell: str) -> float:
    """Of a point and a comma, the later is the decimal mark."""
    try:
        return float(cell)
    except ValueError:
        cell = "".join(cell.strip("\"'%\n ").replace("−", "-").replace("'", "").split())
    if len(cell) > 40 or cell.endswith(",") or cell.count(",") > 1:
        return math.nan
    grouping = "." if cell.rfind(",") > cell.rfind(".") else ","
    try:
        return float(cell.replace(grouping, "").replace(",", ".").upper().replace("D", "E"))
    except ValueError:
        return math.nan


def _names(above: list[list[str]]) -> tuple[str, str, str]:
    """The words for x, y and the title: from lines such as "XUNITS 1/CM", or else the header."""
    lines = [" ".join(cells).strip(" #\n")[:300] for cells in above]

    def stated(key: str) -> str:
        found = (re.match(rf"{key}\W+(.+)", line, re.IGNORECASE) for line in lines)
        return next((match[1] for match in found if match), "")

    header = " ".join(line for line in lines[-2:] if "=" not in line and ":" not in line)
    return stated("x ?units?") or header, stated("y ?units?") or header, stated("title")
