"""Lines of text as rows of cells, for a given delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...errors import InputError
from ..words.numbers import is_number
from ..words.unit_names import UNIT_WORDS, is_unit
from .spacing import Spacing

GAPS, SPACES, FIELDS = "  ", " ", ""
#: In order of preference. GAPS is a run of two spaces or more, and SPACES is any white space.
#: FIELDS is white space too, in a program's output, where no two words make one cell.
DELIMITERS = ("\t", ";", "|", ",", "&", GAPS, SPACES, "=")

_COMMENT = re.compile(r'[\s,;]*+"?(?:#(?!N/A\b|(?:DIV/0|NAME|NULL|NUM|REF|VALUE)[!?])|[%!]|//)')
_BLANK = re.compile(r'[\s,;|"=+:_-]*+')
_REMARK = re.compile(r"(?<=[\d)])(?: ++#(?: .*|[^,;\t]*)|# [^\W\d][^,;\t]*|#[^\W\d]{2}[^,;\t]*)$")
_ASIDE = re.compile(r"(?<=[\d)])[ \t]++(?:(?://|!)[^,;\t]*|% ?[^\W\d]{2}[^,;\t]*)$")
_WORD = re.compile(r'"[^"]*+"|(?>(?:\S|(?<=\d)[\xa0\u2009\u202f](?=\d{3}))+)')
_LATEX = re.compile(
    r"\\\\.*|\\(?:(?:row|cell|text)?color(?:\[\w*\])?|cline|cmidrule(?:\(\w*\))?)\{[^{}]*\}"
    r"|\\multi(?:column\{1\}|row\{\d+\})\{[^{}]*\}"
    r"|\\(?:hline|[a-z]+rule|(?:math|text)(?:rm|bf|it)|text|rm|bf|[,;!])|[${}]",
    re.IGNORECASE,
)
#: No row of a table is longer, and no file holds more lines.
_MAX_ROW, _MAX_WORDS, _MAX_LINES = 50_000, 300, 250_000
#: Without these, and without a unit of plain letters, every word is a cell.
_JOINING = re.compile(r'[^ -~\t]|["()\[\]/=^*${}_]|\+-|[a-zA-Z][-.]|\b(?:[ie]n|(?i:binding))\b')
_LINKS = ("in", "en", "/")
_PLUS_MINUS = ("±", "+/-", "+-")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.text))


class Row(NamedTuple):
    """The cells of a line, without the empty ones at its end.

    It is `unsure` if it has fewer than the table, and spaces do not show which are missing.
    """

    number: int
    cells: list[str]
    unsure: bool = False

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def lines_of(text: str) -> list[Line]:
    """The lines that hold more than delimiters or a ruled line."""
    if text.count("\n") > _MAX_LINES:
        text = text.rstrip("\n\t ,;")  # a spreadsheet may save its million empty rows
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"The file has more than {_MAX_LINES:,} lines. Keep only the table.")
    numbered = enumerate(text.split("\n"), 1)
    return [Line(number, line) for number, line in numbered if line and not _BLANK.fullmatch(line)]


def split(lines: Iterable[Line], delimiter: str, spacing: Spacing | None = None) -> Iterator[Row]:
    """The rows of `lines`. A quoted cell may run over several of them."""
    remaining = iter(lines)
    for number, text in remaining:
        if len(text) > _MAX_ROW:
            raise InputError(f"Row {number} is too long for a table. Give one row for each value.")
        if len(text) < 1000 and '"' not in text and any(map(text.__contains__, "#/!%")):
            text = _ASIDE.sub("", _REMARK.sub("", text))
        if delimiter == FIELDS:
            cells = text.split()
        elif delimiter == GAPS:
            cells = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", text.strip())]
        elif delimiter == SPACES:
            cells = _words(text)
        elif delimiter == "&":
            text = _LATEX.sub("", text).replace(r"\pm", "±").replace(r"\ell", "l")
            cells = text.replace("~", " ").split("&")
        elif '"' in text:
            cells = _quoted_cells(Line(number, text), remaining, delimiter)
        else:
            cells = text.split(delimiter)
        cells = [*map(_bare if "'" in text or '"' in text else str.strip, cells)]
        while cells and not cells[-1]:
            cells.pop()
        if spacing and len(cells) < len(spacing.extents) and any(map(is_number, cells)):
            placed = spacing.place(text, cells)
            yield Row(number, placed or cells, unsure=not placed)
        elif cells:
            yield Row(number, cells)


def _quoted_cells(first: Line, remaining: Iterator[Line], delimiter: str) -> list[str]:
    unclosed = InputError(
        f"Row {first.number} opens a quotation that does not end. Close or remove the quote mark."
    )

    def continued() -> Iterator[str]:
        yield first.text + " "
        for line in remaining:
            if re.match(rf"\s*+\d\w*+\s*{re.escape(delimiter)}", line.text[:50]):
                break  # the quotation is about to swallow a row of the table
            yield line.text + " "
        raise unclosed

    try:
        return next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"Row {first.number} holds a very long quotation. Shorten it.") from None


def _words(text: str) -> list[str]:
    """Split at spaces, but keep "E (eV)", "E in eV", "l = 0", "1.5 eV" and "1.5 ± 0.1" whole."""
    words = _WORD.findall(text) if '"' in text or not text.isascii() else text.split()
    if not _JOINING.search(text) and UNIT_WORDS.isdisjoint(text.lower().split()):
        return words
    groups: list[list[str]] = []
    last = ""
    for word in words[:_MAX_WORDS]:
        if last and _belongs_to(word, last):
            groups[-1].append(word)
        else:
            groups.append([word.strip('"')])
        last = groups[-1][-1]
    return [" ".join(group) for group in groups]


def _belongs_to(word: str, last: str) -> bool:
    if last in _LINKS or word in _LINKS or word[0] in "([":
        return True
    if word[0].isdigit():
        return (
            last in _PLUS_MINUS
            or (last[-1] == "=" and word.isdigit())
            or (word[:2] == "1/" and is_unit(word))
        )
    if word.startswith(_PLUS_MINUS):
        return last[-1].isdigit()
    if word[0] == "=":
        return len(last) <= 3 and last[0].lower() in "lnvj"
    if last.lower() == "binding" and word.lower().startswith("energy"):
        return True
    return _is_unit_of(word, last)


def _is_unit_of(word: str, last: str) -> bool:
    if word.lower() == "wavenumber" or word in ("Ev", "E_v", "E(v)"):  # more often a column's name
        return last.lower() in ("e", "energy")
    return len(word) > 1 and is_unit(word)


def _bare(cell: str) -> str:
    """A cell without the ="…" or the apostrophe that keeps it text in a spreadsheet."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:].removesuffix("'") if cell.startswith("'") else cell
