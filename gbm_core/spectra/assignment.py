"""The assigned lines of a spectrum, and the `Levels` that they make."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError
from ..levels import Levels
from ..measurements import Isotopologue, Measurement
from ..reading import Reading
from ..units import Units
from .spectrum import Spectrum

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

    lines: as they stand, with any changes by the user. `found` has them as they were found.
    doubts: what the spectrum leaves open. With any of them, no curve counts as trustworthy.
    warnings: what was assumed and should be checked.
    """

    spectrum: Spectrum
    molecule: str
    lines: tuple[SpectralLine, ...]
    found: tuple[SpectralLine, ...]
    other_peaks: tuple[float, ...]
    doubts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    units: Units = _WAVENUMBERS

    def __repr__(self) -> str:
        return (
            f"<Assignment: {len(self.lines)} lines of {self.molecule} in {len(self.bands)} bands>"
        )

    @property
    def bands(self) -> dict[str, list[SpectralLine]]:
        names = dict.fromkeys(line.band for line in self.lines)
        return {name: [line for line in self.lines if line.band == name] for name in names}

    @property
    def unassigned(self) -> list[float]:
        """The positions of the other peaks, and of the lines that were dropped."""
        dropped = {line.position for line in self.found} - {line.position for line in self.lines}
        return sorted([*self.other_peaks, *dropped])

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

    def without(self, lines: Iterable[SpectralLine]) -> "Assignment":
        dropped = set(lines)
        return self._with(line for line in self.lines if line not in dropped)

    def renumbered(self, by: int, band: str = "", branch: str = "") -> "Assignment":
        """With `by` added to m: in one band or all, and in the branch "P" or "R" or both.

        A line that comes to m = 0, where no line can be, is dropped.
        """
        moved = (
            line._replace(m=line.m + by)
            if band in ("", line.band) and branch in ("", line.branch)
            else line
            for line in self.lines
        )
        return self._with(line for line in moved if line.m)

    def _with(self, lines: Iterable[SpectralLine]) -> "Assignment":
        if not (kept := tuple(lines)):
            raise InputError("That would leave no line. Keep at least one.")
        return replace(self, lines=kept)
