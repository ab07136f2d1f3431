"""Simulated spectra, for the lessons and the benchmark. The assignment never calls on this."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..reading import isotopologue_named, isotopologues_of
from ..units import Units
from .assignment import SpectralLine
from .numbering import ROOM


class Bond(NamedTuple):
    """A well with these constants, in Å and cm⁻¹, for the commonest isotopologue of `molecule`."""

    molecule: str
    r_e: float
    omega_e: float
    omega_e_x_e: float
    alpha_e: float

    def levels(self, mass: float, top_J: int) -> Array:
        """E[J, v] for v up to 3, from a sinc basis, in a series of z = 1 − r_e/r.

        Dunham's relations give its first three terms, so the levels have all the small higher
        constants that a real molecule has.
        """
        own, kinetic = (
            Units("cm^-1", m, "u").kinetic for m in (isotopologue_named(self.molecule).mass, mass)
        )
        B = own / (2 * self.r_e**2)
        a1 = -1 - self.alpha_e * self.omega_e / (6 * B**2)
        a2 = 5 / 4 * a1**2 - 2 / 3 * self.omega_e_x_e / B
        r = self.r_e * (1 + np.sqrt(2 * B / self.omega_e) * np.linspace(-5.5, 9, 48))
        z = 1 - self.r_e / r
        V = self.omega_e**2 / (4 * B) * z**2 * (1 + (a1 + 2) * z + (a2 + 3 * a1 + 3) * z**2)
        V[z < 0] = np.maximum.accumulate(V[z < 0][::-1])[::-1]  # the series may turn over
        apart = np.subtract.outer(np.arange(len(r)), np.arange(len(r)))
        motion = np.where(apart, 2 * (-1.0) ** apart / np.maximum(apart**2, 1), np.pi**2 / 3)
        motion *= kinetic / (2 * (r[1] - r[0]) ** 2)
        J = np.arange(top_J + 1)[:, None]
        wells = V + kinetic * J * (J + 1) / (2 * r**2)
        return np.linalg.eigvalsh(motion + wells[:, :, None] * np.eye(len(r)))[:, :4]


#: The constants are those of Huber and Herzberg, Constants of Diatomic Molecules (1979).
HCL = Bond("HCl", 1.27455, 2990.95, 52.82, 0.3072)


def lines_of(
    bond: Bond, amounts: Mapping[str, float], bands: Mapping[int, float], warmth: float = 1.0
) -> Iterator[tuple[SpectralLine, float]]:
    """Each line with its peak absorbance.

    amounts: the absorbance of the strongest line of each gas, as in {"HCl": 1, "DCl": 0.3}.
    bands: the strength of the band to each v, as in {1: 1, 2: 0.02}.
    warmth: the temperature over that of a room.
    """
    for gas, amount in amounts.items():
        shares = isotopologues_of(gas)
        for isotopologue, share in shares.items():
            if (share := share / max(shares.values())) < 1e-3:
                continue
            B = Units("cm^-1", isotopologue.mass, "u").kinetic / (2 * bond.r_e**2)
            top = int(np.sqrt(9 * warmth * ROOM / B))
            E = bond.levels(isotopologue.mass, top + 1)
            m = np.setdiff1d(np.arange(-top, top + 1), [0])
            lower, upper = np.where(m > 0, m - 1, -m), np.where(m > 0, m, -m - 1)
            heights = np.abs(m) * np.exp(-(E[lower, 0] - E[0, 0]) / (warmth * ROOM))
            heights *= 1 - 4 * B / bond.omega_e * m  # stretching favours the P branch
            for v, strength in bands.items():
                for at, height in enumerate(amount * share * strength * heights / heights.max()):
                    position = float(E[upper[at], v] - E[lower[at], 0])
                    yield SpectralLine(position, 0.0, isotopologue, v, int(m[at])), float(height)


def absorbance(
    axis: Array, peaks: Iterable[tuple[float, float]], width: float, wings: float = 0.3
) -> Array:
    """Peaks of (position, height) on a rising axis. `wings` is the Lorentzian share of each."""
    total = np.zeros(len(axis))
    for position, height in peaks:
        near = slice(*axis.searchsorted((position - 60 * width, position + 60 * width)))
        squared = (2 * (axis[near] - position) / width) ** 2
        total[near] += height * (wings / (1 + squared) + (1 - wings) * 0.5**squared)
    return total


@cache
def simulated_lab() -> bytes:
    """The file that a teaching lab's instrument might write for a cell of HCl and DCl."""
    axis = np.arange(1850, 5900, 0.2)
    lines = lines_of(HCL, {"HCl": 0.9, "DCl": 0.55}, {1: 1, 2: 0.03})
    signal = absorbance(axis, ((line.position, height) for line, height in lines), 0.8)
    signal += (
        0.05 + 0.015 * np.sin(axis / 900) + np.random.default_rng(0).normal(0, 6e-4, len(axis))
    )
    rows = map("{:.1f},{:.4f}".format, axis, signal)
    title = "# title: Simulated from the constants of Huber and Herzberg (1979); not a measurement"
    return "\n".join([title, "cm-1,Absorbance", *rows, ""]).encode()
