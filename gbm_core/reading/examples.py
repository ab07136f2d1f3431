"""Published levels that ship with the package. Each file states its source and caveats."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..levels import Levels
from .reader import read_levels


@dataclass(frozen=True)
class Example:
    """A level file, with a short title and two lines on what to look for."""

    title: str
    look_for: str
    path: Path


_TEXTS = {
    "hydrogen": (
        "Hydrogen atom",
        "Levels with the same n_r + l nearly coincide, which is the mark of a 1/r potential.",
        "The curve follows −116,141 cm⁻¹ Å / r, and the density peaks at the Bohr radius, 0.53 Å.",
    ),
    "lithium": (
        "Lithium atom",
        "The s levels lie well below hydrogen's, while the d and f levels almost match them.",
        "The density peaks far outside hydrogen's, and the verdict warns that V(r) is rough.",
    ),
    "sodium": (
        "Sodium atom",
        "The core acts differently on s, p and d electrons, so one V(r) may not suit them all.",
        "Switch off the levels of high l and see how far the curve moves.",
    ),
    "h2_molecule": (
        "H₂ molecule",
        "The ladder fails on so stiff a well: V(r) is nearly flat, and the verdict warns of it.",
        "The spectral fit finds the well, with its minimum at the bond length, 0.74 Å.",
    ),
    "co": (
        "CO infrared lines",
        "These are gaps, not levels: the P and R branches of two infrared bands of CO.",
        "They leave the ladder's first gap open, but the spectral fit finds the bond, 1.128 Å.",
    ),
    "iodine": (
        "Iodine bands, simulated",
        "Bands between two electronic states give the upper one's gaps, which shrink towards zero.",
        "They tell where the molecule falls apart. The bond length is given, from other lines.",
    ),
    "charmonium": (
        "Charmonium",
        "The potential keeps rising with r, as it must if quarks are confined.",
        "Five levels say little about its shape. Change the mass and see the radii rescale.",
    ),
    "bottomonium": (
        "Bottomonium",
        "1P lies below 2S but above the midpoint of 1S and 2S: between Coulomb and oscillator.",
        "The heavier quarks sit closer together than in charmonium, a few tenths of a fermi apart.",
    ),
    "lambda_in_lead": (
        "Λ hyperon in lead",
        "The levels are almost evenly spaced in l, as in a broad well with a flat floor.",
        "No radial excitation is known, so see how much less the levels determine without one.",
    ),
    "hulthen_0.025": (
        "Hulthén table, δ = 0.025",
        "Weak screening splits the levels that would coincide in hydrogen, but only slightly.",
        "Near the origin the curve should follow −1/r, raised by about δ/2.",
    ),
    "hulthen_0.05": (
        "Hulthén table, δ = 0.05",
        "Stronger screening leaves few bound levels: the ladder in l ends at l = 4.",
        "The curve lies about 0.025 hartree above −1/r, twice as far as for δ = 0.025.",
    ),
}
EXAMPLES = {
    name: Example(title, "\n".join(lines), Path(__file__).parents[1] / "data" / f"{name}.csv")
    for name, (title, *lines) in _TEXTS.items()
}


def example(name: str) -> Levels:
    """The levels of a shipped example, with its `source` and its caveats in `notes`.

    >>> example("bottomonium")[0, 0]
    9460.4
    """
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of {', '.join(EXAMPLES)}.")
    return read_levels(EXAMPLES[name].path)
