"""Seeded random potentials that belong to no built-in family, in Hartree units."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..levels import Levels
from ..potentials import Potential
from ..solver import ladder_states, solve

Function = Callable[[Array], Array]
#: A draw that binds fewer of the ladder's 21 levels is replaced.
FEWEST_LEVELS = 9


class Case(NamedTuple):
    """A potential, its bound ladder levels, and the central 98% of its ground state."""

    potential: Potential
    levels: Levels
    window: tuple[float, float]


def _confining(random: np.random.Generator) -> Function:
    """Two softened powers and a screened Coulomb attraction."""
    a, b, soft, z, screening = random.uniform([0.2, 0, 0.3, 0, 0.1], [1.5, 0.3, 1.5, 1.5, 1])
    p, q = random.uniform([0.5, 1.5], [2, 3.5])
    return lambda r: (
        a * np.hypot(r, soft) ** p + b * np.hypot(r, 1) ** q - z * np.exp(-screening * r) / r
    )


def _bump(random: np.random.Generator) -> Function:
    """An anharmonic trap with a Gaussian bump or dip under the ground state."""
    a, p, height, centre, width = random.uniform([0.3, 1.2, -1, 0.3, 0.5], [1, 2.8, 1, 2.2, 1.2])
    return lambda r: a * np.hypot(r, 0.8) ** p + height * np.exp(-(((r - centre) / width) ** 2))


def _finite(random: np.random.Generator) -> Function:
    """A mixture of a Gaussian, a sech² and a Fermi-shaped well."""
    depths = random.uniform(15, 50) * random.dirichlet([1.5, 1.5, 1.5])
    a, b, radius, skin = random.uniform([1.5, 2, 2, 0.6], [4, 5, 5, 1.3])
    return lambda r: (
        -depths[0] * np.exp(-((r / a) ** 2))
        - depths[1] * (1 - np.tanh(r / b) ** 2)
        - depths[2] * (1 - np.tanh((r - radius) / (2 * skin))) / 2
    )


def _molecular(random: np.random.Generator) -> Function:
    """A screened repulsive core inside an attraction with a power-law tail."""
    depth, size, p, core, fall = random.uniform([15, 2.5, 2, 1, 0.6], [60, 5, 6, 3, 1.5])
    return lambda r: depth * (core * np.exp(-fall * r) / r - (1 + (r / size) ** 2) ** (-p / 2))


def _screened(random: np.random.Generator) -> Function:
    """An atom: a Coulomb tail, a nucleus screened by two shells, and a polarised core."""
    z, share, a, b, pull, size = random.uniform([0.3, 0, 0.3, 1.5, 0, 1], [3, 1, 1.5, 4, 1, 2])
    return lambda r: (
        -(1 + z * (share * np.exp(-r / a) + (1 - share) * np.exp(-r / b))) / r
        - pull / (r**2 + size**2) ** 2
    )


KINDS = {
    "confining": _confining,
    "bump": _bump,
    "finite": _finite,
    "molecular": _molecular,
    "screened": _screened,
}


def cases(count: int, seed: int) -> Iterator[Case]:
    """`count` cases, taking the kinds in turn. A shorter suite is the start of a longer one."""
    for index, kind in zip(range(count), itertools.cycle(KINDS)):
        random = np.random.default_rng([seed, index])
        while True:
            potential = Potential(kind, f"random {kind} potential {index}", KINDS[kind](random))
            spectrum = solve(potential, ladder_states())
            if len(spectrum.levels) >= FEWEST_LEVELS:
                yield Case(potential, spectrum.levels, spectrum.ground.window)
                break


def with_noise(levels: Levels, fraction: float, random: np.random.Generator) -> Levels:
    """Add Gaussian noise of `fraction` of the first gap, E(0,1) − E(0,0), and state it."""
    sigma = fraction * (levels[0, 1] - levels[0, 0])
    rows = [(row.n_r, row.l, row.energy + sigma * random.normal(), sigma) for row in levels]
    return Levels(rows, levels.units)
