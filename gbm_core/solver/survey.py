"""A semiclassical first look at a potential: which states may be bound, and where they live."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError

STEP = 0.04
X = np.arange(np.log(1e-11), np.log(1e9), STEP)
R = np.exp(X)
_WALL = 1e100  # stands in for an infinite V


def sample(potential: Callable[[Array], Array], r: Array) -> Array:
    """V on an array of radii, from a function of arrays or of single numbers."""
    with np.errstate(all="ignore"):
        try:
            values = np.broadcast_to(potential(r), r.shape)
        except (TypeError, ValueError):
            values = np.array([_sample_one(potential, radius) for radius in r.flat])
    if values.dtype.kind not in "fiub":
        raise InputError("The potential must return one real number for each radius. Correct it.")
    return np.minimum(values.reshape(r.shape), _WALL, dtype=float)


def _sample_one(potential: Callable[[Array], Array], radius: Array) -> Array | float:
    try:
        return potential(radius)
    except (ArithmeticError, ValueError):
        return np.nan


@dataclass(frozen=True)
class Survey:
    """V on the logarithmic grid `R`, and the range of radii on which it can be evaluated."""

    values: Array
    usable: tuple[float, float]

    @classmethod
    def of(cls, potential: Callable[[Array], Array]) -> "Survey":
        """Overflow at either end of the grid is mended; any other gap in V is refused."""
        values = sample(potential, R)
        finite = np.isfinite(values)
        first, last = int(finite.argmax()), len(R) - 1 - int(finite[::-1].argmax())
        if last < len(R) - 1 and _settled(values[first : last + 1]):
            values[last:] = values[last]
        if 0 < first < last and (R[first] < 1e-6 or values[first] > 1e30):
            values[:first] = values[first]
        plunges = np.isneginf(values[0]) and values[first] < -1e30 and finite.any()
        if not np.isfinite(values).all() and not plunges:
            raise InputError(
                f"The potential is not a finite number at r = {R[np.isfinite(values).argmin()]:.3g}"
                ". It must be defined for every r > 0: look for a root, a logarithm or a division."
            )
        if R[first] ** 2 * values[first] <= -0.124:
            raise InputError(
                "The particle falls to the centre: near r = 0 the potential attracts as strongly "
                "as −1/(8r²) or more, so there is no ground state. Weaken or soften the core."
            )
        return cls(values, (R[first], R[last]))

    def effective(self, l: Array) -> Array:
        """Langer's effective potential U, a row for each l."""
        return self.values + (l[:, None] + 0.5) ** 2 / (2 * R**2)

    @property
    def threshold(self) -> float:
        """Levels below this count as bound: V(∞), less a margin for rounding."""
        far = self.values[-1]
        depth = max(far - np.min(self.values + 1 / (8 * R**2)), 0)
        return float(far - 1e-10 * depth - 1e-13 * abs(far))


def _settled(values: Array) -> bool:
    """Whether V has become flat, or a wall, by the time that its formula overflows."""
    if len(values) < 50 or not np.isfinite(values).all():
        return False
    return bool(values[-1] > 1e30 or np.ptp(values[-3:]) <= 1e-12 * np.ptp(values[-200:]))


def estimate(effective: Array, n_r: Array, threshold: float) -> tuple[Array, Array, Array]:
    """Bohr–Sommerfeld energies, with whether each state may be bound and has a single well.

    The rule errs by less than half a quantum for each well, so a state that misses the threshold
    by more than that is not bound. One that misses it by less is placed at the threshold.
    """
    allowed = effective < threshold
    columns = np.flatnonzero(allowed.any(axis=0))
    if not columns.size:
        nothing = np.zeros(len(n_r), dtype=bool)
        return np.full(len(n_r), threshold), nothing, nothing
    inside = slice(columns[0], columns[-1] + 1)
    u, weights = effective[:, inside], R[inside] * (STEP * np.sqrt(2) / np.pi)

    def quanta(energy: Array) -> Array:
        return np.sqrt(np.maximum(energy[:, None] - u, 0)) @ weights

    # Bisecting among U's own values needs no energy scale.
    trials = np.minimum(np.sort(u, axis=1), threshold)
    trials = np.column_stack([trials, np.full(len(u), threshold)])
    rows, wanted = np.arange(len(u)), n_r + 0.5
    low, high = np.zeros(len(u), dtype=int), np.full(len(u), u.shape[1])
    for _ in range(u.shape[1].bit_length()):
        middle = (low + high) // 2
        below = quanta(trials[rows, middle]) < wanted
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    lower, upper = trials[rows, low], trials[rows, high]
    under, over = quanta(lower), quanta(upper)
    share = np.clip((wanted - under) / np.maximum(over - under, 1e-300), 0, 1)
    energy = np.where(over < wanted, threshold, lower + share * (upper - lower))
    wells = np.count_nonzero(np.diff(u < energy[:, None], prepend=False, append=False), axis=1) // 2
    return energy, allowed.any(axis=1) & (over > n_r + 1 - np.maximum(wells, 1)), wells == 1


def tunnelling(effective: Array, energy: Array) -> tuple[Array, Array]:
    """The squared local wavenumber in x, and the e-folds by which each state has decayed there."""
    k2 = 2 * R**2 * (energy[:, None] - effective)
    allowed = k2 >= np.minimum(k2.max(axis=1, keepdims=True), 0)
    first, last = allowed.argmax(axis=1), len(R) - 1 - allowed[:, ::-1].argmax(axis=1)
    folds = np.cumsum(np.sqrt(np.clip(-k2, 0, 1e4)), axis=1) * STEP
    rows = np.arange(len(energy))
    inward, outward = folds[rows, first, None] - folds, folds - folds[rows, last, None]
    return k2, np.maximum(np.maximum(inward, outward), 0)
