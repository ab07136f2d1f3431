"""Seeded diatomic molecules, in cm⁻¹ and Å. None is a Morse curve, and each is 0 at its minimum."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...units import Units
from ..everyday_sets import Function, System

_COULOMB = 116_141.0  # e²/4πε₀ in cm⁻¹ Å


class Molecule(NamedTuple):
    """A well of this `depth` at the radius `bond`."""

    system: System
    bond: float
    depth: float

    @property
    def rotation(self) -> float:
        """B_e."""
        return self.system.units.kinetic / (2 * self.bond**2)


def between(random: Generator, low: float, high: float) -> float:
    """Evenly in the logarithm."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _covalent(random: Generator, mass: float, bond: float, steepness: float) -> Molecule:
    """`steepness` is Morse's a times the bond length, for a well of the same curvature."""
    depth, a = between(random, 9000, 70000), steepness / bond
    skew, bulge = random.uniform([-0.06, -0.15], [0.12, 0.35])

    def hulburt_hirschfelder(r: Array) -> Array:
        x = np.maximum(a * (r - bond), -2)
        return depth * (np.expm1(-x) ** 2 + skew * x**3 * np.exp(-2 * x) * (1 + 2 * skew * x))

    def murrell_sorbie(r: Array) -> Array:
        x = math.sqrt(2 / (1 - bulge)) * a * (r - bond)
        return depth * (1 - (1 + x + bulge * x**2 / 2 + max(bulge, 0) * x**3 / 6) * np.exp(-x))

    def varshni(r: Array) -> Array:
        return depth * (1 - bond / r * np.exp((steepness - 1) / 2 * (1 - (r / bond) ** 2))) ** 2

    def extended_morse(r: Array) -> Array:
        y = (r**3 - bond**3) / (r**3 + bond**3)
        return depth * np.expm1(-a * (1 + skew * y + (0.1 + bulge / 2) * y**2) * (r - bond)) ** 2

    forms: dict[str, Function] = {
        "Hulburt–Hirschfelder": hulburt_hirschfelder,
        "Murrell–Sorbie": murrell_sorbie,
        "Varshni": varshni,
        "extended Morse": extended_morse,
    }
    name = list(forms)[random.integers(len(forms))]
    return Molecule(System(name, forms[name], Units("cm^-1", mass, "u")), bond, depth)


def _light(random: Generator) -> Molecule:
    mass, bond, steepness = random.uniform([0.5, 0.74, 1.4], [2, 1.8, 2.8])
    return _covalent(random, mass, bond, steepness)


def _heavy(random: Generator) -> Molecule:
    bond, steepness = random.uniform([1.1, 2.3], [3.2, 4.8])
    return _covalent(random, between(random, 6, 67), bond, steepness)


def _ionic(random: Generator) -> Molecule:
    """Rittner's two polarisable ions, with a core that outgrows their attraction."""
    bond, softness, share = random.uniform([1.6, 0.27, 0.02], [3.3, 0.38, 0.12])
    polarisation = share * bond**3

    def attraction(r: Array) -> Array:
        return -_COULOMB * (1 / r + polarisation / (r**4 + (bond / 2) ** 4))

    def repulsion(r: Array) -> Array:
        return np.exp((bond - r) / softness) * (bond / r) ** 2

    step = np.array(bond + 1e-30j)  # the imaginary part of each term is then its slope
    core = -attraction(step).imag / repulsion(step).imag
    depth = -float((attraction(step) + core * repulsion(step)).real)
    units = Units("cm^-1", between(random, 5, 60), "u")
    system = System("Rittner", lambda r: depth + attraction(r) + core * repulsion(r), units)
    return Molecule(system, bond, depth)


def _van_der_waals(random: Generator) -> Molecule:
    """Mie's well: the attraction goes as 1/r⁶, and the core as a higher power."""
    depth, mass = between(random, 90, 1100), between(random, 12, 66)
    bond, power = random.uniform([3.4, 9], [4.6, 14])

    def mie(r: Array) -> Array:
        return depth * (1 + (6 * (bond / r) ** power - power * (bond / r) ** 6) / (power - 6))

    return Molecule(System("Mie", mie, Units("cm^-1", mass, "u")), bond, depth)


FAMILIES: dict[str, Callable[[Generator], Molecule]] = {
    "light": _light,
    "heavy": _heavy,
    "ionic": _ionic,
    "van der Waals": _van_der_waals,
}
