"""The paper's Appendix A for a known potential: conditions (i)–(iii) and Theorems 1–3."""

from functools import partial

import numpy as np

from ...arrays import Array
from ...scoring import Curve
from ...solver import Spectrum
from .diagnostics import Check, in_length

_STEP = 0.02  # in ln r
_OFFSETS = np.arange(-4, 5)
_SLACK = 1e-7  # Coulomb and the oscillator turn the inequalities into equalities


def conditions(potential: Curve, spectrum: Spectrum, length: str = "") -> list[Check]:
    """The three conditions, sampled from a hundredth of the window's start to ten times its end.

    With θ = r d/dr, each is the sign of a polynomial in θ applied to V. Equality counts as holding.
    The details give their radii in the unit `length`.
    """
    low, high = spectrum.ground.window
    r = np.geomspace(low / 100, high * 10, 400)
    scale, unit = in_length(spectrum.levels.units, length)

    def span(radii: Array) -> str:
        return f"from r = {scale * radii[0]:.3g} to {scale * radii[-1]:.3g} {unit}"

    def check(name: str, roots: list[int], sign: int) -> Check:
        value, noise = _apply(potential, r, roots)
        wrong = sign * value < -noise
        if wrong.any():
            return Check(name, False, f"It fails {span(r[wrong])}.")
        equal = np.all(~(np.abs(value) > noise))
        return Check(name, True, f"It holds {'with equality ' * bool(equal)}{span(r)}.")

    first = check("(i) (r²V)‴ ≥ 0, and r(V + rV′/2) ≤ 0 as r → 0", [0, -1, -2], 1)
    tiny = low * np.array([1e-4, 1e-5])
    far, near = tiny * _apply(potential, tiny, [-2])[0] / 2
    negligible = _SLACK * spectrum.levels.units.kinetic / high
    if first.holds and near > 0.5 * abs(far) + negligible:  # it does not vanish as a power of r
        limit = f"{scale * near:.3g} {spectrum.levels.units.energy} {unit}"
        first = first._replace(holds=False, detail=f"The limit is positive: about {limit}.")
    return [
        first,
        check("(ii) [(V + rV′/2)′ / r]′ < 0", [0, 2, -2], -1),
        check("(iii) V″ < 0", [0, 1], -1),
    ]


def _apply(potential: Curve, r: Array, roots: list[int]) -> tuple[Array, Array]:
    """Π (θ − root) V by nine-point differences, and the size below which it counts as zero."""
    taylor = np.linalg.inv(np.vander(_OFFSETS, increasing=True))[:4]
    values = potential(r[:, None] * np.exp(_STEP * _OFFSETS))
    with np.errstate(all="ignore"):
        derivatives = values @ taylor.T * [1, 1, 2, 6] / _STEP ** np.arange(4)
        terms = derivatives[:, : len(roots) + 1] * np.poly(roots)[::-1]
        return terms.sum(axis=1), 1e-6 * np.abs(terms).sum(axis=1) + 1e-8 * np.abs(values[:, 4])


def theorems(spectrum: Spectrum, premises: list[Check], length: str = "") -> list[Check]:
    """Each inequality with its numbers. `premises` are the `conditions` of the same potential."""
    levels = spectrum.levels
    scale, unit = in_length(levels.units, length)
    size = {state: scale**2 * square for state, square in spectrum.mean_squares.items()}
    # Divided by ħ²/m, an energy is an inverse square of length.
    energy = {level.state: level.energy / (scale**2 * levels.units.kinetic) for level in levels}
    chain = partial(_chain, unit)
    e00, e01, e10, e02 = (energy.get(s, np.nan) for s in ((0, 0), (0, 1), (1, 0), (0, 2)))
    r00, r01, r10 = (size.get(state, np.nan) for state in ((0, 0), (0, 1), (1, 0)))
    unmet = "" if premises[0].holds and premises[1].holds else "It needs (i) and (ii)."
    margin = _SLACK * (e01 - e00)
    ordered = e01 + margin < e10 <= e02 + margin
    with np.errstate(all="ignore"):
        upper = np.divide(3 + (e10 - e00) / (e01 - e00), 2 * (e10 - e01)) if ordered else np.inf
    return [
        chain("Theorem 1, left: ⟨r²⟩₀₀ < ⟨r²⟩₀₁", [r00, r01]),
        chain("Theorem 1, right: ⟨r²⟩₀₁ < ⟨r²⟩₁₀", [r01, r10], unmet),
        chain("Theorem 2: ⟨r²⟩₀₀ ≤ 3ħ² / 2m(E₀₁ − E₀₀)", [r00, 1.5 / (e01 - e00)]),
        chain(
            "Theorem 3: 2ħ² / m(E₀₁ − E₀₀) < ⟨r²⟩₀₁ ≤ its upper bound",
            [2 / (e01 - e00), r01, *([upper] if ordered else [])],
            unmet or ("" if ordered else "It needs E₀₁ < E₁₀ < E₀₂."),
        ),
    ]


def _chain(unit: str, name: str, values: list[float], unmet: str = "") -> Check:
    if np.isnan(values).any():
        return Check(name, None, "A level that it needs is not bound.")
    rising = np.array(values[:-1]) <= np.array(values[1:]) * (1 + _SLACK)
    numbers = f"{values[0]:.5g}" + "".join(
        f" {'≤' if up else '>'} {value:.5g}" for up, value in zip(rising, values[1:], strict=True)
    )
    return Check(name, None if unmet else bool(rising.all()), f"{unmet} {numbers} {unit}²".strip())
