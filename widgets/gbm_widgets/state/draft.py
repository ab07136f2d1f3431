"""A table that a user brings, with their corrections, and what the reader makes of the two."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from gbm_core import GBMError, Levels
from gbm_core.export import format_potential
from gbm_core.potentials import Potential, tabulated
from gbm_core.reading import (
    Preview,
    Reading,
    ReadOptions,
    Report,
    format_levels,
    holds_potential,
    levels_in,
    parse_points,
)
from gbm_core.spectra import Assignment, Spectrum, holds_spectrum, parse_spectrum, spectra_in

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
    those that the user gave the lines of a spectrum.
    """

    content: str | bytes = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    name: str = ""
    borrowed: bool = False
    said_potential: bool = False
    numbers: Sequence[int | None] = ()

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
    def outcome(self) -> Outcome:
        report = Report()
        try:
            if not self.content:
                return Outcome()
            if self.is_potential:
                potential = tabulated(*parse_points(self.content, self.options, report))
                return Outcome(potential, None, report.preview)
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

    @property
    def is_hopeless(self) -> bool:
        """Refused, without even a table that could be pointed at, or a spectrum to look at."""
        source, _, preview, *_ = self.outcome
        is_table = preview and preview.rows and len(preview.roles) > 1
        return source is None and not is_table and not self.spectrum

    def continues(self, earlier: "Draft") -> bool:
        """Whether this is the same table, perhaps edited."""
        return self.content == earlier.content or same_table(_rows(earlier.text), _rows(self.text))

    def corrected(self, option: str, value: str) -> "Draft":
        options = replace(self.options, **{option: value.strip() or None})
        return replace(self, options=options, numbers=())


def same_table(old: set, new: set) -> bool:
    """Whether half the rows of the shorter are in both. One row, as of zeros, may be by chance."""
    return 2 * len(old & new) >= max(min(len(old), len(new)), 1)


def _rows(text: str) -> set[tuple[str, ...]]:
    """The numbers in each line of a table, whatever stands between them."""
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return {row for line in lines if len(row := tuple(re.findall(r"\d+", line))) > 1}
