"""Measurements with their units: the only input that a reconstruction sees."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from .chains import chain_levels
from .errors import InputError
from .measurements import (
    Isotopologue,
    Measurement,
    State,
    as_measurement,
    as_states,
    last_digit_of,
    level_from,
    line_from,
)
from .units import Units, as_units

MAX_LEVELS = 10_000

_Rows = Mapping[State, float] | Iterable[Sequence[float | None]]
_Places = Mapping[State, float] | Iterable[tuple[State, float]]


class Level(NamedTuple):
    """One level. `uncertainty` is a standard deviation, or None where none is known."""

    n_r: int
    l: int
    energy: float
    uncertainty: float | None = None

    @property
    def state(self) -> State:
        return self.n_r, self.l


class Line(NamedTuple):
    """A measured gap, E(upper) − E(lower).

    `last_digit` is the place of its last written digit, and 0 where it has an uncertainty.
    """

    upper: State
    lower: State
    energy: float
    uncertainty: float | None = None
    last_digit: float | None = None


class Measured(NamedTuple):
    """A value and its standard deviation."""

    value: float
    uncertainty: float


@dataclass(frozen=True, init=False, repr=False)
class Levels:
    """What was measured of one potential: levels, lines or both, of one mass or of several.

    >>> levels = Levels({(0, 0): -0.5, (0, 1): -0.125, (1, 0): -0.125})
    >>> levels[0, 1], len(levels), levels.units.length
    (-0.125, 3, 'bohr')
    >>> levels
    <Levels: 3 levels, in hartree>

    All of it is held in `measurements`. The other ways in are shorter, and each takes the place of
    the `measurements` of its kind:

    rows: a mapping as above, or rows of (n_r, l, energy) or (n_r, l, energy, uncertainty).
    last_digits: for such a state, the place of its last written digit. A lowest level of 0 defines
        the zero, and is as fine as the finest.
    lines: measured gaps, as rows of (upper, lower, gap).

    As attributes, `rows` and `lines` are those of the first isotopologue, whose mass `units` has.
    The rows, by l and then n_r, include what the lines tie to a level, or to their lowest state.

    threshold: V at infinity, on the scale of the rows, where it is known.
    bond_length: the radius of the minimum and its standard deviation, where they are known.
    doubts: sentences on what is unsure about the data themselves, such as a guessed unit. No
        result that rests on them is trustworthy.
    """

    measurements: tuple[Measurement, ...]
    units: Units
    system: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    source: str = field(compare=False)
    threshold: float | None
    bond_length: Measured | None
    doubts: tuple[str, ...]

    def __init__(
        self,
        rows: _Rows | None = None,
        units: Units | None = None,
        system: str = "",
        notes: Iterable[str] = (),
        source: str = "",
        *,
        threshold: float | None = None,
        bond_length: Sequence[float] | None = None,
        last_digits: _Places = (),
        lines: Iterable[Sequence[Any]] | None = None,
        measurements: Iterable[Sequence[Any]] | None = None,
        doubts: Iterable[str] = (),
    ) -> None:
        measured = _gathered(measurements, rows, dict(last_digits), lines)
        vars(self).update(
            measurements=measured, units=_with_first_mass(as_units(units), measured),
            system=system, notes=tuple(notes), source=source, doubts=tuple(map(str, doubts)),
            threshold=_threshold(threshold), bond_length=_bond_length(bond_length),
        )  # fmt: skip

    def __repr__(self) -> str:
        return f"<Levels: {self.summary}, in {self.units.energy}>"

    @property
    def summary(self) -> str:
        """Such as "38 levels of hydrogen atom"."""
        levels = len({t for m in self.measurements for t in m.terms})
        lines = sum(m.lower is not None for m in self.measurements)
        count = f"{levels:,} level{'' if levels == 1 else 's'}"
        count = f"{lines:,} lines between {count}" if lines else count
        if len(self.isotopologues) > 1:
            count = f"{count} of {len(self.isotopologues)} isotopologues"
        return f"{count} of {self.system[:80]}" if self.system else count

    @cached_property
    def isotopologues(self) -> tuple[Isotopologue, ...]:
        """That of `units` first, and then by their share of the data; empty if none is named."""
        by_share = _by_share(self.measurements)
        return tuple(sorted(by_share, key=lambda one: not _has_mass(self.units, one)))

    @cached_property
    def rows(self) -> tuple[Level, ...]:
        return tuple(Level(*m.upper, m.value, m.uncertainty) for m in self._levels.values())

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """Those within the electronic state of V(r)."""
        return tuple(Line(m.upper, m.lower, *m[2:5]) for m in self._first if m.lower and not m.far)

    @property
    def last_digits(self) -> tuple[tuple[State, float], ...]:
        """The places that count, and that the numbers of the rows do not show."""
        return tuple(
            (state, self.last_digit(state))
            for state, level in self._levels.items()
            if level.value and level.last_digit != level._replace(last_digit=None).checked()[4]
        )

    @property
    def states(self) -> list[State]:
        """All states of V(r) that a measurement touches."""
        return list(self._states)

    @cached_property
    def _states(self) -> list[State]:
        touched = {state for m in self.measurements for state in m.states}
        return sorted(touched, key=lambda state: state[::-1])

    @property
    def molecular(self) -> bool:
        """Whether these are the levels of two atoms, which people label v and J."""
        return self.units.molecular

    def last_digit(self, state: State) -> float:
        """The place of a level's last written digit; 0 for an exact one."""
        level = self._levels[state]
        return last_digit_of(level.value) if level.uncertainty else level.last_digit or 0.0

    @cached_property
    def _first(self) -> list[Measurement]:
        first = next(iter(self.isotopologues), None)
        return [m for m in self.measurements if m.isotopologue == first]

    @cached_property
    def _levels(self) -> dict[State, Measurement]:
        return {level.upper: level for level in _tidied(chain_levels(self._first))}

    def __getitem__(self, state: State) -> float:
        return self._levels[state].value

    def __contains__(self, state: object) -> bool:
        return state in self._levels

    def __iter__(self) -> Iterator[Level]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def of(self, name: str) -> "Levels":
        """The measurements of one isotopologue, with its mass."""
        kept = [m for m in self.measurements if m.isotopologue and m.isotopologue.name == name]
        if not kept:
            names = ", ".join(one.name for one in self.isotopologues) or "none"
            raise InputError(f"There is no isotopologue {name!r} in these data. They name {names}.")
        return replace(self, measurements=tuple(kept))

    def only(self, states: Iterable[State]) -> "Levels":
        """The measurements among `states`. Where no line is left, its levels stand in."""
        wanted = set(as_states(states))
        if wanted.issuperset(self.states):
            return self
        kept = [m for m in self.measurements if wanted.issuperset(m.states)]
        kept = kept or [level for state, level in self._levels.items() if state in wanted]
        return replace(self, measurements=tuple(kept))

    def without(self, states: Iterable[State]) -> "Levels":
        """The levels that are left when `states` are switched off."""
        return self.only(set(self.states).difference(as_states(states)))

    def shifted(self, shifts: Mapping[State, float]) -> "Levels":
        """The same with some states moved, in every isotopologue. Each stays as precise."""

        def moved(m: Measurement) -> Measurement:
            upper, *lower = (0 if t.electronic else shifts.get(t.state, 0) for t in m.terms)
            return m._replace(value=m.value + upper - sum(lower))

        return replace(self, measurements=tuple(map(moved, self.measurements))) if shifts else self


def as_shifts(
    shifts: Mapping[State, float] | Iterable[tuple[State, float]],
) -> tuple[tuple[State, float], ...]:
    """Pairs of a state and how far it is moved, in order and without those that stay."""
    try:
        pairs = list(shifts.items() if isinstance(shifts, Mapping) else shifts)
        sizes = [float(size) for _, size in pairs]
        if all(map(math.isfinite, sizes)):
            moved = dict(zip(as_states(state for state, _ in pairs), sizes, strict=True))
            return tuple(sorted(pair for pair in moved.items() if pair[1]))
    except (TypeError, ValueError):
        pass
    raise InputError("Give shifts as {(n_r, l): energy}, with finite energies.")


def require_levels(levels: object) -> None:
    if not isinstance(levels, Levels):
        raise InputError("Pass the levels as Levels({(n_r, l): energy}) or read_levels(path).")


def _gathered(
    measurements: Iterable[Sequence[Any]] | None,
    rows: _Rows | None,
    places: dict[State, float],
    lines: Iterable[Sequence[Any]] | None,
) -> tuple[Measurement, ...]:
    """The levels in order, and then the lines as they came."""
    given = [as_measurement(m) for m in measurements or ()]
    levels, gaps = [m for m in given if not m.lower], [m for m in given if m.lower]
    if lines is not None:
        gaps = [line_from(row).checked() for row in lines]
    if rows is not None or (measurements is None and lines is None):
        levels = [level_from(row) for row in _listed(rows)]
        if levels and gaps and _repeat(levels, chain_levels(gaps)):
            levels = []
    if len(levels) > MAX_LEVELS:
        raise InputError(f"There are more than {MAX_LEVELS:,} levels. Keep the lowest ones.")
    if places or rows is not None:
        levels = [m._replace(last_digit=places.get(m.upper, m.last_digit)) for m in levels]
        levels = [level.checked() for level in levels]
    _require_consistent(levels)
    return (*_tidied(levels), *gaps)


def _listed(rows: Any) -> list[Sequence[float | None]]:
    try:
        return [(*s, e) for s, e in rows.items()] if isinstance(rows, Mapping) else list(rows)
    except TypeError:
        raise InputError("Give levels as {(n_r, l): energy} or rows of n_r, l, energy.") from None


def _repeat(levels: list[Measurement], chained: list[Measurement]) -> bool:
    """Whether the rows only say again what the lines do, as when both come from one `Levels`."""
    known = {level.upper: level.value for level in chained}
    return all(math.isclose(m.value, known.get(m.upper, math.inf), rel_tol=1e-12) for m in levels)


def _require_consistent(levels: list[Measurement]) -> None:
    energies: dict[tuple[Isotopologue | None, State], float] = {}
    for level in levels:
        if energies.setdefault((level.isotopologue, level.upper), level.value) != level.value:
            raise InputError(f"State {level.upper} has two different energies. Keep one of them.")
    for level in levels:
        if level.value < (ground := energies.get((level.isotopologue, (0, 0)), -math.inf)):
            raise InputError(
                f"Level {level.upper} at {level.value:g} lies below the ground state (0, 0) at "
                f"{ground:g}. Check its quantum numbers and the sign of the energies."
            )


def _tidied(levels: list[Measurement]) -> list[Measurement]:
    """Each level once and in order. One that defines the zero is as fine as the finest."""
    once = {(m.isotopologue or (), m.upper[::-1]): m for m in reversed(levels)}
    levels = [once[key] for key in sorted(once)]
    if any(m.value < 0 for m in levels):
        return levels
    places = [
        last_digit_of(m.value) if m.uncertainty is not None else m.last_digit or 0.0
        for m in levels
        if m.value
    ]
    finest = min([1.0, *places])
    return [
        m._replace(last_digit=finest) if m.value == 0 and m.uncertainty is None else m
        for m in levels
    ]


def _by_share(measurements: Iterable[Measurement]) -> list[Isotopologue]:
    """Those with the most measurements first, and among equals the lightest."""
    counts = Counter(m.isotopologue for m in measurements)
    named = [one for one in counts if one]
    if named and len({one.name for one in named}) < len(counts):
        raise InputError(
            "Some measurements name no isotopologue, or give one name two masses. Name that of "
            "each, or of none."
        )
    return sorted(named, key=lambda one: (-counts[one], one.mass, one.name))


def _with_first_mass(units: Units, measurements: Iterable[Measurement]) -> Units:
    """Where isotopologues are named, the units have the mass of one of them."""
    named = _by_share(measurements)
    if not named or any(_has_mass(units, one) for one in named):
        return units
    return replace(units, mass=named[0].mass, mass_unit="u")


def _has_mass(units: Units, isotopologue: Isotopologue) -> bool:
    return math.isclose(units.mass_in_u, isotopologue.mass, rel_tol=1e-12)


def _threshold(value: float | None) -> float | None:
    if value is not None and not (isinstance(value, Real) and abs(float(value)) < 1e100):
        raise InputError(f"The threshold is {value!r}. Give a finite number, or none.")
    return None if value is None else float(value)


def _bond_length(given: Sequence[float] | None) -> Measured | None:
    if given is None:
        return None
    try:
        length = Measured(*map(float, given))
        if 0 <= length.uncertainty < length.value < 1e100:
            return length
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"The bond length is {given!r}. Give a positive length and a smaller uncertainty, "
        "as in (1.67, 0.02)."
    )
