"""Power laws with a repulsive core, matched to the levels in closed form."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import ReconstructionError
from ..data import STAGE, Data
from ..forward.lattice import Lattice

_POWERS = np.array([-1.4, -1.2, -1, -0.8, -0.6, -0.4, -0.15, 0.15, 0.5, 1, 1.5, 2, 3, 4, 6])
_CORES = np.concatenate([[0], np.geomspace(0.1, 1e8, 64)])
#: A lattice can follow this many radians per unit ln r along its whole length.
_AFFORDED = 60


@dataclass(frozen=True)
class PowerLaw:
    """V = offset + strength rᵖ/p + core / 2r².

    Its levels are close to those of circular orbits with the angular momentum
    L = √((l + ½)² + core) + √(p + 2) (n_r + ½), and equal to them for p = −1 and p = 2.
    """

    power: float
    core: float
    strength: float
    offset: float

    def potential(self, r: Array) -> Array:
        return self.offset + self.strength * r**self.power / self.power + self.core / (2 * r**2)

    def orbit(self, data: Data) -> tuple[Array, Array]:
        """The radius of each level's circular orbit, and ∂E/∂n_r there."""
        momentum = _momentum(data, self.power, self.core)
        radius = (momentum**2 / self.strength) ** (1 / (self.power + 2))
        return radius, np.sqrt(self.power + 2) * momentum / radius**2

    def lattice(self, data: Data) -> Lattice:
        """A lattice that holds the ground state and the given levels."""
        momentum, nodes = float(_momentum(data, self.power, self.core).max()), data.n_r.max() + 2
        lowest = np.sqrt(0.25 + self.core)
        orbits = (np.array([lowest, momentum + 1]) ** 2 / self.strength) ** (1 / (self.power + 2))
        margin = np.exp(4 * np.sqrt(nodes / (lowest + nodes)))
        inner, outer = orbits[0] / margin, orbits[1] * margin**0.5
        r = np.geomspace(inner, outer, 200)
        top = self.offset + self.strength * orbits[1] ** self.power * (0.5 + 1 / self.power)
        own = r * np.sqrt(2 * data.mass.max() * np.maximum(top - self.potential(r), 0))
        # Wells start on this lattice too, and their states may turn faster anywhere.
        anywhere = min(4 * np.sqrt(momentum * nodes), _AFFORDED)
        return Lattice.resolving(inner, outer, r, np.maximum(1.5 * own, anywhere))


def power_laws(data: Data) -> list[PowerLaw]:
    """The best matches to the lowest levels, and to all levels."""
    rank = np.argsort(np.argsort(data.energy, kind="stable"))
    found = [_best_match(data, emphasis) for emphasis in ((1 + rank / 2) ** -2, np.ones(len(rank)))]
    distinct: dict[tuple[float, float], PowerLaw] = {}
    for law in filter(None, found):
        distinct.setdefault((law.power, law.core), law)
    if not distinct:
        raise ReconstructionError(
            STAGE,
            "The energies fall as n_r and l grow, but in every potential they rise.",
            "Check the quantum numbers, and give binding energies a minus sign.",
        )
    return list(distinct.values())


def _momentum(data: Data, power: Array | float, core: Array | float) -> Array:
    vibration, rotation = (data.n_r + 0.5) / np.sqrt(data.mass), (data.l + 0.5) ** 2 / data.mass
    return np.sqrt(rotation + core) + np.sqrt(power + 2) * vibration


def _best_match(data: Data, emphasis: Array) -> PowerLaw | None:
    """Scan power and core; the offset and the strength follow from a weighted straight line."""
    power, core = (axis.reshape(-1, 1) for axis in np.meshgrid(_POWERS, _CORES))
    shape = (0.5 + 1 / power) * _momentum(data, power, core) ** (2 * power / (power + 2))
    weight = 1 / ((0.01 / emphasis) ** 2 + data.state_sigma**2)
    weight /= weight.sum()
    x, y = shape - (shape @ weight)[:, None], data.energy - data.energy @ weight
    slope = (x * y) @ weight / np.maximum(x**2 @ weight, 1e-300)
    misfit = (y - slope[:, None] * x) ** 2 @ weight / (y**2 @ weight)
    # Among equally good matches, prefer the plainest: few levels match almost anything.
    plainness = 0.3 * np.log1p(core[:, 0]) + 0.05 * np.abs(power[:, 0] - 0.5)
    noise = min(float(data.state_sigma**2 @ weight / (y**2 @ weight)), 1) + 1e-5
    cost = np.where(slope > 1e-12, len(y) / 2 * np.log(misfit + noise) + plainness, np.inf)
    best = int(np.argmin(cost))
    if not np.isfinite(cost[best]):
        return None
    p = float(power[best, 0])
    offset = float((data.energy - slope[best] * shape[best]) @ weight)
    return PowerLaw(p, float(core[best, 0]), float(slope[best] ** (p / 2 + 1)), offset)
