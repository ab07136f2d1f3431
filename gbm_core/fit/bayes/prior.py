"""What the fit believes before it sees a level: V(r) is smooth, in one of many senses.

    V = constant + a/r + b/r² + amplitude × sᵖ f(ln s),   s = (rᵏ + cᵏ)^(1/k),

where f is a stationary Gaussian process and r is in units of the ground state's radius. The bend
c moves f's own coordinate from ln r (small c) to r (large c); k = 2 makes V even in r. Under a
falling envelope sᵖ, the singular terms may be screened by it. A known threshold is the constant,
and admits only envelopes that fall.
"""

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ..forward.lattice import Lattice

AMPLITUDES = 10.0 ** np.arange(-10, 5.1, 0.5)
#: Prior probability of no singular term, of a/r alone, and of both.
SINGULAR_ODDS = np.array([0.45, 0.35, 0.2])
_MOST_WAVES = 64
MOST_COLUMNS = 2 * _MOST_WAVES + 1


class Screening(IntEnum):
    """The singular terms: 1/r and 1/r², both under the envelope, or 1/r with and without it."""

    NONE, BOTH, CORE = range(3)


class Setting(NamedTuple):
    """One sense of smoothness. `bend`, `power` and `evenness` are c, p and k above.

    f varies over the length 0.1 × 1.5^smoothness. Its spectral amplitude is
    exp(−(ω length / 2)^tail): entire for 2, and analytic in a strip for 1.
    """

    bend: float
    smoothness: int
    power: int
    evenness: int = 1
    tail: int = 2
    screening: Screening = Screening.NONE

    def neighbours(self) -> Iterator["Setting"]:
        """One choice further in any one field. Only an envelope that falls can screen."""
        for name, choices in _CHOICES.items():
            here = choices.index(getattr(self, name))
            for choice in (*choices[:here][-1:], *choices[here + 1 :][:1]):
                other = self._replace(**{name: choice})
                if other.screening is Screening.NONE or other.power < 0:
                    yield other


_CHOICES: dict[str, tuple[Any, ...]] = {
    "bend": (0.01, 0.1, 0.35, 1, 2.5, 6, 15, 40),
    "smoothness": tuple(range(14)),
    "power": (-12, -9, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6),
    "evenness": (1, 2),
    "tail": (2, 1),
    "screening": tuple(Screening),
}


class Prior:
    """Columns whose sum with standard normal coefficients is a draw of V on the lattice."""

    def __init__(
        self,
        lattice: Lattice,
        radius: float,
        width: float,
        reach: tuple[float, float],
        threshold: float | None,
    ) -> None:
        """`radius` and `width` describe the ground state; the levels live within `reach`."""
        self.offset, self._levels_off = threshold or 0.0, threshold is not None
        self._x = lattice.r / radius
        self._reach = np.array(reach) / radius
        self._waves: dict[tuple[float, ...], Array] = {}
        self._envelopes: dict[tuple[float, ...], Array] = {}
        # A well that confines a state to `width` varies by this much over one `radius`.
        scale = max(radius**2 / (16 * width**4), 2 / radius**2)
        constant = np.full(len(self._x), 0 if self._levels_off else 100 * (scale + 1))
        self._terms = np.stack([constant, scale / self._x, scale / (2 * self._x**2)], 1)
        self._singular: dict[tuple[float, ...], Array] = {}
        self.amplitudes = scale * AMPLITUDES
        odds = np.minimum(AMPLITUDES**0.5, (AMPLITUDES / 10) ** -0.5).clip(max=1)
        self.log_odds = np.log(np.outer(odds / odds.sum(), SINGULAR_ODDS))

    def allows(self, setting: Setting) -> bool:
        return setting.power < 0 or not self._levels_off

    def basis(self, setting: Setting, amplitude: int, terms: int) -> Array:
        """The first `terms` singular columns, and those of the smooth part."""
        envelope = self.amplitudes[amplitude] * self.envelope(setting)
        return np.hstack(
            [self.singular(setting)[:, :terms], envelope[:, None] * self.waves(setting)]
        )

    def singular(self, setting: Setting) -> Array:
        """Three columns that are not smooth, some of them screened by the envelope."""
        if setting.screening is Screening.NONE:
            return self._terms
        key = setting.bend, setting.evenness, setting.power, setting.screening
        if key not in self._singular:
            (one, coulomb, core), fade = self._terms.T, self.envelope(setting)
            pair = (
                (coulomb * fade, core * fade)
                if setting.screening is Screening.BOTH
                else (coulomb, coulomb * fade)
            )
            self._singular[key] = np.column_stack([one, *pair])
        return self._singular[key]

    def envelope(self, setting: Setting) -> Array:
        key = setting.bend, setting.evenness, setting.power
        if key not in self._envelopes:
            self._envelopes[key] = np.exp(setting.power * _log_s(self._x, setting))
        return self._envelopes[key]

    def waves(self, setting: Setting) -> Array:
        """The Fourier modes of f. Factors, unlike a covariance, keep all 16 digits."""
        key = setting.bend, setting.evenness, setting.smoothness, setting.tail
        if key not in self._waves:
            if len(self._waves) * len(self._x) > 40_000:
                del self._waves[next(iter(self._waves))]
            tail = setting.tail
            slope = 1 / (1 + setting.bend**setting.evenness)
            length = 0.1 * 1.5**setting.smoothness * slope ** (1 / setting.evenness)
            fundamental = 2 * math.pi / (np.ptp(_log_s(self._reach, setting)) + 5 * length)
            highest = 2 * 22 ** (1 / tail) / length
            count = min(math.ceil(highest / fundamental), _MOST_WAVES)
            size = np.exp(-((np.arange(count + 1) * fundamental * length / 2) ** tail))
            size[0] /= math.sqrt(2)
            size /= np.linalg.norm(size)
            turn = np.exp(1j * fundamental * _log_s(self._x, setting))
            modes = np.cumprod(np.broadcast_to(turn[:, None], (len(turn), count)), axis=1)
            columns = np.empty((len(turn), 2 * count + 1))
            columns[:, 0], columns[:, 1:] = size[0], (modes * size[1:]).view(float)
            self._waves[key] = columns
        return self._waves[key]


def _log_s(x: Array, setting: Setting) -> Array:
    bend, k = setting.bend, setting.evenness
    return np.log((x**k + bend**k) / (1 + bend**k)) / k
