"""A table that a user brings, with their corrections, and what the reader makes of the two."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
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


class Outcome(NamedTuple):
    """A source or a refusal. The `preview` is there even with the refusal."""

    source: Levels | Potential | None = None
    reading: Reading | None = None
    preview: Preview | None = None
    refusal: GBMError | None = None


@dataclass(frozen=True)
class Draft:
    """`content` is a text, or the bytes of the file `name`. Without any, `options` wait for one.

    A `borrowed` text is the page's own writing of levels that came from elsewhere.
    """

    content: str | bytes = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    name: str = ""
    borrowed: bool = False
    said_potential: bool = False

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
    def outcome(self) -> Outcome:
        report = Report()
        try:
            if not self.content:
                return Outcome()
            if self.is_potential:
                potential = tabulated(*parse_points(self.content, self.options, report))
                return Outcome(potential, None, report.preview)
            reading = report.on(levels_in(self.content, self.options, report))
            return Outcome(reading.levels, reading, report.preview)
        except GBMError as refusal:
            return Outcome(preview=report.preview, refusal=refusal)

    @cached_property
    def text(self) -> str:
        """What stands for it in the editor. A file is shown in its clean form, once it is read."""
        if isinstance(self.content, str):
            return self.content
        source, reading, _, _ = self.outcome
        if isinstance(source, Potential):
            return format_potential(source)
        return format_levels(reading.levels, reading.unstated) if reading else ""

    @property
    def is_hopeless(self) -> bool:
        """Refused, without even a table that could be pointed at."""
        source, _, preview, _ = self.outcome
        return source is None and not (preview and preview.rows and len(preview.roles) > 1)

    def continues(self, earlier: "Draft") -> bool:
        """Whether this is the same table, perhaps edited."""
        return self.content == earlier.content or same_table(_rows(earlier.text), _rows(self.text))

    def corrected(self, option: str, value: str) -> "Draft":
        return replace(self, options=replace(self.options, **{option: value.strip() or None}))


def same_table(old: set, new: set) -> bool:
    """Whether half the rows of the shorter are in both. One row, as of zeros, may be by chance."""
    return 2 * len(old & new) >= max(min(len(old), len(new)), 1)


def _rows(text: str) -> set[tuple[str, ...]]:
    """The numbers in each line of a table, whatever stands between them."""
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return {row for line in lines if len(row := tuple(re.findall(r"\d+", line))) > 1}
