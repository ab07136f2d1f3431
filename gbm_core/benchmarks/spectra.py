"""How well are spectra assigned? Seeded simulations, each read from the text of a file."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import GBMError, InputError
from ..export import Table
from ..fit import fit_levels
from ..reading import ReadOptions, isotopologue_named
from ..spectra import Assignment, SpectralLine, parse_spectrum
from ..spectra.molecule import molecule_named
from ..spectra.simulate import HCL, Bond, absorbance, lines_of
from ..units import Units

SEED = 22  # the assignment was tuned on seeds 0 to 7
#: Huber and Herzberg's constants.
_HALIDES = (
    Bond("HF", 0.91681, 4138.32, 89.88, 0.798),
    HCL,
    Bond("HBr", 1.41444, 2648.98, 45.22, 0.2333),
    Bond("HI", 1.60916, 2309.01, 39.64, 0.1689),
)
_CO = Bond("CO", 1.12832, 2169.81, 13.29, 0.0175)
_NAMES = ("LiH", "BH", "OH", "MgH", "SiH", "SH", "CuH", "BN", "CN", "BF", "LiF", "BeO", "NF", "CS")
KINDS = ("hydrogen halide", "CO", "made up", "half a band")


class Case(NamedTuple):
    """A file, the molecule that its user names, and the truth."""

    kind: str
    text: str
    molecule: str
    bond: Bond
    width: float
    lines: list[SpectralLine]
    resolved: list[SpectralLine]


class Outcome(NamedTuple):
    """`found` counts the resolved lines with the right label, and `wrong` any line with another."""

    found: int
    wrong: int
    misnumbered: bool
    assignment: Assignment | None


def cases(count: int, seed: int = SEED) -> Iterator[Case]:
    """The kinds in turn. A shorter suite is the start of a longer one."""
    for index, kind in zip(range(count), itertools.cycle(KINDS)):
        yield case(kind, np.random.default_rng([seed, index]))


def case(kind: str, random: np.random.Generator) -> Case:
    bond = _bond(str(random.choice(KINDS[:3])) if kind == "half a band" else kind, random)
    width, strength = _between(0.05, 2, random), _between(0.05, 3, random)
    amounts = {bond.molecule: strength}
    if "H" in bond.molecule:
        heavy = bond.molecule.replace("H", "D")
        mixed = amounts | {heavy: strength * _between(0.1, 2, random)}
        amounts = (amounts, amounts, mixed, mixed, {heavy: strength})[random.integers(5)]
    # Nothing in a lone band tells H from D, if the bond may have any length.
    name = bond.molecule if bond in _HALIDES else next(iter(amounts))
    bands = {1: 1.0, 2: _between(0.01, 0.1, random)} if random.random() < 0.4 else {1: 1.0}
    lines, heights = zip(*lines_of(bond, amounts, bands, random.uniform(0.7, 1.5)), strict=True)
    peaks = np.column_stack([[line.position for line in lines], heights])
    low, high = _range(kind, lines, peaks, random)
    axis = np.arange(low, high, width / random.uniform(2.5, 6))
    foreign = _foreign(low, high, strength, random)
    signal = absorbance(axis, [*peaks, *foreign], width, random.uniform(0, 0.8))
    signal += strength * _baseline(axis, random)
    noise = min(strength, 1) * _between(5e-4, 0.02, random)
    light = 10**-signal + noise * math.log(10) * random.normal(size=len(axis))
    clear = _clear(peaks, np.vstack([peaks, foreign]), width)
    clear &= peaks[:, 1] > 10 * noise
    clear &= (low + 2 * width < peaks[:, 0]) & (peaks[:, 0] < high - 2 * width)
    resolved = list(itertools.compress(lines, clear))
    return Case(kind, _written(axis, light, random), name, bond, width, list(lines), resolved)


def _between(low: float, high: float, random: np.random.Generator) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _bond(kind: str, random: np.random.Generator) -> Bond:
    """A made-up molecule has real atoms, and a length, stiffness and shape that are drawn."""
    if kind != "made up":
        return _CO if kind == "CO" else _HALIDES[random.integers(len(_HALIDES))]
    name = str(random.choice(_NAMES))
    r_e = molecule_named(name).size * random.uniform(0.8, 1.15)
    kinetic = Units("cm^-1", isotopologue_named(name).mass, "u").kinetic
    omega = math.sqrt(kinetic * _between(2e5, 1.5e6, random) / r_e**3)
    B, skew = kinetic / (2 * r_e**2), random.uniform(0.8, 2.4)
    anharmonicity = B * (1 + skew) ** 2 * random.uniform(0.7, 1.15)
    return Bond(name, r_e, omega, anharmonicity, 6 * skew * B**2 / omega)


def _range(
    kind: str, lines: tuple[SpectralLine, ...], peaks: Array, random: np.random.Generator
) -> tuple[float, float]:
    """All the bands, or one branch of the strongest, cut within three lines of its origin."""
    low, high = peaks[:, 0].min() - 30, peaks[:, 0].max() + 30
    if kind != "half a band":
        return low, high
    strongest = lines[int(np.argmax(peaks[:, 1]))].band
    band = {line.m: line.position for line in lines if line.band == strongest}
    cut = (band[1] + band[-1]) / 2 + random.uniform(-1.5, 1.5) * (band[1] - band[-1])
    return (min(band.values()), cut) if random.random() < 0.5 else (cut, max(band.values()))


def _foreign(low: float, high: float, strength: float, random: np.random.Generator) -> Array:
    """Up to 40 lines anywhere, as of water, and in half of the cases a band like that of CO₂."""
    count = random.integers(41)
    peaks = [
        (random.uniform(low, high), strength * _between(0.01, 1, random)) for _ in range(count)
    ]
    amount = strength * _between(0.03, 1, random) * random.integers(2)
    for m in [*range(-50, 0, 2), *range(1, 50, 2)]:
        height = amount * abs(m) / 10 * math.exp(-0.0019 * m * (m - 1))
        peaks.append((2349.14 + 0.7773 * m - 0.00308 * m**2, height))
    return np.array(peaks)


def _baseline(axis: Array, random: np.random.Generator) -> Array:
    """A slope, and the slow fringes of a window."""
    along = (axis - axis[0]) / np.ptp(axis)
    fringes = np.sin(2 * np.pi * (axis / _between(60, 1000, random) + random.random()))
    return random.uniform(0, 0.08) * along + random.uniform(0, 0.02) * (1 + fringes)


def _clear(peaks: Array, others: Array, width: float) -> Array:
    """Whether no peak of a fifth of the height lies within 1.5 widths, and no wing buries it."""
    apart = np.abs(peaks[:, :1] - others[:, 0]) / width
    rivals = (apart < 1.5) & (others[:, 1] > peaks[:, 1:] / 5)
    wings = np.sum(others[:, 1] / (1 + 4 * apart**2), axis=1) - peaks[:, 1]
    return (rivals.sum(axis=1) == 1) & (wings < peaks[:, 1])


def _written(axis: Array, light: Array, random: np.random.Generator) -> str:
    x_name, x = (("cm-1", axis), ("cm-1", axis), ("nm", 1e7 / axis))[random.integers(3)]
    y_name, y = ("%T", 100 * light) if random.random() < 0.4 else ("A", -np.log10(light.clip(1e-4)))
    rows = [f"{a:.5f},{b:.6f}" for a, b in zip(x.tolist(), y.tolist(), strict=True)]
    return "\n".join([f"{x_name},{y_name}", *rows[:: random.choice([1, -1])]])


def outcome(case: Case) -> Outcome:
    """A label is right if its line lies within a width of the peak. A band with mostly wrong
    labels is misnumbered."""
    try:
        assignment = parse_spectrum(case.text, ReadOptions(molecule=case.molecule))
    except InputError:
        return Outcome(0, 0, False, None)
    truth = {line[2:]: line.position for line in case.lines}
    right = {
        line[2:]
        for line in assignment.lines
        if abs(truth.get(line[2:], math.inf) - line.position) < case.width
    }
    misnumbered = any(
        sum(line[2:] in right for line in band) < len(band) / 2
        for band in assignment.bands.values()
    )
    found = sum(line[2:] in right for line in case.resolved)
    return Outcome(found, len(assignment.lines) - len(right), misnumbered, assignment)


def _bond_error(case: Case, assignment: Assignment | None) -> float | None:
    """That of a trusted fit, in Å."""
    if assignment is None:
        return None
    try:
        fit = fit_levels(assignment.levels)
    except GBMError:
        return None
    return abs(fit.well.r_e.value - case.bond.r_e) if fit.trustworthy and fit.well else None


def measure_spectra(progress: Callable[[str, float], None], count: int = 100) -> list[Table]:
    tallies: dict[str, list[tuple[int, Outcome, float | None]]] = {kind: [] for kind in KINDS}
    for done, one in enumerate(cases(count)):
        progress("spectra", done / count)
        result = outcome(one)
        tallies[one.kind].append((len(one.resolved), result, _bond_error(one, result.assignment)))
    tallies["all"] = [row for rows in tallies.values() for row in rows]
    columns = (
        "kind", "spectra", "resolved lines", "assigned, per cent", "wrong labels", "refused",
        "in doubt", "misnumbered", "trusted", "trusted and misnumbered", "worst trusted r_e, Å",
    )  # fmt: skip
    method = (
        f"{count} simulated spectra, seed {SEED}: widths of 0.05 to 2 cm⁻¹, noise of 0.05 to 2% of "
        "the strongest line, drifting baselines, saturation and foreign lines, as absorbance or "
        "transmittance over cm⁻¹ or nm. A line is resolved if it is ten times the noise, stands "
        "above its neighbours' wings, and has none of a fifth of its height within 1.5 widths. "
        "The aims are over 90% assigned, and none trusted and misnumbered."
    )
    rows = [(kind, *_row(tally)) for kind, tally in tallies.items() if tally]
    return [Table("spectra", "Assigning spectra", columns, rows, method)]


def _row(tally: list[tuple[int, Outcome, float | None]]) -> tuple[float | None, ...]:
    counts, outcomes, errors = zip(*tally, strict=True)
    trusted = [one for one, error in zip(outcomes, errors, strict=True) if error is not None]
    return (
        len(tally),
        sum(counts),
        100 * sum(one.found for one in outcomes) / max(sum(counts), 1),
        sum(one.wrong for one in outcomes),
        sum(one.assignment is None for one in outcomes),
        sum(bool(one.assignment and one.assignment.doubts) for one in outcomes),
        sum(one.misnumbered for one in outcomes),
        len(trusted),
        sum(one.misnumbered for one in trusted),
        max((error for error in errors if error is not None), default=None),
    )
