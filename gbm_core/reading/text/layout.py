"""Where the table is in a file: its sheet, delimiter, header and rows."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, islice
from statistics import mode
from typing import NamedTuple

from ...errors import Advice, InputError, Option
from ..report import Report, quoted
from ..words.nuclides import mentions
from ..words.numbers import is_number, plain_value
from .cells import DELIMITERS, GAPS, SPACES, Line, Row, split
from .comments import comment_text
from .pages import Pages, count_numbers
from .spacing import Spacing
from .table import MAX_COLUMNS, Table, counts_rows

#: The header is looked for among this many lines and characters, and is no longer than this.
_SEARCHED_LINES, _SEARCHED_LENGTH, _MAX_LINE = 500, 50_000, 5000
_MOST_COMMENTS, _LONGEST_COMMENTS = 20_000, 1_000_000
#: What counts for a delimiter, beside 1 for a good row: a row of another width than the header, and
#: a header without a good row, which still explains the fault.
_MISFIT, _NO_ROW = 1e-3, 1e-6
_WITHOUT_HEADER = ("\t", ";", "|", "&", SPACES, ",", "=")  # commas late: they may be decimals
#: A spreadsheet that took each line for one cell saves those with a delimiter in quotes.
_WRAPPED = re.compile(r'"(?>(?:[^"]|"")*)"|[^",]*+')
#: Astropy's ECSV describes each column in a comment.
_DESCRIBED_COLUMN = re.compile(r"- \{name: ([^,]+),(?:.*? unit: ([^,}]+))?")
#: Such a line is neither a header nor data.
_SETTING = re.compile(r"(?i)\W{0,4}(?:\w{1,9} )?(?:units?|mass) ?[:=]")


class Shape(NamedTuple):
    """How to recognise one kind of table."""

    value_column: Callable[[list[str]], int | None]  # of a header; None if the cells are not one
    is_data: Callable[[list[str]], bool]  # for a table without header
    advice: str


def find_table(pages: Pages, shape: Shape, report: Report) -> Table:
    """The first table of this shape in a text file or a workbook."""
    found = {name: table for name, page in pages.items() if (table := _locate(page, shape))}
    name = min(found, key=lambda name: _doubt(found[name], shape), default=next(iter(pages), ""))
    lines = [line for line in pages.get(name, []) if not line.is_comment]
    if name not in found or _doubt(found[name], shape) or not found[name].sample:
        _require_within_limits(lines, found.get(name))
    if name not in found:
        seen = f"Row {lines[0].number} reads {quoted(lines[0].text)}" if lines else "It has no rows"
        raise InputError(f"No table was recognised. {seen}. {shape.advice}")
    if len(pages) > 1:
        others = " Other sheets hold tables too: to read one, move it to the front."
        several = sum(_doubt(table, shape) < 2 for table in found.values()) > 1
        report.assume(f"The sheet {quoted(name)} was read.{others * several}", check=several)
    return found[name]


def sections_of(table: Table) -> dict[str, str]:
    """The runs of rows that follow one another, by their range, if they differ in width."""
    runs: list[list[Row]] = []
    with suppress(InputError):
        for row in islice(table.rows(), 2000) if table.delimiter else ():
            if count_numbers(" ".join(row.cells)) > 1:
                if not runs or runs[-1][-1].number < row.number - 1:
                    runs.append([])
                runs[-1].append(row)
    runs = [run for run in runs if len(run) > 2]
    if len({mode(len(row.cells) for row in run) for run in runs}) < 2:
        return {}
    return {
        f"{first.number}-{rest[-1].number}": f"from {quoted(' '.join(first.cells))} on"
        for first, *rest in runs[:4]
    }


def _require_within_limits(lines: list[Line], table: Table | None) -> None:
    """Where no header was found, the search may have been the wrong one for this file."""
    head = _head(lines)
    numeric = [line for line in lines[: _SEARCHED_LINES + 1] if count_numbers(line.text) > 1]
    is_wide = len(lines) > 1 and _width(lines[0].text) > MAX_COLUMNS
    is_alone = len(lines) <= 3 and len(numeric) == 1 and not is_wide
    if is_alone and count_numbers(numeric[0].text) > (7 if lines[1:] else 4):
        raise InputError(
            f"All numbers stand in row {numeric[0].number}, as if the line breaks were lost in "
            "copying. Give each level or line a row of its own."
        )
    if table and table.sample:
        return
    for number, text in numeric[:3]:
        if _width(text) > MAX_COLUMNS:
            raise InputError(
                f"Row {number} has more than {MAX_COLUMNS} columns. Keep only those you need."
            )
    if head and len(lines) > len(head) and any(count_numbers(x.text) > 1 for x in lines[-50:]):
        raise InputError(
            Advice(f"No table starts by row {head[-1].number}, where the search ends. Point at "
                   "its rows, as in ", Option("rows", f"{head[-1].number + 1}-"), ".")
        )  # fmt: skip


def _width(text: str) -> int:
    return max(len(text.split()), *(text.count(mark) + 1 for mark in ",;\t|"))


def _doubt(table: Table, shape: Shape) -> int:
    """0 under a known header, 1 without a header, and 2 for any other table."""
    if table.header:
        return 2 if shape.value_column(table.header.cells) is None else 0
    return 1 if any(shape.is_data(row.cells) for row in table.sample) else 2


class _Start(NamedTuple):
    header: Row | None
    first: int  # the number of the first line below the header
    delimiter: str
    score: float = 0.0


def _locate(page: list[Line], shape: Shape) -> Table | None:
    comments: list[Line] = []
    lines: list[Line] = []
    for line in page:
        (comments if line.is_comment else lines).append(line)
    if len(comments) > _MOST_COMMENTS or sum(len(c.text) for c in comments) > _LONGEST_COMMENTS:
        raise InputError(
            "The file holds far more comments than a table needs. Remove most of them."
        )
    if all(_WRAPPED.fullmatch(line.text) for line in lines):
        lines = [
            Line(number, text.removeprefix('"').removesuffix('"').replace('""', '"'))
            for number, text in lines
        ]
    head = _head([x for x in lines[: 2 * _SEARCHED_LINES] if not _SETTING.match(x.text)])
    hidden = _head(comments)
    samples = {delimiter: _sample(head, delimiter) for delimiter in DELIMITERS}
    start = _headed({d: rows for d, rows in samples.items() if d != "="}, hidden, shape)
    if not start or start.score < _MISFIT:
        start = _without_known_header(samples, sorted(head + hidden), shape, start)
    if start is None:
        return None
    header, first, delimiter, _ = start
    top = header.number if header else first
    remarks = [Line(number, comment_text(text)) for number, text in comments]
    columns = {line: match for line in remarks if (match := _DESCRIBED_COLUMN.match(line.text))}
    table = Table(
        header,
        [line for line in lines if line.number >= first],
        delimiter,
        [line for line in remarks if line not in columns],
        [Line(number, comment_text(text[:_MAX_LINE])) for number, text in lines if number < top],
        {match[1]: match[2] for match in columns.values() if match[2]},
    )
    return _with_spacing(table, dict(head)) if table.is_spaced else _with_spans(table, lines)


def _head(lines: list[Line]) -> list[Line]:
    short = [line for line in lines[:_SEARCHED_LINES] if len(line.text) < _MAX_LINE]
    lengths = accumulate(len(line.text) for line in short)
    return [line for line, length in zip(short, lengths, strict=True) if length < _SEARCHED_LENGTH]


def _sample(lines: list[Line], delimiter: str) -> list[Row]:
    rows = []
    with suppress(InputError):  # if this is the delimiter, reading the rows will say so
        for row in split(lines, delimiter):
            if len(row.cells) <= MAX_COLUMNS:
                rows.append(row)
    return rows


def _headed(samples: dict[str, list[Row]], comments: list[Line], shape: Shape) -> _Start | None:
    """The header and delimiter under which most rows have a number where one belongs."""
    # numpy.savetxt and gnuplot files carry their header in a comment.
    hidden = [Line(number, re.sub(r"^ *[#%!]+", "", text)) for number, text in comments]
    for commented in (False, True):
        starts = []
        for delimiter, rows in samples.items():
            extra = [row for line in hidden if commented for row in _sample([line], delimiter)]
            if (extra or not commented) and (start := _scored(rows, extra, delimiter, shape)):
                starts.append(start)
        if starts:
            return max(starts, key=lambda start: start.score)
    return None


def _scored(rows: list[Row], comments: list[Row], delimiter: str, shape: Shape) -> _Start | None:
    """The last header above the first good row. One in `comments` must fit its rows exactly."""
    spaced, hidden = delimiter in (GAPS, SPACES), {row.number for row in comments}
    header, column, score, first = None, 0, 0.0, 0
    gaps: list[bool] = []  # for each row without a value, whether it lacks a cell
    for row in sorted(rows + comments):
        if (named := shape.value_column(row.cells)) is not None:
            if score:
                break
            header, column, first, gaps = row, named, 0, []
        elif header and row.number not in hidden:
            first = first or row.number
            if is_number(row.cell(column)):
                fits = len(row.cells) == len(header.cells) and row.cells[0][-1:] not in ",;"
                exact = fits or not spaced
                score += 1 if exact else 0 if comments else _MISFIT
            elif column < len(row.cells) and not row.cell(column):
                gaps.append(sum(map(bool, row.cells)) < sum(map(bool, header.cells)))
    if delimiter == "\t" and all(gaps):  # two tabs leave a cell empty, unless they only align it
        score += len(gaps)
    if header and not (spaced or comments):
        score += _NO_ROW
    return (
        _Start(header, first or header.number + 1, delimiter, score) if header and score else None
    )


def _without_known_header(
    samples: dict[str, list[Row]], lines: list[Line], shape: Shape, rowless: _Start | None
) -> _Start | None:
    """Rows of data, under whatever stands above them. `rowless` is a header with no good row."""
    data = {d: [row for row in samples[d] if shape.is_data(row.cells)] for d in _WITHOUT_HEADER}
    if not any(data.values()):
        data = {d: _alike(samples[d]) for d in _WITHOUT_HEADER}
        sizes = {d: sum(map(_numbers_in, rows)) for d, rows in data.items()}
    else:
        sizes = {d: len(rows) for d, rows in data.items()}
    delimiter = max(sizes, key=lambda delimiter: sizes[delimiter])
    if not data[delimiter] or (rowless and rowless.delimiter == delimiter):
        return rowless
    first, width = data[delimiter][0], mode(len(row.cells) for row in data[delimiter])
    above = [row for row in samples[delimiter] if row.number < first.number]
    if _is_stamp(data[delimiter], lines):
        first, above = data[delimiter][1], []
    while above and _is_faulty_data(above[-1], first):
        first = above.pop()
    if described := _described([x for x in lines if x.number < first.number], width, shape):
        return _Start(described, first.number, delimiter)
    if rowless:
        return rowless
    if _are_pandas_names(first, data[delimiter]):
        return _Start(None, first.number + 1, delimiter)
    widths = (len(first.cells),) if shape.is_data(first.cells) else (len(first.cells), width)
    header = above[-1] if above and len(above[-1].cells) in widths else None
    return _Start(header, first.number, delimiter)


def _numbers_in(row: Row) -> int:
    return sum(plain_value(cell) is not None for cell in row.cells)


def _alike(rows: list[Row]) -> list[Row]:
    """The rows that have the commonest count of numbers, unless that is one number in one row."""
    counts = {row.number: _numbers_in(row) for row in rows[:100] if len(row.cells) > 1}
    usual = mode([count for count in reversed(counts.values()) if count] or [1])
    alike = [row for row in rows if counts.get(row.number) == usual]
    return alike if len(alike) * usual > 1 else []


def _is_stamp(rows: list[Row], lines: list[Line]) -> bool:
    """Whether the first row stands alone above the comments that give the table's units."""
    between = [x for x in lines if rows[2:] and rows[0].number < x.number < rows[1].number]
    return any(line.is_comment and _SETTING.match(line.text) for line in between)


def _is_faulty_data(row: Row, good: Row) -> bool:
    """Whether a row above the first good one is no title."""
    column = next((at for at, cell in enumerate(good.cells) if is_number(cell)), 0)
    return is_number(row.cell(column)) and not (column and len(row.cells) < len(good.cells) - 1)


def _described(lines: list[Line], width: int, shape: Shape) -> Row | None:
    """The header in a sentence, such as "Columns: v, J and E"."""
    for number, text in reversed(lines):
        names = [
            n.strip() for n in re.split(r",|;|&| and | \+ ", comment_text(text).rpartition(":")[2])
        ]
        if len(names) == width and shape.value_column(names) is not None:
            return Row(number, names)
    return None


def _are_pandas_names(first: Row, rows: list[Row]) -> bool:
    """pandas calls columns 0, 1, 2. As a row, that would hold the only whole energy."""
    names = [cell for cell in first.cells if cell]
    if len(rows) < 2 or names != [str(number) for number in range(len(names))]:
        return False
    last = len(first.cells) if _are_indexed(rows[1:], first) else len(first.cells) - 1
    return not any(row.cell(last).lstrip("-").isdigit() for row in rows[1:])


def _with_spans(table: Table, lines: list[Line]) -> Table:
    """Isotopologues above a header belong to the columns below each, up to the next of them."""
    above = [line for line in lines[:_SEARCHED_LINES] if line.number == table.top - 1]
    cells = [cell for row in _sample(above, table.delimiter) for cell in row.cells]
    if sum(map(bool, cells)) < 2 or not all(map(mentions, filter(None, cells))):
        return table
    spans = [next(filter(None, cells[at::-1]), "") for at in range(len(table.names))]
    names = [
        f"{name} {span}".strip() if name else ""
        for name, span in zip(table.names, spans, strict=True)
    ]
    return replace(table, header=Row(table.top, names), titles=table.titles[:-1])


def _with_spacing(table: Table, texts: dict[int, str]) -> Table:
    """A table divided by spaces, with what it takes to find its empty cells."""
    header, rows = table.header, table.sample
    if header and rows and _has_unnamed_index(header, rows, texts.get(header.number, "")):
        header = Row(header.number, ["", *header.cells])
    rows = [row for row in rows if _numbers_in(row) > 1 or is_number(row.cell(0))]
    width = max((len(row.cells) for row in ([header] if header else rows)), default=0)
    full = [row for row in (header, *rows) if row and len(row.cells) == width]
    spacing = Spacing((texts.get(row.number, ""), row.cells) for row in full)
    return replace(table, header=header, spacing=spacing)


def _has_unnamed_index(header: Row, rows: list[Row], text: str) -> bool:
    """pandas and R print the number of each row, and leave the header blank above it."""
    rows = [row for row in rows if is_number(row.cell(0))]
    return text.startswith((" ", '"')) and bool(rows) and _are_indexed(rows, header)


def _are_indexed(rows: list[Row], header: Row) -> bool:
    return all(len(row.cells) == len(header.cells) + 1 for row in rows) and counts_rows(rows, 0)
