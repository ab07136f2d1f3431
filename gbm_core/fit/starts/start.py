"""Where the descent starts: closed forms whose semiclassical levels are near the given ones."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..data import Data, Rotor
from ..forward.lattice import Lattice
from ..work import Work
from .molecule import Molecule
from .power_law import PowerLaw, power_laws
from .wells import Atom, Basin, Family, Matcher, wavenumbers_squared

#: Misses are in units of n_r. A well that misses by more than this is no start.
_HOPELESS = 0.3
#: A power law is plainer than a well, so it leads unless a well misses by a third as much.
_PLAINNESS = 3
_TIGHTEST, _LOOSEST = 3e-3, 0.03
_POINTS = 200


class Start(NamedTuple):
    """A potential, and a lattice that holds its states.

    `looseness` is the fraction of their spacing to which the first stage fits the levels.
    """

    potential: Callable[[Array], Array]
    lattice: Lattice
    looseness: float


def starts(data: Data, work: Work) -> list[Start]:
    """The most promising first."""
    laws, rotor = power_laws(data), data.rotor
    plain = [Start(law.potential, law.lattice(data), _LOOSEST) for law in laws]
    molecular = []
    if rotor:
        slowed = rotor.omega - 2 * rotor.anharmonicity * (data.n_r + 0.5)
        matcher = Matcher(data, np.maximum(slowed, rotor.omega / 10), rotor.rotation)
        family = Molecule(data, rotor)
        parameters = matcher.fit(family, work)
        curve = family.curve(parameters)
        miss = float(np.linalg.norm(matcher.misses(*curve)))
        lattice, looseness = _lattice_for(data, *curve, rotor), min(max(miss, _TIGHTEST), _LOOSEST)
        molecular = [Start(partial(family.potential, parameters), lattice, looseness)]
        if miss < _HOPELESS:
            return molecular + plain
    lattice = plain[0].lattice
    r = np.geomspace(lattice.inner / 2, 6 * lattice.outer, _POINTS)
    matcher = Matcher(data, laws[0].orbit(data)[1])
    miss = float(np.linalg.norm(matcher.misses(r, laws[0].potential(r))))
    ranked = [(rank + min(miss / _PLAINNESS, 0.05), start) for rank, start in enumerate(plain)]
    for well in _wells(data, r, laws[0]):
        parameters = matcher.fit(well, work)
        miss = float(np.linalg.norm(matcher.misses(*well.curve(parameters))))
        if miss < _HOPELESS:
            potential = partial(well.potential, parameters)
            ranked.append((miss, Start(potential, lattice, min(max(miss, _TIGHTEST), _LOOSEST))))
    return molecular + [start for _, start in sorted(ranked, key=lambda entry: entry[0])]


def _wells(data: Data, r: Array, law: PowerLaw) -> list[Family]:
    """Those with no more parameters than there are states, sized by a power law's orbits."""
    radius, spacing = law.orbit(data)
    lowest = int(data.energy.argmin())
    floor = -spacing[lowest] * (data.n_r[lowest] + 0.5)
    wells: list[Family] = [Basin(data, r, 2 * floor, radius.max() / 1.5)]
    if law.power < -0.5 and len(set(data.n_r + data.l)) > 3:
        wells.append(Atom(data, r))
    return [well for well in wells if len(well.guess) <= len(data.states)]


def _lattice_for(data: Data, r: Array, potential: Array, rotor: Rotor) -> Lattice:
    width = 1 / (math.sqrt(rotor.omega) * rotor.radius)
    square = wavenumbers_squared(data, r, potential)
    entered = np.logical_or.accumulate(square > 0, axis=1)
    square *= np.logical_and.accumulate((square > 0) | ~entered, axis=1)
    square = square.max(axis=0)
    allowed = np.append(r[square > 0], rotor.radius)
    margin = math.exp(min(3 * width, 1))
    wavenumber = np.hypot(np.sqrt(np.maximum(square, 0)), 2 / width)
    return Lattice.resolving(allowed.min() / margin, allowed.max() * margin, r, wavenumber)
