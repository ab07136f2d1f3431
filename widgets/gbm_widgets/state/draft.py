"""A table that a user brings, with their corrections, and what the reader makes of the two."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from gbm_core import GBMError, InputError, Levels
from gbm_core.export import format_potential
from gbm_core.potentials import Potential, tabulated
from gbm_core.reading import (
    Ambiguous,
    Preview,
    Reading,
    ReadOptions,
    Report,
    decode,
    format_levels,
    holds_potential,
    joined,
    levels_in,
    parse_points,
    unpacked,
)
from gbm_core.spectra import Assignment, Spectrum, holds_spectrum, parse_spectrum, spectra_in

_MOST_LINES = 400
_assigned = lru_cache(maxsize=2)(parse_spectrum)  # a renumbering need not find the lines again


class Outcome(NamedTuple):
    """A source or a refusal. The `preview` is there even with the refusal."""

    source: Levels | Potential | None = None
    reading: Reading | None = None
    preview: Preview | None = None
    refusal: GBMError | None = None
    assignment: Assignment | None = None


@dataclass(frozen=True)
class Draft:
    """`content` is a text, or the bytes of the file `name`. Without any, `options` wait for one.

    A `borrowed` text is the page's own writing of levels that came from elsewhere. `numbers` are
    those that the user gave the lines of a spectrum. It is joined with the `earlier` tables, each
    of which has corrections of its own.
    """

    content: str | bytes = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    name: str = ""
    borrowed: bool = False
    said_potential: bool = False
    numbers: Sequence[int | None] = ()
    earlier: tuple["Draft", ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "numbers", tuple(self.numbers))

    @property
    def is_own(self) -> bool:
        return bool(self.content) and not self.borrowed

    @property
    def is_file(self) -> bool:
        return isinstance(self.content, bytes)

    @cached_property
    def is_potential(self) -> bool:
        """Whether this is a table of V(r), and not of levels."""
        return self.said_potential or (self.is_own and holds_potential(self.content))

    @cached_property
    def is_spectrum(self) -> bool:
        return self.is_own and not self.is_potential and holds_spectrum(self.content)

    @cached_property
    def spectrum(self) -> Spectrum | None:
        """It is there even while its lines cannot be assigned."""
        if self.outcome.assignment:
            return self.outcome.assignment.spectrum
        with suppress(GBMError):
            return spectra_in(self.content, self.options)[0] if self.is_spectrum else None
        return None

    @cached_property
    def parts(self) -> tuple["Draft", ...]:
        """Each of its tables alone."""
        return (*self.earlier, replace(self, earlier=())) if self.earlier else (self,)

    @property
    def in_question(self) -> "Draft":
        """The part that corrections go to: the first that is refused, or else the last."""
        return next((part for part in self.parts if part.outcome.refusal), self.parts[-1])

    @cached_property
    def outcome(self) -> Outcome:
        return self._joined() if self.earlier else self._read()

    def _joined(self) -> Outcome:
        last, readings = self.in_question.outcome, {}
        if last.refusal:
            return last
        try:
            for count, part in enumerate(self.parts, 1):
                if part.is_potential or not part.outcome.reading:
                    raise InputError("A table of V(r) cannot be joined with others. Give it alone.")
                name = part.name or "the first table"
                readings[f"{name} ({count})" if name in readings else name] = part.outcome.reading
            reading = joined(readings)
        except GBMError as refusal:
            return Outcome(preview=last.preview, refusal=refusal)
        return last._replace(source=reading.levels, reading=reading)

    def _read(self) -> Outcome:
        report = Report()
        try:
            if not self.content:
                return Outcome()
            if self.is_potential:
                potential = tabulated(*parse_points(self.content, self.options, report))
                return Outcome(potential, report.on(Levels([], potential.units)), report.preview)
            if self.is_spectrum:
                found = replace(_assigned(self.content, self.options), numbers=tuple(self.numbers))
                return Outcome(found.levels, found.reading, assignment=found)
            reading = report.on(levels_in(self.content, self.options, report))
            return Outcome(reading.levels, reading, report.preview)
        except GBMError as refusal:
            return Outcome(preview=report.preview, refusal=refusal)

    @cached_property
    def text(self) -> str:
        """What stands for it in the editor. A file is shown in its clean form, once it is read."""
        if isinstance(self.content, str):
            return self.content
        source, reading, *_ = self.outcome
        if isinstance(source, Potential):
            return format_potential(source)
        return format_levels(reading.levels, reading.unstated) if reading else ""

    @cached_property
    def lines(self) -> list[str]:
        """Those of a text or a text file, to point at."""
        with suppress(GBMError):
            content = self.content if isinstance(self.content, str) else unpacked(self.content)
            return re.split(r"\r\n?|\n", decode(content, Report()), maxsplit=_MOST_LINES)[
                :_MOST_LINES
            ]
        return []

    @property
    def is_hopeless(self) -> bool:
        """Refused, with no question to answer, no rows to point at, and no spectrum to look at."""
        part = self.in_question
        source, _, preview, refusal, _ = part.outcome
        if source is not None or part.spectrum or isinstance(refusal, Ambiguous):
            return False
        rows = [" ".join(cells) for cells in preview.rows] if preview else []
        return not _rows("\n".join([*rows, *part.lines]))

    def continues(self, earlier: "Draft") -> bool:
        """Whether this is the same table, perhaps edited."""
        return self.content == earlier.content or same_table(_rows(earlier.text), _rows(self.text))

    def corrected(self, option: str, value: str) -> "Draft":
        old = self.in_question
        options = replace(old.options, **{option: value.strip() or None})
        new = replace(old, options=options, numbers=())
        return together([new if part is old else part for part in self.parts])


def together(drafts: Sequence[Draft]) -> Draft:
    *earlier, last = (part for draft in drafts for part in draft.parts)
    return replace(last, earlier=tuple(earlier)) if earlier else last


def same_table(old: set, new: set) -> bool:
    """Whether half the rows of the shorter are in both. One row, as of zeros, may be by chance."""
    return 2 * len(old & new) >= max(min(len(old), len(new)), 1)


def _rows(text: str) -> set[tuple[str, ...]]:
    """The numbers in each line of a table, whatever stands between them."""
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return {row for line in lines if len(row := tuple(re.findall(r"\d+", line))) > 1}
