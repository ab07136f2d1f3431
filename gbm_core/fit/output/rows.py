"""The rows of a fit's tables, in the units of the levels."""

from typing import NamedTuple

from ...measurements import Measurement, State


class Compared(NamedTuple):
    """Fitted minus given, and the total uncertainty that the measurement was given in the fit."""

    measurement: Measurement
    residual: float
    sigma: float
    outlier: bool


class Residual(NamedTuple):
    """Fitted minus given energy, and the total uncertainty that the level was given in the fit."""

    n_r: int
    l: int
    residual: float
    sigma: float


class NextLevel(NamedTuple):
    """A level to measure, and the fraction by which the mean band over the window would shrink."""

    n_r: int
    l: int
    narrowing: float

    def __str__(self) -> str:
        if self.narrowing < 0.01:
            return "No neighbouring level would narrow the band by as much as 1%."
        return f"Measure E({self.n_r},{self.l}) next, to narrow the band by {self.narrowing:.0%}."


class Outlier(NamedTuple):
    """A level that was set aside, and its fitted minus its given energy.

    For a line, these are the numbers of its upper state, and `lower` is the other.
    """

    n_r: int
    l: int
    residual: float
    lower: State | None = None


class LineResidual(NamedTuple):
    """Fitted minus given gap, and the total uncertainty that the line was given in the fit."""

    upper: State
    lower: State
    residual: float
    sigma: float
    outlier: bool


class Span(NamedTuple):
    """A level between its turning points. It is "given", "outlier", "predicted" or "doubtful"."""

    n_r: int
    l: int
    energy: float
    inner: float
    outer: float
    kind: str


class OtherLevel(NamedTuple):
    """The far end of some lines: a level of the `electronic` state that V(r) does not describe."""

    n_r: int
    l: int
    energy: float
    uncertainty: float
    electronic: str


class OriginDensity(NamedTuple):
    """|R(0)|² of the state (n_r, 0), in 1/length³."""

    n_r: int
    value: float
    uncertainty: float
