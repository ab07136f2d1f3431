"""The way from bytes to levels: find the table, and read it or ask about it."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..levels import Levels
from .asking import SPECTRUM, levels_or_question
from .forms import ANY_FORM, FORMATS, recognised
from .forms.exomol import streamed_states
from .options import Ambiguous, ReadOptions
from .report import Reading, Report
from .text.cells import FIELDS, Line
from .text.comments import comment_text
from .text.files import TooLarge, read_bytes
from .text.layout import find_table, sections_of
from .text.pages import Pages, pages_of, with_rows
from .text.table import Table

_NO_OPTIONS = ReadOptions()

Source = bytes | str | os.PathLike[str]
"""The content of a file, or its path as a `Path`."""


def parse_levels(data: Source, options: ReadOptions = _NO_OPTIONS) -> Reading:
    r"""The levels, lines or constants in a text table or a workbook, told apart by content.

    >>> reading = parse_levels("state;E (eV)\n1s;−13,6\n2s;−3,4\n2p;−3,4")
    >>> reading.levels[0, 1], reading.levels.units.energy
    (-3.4, 'eV')

    Raises `Ambiguous` where an option must settle a convention or name the columns, and
    `InputError` for a fault.
    """
    report = Report()
    return report.on(levels_in(data, options, report))


def levels_in(data: Source, options: ReadOptions, report: Report) -> Levels:
    """As `parse_levels`, for a caller that wants the `report` even of a reading that fails."""
    try:
        pages = pages_of(read_bytes(data) if isinstance(data, os.PathLike) else data, report)
    except TooLarge:
        if isinstance(data, str) or options.rows or not (states := streamed_states(data)):
            raise
        return levels_or_question(states, options, report)
    table = _table(pages, options, report)
    try:
        return levels_or_question(table, options, report)
    except InputError as fault:
        if not options.rows and fault.option in ("", "rows", "columns"):
            sections = sections_of(table)
            if sections := {k: v for k, v in sections.items() if _leads_on(pages, k, options)}:
                raise Ambiguous("The file holds several tables.", "rows", sections) from None
        raise


def read_levels(
    path: str | os.PathLike[str],
    *,
    energy_unit: str | None = None,
    mass: str | None = None,
    length_unit: str | None = None,
    labels: str | None = None,
    n_column: str | None = None,
    energy_sign: str | None = None,
    threshold: str | float | None = None,
    bond_length: str | float | tuple[float, float] | None = None,
    band: str | None = None,
    columns: str | Sequence[str | None] | None = None,
    electronic_state: str | None = None,
    rows: str | None = None,
    molecule: str | None = None,
    wavelengths: str | None = None,
    fit_state: str | None = None,
) -> Levels:
    """The levels in a file. The keywords are those of `ReadOptions`, and override the file.

    What should be checked, such as an assumed unit, becomes a `UserWarning`. `parse_levels` gives
    the whole account.
    """
    options = ReadOptions(
        energy_unit, mass, length_unit, labels, n_column, energy_sign, threshold, bond_length,
        band, columns, electronic_state, rows, molecule, wavelengths, fit_state,
    )  # fmt: skip
    reading = parse_levels(Path(path), options)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.levels


def _table(pages: Pages, options: ReadOptions, report: Report) -> Table:
    pages = with_rows(pages, options.rows)
    lines = pages.get("", [])
    if any(line.text.upper().startswith("##JCAMP") for line in lines[:10]):
        raise InputError(SPECTRUM)
    head = Table(None, [line for line in lines[:500] if not line.is_comment], FIELDS)
    if options.columns or not recognised(head, FORMATS):
        return find_table(pages, ANY_FORM, report)
    comments = [Line(x.number, comment_text(x.text)) for x in lines[:500] if x.is_comment]
    return Table(None, [line for line in lines if not line.is_comment], FIELDS, comments)


def _leads_on(pages: Pages, rows: str, options: ReadOptions) -> bool:
    """Whether these rows give a spectrum, or a question that has an answer."""
    options, report = replace(options, rows=rows), Report()
    try:
        levels_or_question(_table(pages, options, report), options, report)
    except InputError as fault:
        return bool(getattr(fault, "choices", fault.option))
    return not report.objections
