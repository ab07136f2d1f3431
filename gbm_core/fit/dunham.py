"""A Dunham series through the measurements: a linear fit, and a molecule's first sketch.

    E = Σ Y_kl [(v + ½)/√m]ᵏ [J(J + 1)/m]ˡ,   for the relative mass m.

Measurements seldom fix all of the leading terms. Morse's curve, with the steepness a = β rₑ, ties
them together, and so gives the others:

    Y₁₀ = ω,   Y₀₁ = B,   Y₂₀ = −a²B,
    Y₀₂ = −4B³/ω²  (Kratzer),   Y₁₁ = −6 (a − 1) B²/ω  (Pekeris).

Thus microwave lines give ω, and a Q branch gives B. The relations also say how large each higher
term may be, which keeps a long series tame where the measurements are few.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack
from scipy.sparse.linalg import lsqr

from ..arrays import Array
from .data import Data, Rotor

#: The powers (k, l): the constant, the five leading terms by their importance, and the others.
_LEADING = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
_POWERS = _LEADING + [
    (k, l) for l in range(5) for k in range(10 - 2 * l) if (k, l) not in _LEADING
]  # fmt: skip
#: Y₁₀ to Y₀₂ in Morse's curve: the powers of ω, B and a, a factor, and how far real molecules
#: stray from that. Over their range of steepness, a − 1 is about a^1.6 / 3.
_MORSE = {
    (1, 0): ((1, 0, 0), 1, 1e-3),
    (0, 1): ((0, 1, 0), 1, 1e-4),
    (2, 0): ((0, 1, 2), -1, 0.03),
    (1, 1): ((-1, 2, 1.6), -2, 0.2),
    (0, 2): ((-2, 3, 0), -4, 0.01),
}
#: mₑ/μ for a stiff well that is not given as a molecule's.
_USUAL_ELECTRON = 1e-4
#: A vibration this many times the rotational constant marks a molecule. An oscillator has 4.
_STIFF = 8
_REWEIGHTINGS = 6
#: Fewer spare measurements than this tell nothing of their scatter.
_LEAST_FREEDOM = 5


class Series(NamedTuple):
    """The coefficients Y with their standard deviations, and what they give.

    `misses` are the measurements minus the series. Their `scatter` allows for the
    freedom that the series has. `log_evidence` is on the user's scale of
    energy. The `rotor` is None unless the measurements look like a molecule's.
    """

    coefficients: Array
    sigma: Array
    energy: Array
    misses: Array
    scatter: float
    log_evidence: float
    rotor: Rotor | None = None


class _Fact(NamedTuple):
    """The product of ω, B and a to these `powers` has this `value`, to a relative `doubt`."""

    powers: tuple[float, float, float]
    value: float
    doubt: float


def dunham_series(data: Data) -> Series:
    """The leading terms alone give a rotor, under whose guidance all terms give a better one."""
    vibration, rotation = (data.n_r + 0.5) / np.sqrt(data.mass), data.l * (data.l + 1) / data.mass
    terms = np.column_stack([vibration**k * rotation**l for k, l in _POWERS])
    leading = terms[:, : len(_LEADING)]
    seen = _determined(data.without_offsets(data.observe(leading), data.sigma)[~data.aside])
    free = np.where(seen, 1e3 / np.maximum(np.abs(leading).max(axis=0), 1), 0)
    series = _fitted(data, leading, np.zeros(len(free)), free)
    is_molecule = data.electron or data.bond_length or _looks_stiff(series, seen)
    if not is_molecule or not (facts := _leading_facts(series, seen)):
        return series
    for _ in range(2 if data.electron else 0):
        series = _fitted(data, terms, *_expected(_nearest_rotor(data, facts)))
        facts |= _leading_facts(series, seen)
    return series._replace(rotor=_nearest_rotor(data, facts))


def estimated_energies(data: Data, series: Series) -> Array:
    """The energies of the states, from the user's zero.

    The lines of a band fall into unconnected sets. The series ties the sets together, and the
    smallest correction to it then meets the lines. One far off the series counts for less.
    """
    energy, absolute = np.zeros(len(data.terms)), data.is_absolute
    if len(np.unique(data.ends[absolute])) < len(data.terms):
        most = np.where(absolute, np.inf, 100 * np.median(np.abs(series.misses)))
        correction = lsqr(
            hstack([data.design, data.offset_design]), series.misses.clip(-most, most)
        )
        energy = series.energy + correction[0][: len(energy)]
    energy[data.ends[absolute, 0]] = (data.signs[:, 0] * data.value)[absolute]
    return energy - energy[data.terms.index(data.origin)] if data.origin else energy


def _determined(columns: Array) -> Array:
    """Which columns say something that those before them do not."""
    sizes = np.linalg.norm(columns, axis=0)
    columns = columns / np.where(sizes > 1e-9, sizes, np.inf)
    kept: list[int] = []
    for index in range(columns.shape[1]):
        if np.linalg.matrix_rank(columns[:, [*kept, index]], tol=1e-9) > len(kept):
            kept.append(index)
    return np.isin(np.arange(columns.shape[1]), kept)


def _expected(rotor: Rotor) -> tuple[Array, Array]:
    """The mean and the width of each Y. E/D is a series in ω(v + ½)/D and BJ(J + 1)/D."""
    omega, b, anharmonicity, *_ = rotor
    coupling = 6 * (math.sqrt(anharmonicity / b) - 1) * b**2 / omega
    mean = np.zeros(len(_POWERS))
    mean[: len(_LEADING)] = 0, omega, b, -anharmonicity, -coupling, -4 * b**3 / omega**2
    k, l = np.transpose(_POWERS)
    depth = 2 * rotor.depth
    width = depth * (omega / depth) ** k * (b / depth) ** l
    width[: len(_LEADING)] *= 10
    width[0] += 1e3
    return mean, width


def _fitted(data: Data, terms: Array, mean: Array, width: Array) -> Series:
    """Least squares for Y = mean ± width, in which a measurement far off the rest counts less."""
    own = np.where(data.aside, 1e3, data.sigma)
    rows = np.column_stack([data.observe(terms * width), data.value - data.observe(terms @ mean)])
    sigma, scatters = own, 2.0 ** np.arange(40)[:, None]
    for _ in range(_REWEIGHTINGS):
        centred = data.without_offsets(rows, sigma)
        design, target = centred[:, :-1] / sigma[:, None], centred[:, -1] / sigma
        left, strength, right = np.linalg.svd(design, full_matrices=False)
        along = target @ left
        # The likeliest scatter: along each direction, the variance is strength² + scatter².
        variances, spare = strength**2 + scatters**2, max(data.independent - len(strength), 0)
        costs = np.sum(along**2 / variances + np.log(variances), axis=1, keepdims=True)
        costs += np.sum((target - left @ along) ** 2) / scatters**2 + spare * np.log(scatters**2)
        best = int((costs + np.log(scatters)).argmin())
        shifts = (strength * along / variances[best]) @ right
        misses = centred[:, -1] - centred[:, :-1] @ shifts
        usual = 10 * max(np.median(np.abs(misses / own)), 1)
        before, sigma = sigma, np.hypot(own, misses / usual)
        if np.all(np.abs(np.log(sigma / before)) < 0.3):
            break
    unseen = np.maximum(1 - np.sum(right**2, axis=0), 0) if len(right) < len(width) else 0
    variance = unseen + (scatters[best] ** 2 / variances[best]) @ right**2
    coefficients = mean + width * shifts
    evidence = -costs[best, 0] / 2 - np.log(data.energy_unit * before[~data.aside]).sum()
    freedom = data.independent - np.sum(strength**2 / variances[best])
    scatter = math.sqrt(misses @ misses / freedom) if freedom > _LEAST_FREEDOM else math.nan
    doubts = width * np.sqrt(variance)
    return Series(coefficients, doubts, terms @ coefficients, misses, scatter, evidence)


def _leading_facts(series: Series, seen: Array) -> dict[tuple[int, int], _Fact]:
    """From those leading terms that the measurements show clearly, and with the usual sign."""
    facts = {}
    for key, (powers, factor, doubt) in _MORSE.items():
        index = _LEADING.index(key)
        term, sigma = series.coefficients[index], series.sigma[index]
        if seen[index] and term * np.sign(factor) > 2 * sigma:
            facts[key] = _Fact(powers, term / factor, math.hypot(sigma / term, doubt))
    return facts


def _nearest_rotor(data: Data, facts: dict[tuple[int, int], _Fact]) -> Rotor:
    """In logarithms, a linear fit to the `facts` and to what is usual for such a mass."""
    heaviness = 1 / (data.electron or _USUAL_ELECTRON)
    known = [
        *facts.values(),
        _Fact((0, 0, 1), 0.5 * heaviness**0.18, 0.5),  # a: from 1.7 for H₂ to 4 for I₂
        _Fact((1, -1, 0), 8 * heaviness**0.5, 2),  # ω/B
    ]
    if bond := data.bond_length:
        known.append(_Fact((0, 1, 0), 0.5 / bond.value**2, 0.01 + bond.uncertainty / bond.value))
    powers, values, doubts = map(np.array, zip(*known, strict=True))
    solver = np.linalg.pinv(powers / doubts[:, None])
    omega, b, a = np.exp(solver @ (np.log(values) / doubts))
    # Unless a molecule's gaps show otherwise, the well is as deep as the states that it holds.
    is_shown = data.electron and (2, 0) in facts
    most = math.inf if is_shown else omega**2 / (4 * np.ptp(data.value) + 1e-300)
    return Rotor(
        omega,
        b,
        min(a**2 * b, most),
        anharmonicity_doubt=float(np.linalg.norm([0, 1, 2] @ solver)),
        is_placed=(0, 1) in facts or bond is not None,
        is_shaped=(2, 0) in facts and (1, 1) in facts,
    )


def _looks_stiff(series: Series, seen: Array) -> bool:
    """Whether the leading terms themselves show a vibration far above the rotation."""
    _, omega, _, _, _, _ = series.coefficients - series.sigma
    _, _, b, _, _, distortion = np.abs(series.coefficients) + series.sigma
    _, has_omega, has_b, _, _, has_distortion = seen
    if not has_omega and has_distortion:
        omega = math.sqrt(4 * b**3 / distortion)
    return bool(has_b and omega > _STIFF * b)
