"""A spectrum as absorbance over wavenumber, from whatever the instrument wrote."""

import re
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Array, freeze
from ..errors import Advice, InputError, Option
from ..reading import ReadOptions, Report, decode, unpacked, vacuum_wavelength
from ..reading.text.workbook import is_workbook, sheets
from .jcamp import is_jcamp, jcamp_points
from .points import LONGEST_PREAMBLE, Points, points_in

MOST_POINTS = 1_000_000
MAX_SPECTRUM_BYTES = 64 * 2**20
_FEWEST_POINTS = 50
_GLANCE = 5000  # the rows that tell a spectrum from another table

_AXES = {
    "cm^-1": r"cm\W{0,3}1|1\s*/\s*cm|cm⁻¹|wave\s?numbers?|wellenzahl",
    "nm": r"nm|nanomet(?:er|re)s?",
    "µm": r"[uµμ]m|microns?|micromet(?:er|re)s?",
}
_NANOMETRES = {"nm": 1, "µm": 1e3}


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Absorbance, or any signal whose lines point up, over rising wavenumbers in cm⁻¹."""

    wavenumber: Array
    absorbance: Array
    title: str = ""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze(self)


def holds_spectrum(data: bytes | str) -> bool:
    """Whether a file is JCAMP-DX, or a signal with many ups and downs over an even axis.

    Levels only rise, and V(r) falls and rises once. Neither runs to thousands of even steps.
    """
    try:
        text = _text(data, 100 * _GLANCE)
    except InputError:
        return False
    if is_jcamp(text):
        return True
    points = points_in(text, _GLANCE)
    if not points or len(np.unique(points.x)) < max(_FEWEST_POINTS, 0.9 * len(points.x)):
        return False
    x, y = points.x, points.y
    strides = np.diff(np.sort(x)[::10])
    even = np.median(np.abs(np.diff(strides))) < 0.05 * np.median(strides)
    counts = x.min() in (0, 1) and np.median(strides) == 10
    restless = np.abs(np.diff(y)).sum() > 3 * np.ptp(y) or len(x) == _GLANCE
    return bool(even and not counts and (restless or _says(r"absorbance|%T", points.y_name)))


def spectra_in(data: bytes | str, options: ReadOptions) -> list[Spectrum]:
    """The spectrum of a file, in each unit that its axis may have."""
    text = _text(data)
    too_many = MOST_POINTS + 1
    if is_jcamp(text):
        points: Points | None = jcamp_points(text, too_many)
    else:
        blank = text.count("\n\n")
        _require_few(text.count("\n") - blank - LONGEST_PREAMBLE)
        points = points_in(text, too_many + LONGEST_PREAMBLE)
    if points is None or len(np.unique(points.x[points.x > 0])) < _FEWEST_POINTS:
        raise InputError(
            "The file holds no spectrum. Give two columns, a positive wavenumber or wavelength and "
            f"a signal, with at least {_FEWEST_POINTS} rows, or a JCAMP-DX file."
        )
    _require_few(len(points.x))
    x, first = np.unique(points.x, return_index=True)
    x, y = x[x > 0], points.y[first][x > 0]
    if not (x[0] > 1e-3 and x[-1] < 1e7 and np.abs(y).max() < 1e100):
        raise InputError("The spectrum's numbers are out of range. Give it in cm⁻¹, nm or µm.")
    absorbance = _as_absorbance(y, points.y_name)
    stated = _stated_unit(options, points.x_name)
    units = [stated] if stated else ["µm"] if x[-1] < 50 else ["cm^-1", "nm"]
    spectra = []
    for unit in units:
        said = list(points.remarks)
        if not stated:
            guess = f"The axis names no unit, and was read as {unit}. Settle it with "
            said.append(Advice(guess, Option("energy_unit", unit), "."))
        if unit == "cm^-1":
            spectra.append(Spectrum(x, absorbance, points.title, tuple(said)))
            continue
        if not options.wavelengths:
            guess = "The wavelengths were taken as in vacuum. Those in air need "
            said.append(Advice(guess, Option("wavelengths", "air"), "."))
        nm = x * _NANOMETRES[unit]
        nm = vacuum_wavelength(nm) if options.wavelengths == "air" else nm
        spectra.append(Spectrum(1e7 / nm[::-1], absorbance[::-1], points.title, tuple(said)))
    return spectra


def _text(data: bytes | str, length: int | None = None) -> str:
    if not isinstance(data, bytes | str):
        raise InputError("A spectrum must be given as text or bytes, such as path.read_bytes().")
    if len(data) > MAX_SPECTRUM_BYTES:
        _require_few(np.inf)
    content = data if isinstance(data, str) else unpacked(data, MAX_SPECTRUM_BYTES)
    if isinstance(content, bytes) and is_workbook(content):
        content = next(iter(sheets(content).values()), "")
    return decode(content[:length], Report())


def _require_few(count: float) -> None:
    if count > MOST_POINTS:
        raise InputError(
            f"The spectrum has more than {MOST_POINTS:,} points. Export only its bands."
        )


def _says(words: str, name: str) -> bool:
    """The words must stand alone, or "nm" would be found in "assignment"."""
    return bool(re.search(rf"(?<![^\W_])(?:{words})(?![^\W_])", name, re.IGNORECASE))


def _stated_unit(options: ReadOptions, name: str) -> str | None:
    named = [unit for unit, words in _AXES.items() if _says(words, options.energy_unit or name)]
    if options.energy_unit and not named:
        raise InputError(f"A spectrum's axis is in {', '.join(_AXES)}. Give one of them, or none.")
    return named[0] if len(named) == 1 else None


def _as_absorbance(y: Array, name: str) -> Array:
    """Where next to no light gets through, all is noise, and the lines are cut off flat."""
    noise = np.median(np.abs(np.diff(y)))
    if _points_down(y, name):
        if np.quantile(y, 0.99) <= 0 or y.min() < -0.2 * y.max():
            return -y
        light = y / np.quantile(y, 0.99)
        return -np.log10(np.maximum(light, np.clip(4 * noise / y.max(), 1e-3, 0.1)))
    if y.max() > 10:
        return y
    return np.minimum(y, np.median(y) - np.log10(np.clip(10 * noise, 1e-3, 0.05)))


def _points_down(y: Array, name: str) -> bool:
    """By the header if that is plain, and else by the side to which the sharp features lean."""
    absorbance, transmittance = _says(r"absorbance", name), _says(r"transmittance", name)
    if absorbance != transmittance:
        return transmittance
    y = (y - y.min()) / (np.ptp(y) or 1)
    sharp = y - ndimage.median_filter(y, len(y) // 8 | 1, mode="reflect")
    sharp -= ndimage.median_filter(sharp, max(len(y) // 40, 30) | 1, mode="reflect") / 2
    return bool(np.sum(sharp**3) < 0)
