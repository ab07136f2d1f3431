"""The assigned lines of a spectrum, and the `Levels` that they make."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError
from ..levels import Levels
from ..measurements import Isotopologue, Measurement
from ..reading import Reading
from ..units import Units
from .spectrum import Spectrum

_LARGEST_SHIFT = 100
_WAVENUMBERS = Units("cm^-1")
_RENUMBERED = (
    "Some lines are numbered otherwise than the spectrum suggests, and a fit cannot always tell a "
    "wrong numbering."
)


class SpectralLine(NamedTuple):
    """A line from v = 0 to `v`, in cm⁻¹. `m` is J″ + 1 in the R branch and −J″ in the P branch."""

    position: float
    sigma: float
    isotopologue: Isotopologue
    v: int
    m: int

    @property
    def upper(self) -> tuple[int, int]:
        return self.v, self.m if self.m > 0 else -self.m - 1

    @property
    def lower(self) -> tuple[int, int]:
        return 0, self.m - 1 if self.m > 0 else -self.m

    @property
    def branch(self) -> str:
        return "R" if self.m > 0 else "P"

    @property
    def label(self) -> str:
        """Such as "R(2)", with the J of the lower level."""
        return f"{self.branch}({self.lower[1]})"

    @property
    def band(self) -> str:
        return f"{self.isotopologue.name} {self.v}–0"


@dataclass(frozen=True, repr=False)
class Assignment:
    """What was found in a spectrum. `levels` is what a method takes.

    doubts: what the spectrum leaves open. With any of them, no curve counts as trustworthy.
    warnings: what was assumed and should be checked.
    numbers: the m that a user gave each line that was `found`, with None for a dropped one.
    """

    spectrum: Spectrum
    molecule: str
    found: tuple[SpectralLine, ...]
    other_peaks: tuple[float, ...]
    doubts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    units: Units = _WAVENUMBERS
    numbers: tuple[int | None, ...] = ()

    def __post_init__(self) -> None:
        if not self.numbers:
            object.__setattr__(self, "numbers", tuple(line.m for line in self.found))
        if not any(self.numbers):
            raise InputError("That would leave no line. Keep at least one.")

    def __repr__(self) -> str:
        counts = f"{len(self.lines)} lines of {self.molecule} in {len(self.bands)} bands"
        return f"<Assignment: {counts}>"

    @cached_property
    def lines(self) -> tuple[SpectralLine, ...]:
        """As they stand. One that was moved to m = 0, where no line can be, is left out."""
        return tuple(line._replace(m=m) for line, m in self.numbered if m)

    @property
    def numbered(self) -> list[tuple[SpectralLine, int | None]]:
        return list(zip(self.found, self.numbers, strict=True))

    @property
    def bands(self) -> dict[str, list[SpectralLine]]:
        names = dict.fromkeys(line.band for line in self.lines)
        return {name: [line for line in self.lines if line.band == name] for name in names}

    @property
    def unassigned(self) -> list[float]:
        """The positions of the other peaks, and of the lines that were dropped."""
        return sorted([*self.other_peaks, *(line.position for line, m in self.numbered if not m)])

    @property
    def summary(self) -> str:
        bands = ", ".join(f"{len(lines)} of {name}" for name, lines in self.bands.items())
        total = len(self.lines) + len(self.unassigned)
        return f"Of the spectrum's {total:,} peaks, {len(self.lines):,} were assigned: {bands}."

    @cached_property
    def levels(self) -> Levels:
        measurements = [
            Measurement(line.upper, line.lower, line.position, line.sigma, None, line.isotopologue)
            for line in self.lines
        ]
        renumbered = [] if set(self.lines) <= set(self.found) else [_RENUMBERED]
        return Levels(
            units=self.units,
            system=self.molecule,
            source=self.spectrum.title,
            measurements=measurements,
            doubts=[*self.doubts, *renumbered],
        )

    @property
    def reading(self) -> Reading:
        """The account that a file of lines would have given."""
        return Reading(self.levels, (), (self.summary, *self.warnings), self.warnings)

    def toggled(self, position: float) -> "Assignment":
        """Without the line that is nearest to `position`, or with it again if it was dropped."""
        at = min(range(len(self.found)), key=lambda at: abs(self.found[at].position - position))
        line, numbers = self.found[at], list(self.numbers)
        shifts = (m - other.m for other, m in self.numbered if m and _in_branch(other, line))
        numbers[at] = line.m + next(shifts, 0) if numbers[at] is None else None
        return replace(self, numbers=tuple(numbers))

    def renumbered(self, by: int, branch_of: SpectralLine | None = None) -> "Assignment":
        """With `by` added to m: for all lines, or for the branch in which one was found."""
        if abs(by) > _LARGEST_SHIFT:
            raise InputError(f"A numbering cannot be {by} off. Give at most {_LARGEST_SHIFT}.")
        numbers = (
            m + by if m is not None and (not branch_of or _in_branch(line, branch_of)) else m
            for line, m in self.numbered
        )
        return replace(self, numbers=tuple(numbers))


def _in_branch(line: SpectralLine, other: SpectralLine) -> bool:
    return (line.band, line.branch) == (other.band, other.branch)
