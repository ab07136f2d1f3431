"""Energy levels E(n_r, l) with their units: the only input that a reconstruction sees."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from .errors import InputError
from .units import Units

State = tuple[int, int]
"""The quantum numbers (n_r, l): radial nodes and orbital angular momentum."""

MAX_LEVELS = 10_000


class Level(NamedTuple):
    """One level. `uncertainty` is a standard deviation, or None where none is known."""

    n_r: int
    l: int
    energy: float
    uncertainty: float | None = None

    @property
    def state(self) -> State:
        return self.n_r, self.l


@dataclass(frozen=True, init=False)
class Levels:
    """A set of levels, sorted by l and then n_r.

    >>> levels = Levels({(0, 0): -0.5, (0, 1): -0.125, (1, 0): -0.125})
    >>> levels[0, 1], len(levels), levels.units.length
    (-0.125, 3, 'bohr')

    Rows of (n_r, l, energy) or (n_r, l, energy, uncertainty) do as well as a mapping.
    """

    rows: tuple[Level, ...]
    units: Units
    system: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    source: str = field(compare=False)

    def __init__(
        self,
        rows: Mapping[State, float] | Iterable[Sequence[float | None]],
        units: Units | None = None,
        system: str = "",
        notes: Iterable[str] = (),
        source: str = "",
    ) -> None:
        if not isinstance(units, Units | None):
            raise InputError(f'The units are {units!r}. Give them as Units("eV", 1.5, "u").')
        vars(self).update(
            rows=_checked(rows), units=units or Units(), system=system, notes=tuple(notes),
            source=source,
        )  # fmt: skip

    @cached_property
    def _energies(self) -> dict[State, float]:
        return {row.state: row.energy for row in self.rows}

    def __getitem__(self, state: State) -> float:
        return self._energies[state]

    def __contains__(self, state: object) -> bool:
        return state in self._energies

    def __iter__(self) -> Iterator[Level]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, states: Iterable[State]) -> "Levels":
        """The levels among `states`."""
        kept = set(as_states(states))
        if kept >= self._energies.keys():
            return self
        return replace(self, rows=tuple(row for row in self if row.state in kept))

    def without(self, states: Iterable[State]) -> "Levels":
        """The levels that are left when `states` are switched off."""
        return self.only(self._energies.keys() - as_states(states))


def as_states(states: Iterable[State]) -> list[State]:
    """Pairs of whole numbers, however they were listed."""
    try:
        pairs = [(n_r, l) for n_r, l in states]
        if (whole := [(int(n_r), int(l)) for n_r, l in pairs]) == pairs:
            return whole
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("Give states as a list of whole pairs (n_r, l), such as [(0, 1), (1, 0)].")


def require_levels(levels: object) -> None:
    if not isinstance(levels, Levels):
        raise InputError("Pass the levels as Levels({(n_r, l): energy}) or read_levels(path).")


def _checked(
    rows: Mapping[State, float] | Iterable[Sequence[float | None]],
) -> tuple[Level, ...]:
    try:
        listed = [(*s, e) for s, e in rows.items()] if isinstance(rows, Mapping) else list(rows)
    except TypeError:
        raise InputError("Give levels as {(n_r, l): energy} or rows of n_r, l, energy.") from None
    if len(listed) > MAX_LEVELS:
        raise InputError(f"There are more than {MAX_LEVELS:,} levels. Keep the lowest ones.")
    found: dict[State, Level] = {}
    for level in map(_level, listed):
        if found.setdefault(level.state, level).energy != level.energy:
            raise InputError(f"State {level.state} has two different energies. Keep one of them.")
    ground = found.get((0, 0))
    for level in found.values():
        if ground and level.energy < ground.energy:
            raise InputError(
                f"Level {level.state} at {level.energy:g} lies below the ground state (0, 0) at "
                f"{ground.energy:g}. Check its quantum numbers and the sign of the energies."
            )
    return tuple(sorted(found.values(), key=lambda level: (level.l, level.n_r)))


def _level(row: Sequence[float | None]) -> Level:
    try:
        n_r, l, energy, *rest = (math.nan if value is None else float(value) for value in row)
        (uncertainty,) = rest or [math.nan]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The level {row!r} is not a row of n_r, l, energy. Correct it.") from None
    if not all(number >= 0 and number.is_integer() for number in (n_r, l)):
        raise InputError(f"In the state ({n_r:g}, {l:g}), make n_r and l whole numbers from 0 up.")
    if not abs(energy) < 1e100:
        raise InputError(f"The energy of ({n_r:g}, {l:g}) is {energy:g}. Give a finite number.")
    if uncertainty < 0 or uncertainty >= 1e100:
        raise InputError(
            f"The uncertainty of ({n_r:g}, {l:g}) is {uncertainty:g}. "
            "Give a finite number from 0 up, or none."
        )
    return Level(int(n_r), int(l), energy, None if math.isnan(uncertainty) else uncertainty)
