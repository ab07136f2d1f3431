"""What a smooth curve may have missed: a rough addition to V, as large as the levels allow.

The evidence always favours the smoothest prior that will do, and a few levels are met by very
smooth ones. They cannot show that V has no step, shell or second well. So the band also holds

    δV = share × envelope(r) × f(u),

where f is a Matérn process in u, which counts widths of the ground state near it and e-folds of r
far from it. The envelope is how much V itself changes over one unit of u. Large shares are as
likely beforehand as small ones, and only levels that the smooth curve did not need can rule them
out.
"""

import math

import numpy as np

from ...arrays import Array
from ..forward.trial import Trial

#: The largest share, and the power of the share to which its prior odds per decade are
#: proportional. That power falls beyond a handful of levels, which hide less.
_MOST, _TILT, HANDFUL = 1.0, 0.4, 6
#: The correlation length of f, in units of u.
_LENGTH = 0.5
#: How many units of u an e-fold of r counts for, close to the origin.
_CORE = 0.3
#: V has its features on the scale of this share of r.
_FEATURE = 0.25
#: The relative doubt about a well's size, and about each of so many Taylor terms.
_DOUBT, _TERMS = 0.3, 4
#: The share of that doubt which a screened core has on its own.
_SHELL = 0.1
#: The smooth curve is the best of thousands, so this many of its successes may be luck. They can
#: speak for roughness, but never against it.
_COINCIDENCES = 1


def features(trial: Trial) -> Array:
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
    return breadth(trial) * _envelope(trial, u)[:, None] * waves.view(float)


def _envelope(trial: Trial, u: Array) -> Array:
    r, radius, width = trial.lattice.r, trial.ground.radius, trial.ground.width
    top = trial.energy.max()
    span = top - trial.energy.min() + trial.spacing[-1]
    # How far V rises and falls within a third of a unit each way; a wall counts only so high.
    path = np.cumsum(np.abs(np.diff(np.minimum(trial.potential, top + span)[::-1], prepend=0)))[
        ::-1
    ]
    near = np.linspace(0.1, 0.5, 3)[:, None]
    inwards = np.maximum(np.interp(u - near, u, r), r / 1.5)
    change = np.interp(inwards, r, path) - np.interp(u + near, u, path)
    slope = np.mean(change / (2 * near), axis=0)
    kinetic = 1 / (width**2 + (r - radius) ** 2 / 4)
    envelope = np.hypot(slope, kinetic)
    # Where the states end, nothing says that V goes on as it did.
    beyond = r > trial.reach(0.1)[1]
    envelope[beyond] = np.maximum.accumulate(envelope[beyond])
    return np.hypot(envelope, np.maximum(trial.potential - top, 0))


def breadth(trial: Trial) -> float:
    """From 1 for a broad ground state to 0 for a molecule's, which sees only V's Taylor terms."""
    radius, width = trial.ground.radius, trial.ground.width
    return min(width / (_FEATURE * radius), 1) ** 4


def reshapings(trial: Trial) -> Array:
    """Columns of δV that no prior may rule out where the levels leave them open: a well that lies
    further out, a stiff one's first Taylor terms, and two screened cores in a broad one."""
    r, radius = trial.lattice.r, trial.ground.radius
    height = trial.smooth - np.interp(radius, r, trial.smooth)
    terms = np.vander(np.tanh(np.log(r / radius) / _FEATURE), _TERMS) * height[:, None]
    dilation = np.gradient(trial.smooth, trial.lattice.y)
    cores = _SHELL * breadth(trial) * dilation[:, None] * np.exp(-np.outer(r / radius, [2, 6]))
    return _DOUBT * np.column_stack([dilation, (1 - breadth(trial)) * terms / 2, cores])


def weigh_shares(visibility: Array, seen: Array, count: int) -> tuple[Array, Array]:
    """The mean and the variance of coefficients t, given `visibility` × t = `seen` ± 1.

    Each is share × a standard normal number, and the share is averaged over. `count` is that of
    the measurements.
    """
    shares = _MOST * 10.0 ** np.arange(-11, 0.01, 0.25)
    signal = (shares[:, None] * visibility) ** 2
    votes = (seen**2 * signal / (1 + signal) - np.log1p(signal)) / 2
    votes[:, :_COINCIDENCES] = np.maximum.accumulate(votes[:, :_COINCIDENCES])
    log_odds = votes.sum(axis=1) + _TILT * min(1, HANDFUL / count) * np.log(shares)
    odds = np.exp(log_odds - log_odds.max())
    odds /= odds.sum()
    variances = shares[:, None] ** 2 / (1 + signal)
    means = variances * visibility * seen
    mean = odds @ means
    return mean, odds @ (variances + (means - mean) ** 2)
