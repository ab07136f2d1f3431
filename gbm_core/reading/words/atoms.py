"""Shells and nuclei: what the NIST reader needs to know about atoms."""

import math
import re
from collections.abc import Iterable, Mapping
from statistics import median
from typing import NamedTuple

from scipy import constants

from ...units import ENERGY_UNITS, MASS_UNITS
from .labels import L_OF, LETTERS
from .nuclides import atomic_mass, elements

Shell = tuple[int, int]
"""The quantum numbers (n, l)."""

_FILLING = [
    (int(name[0]), L_OF[name[1]])
    for name in re.findall("..", "1s2s2p3s3p3d4s4p4d5s5p4f5d6s6p5f6d7s7p")
]


class Configuration(NamedTuple):
    """One electron in the shell `valence`, outside the closed shells that are listed."""

    core: frozenset[Shell]
    valence: Shell


def one_electron(text: str) -> Configuration | None:
    """Read "2p6.(1S).3d". None unless one shell holds one electron and the rest are full."""
    core, singles = set(), []
    for word in re.sub(r"\([^()]*\)|<[^<>]*>|\[\w*\]|[.?]", " ", text[:200].lower()).split():
        match = re.fullmatch(rf"(\d{{1,3}})([{LETTERS}])(\d{{0,2}})", word)
        if not match:
            return None
        n, l, electrons = int(match[1]), L_OF[match[2]], int(match[3] or 1)
        if n <= l or electrons not in (1, 4 * l + 2):
            return None
        if electrons == 1:
            singles.append((n, l))
        else:
            core.add((n, l))
    return Configuration(frozenset(core), singles[0]) if len(singles) == 1 else None


def is_configuration(text: str) -> bool:
    return bool(re.fullmatch(rf"(\d{{1,2}}[{LETTERS}]\d{{0,2}}[. ]?)+", text[:100].lower()))


def rydberg_unit(energies: Mapping[Shell, float]) -> str | None:
    """The unit in which these levels follow E = limit − Z² Ry / (n − δ)², for the least whole Z.

    For three levels in a row, the ratio of the two gaps gives the middle one's n − δ.
    """
    rydbergs = []
    for (n, l), middle in energies.items():
        below = middle - energies.get((n - 1, l), middle)
        above = energies.get((n + 1, l), 0) - middle
        if 0.3 * below < above < 0.85 * below:
            m = 3 / math.log(below / above)
            m += 1 / (2 * m)
            rydbergs.append((below + above) / ((m - 1) ** -2 - (m + 1) ** -2))
    if not rydbergs:
        return None
    units = ("cm^-1", "eV", "rydberg", "hartree")
    charges = {unit: math.sqrt(2 * median(rydbergs) * ENERGY_UNITS[unit]) for unit in units}
    whole = [unit for unit, Z in charges.items() if 0.9 < Z < 9 and abs(Z - round(Z)) < 0.04]
    return min(whole, key=lambda unit: charges[unit], default=None)


def lowest_free_n(ground: Configuration, seen: Iterable[Shell]) -> dict[int, int]:
    """For each l in `seen`, the first n outside the core, whether or not its level is listed."""
    # NIST names only the outer shells of the core. Those that fill earlier are full too.
    listed = [_FILLING.index(shell) + 1 for shell in ground.core if shell in _FILLING]
    unlisted = _FILLING.index(ground.valence) if ground.valence in _FILLING else 0
    full = _FILLING[: max(listed, default=unlisted)]
    first: dict[int, int] = {}
    for n, l in seen:
        free = 1 + max((shell[0] for shell in full if shell[1] == l), default=l)
        first[l] = min(n, first.get(l, free))
    return first


def reduced_mass(element: str, bare: bool) -> float | None:
    """Of an electron bound to this element, in m_e. The rest is a `bare` nucleus, or an ion."""
    if not (atom := atomic_mass(element)):
        return None
    core = atom * MASS_UNITS["u"] - (elements()[element].number if bare else 1)
    return 1 / (1 + 1 / core)


def hydrogen_like_element(ionisation: float) -> str | None:
    """The nucleus that binds a lone 1s electron by this many hartree, by Dirac's formula."""

    def misfit(element: str, charge: int) -> float:
        dirac = (1 - math.sqrt(1 - (charge * constants.alpha) ** 2)) / constants.alpha**2
        return abs(ionisation / (dirac * (reduced_mass(element, bare=True) or 1)) - 1)

    charges = {symbol: element.number for symbol, element in elements().items()}
    best = min(charges, key=lambda element: misfit(element, charges[element]))
    return best if misfit(best, charges[best]) < 5e-3 else None
