"""Where the columns are unclear: the question, with those answers that lead to a spectrum."""

from dataclasses import replace
from itertools import islice

from ..errors import Advice, InputError, Option
from ..levels import Levels
from .forms.curve import looks_like_potential, looks_like_spectrum
from .header.question import Unclear, question
from .offers import offers_for, plainest
from .options import ReadOptions
from .report import Report
from .steps import ROLES, levels_of
from .text.table import Table

SPECTRUM = Advice(
    "This looks like a spectrometer's record, and not like a list of lines. Read it as a spectrum "
    "(read_spectrum, in Python), with its molecule: ", Option("molecule", "HCl"), ".",
)  # fmt: skip
_TRIED_ROWS = 300  # of a table, for each reading that might be offered


def levels_or_question(table: Table, options: ReadOptions, report: Report) -> Levels:
    try:
        return levels_of(table, options, report)
    except Unclear as cause:
        raise _asked(str(cause), table, options, report) from None


def _asked(cause: str, table: Table, options: ReadOptions, report: Report) -> InputError:
    if looks_like_spectrum(table):
        return InputError(SPECTRUM)
    start = table.with_rows(islice(table.rows(), _TRIED_ROWS))
    offers = [names for names in offers_for(table) if not _objection(start, names, options)]
    if not offers and (plain := plainest(table)):
        if objection := _objection(start, plain[0], options):
            cause = f"{cause} Read as {','.join(plain[0])}, it makes no spectrum. {objection}"
        elif len(start.sample) < 3:  # too few rows to judge by
            offers = [names for names in plain if not _objection(start, names, options)]
    if looks_like_potential(table):
        cause = Advice(cause, " If this is a table of V(r), give it with ", Option("table"), ".")
    asked = question(cause, offers, table, ROLES)
    report.preview = asked.preview
    return asked


def _objection(table: Table, names: list[str], options: ReadOptions) -> str:
    """What speaks against a reading. A further question does not."""
    report = Report()
    try:
        levels_of(table, replace(options, columns=",".join(names)), report)
    except InputError as fault:
        if fault.option in ("", "energy_sign"):
            return getattr(fault, "question", str(fault))
    return next(iter(report.objections), "")
