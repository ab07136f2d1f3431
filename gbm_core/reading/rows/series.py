"""A quick look at levels or lines as those of a molecule: the first terms of Dunham's series."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...measurements import State
from ...units import ENERGY_UNITS, LENGTH_UNITS, Units


class Series(NamedTuple):
    """Each constant is 0 where the data do not show it.

    offset: what the lines have beyond vibration and rotation, as between two electronic states.
    misfit: the rms of what the series leaves, as a share of the values' own spread.
    """

    vibration: float
    rotation: float
    offset: float
    misfit: float


def series_of(
    uppers: Sequence[State], lowers: Sequence[State] | None, values: Sequence[float]
) -> Series:
    """Terms are taken in turn, each that is independent of the others while data are to spare."""
    given = np.array(values, dtype=float)
    terms, ones = _terms(uppers), np.ones(len(given))
    below = _terms(lowers) if lowers else 0 * terms
    v, x, vv, vx, xx = terms - below
    named = {"v": v, "x": x, "1": ones, "vv": vv, "vx": vx, "xx": xx}
    if lowers is None:
        named = {"1": ones} | named
    elif len(set(vv)) > 3:  # without its bend, a long progression would seem to start high
        named = {"v": v, "x": x, "vv": vv} | named
    first = _fit(named, given)[0]
    residuals = _fit(named | {"v″": below[0], "x″": below[1]}, given)[1]
    misfit = float(np.std(residuals) / (np.std(given) or 1))
    return Series(first.get("v", 0), first.get("x", 0), first.get("1", 0), misfit)


def rises(values: Mapping[State, float], axis: int) -> list[float]:
    """The rise for each step in one quantum number at a fixed other, the lowest first."""
    states = sorted(values, key=lambda state: (state[1 - axis], state[axis]))
    pairs = ((a, b) for a, b in pairwise(states) if a[1 - axis] == b[1 - axis])
    return [(values[b] - values[a]) / (b[axis] - a[axis]) for a, b in pairs]


def bond_length(rotation: float, units: Units) -> float:
    """In ångström, from B = ħ² / 2μr²."""
    r = math.sqrt(units.kinetic / (2 * rotation))
    return r * LENGTH_UNITS[units.length] / LENGTH_UNITS["angstrom"]


def in_wavenumbers(energy: float, units: Units) -> float:
    return energy * ENERGY_UNITS[units.energy] / ENERGY_UNITS["cm^-1"]


def _terms(states: Sequence[State]) -> np.ndarray:
    v, J = np.array(states, dtype=float).clip(max=1e9).T
    x = J * (J + 1)
    return np.array([v, x, v * v, v * x, x * x])


def _fit(terms: dict[str, np.ndarray], values: np.ndarray) -> tuple[dict[str, float], np.ndarray]:
    taken: dict[str, np.ndarray] = {}
    basis, residuals = list[np.ndarray](), values
    for name, term in terms.items():
        rest = term - sum(unit * (unit @ term) for unit in basis)
        has_room = name in ("v", "x") or len(taken) < len(values) - 1
        if has_room and np.linalg.norm(rest) > 1e-7 * np.linalg.norm(term):
            basis.append(unit := rest / np.linalg.norm(rest))
            taken[name], residuals = term, residuals - unit * (unit @ residuals)
    if not taken:
        return {}, residuals
    sizes = np.linalg.solve(
        np.array(basis) @ np.array([*taken.values()]).T, np.array(basis) @ values
    )
    return dict(zip(taken, sizes.tolist(), strict=True)), residuals
