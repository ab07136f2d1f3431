"""Where the descent starts: closed forms whose semiclassical levels are near the given ones."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from . import wells
from .data import Data
from .lattice import Lattice
from .power_law import PowerLaw, power_laws


class Start(NamedTuple):
    """A potential, a lattice that holds its states, and ∂E/∂n_r at each level.

    `looseness` is the fraction of that spacing to which the first stage fits the levels.
    """

    potential: Callable[[Array], Array]
    lattice: Lattice
    spacing: Array
    looseness: float


def starts(data: Data, tick: Callable[[], None]) -> list[Start]:
    """The most promising first. A well leads where it matches far better than a power law."""
    laws = power_laws(data)
    found = [Start(law.potential, law.lattice(data), law.orbit(data)[1], 0.03) for law in laws]
    lattice = found[0].lattice
    r = np.geomspace(lattice.knee / 2, lattice.end, 300)
    matcher = wells.Matcher(data, r, found[0].spacing)
    plain = min(float(np.linalg.norm(matcher.misses(laws[0].potential(r)))) / 3, 0.05)
    ranked = [(plain + rank, start) for rank, start in enumerate(found)]
    for family, guess in _guesses(data, laws[0]):
        if len(data.rows) < len(guess):
            continue
        potential = partial(family, matcher.fit(family, guess, tick))
        miss = float(np.linalg.norm(matcher.misses(potential(r))))
        if miss < 0.3:
            higher, lower = wells.nodes(data, r, potential(r) + np.array([[-1e-4], [1e-4]]))
            spacing = 2e-4 / np.maximum(higher - lower, 2e-4)
            ranked.append((miss, Start(potential, lattice, spacing, min(max(miss, 3e-3), 0.03))))
    return [start for _, start in sorted(ranked, key=lambda entry: entry[0])]


def _guesses(data: Data, law: PowerLaw) -> list[tuple[wells.Family, Array]]:
    """Parameters with the power law's size, and its stiffness at the lowest level."""
    radius, spacing = law.orbit(data)
    lowest = int(data.energy.argmin())
    floor = -spacing[lowest] * (data.n_r[lowest] + 0.5)
    molecule = [floor, -2, math.log(radius[lowest]), math.log(spacing[lowest]), 0, 1]
    basin = [2 * floor, -2, math.log(radius.max() / 1.5), 1, 1]
    return [(wells.molecular, np.array(molecule)), (wells.basin, np.array(basin))]
