"""What a smooth curve may have missed: a rough addition to V, as large as the levels allow.

The evidence always favours the smoothest prior that will do, and a few levels are met by very
smooth ones. They cannot show that V has no step, shell or second well. So the band also holds

    δV = share × envelope(r) × f(u),

where f is a Matérn process in u, which counts widths of the ground state near it and e-folds of r
far from it. The envelope is how much V itself changes over one unit of u. Large shares are likely
beforehand, and only levels that the smooth curve did not need can rule them out.
"""

import math

import numpy as np

from ...arrays import Array
from ..forward.trial import Trial
from .deformations import stiffness

_SHARES = 10.0 ** np.arange(-11, 0.01, 0.25)
#: The prior odds of a share, per decade, go as this power of it. The power falls beyond a
#: handful of measurements, which can hide less.
_TILT, HANDFUL = 0.4, 6
#: The correlation length of f, in units of u.
_LENGTH = 0.5
#: How many units of u an e-fold of r counts for, close to the origin.
_CORE = 0.3


def rough_waves(trial: Trial) -> Array:
    """Columns whose sum with standard normal coefficients is a draw of δV at a share of 1."""
    r, radius, width = trial.lattice.r, trial.ground.radius, trial.ground.width
    u = np.arcsinh((r - radius) / (2 * width)) + _CORE * np.log(r / (r + width))
    low, high = np.interp(trial.reach(1e-5), r, u)
    count = min(20 + 2 * max(n_r for n_r, _ in trial.states), 80)
    frequency = 2 * math.pi * np.arange(count + 1) / (high - low + 4 * _LENGTH)
    size = 1 / (1 + (frequency * _LENGTH) ** 2)
    size[0] /= math.sqrt(2)
    waves = np.exp(1j * np.outer(u.clip(low - _LENGTH, high + _LENGTH), frequency))
    waves *= size / np.linalg.norm(size)
    return (1 - stiffness(trial)) * _envelope(trial, u)[:, None] * waves.view(float)


def _envelope(trial: Trial, u: Array) -> Array:
    r, ground, top = trial.lattice.r, trial.ground, trial.energy.max()
    # How far V rises and falls within a third of a unit each way; a wall counts only so high.
    capped = np.minimum(trial.potential, 2 * top - trial.energy.min() + ground.spacing)
    path = np.cumsum(np.abs(np.diff(capped[::-1], prepend=0)))[::-1]
    near = np.linspace(0.1, 0.5, 3)[:, None]
    inwards = np.maximum(np.interp(u - near, u, r), r / 1.5)
    change = np.interp(inwards, r, path) - np.interp(u + near, u, path)
    slope = np.mean(change / (2 * near), axis=0)
    kinetic = 1 / (ground.width**2 + (r - ground.radius) ** 2 / 4)
    envelope = np.hypot(slope, kinetic)
    # Where the states end, nothing says that V goes on as it did.
    beyond = r > trial.reach(0.1)[1]
    envelope[beyond] = np.maximum.accumulate(envelope[beyond])
    return np.hypot(envelope, np.maximum(trial.potential - top, 0))


def rough_coefficients(visibility: Array, seen: Array, count: int) -> tuple[Array, Array]:
    """The mean and the standard deviation of coefficients t, given `visibility` × t = `seen` ± 1.

    Each is share × a standard normal number, and the share is averaged over. `count` is that of
    the measurements.
    """
    signal = (_SHARES[:, None] * visibility) ** 2
    votes = (seen**2 * signal / (1 + signal) - np.log1p(signal)) / 2
    # The smooth curve is the best of thousands, so its finest success may be chance. That one can
    # speak for roughness, but never against it.
    votes[:, 0] = np.maximum.accumulate(votes[:, 0])
    log_odds = votes.sum(axis=1) + _TILT * min(1, HANDFUL / count) * np.log(_SHARES)
    odds = np.exp(log_odds - log_odds.max())
    odds /= odds.sum()
    variances = _SHARES[:, None] ** 2 / (1 + signal)
    means = variances * visibility * seen
    mean = odds @ means
    return mean, np.sqrt(odds @ (variances + (means - mean) ** 2))
