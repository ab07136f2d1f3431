"""Seeded lines, constants and levels of molecules, as spectroscopists bring them."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...chains import lowest_term
from ...errors import GBMError
from ...levels import Levels
from ...measurements import FarEnd, Isotopologue, Measurement, State
from ...reading import parse_levels
from ...units import MASS_UNITS
from ..everyday_sets import System
from .dunham import solve_terms
from .molecules import FAMILIES, Molecule, between

Pair = tuple[State, State]
#: J′ − J″ of each branch.
BRANCHES = {"O": -2, "P": -1, "Q": 0, "R": 1, "S": 2}


class Brought(NamedTuple):
    """What a user brings. Its energies count from `zero`, a height above the well's minimum.

    `misnumbered` is the branch whose J are all off by one, and `typos` are the mistyped rows.
    """

    levels: Levels
    zero: float
    misnumbered: str = ""
    typos: tuple[Measurement, ...] = ()


class Case(NamedTuple):
    kind: str
    family: str
    molecule: Molecule
    brought: Brought


class _TooFewBound(GBMError):
    """This molecule cannot give such a set, so another is drawn."""


def _energies(molecule: Molecule, states: Iterable[State]) -> dict[State, float]:
    """Those well below the dissociation limit, and E(0,0)."""
    energies = molecule.system.solve({(0, 0), *states})[0]
    return {state: e for state, e in sorted(energies.items()) if e < 0.95 * molecule.depth}


def _written(
    random: Generator, exact: list[Measurement], sigma: float, fewest: int = 6
) -> list[Measurement]:
    """Half of the sets have stated noise, and the others are rounded about as much."""
    if len(exact) < fewest:
        raise _TooFewBound
    if random.random() < 0.5:
        return [m._replace(value=random.normal(m.value, sigma), uncertainty=sigma) for m in exact]
    places = -round(math.log10(3 * sigma))
    return [m._replace(value=round(m.value, places), last_digit=10.0**-places) for m in exact]


def _pairs(bands: Iterable[tuple[int, int]], branches: str, js: Iterable[int]) -> list[Pair]:
    return [
        ((upper, j + BRANCHES[branch]), (lower, j))
        for (upper, lower), branch, j in itertools.product(bands, branches, js)
        if j + BRANCHES[branch] >= 0
    ]


def _exact_lines(molecule: Molecule, pairs: list[Pair]) -> list[Measurement]:
    energies = _energies(molecule, itertools.chain(*pairs))
    bound = [pair for pair in pairs if energies.keys() >= set(pair)]
    return [Measurement(upper, lower, energies[upper] - energies[lower]) for upper, lower in bound]


def _of_lines(molecule: Molecule, lines: list[Measurement]) -> Brought:
    """Lines count from the lowest state that they touch."""
    levels = Levels(units=molecule.system.units, measurements=lines)
    first = next(iter(levels.isotopologues), None)
    lowest = lowest_term([m for m in levels.measurements if m.isotopologue == first]).state
    return Brought(levels, _energies(molecule, [lowest])[lowest])


def _measured_lines(random: Generator, molecule: Molecule, pairs: list[Pair]) -> Brought:
    sigma = molecule.rotation * between(random, 1e-4, 1e-2)
    return _of_lines(molecule, _written(random, _exact_lines(molecule, pairs), sigma))


def _infrared_pairs(random: Generator) -> list[Pair]:
    bands = [(1, 0), (2, 0), (2, 1), (3, 0)][: random.integers(1, 5)]
    return _pairs(bands, "PR", range(random.integers(7, 21)))


def _bands(random: Generator, molecule: Molecule) -> Brought:
    return _measured_lines(random, molecule, _infrared_pairs(random))


def _raman(random: Generator, molecule: Molecule) -> Brought:
    js, bands = range(random.integers(6, 16)), [(1, 0), (2, 1)][: random.integers(1, 3)]
    rotational = _pairs([(0, 0)], "S", js)[: random.choice([0, len(js)])]
    return _measured_lines(random, molecule, rotational + _pairs(bands, "OQS", js))


def _q_branch(random: Generator, molecule: Molecule) -> Brought:
    bands = [(1, 0), (2, 1)][: random.integers(1, 3)]
    return _measured_lines(random, molecule, _pairs(bands, "Q", range(random.integers(8, 21))))


def _microwave(random: Generator, molecule: Molecule) -> Brought:
    first, count, vibrations = random.integers([0, 4, 2], [8, 10, 5]).tolist()
    pairs = _pairs([(v, v) for v in range(vibrations)], "R", range(first, first + count))
    lines = _written(random, _exact_lines(molecule, pairs), between(random, 3e-7, 1e-5))
    return _of_lines(molecule, lines)


def _constants(random: Generator, molecule: Molecule) -> Brought:
    """A handbook's row: five or seven terms of a fit to the low levels, in its usual digits."""
    energies = _energies(molecule, itertools.product(range(6), range(0, 16, 3)))
    if len(energies) < 30:
        raise _TooFewBound
    rows = [(*state, energy, 1.0) for state, energy in energies.items()]
    orders = [(k, l) for l in range(3) for k in range(5 - l - l // 2) if k or l]
    y = solve_terms(Levels(rows, molecule.system.units), orders)[0]
    terms = [
        *(f"we = {y[1, 0]:#.7g}", f"wexe = {-y[2, 0]:#.5g}", f"Be = {y[0, 1]:#.6g}"),
        *(f"alpha_e = {-y[1, 1]:#.4g}", f"De = {-y[0, 2]:.2e}"),
        *(f"weye = {y[3, 0]:.2e}", f"gamma_e = {y[2, 1]:.1e}"),
    ]
    units = ["# energy unit: cm^-1", f"# reduced mass: {molecule.system.units.mass:.15g} u"]
    levels = parse_levels("\n".join(units + terms[: random.choice([5, 7])])).levels
    return Brought(levels, energies[0, 0] - levels[0, 0])


def _of_levels(random: Generator, molecule: Molecule, states: Iterable[State]) -> Brought:
    """They count from the minimum, the ground state or the dissociation limit."""
    energies = _energies(molecule, states)
    zero = float(random.choice([0, energies[0, 0], molecule.depth]))
    exact = [Measurement(state, None, energy - zero) for state, energy in energies.items()]
    written = _written(random, exact, energies[0, 0] * between(random, 2e-6, 5e-4), fewest=4)
    return Brought(Levels(units=molecule.system.units, measurements=written), zero)


def _vibrations_with_bond(random: Generator, molecule: Molecule) -> Brought:
    brought = _of_levels(random, molecule, [(v, 0) for v in range(random.integers(4, 15))])
    sigma = molecule.bond * between(random, 1e-4, 5e-3)
    bond = float(random.normal(molecule.bond, sigma)), sigma
    return brought._replace(levels=replace(brought.levels, bond_length=bond))  # type: ignore[arg-type]


def _levels_or_bands(random: Generator, molecule: Molecule, states: Iterable[State]) -> Brought:
    if random.random() < 0.5:
        return _of_levels(random, molecule, states)
    return _bands(random, molecule)


def _with_threshold(random: Generator, molecule: Molecule) -> Brought:
    states = itertools.product(range(random.integers(4, 16)), (0, 4, 9))
    brought = _levels_or_bands(random, molecule, states)
    return brought._replace(levels=replace(brought.levels, threshold=molecule.depth - brought.zero))


def _with_typos(random: Generator, molecule: Molecule) -> Brought:
    """One or two rows are off by 30 to 3,000 times their uncertainty."""
    states = itertools.product(range(random.integers(4, 8)), (0, 5, 10, 15))
    brought = _levels_or_bands(random, molecule, states)
    rows = list(brought.levels.measurements)
    chosen = random.choice(range(1, len(rows)), random.integers(1, 3), replace=False)
    for at in chosen:
        size = (rows[at].uncertainty or rows[at].last_digit or 0) * round(between(random, 30, 3000))
        rows[at] = rows[at]._replace(value=rows[at].value + random.choice([-1, 1]) * size)
    levels = replace(brought.levels, measurements=tuple(rows))
    return brought._replace(levels=levels, typos=tuple(rows[at] for at in chosen))


def _misnumbered(random: Generator, molecule: Molecule) -> Brought:
    """Every J of one branch of the fundamental is written one too high, or one too low."""
    branch, step = str(random.choice(["P", "R"])), int(random.choice([-1, 1]))
    lines = []
    for line in _bands(random, molecule).levels.measurements:
        assert line.lower
        (upper, j_upper), (lower, j_lower) = line.upper, line.lower
        if (upper, lower, j_upper - j_lower) == (1, 0, BRANCHES[branch]):
            line = line._replace(upper=(upper, j_upper + step), lower=(lower, j_lower + step))
        if min(j for _, j in line.states) >= 0:
            lines.append(line)
    return _of_lines(molecule, lines)._replace(misnumbered=branch)


def _isotopologues(random: Generator, molecule: Molecule) -> Brought:
    """The bands of two to four. In half of the sets, their bonds differ by about mₑ/μ."""
    system, pairs = molecule.system, _infrared_pairs(random)
    mass, stretch = system.units.mass, random.choice([0, random.normal(0, 0.5)])
    ratios = [1, *random.permutation([1.002, 1.03, 1.9] if mass < 2 else [1.01, 1.025, 1.05])]
    exact = []
    for index, ratio in enumerate(ratios[: random.integers(2, 5)]):
        scale = 1 + stretch * (1 - 1 / ratio) / (mass * MASS_UNITS["u"])
        name = Isotopologue(f"number {index + 1}", mass * ratio)
        own = _stretched(system, scale, name.mass)
        lines = _exact_lines(molecule._replace(system=own), pairs[: len(pairs) // (1 + index)])
        exact += [line._replace(isotopologue=name) for line in lines]
    sigma = molecule.rotation * between(random, 1e-4, 1e-2)
    return _of_lines(molecule, _written(random, exact, sigma))


def _stretched(system: System, scale: float, mass: float) -> System:
    units = replace(system.units, mass=mass)
    return System(system.name, lambda r: system.potential(r / scale), units)


def _fluorescence(random: Generator, molecule: Molecule) -> Brought:
    """P and R doublets from three levels of a higher electronic state."""
    tops, vibrations = enumerate(random.integers(3, 25, 3).tolist()), range(random.integers(6, 16))
    pairs = [(top, (v, top[1] + step)) for top in tops for v in vibrations for step in (-1, 1)]
    energies = _energies(molecule, (lower for _, lower in pairs))
    heights = molecule.depth * random.uniform(1.1, 1.2, 3)
    exact = [
        Measurement(top, lower, heights[top[0]] - energies[lower], far=FarEnd("upper"))
        for top, lower in pairs
        if lower in energies
    ]
    sigma = molecule.rotation * between(random, 1e-3, 1e-1)
    return _of_lines(molecule, _written(random, exact, sigma))


def _band_heads(random: Generator, molecule: Molecule) -> Brought:
    """Absorption from three levels of a lower electronic state, with no rotation resolved."""
    lowest, count = random.integers([0, 6], [4, 16]).tolist()
    energies = _energies(molecule, [(lowest + v, 0) for v in range(count)])
    zero, gap = -between(random, 1e4, 4e4), 3 * energies[0, 0]
    exact = [
        Measurement(state, (v, 0), energy - zero - v * gap * (1 - v / 200), far=FarEnd("lower"))
        for v in range(3)
        for state, energy in energies.items()
        if state[0] >= lowest
    ]
    written = _written(random, exact, energies[0, 0] * between(random, 1e-4, 1e-2), fewest=12)
    return Brought(Levels(units=molecule.system.units, measurements=written), zero)


class Kind(NamedTuple):
    """`sound` sets are correct and place the well. `joint` ones join masses or two states."""

    draw: Callable[[Generator, Molecule], Brought]
    sound: bool = True
    joint: bool = False


KINDS = {
    "P and R bands": Kind(_bands),
    "Raman": Kind(_raman),
    "Q branches alone": Kind(_q_branch, sound=False),
    "microwave": Kind(_microwave),
    "constants": Kind(_constants),
    "J = 0 with a bond": Kind(_vibrations_with_bond),
    "with a threshold": Kind(_with_threshold),
    "typos": Kind(_with_typos, sound=False),
    "misnumbered": Kind(_misnumbered, sound=False),
    "isotopologues": Kind(_isotopologues, joint=True),
    "fluorescence series": Kind(_fluorescence, joint=True),
    "electronic band heads": Kind(_band_heads, sound=False, joint=True),
}


def line_sets(count: int, seed: int, kinds: Iterable[str] = KINDS) -> Iterator[Case]:
    """`count` sets of each kind, of the families in turn. A set is the same in every selection."""
    for (number, family), kind in itertools.product(
        zip(range(count), itertools.cycle(FAMILIES)), kinds
    ):
        random = np.random.default_rng([seed, list(KINDS).index(kind), number])
        yield _draw(random, kind, family)


def _draw(random: Generator, kind: str, family: str) -> Case:
    for _ in range(100):
        molecule = FAMILIES[family](random)
        with suppress(GBMError):
            return Case(kind, family, molecule, KINDS[kind].draw(random, molecule))
    raise GBMError(f"No {family} molecule gives a set of the kind {kind!r}.")
