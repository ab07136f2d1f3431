"""One kind of record for all that is measured: the energy of a state, or the gap between two."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from .errors import InputError

State = tuple[int, int]
"""The quantum numbers (n_r, l): radial nodes and orbital angular momentum."""

_LARGEST = 1e100
_ROUNDING = 1e-13  # a last digit below this share of its number is as good as exact


class Isotopologue(NamedTuple):
    """A pair of nuclides, such as "1H 37Cl", and their reduced mass in u."""

    name: str
    mass: float


class FarEnd(NamedTuple):
    """The end of a line that lies in another electronic state, and a name for that state."""

    end: Literal["upper", "lower"]
    electronic: str = "other"


class Term(NamedTuple):
    """One energy that measurements speak of. `electronic` is empty for the states of V(r)."""

    state: State
    isotopologue: Isotopologue | None = None
    electronic: str = ""


class Measurement(NamedTuple):
    """E(upper) − E(lower) for a line, and E(upper) for a level, which has no `lower`.

    uncertainty: a standard deviation, where one is known.
    last_digit: the place of the last written digit, such as 0.01 for 2.50, or 0 for an exact
        value. It counts only where there is no uncertainty. None reads it off the value.
    isotopologue: whose it is. None stands for the mass of the units.
    far: for a line between two electronic states, the end that V(r) says nothing about.

    >>> Measurement((1, 1), (0, 0), 2147.08).checked().sigma < 0.003
    True
    """

    upper: State
    lower: State | None
    value: float
    uncertainty: float | None = None
    last_digit: float | None = None
    isotopologue: Isotopologue | None = None
    far: FarEnd | None = None

    @property
    def terms(self) -> tuple[Term, ...]:
        """The upper end, and for a line the lower."""
        electronic: dict[str, str] = {self.far.end: self.far.electronic} if self.far else {}
        return tuple(
            Term(state, self.isotopologue, electronic.get(end, ""))
            for end, state in (("upper", self.upper), ("lower", self.lower))
            if state is not None
        )

    @property
    def states(self) -> tuple[State, ...]:
        """Those of its ends that are states of V(r)."""
        return tuple(term.state for term in self.terms if not term.electronic)

    @property
    def sigma(self) -> float:
        """The uncertainty, or else that of rounding, which is even over the last place."""
        if self.uncertainty is not None:
            return self.uncertainty
        return (self.last_digit or 0) / math.sqrt(12)

    def checked(self) -> "Measurement":
        """The same in plain numbers and with its last digit, or an `InputError`."""
        upper, lower, value, uncertainty, place, isotopologue, far = self
        if lower is None:
            upper, value, uncertainty = _level((*upper, value, uncertainty))
        else:
            upper, lower, value, uncertainty = _line((upper, lower, value, uncertainty))
        return Measurement(
            upper, lower, value, uncertainty, _place(place, value, uncertainty),
            _isotopologue(isotopologue), _far_end(far, upper, lower),
        )  # fmt: skip


def level_from(row: Sequence[float | None]) -> Measurement:
    """From a row of n_r, l, energy and perhaps an uncertainty."""
    state, energy, uncertainty = _level(row)
    return Measurement(state, None, energy, uncertainty)


def line_from(row: Sequence[Any]) -> Measurement:
    """From a row of upper state, lower state, gap, and perhaps an uncertainty and a last digit."""
    try:
        upper, lower, gap, *rest = row
        if lower is not None and len(rest) <= 2:
            return Measurement(upper, lower, gap, *rest)
    except (TypeError, ValueError):
        pass
    raise _no_line(row)


def as_measurement(row: Sequence[Any]) -> Measurement:
    """From its fields in order, as a record stores them."""
    try:
        return Measurement(*row).checked()
    except TypeError:
        raise InputError(
            f"{row!r} is no measurement. Give an upper state, a lower one or None, and a value."
        ) from None


def as_states(states: Iterable[State]) -> list[State]:
    """Pairs of whole numbers, however they were listed."""
    try:
        pairs = [(n_r, l) for n_r, l in states]
        if (whole := [(int(n_r), int(l)) for n_r, l in pairs]) == pairs:
            return whole
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("Give states as a list of whole pairs (n_r, l), such as [(0, 1), (1, 0)].")


def last_digit_of(number: float) -> float:
    """The place of the last digit that it takes to write a number, from the units down.

    >>> last_digit_of(2.25), last_digit_of(3600.0)
    (0.01, 1.0)
    """
    return 10.0 ** min(0, int(Decimal(repr(number)).normalize().as_tuple().exponent))


def _level(row: Sequence[float | None]) -> tuple[State, float, float | None]:
    try:
        n_r, l, energy, *rest = (math.nan if value is None else float(value) for value in row)
        (uncertainty,) = rest or [math.nan]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The level {row!r} is not a row of n_r, l, energy. Correct it.") from None
    if not all(number >= 0 and number.is_integer() for number in (n_r, l)):
        raise InputError(f"In the state ({n_r:g}, {l:g}), make n_r and l whole numbers from 0 up.")
    if not abs(energy) < _LARGEST:
        raise InputError(f"The energy of ({n_r:g}, {l:g}) is {energy:g}. Give a finite number.")
    if uncertainty < 0 or uncertainty >= _LARGEST:
        raise InputError(
            f"The uncertainty of ({n_r:g}, {l:g}) is {uncertainty:g}. "
            "Give a finite number from 0 up, or none."
        )
    return (int(n_r), int(l)), energy, None if math.isnan(uncertainty) else uncertainty


def _line(row: Sequence[Any]) -> tuple[State, State, float, float | None]:
    try:
        upper, lower = as_states(row[:2])
        gap, uncertainty = float(row[2]), None if row[3] is None else float(row[3])
        if all(0 <= size < _LARGEST for size in (*upper, *lower, abs(gap), uncertainty or 0)):
            return upper, lower, gap, uncertainty
    except (TypeError, ValueError, OverflowError):
        pass
    raise _no_line(row)


def _no_line(row: object) -> InputError:
    return InputError(
        f"The line {row!r} is not a row of upper state, lower state and gap. Mend it."
    )


def _place(given: Any, value: float, uncertainty: float | None) -> float:
    """One spelling for each meaning, so that equal measurements compare equal."""
    shown = last_digit_of(value)
    try:
        place = shown if given is None else float(given)
    except (TypeError, ValueError, OverflowError):
        place = math.nan
    if not 0 <= place < _LARGEST:
        raise InputError("Give each last digit as its place, such as 0.01, or as 0 if it is exact.")
    if uncertainty is not None or place < _ROUNDING * abs(value):
        return 0.0
    return shown if math.isclose(place, shown) else place


def _isotopologue(given: Any) -> Isotopologue | None:
    if given is None:
        return None
    try:
        name, mass = given
        if isinstance(name, str) and name and 1e-30 < float(mass) < 1e30:
            return Isotopologue(name, float(mass))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"The isotopologue is {given!r}. Give its name and its reduced mass in u, "
        'as in ("1H 37Cl", 0.98108).'
    )


def _far_end(given: Any, upper: State, lower: State | None) -> FarEnd | None:
    if given is None:
        if upper == lower:
            raise InputError(f"A line leads from the state {upper} to itself. Mend it.")
        return None
    far = FarEnd(given) if isinstance(given, str) else FarEnd(*given)  # type: ignore[arg-type]
    if lower is None or far.end not in ("upper", "lower") or not str(far.electronic):
        raise InputError('Only a line has a far end. Give it as "upper" or "lower".')
    return FarEnd(far.end, str(far.electronic))
