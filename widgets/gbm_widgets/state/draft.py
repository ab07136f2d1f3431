"""The levels that a user is bringing in, kept so that nothing they typed is ever lost."""

import re
from dataclasses import asdict, replace
from typing import Any

from gbm_core import Levels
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


class Draft:
    """A text or an uploaded file, with the user's corrections to how it is read.

    Until the user has put something of their own in it, the text follows the page's levels.
    """

    def __init__(self) -> None:
        self.text, self.options = "", ReadOptions()
        self.replaced: list[tuple[str, ReadOptions]] = []  # typed texts, for `undo`
        self._typed = False
        self.is_potential = False  # whether this is a table of V(r), and not of levels
        self._report = Report()
        self._file: bytes | None = None  # read in place of the text, until that is edited
        self._text_options = self.options  # the text's own, set aside meanwhile

    @property
    def preview(self) -> Preview | None:
        """The top of the table that was last read, even if that failed."""
        return self._report.preview

    def follow(self, levels: Levels) -> None:
        if not self._typed and (self._file is None or self.is_potential):
            self.text = format_levels(levels) if levels else ""

    def edit(self, text: str) -> None:
        """Corrections stay with an edited table, but not with another that is pasted over it."""
        if self._file is not None:
            self._file, self.options = None, self._text_options
        if (old := _rows(self.text)) and not same_table(old, _rows(text)):
            self.clear()
        self.text, self._typed = text, bool(text.strip())
        self.is_potential = holds_potential(text)

    def upload(self, content: bytes, potential: bool = False) -> None:
        if self._file is None:
            self._text_options = self.options
        self._file, self.options = content, ReadOptions()
        self.is_potential = potential or holds_potential(content)

    def correct(self, option: str, value: str) -> None:
        self.options = replace(self.options, **{option: value.strip() or None})

    def read(self) -> Reading:
        """Once a file has been understood, the text becomes its clean form."""
        self._report = report = Report()
        if self._file is None:
            self._typed = bool(self.text.strip())
            return report.on(levels_in(self.text, self.options, report))
        reading = report.on(levels_in(self._file, self.options, report))
        self._set_aside()
        self.text = format_levels(reading.levels, reading.unstated)
        return reading

    def read_potential(self) -> Potential:
        self._report = Report()
        data = self.text if self._file is None else self._file
        return tabulated(*parse_points(data, self.options, self._report))

    def clear(self) -> None:
        """Follow the page's levels again."""
        if self._file is None:
            self._text_options = self.options
        self._set_aside()
        self._file, self.options, self._report = None, ReadOptions(), Report()
        self.is_potential = False

    def undo(self) -> None:
        """Bring back the last text that was replaced; what was typed since takes its place."""
        last = self.replaced.pop()
        self.clear()
        (self.text, self.options), self._typed = last, True

    def save(self) -> dict[str, Any]:
        """What the user has typed, as plain data for `restore`."""
        own = self.options if self._file is None else self._text_options
        return {
            "text": self.text if self._typed else "",
            "options": asdict(own),
            "replaced": [(text, asdict(options)) for text, options in self.replaced],
        }

    def restore(self, saved: dict[str, Any]) -> None:
        self.text, self.options = saved["text"], ReadOptions(**saved["options"])
        self.replaced = [(text, ReadOptions(**options)) for text, options in saved["replaced"]]
        self._typed, self._file = bool(self.text), None
        self.is_potential = holds_potential(self.text)

    def _set_aside(self) -> None:
        if self._typed:
            self.replaced = [*self.replaced[-9:], (self.text, self._text_options)]
        self._typed, self._text_options = False, ReadOptions()


def same_table(old: set, new: set) -> bool:
    """Whether half the rows of the shorter are in both. One row, as of zeros, may be by chance."""
    return 2 * len(old & new) >= max(min(len(old), len(new)), 1)


def _rows(text: str) -> set[tuple[str, ...]]:
    """The numbers in each line of a table, whatever stands between them."""
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return {row for line in lines if len(row := tuple(re.findall(r"\d+", line))) > 1}
