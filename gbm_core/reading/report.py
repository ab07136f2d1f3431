"""The account of a reading: what was understood, assumed and left out."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError
from ..levels import Levels
from ..measurements import Isotopologue

_LISTED_ROWS = 5
_MOST_LEFT_OUT = 10_000


class LeftOut(NamedTuple):
    """A row that gave no level. Rows are numbered as in an editor or a spreadsheet, from 1."""

    row: int
    why: str

    def __str__(self) -> str:
        return f"Row {self.row} was left out: {self.why}."


class Preview(NamedTuple):
    """The top of a table, with the role that each column has and the roles that it may be given.

    `numbers` tells where each of the `rows` stands in the file.
    """

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[str, ...]
    offered: tuple[str, ...]
    numbers: tuple[int, ...] = ()

    @property
    def lines(self) -> tuple[tuple[str, ...], ...]:
        return (self.header, *self.rows) if self.header else self.rows

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.lines, strict=True)]
        return "\n".join(
            "  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in self.lines
        )


@dataclass(frozen=True)
class Reading:
    """The levels of a file. `warnings` are those of the `assumptions` that a user should check.

    `unstated` names the comments of a level file, such as "reduced mass", that got their default.
    `nuclides` holds the isotopologue, where the mass was given as one.
    """

    levels: Levels
    left_out: tuple[LeftOut, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unstated: tuple[str, ...] = ()
    nuclides: tuple[Isotopologue, ...] = ()

    def __post_init__(self) -> None:
        for name in ("assumptions", "warnings"):
            said = dict.fromkeys([*getattr(self, name), *self.levels.units.warnings])
            object.__setattr__(self, name, tuple(said))

    @property
    def remarks(self) -> list[str]:
        """The assumptions that are no warnings, and the rows left out: many in one sentence."""
        remarks = [remark for remark in self.assumptions if remark not in self.warnings]
        if len(self.left_out) <= _LISTED_ROWS:
            return remarks + [str(row) for row in self.left_out if str(row) not in self.warnings]
        counts = Counter(row.why for row in self.left_out)
        firsts = {why: row for row, why in reversed(self.left_out)}
        reasons = [
            f"{why} ({count:,} from row {firsts[why]} on)"
            if count > 1
            else f"{why} (row {firsts[why]})"
            for why, count in counts.most_common(_LISTED_ROWS)
        ]
        others = ["and others"] if len(counts) > _LISTED_ROWS else []
        total = f"{len(self.left_out):,} rows were left out"
        return [*remarks, f"{total}, each for one of these reasons: {'; '.join(reasons + others)}."]


@dataclass
class Report:
    """Collects the remarks of the steps of one reading."""

    left_out: list[LeftOut] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unstated: list[str] = field(default_factory=list)
    preview: Preview | None = None  # it is there even if the reading fails
    nuclides: tuple[Isotopologue, ...] = ()
    objections: list[str] = field(default_factory=list)  # the warnings that rest on physics
    doubts: list[str] = field(default_factory=list)  # for `Levels.doubts`
    _suspect: list[LeftOut] = field(default_factory=list)

    def assume(self, sentence: str, *, check: bool = False) -> None:
        self.assumptions.append(sentence)
        if check:
            self.warnings.append(sentence)

    def object(self, sentence: str, doubt: str = "") -> None:
        """Warn of something that no spectrum shows. Such a reading is never offered.

        A `doubt` stays with the levels, and keeps every result from being trustworthy.
        """
        self.assume(sentence, check=True)
        self.objections.append(sentence)
        self.doubts += [doubt] if doubt else []

    def leave_out(self, row: int, why: str, *, check: bool = False) -> None:
        self.left_out.append(LeftOut(row, why))
        if len(self.left_out) > _MOST_LEFT_OUT:
            raise InputError(
                f"By row {row}, more than {_MOST_LEFT_OUT:,} rows were of no use. The last was "
                f"left out as {why}. Keep only the table."
            )
        if check:
            self._suspect.append(self.left_out[-1])

    def keep(self, rows: Iterable[int]) -> None:
        """These rows of text turned out to be headings."""
        kept = set(rows)
        self.left_out = [row for row in self.left_out if row.row not in kept]

    @property
    def cautions(self) -> list[str]:
        """The warnings, with one for each row that was left out though it may hold data."""
        suspect = list(dict.fromkeys(self._suspect))
        more = [f"{len(suspect) - 3:,} more rows that may hold levels were left out."]
        return [*self.warnings, *map(str, suspect[:3]), *(more if suspect[3:] else [])]

    def on(self, levels: Levels) -> Reading:
        left_out, unstated = sorted(set(self.left_out)), dict.fromkeys(self.unstated)
        return Reading(
            levels, tuple(left_out), (*self.assumptions, *self.cautions), tuple(self.cautions),
            tuple(unstated), self.nuclides,
        )  # fmt: skip


def quoted(text: str) -> str:
    """A user's text as it appears in a message: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
