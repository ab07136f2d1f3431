"""The way from a spectrometer's file to assigned lines."""

import os
import warnings
from dataclasses import replace

import numpy as np

from ..errors import Advice, InputError, Option
from ..reading import ReadOptions, read_bytes, restated
from .assignment import Assignment, SpectralLine
from .bands import Band
from .identify import Identified, identify
from .molecule import Molecule, molecule_named
from .peaks import Peaks, find_peaks
from .spectrum import MAX_SPECTRUM_BYTES, Spectrum, spectra_in

_OPTIONS = ("molecule", "energy_unit", "length_unit", "wavelengths")
_USUAL_BONDS = (0.65, 1.5)  # over the sum of the atoms' radii


def read_spectrum(
    path: str | os.PathLike[str],
    molecule: str | None = None,
    *,
    energy_unit: str | None = None,
    wavelengths: str | None = None,
) -> Assignment:
    """The assigned lines of a spectrum file. Their `levels` go to `fit_levels`.

    `energy_unit` is that of the axis: "cm^-1", "nm" or "µm". What should be checked becomes a
    `UserWarning`.
    """
    options = ReadOptions(molecule=molecule, energy_unit=energy_unit, wavelengths=wavelengths)
    assignment = parse_spectrum(read_bytes(path, MAX_SPECTRUM_BYTES), options)
    for warning in assignment.warnings:
        warnings.warn(warning, stacklevel=2)
    return assignment


def parse_spectrum(data: bytes | str, options: ReadOptions) -> Assignment:
    """Where the file leaves the unit of its axis open, the one holds in which a band shows."""
    for name, value in vars(options).items():
        if value and name not in _OPTIONS:
            idle = Option(name, str(value))
            raise InputError(Advice("A spectrum has no use for ", idle, ". Leave that out."))
    spectra = spectra_in(data, options)
    if not options.molecule:
        question = "This is a spectrum. To assign its lines, name the molecule, as in "
        raise InputError(Advice(question, Option("molecule", "HCl"), "."))
    found, failures = [], []
    for spectrum in spectra:
        try:
            found.append(assign(spectrum, options.molecule))
        except InputError as failure:
            failures.append(failure)
    if not found:
        raise failures[0]
    best = max(found, key=lambda assignment: (not assignment.doubts, len(assignment.lines)))
    return replace(best, units=restated(best.units, ReadOptions(length_unit=options.length_unit)))


def assign(spectrum: Spectrum, molecule: str) -> Assignment:
    """Find the peaks, and say which are lines of the molecule's isotopologues."""
    named = molecule_named(molecule)
    peaks = find_peaks(spectrum.wavenumber, spectrum.absorbance)
    found = identify(peaks, named)
    bands = sorted(found.bands, key=lambda band: (band.isotopologue.mass, band.v))
    lines = tuple(line for band in bands for line in _lines(band, bands, peaks, named))
    claimed = np.concatenate([band.series.peaks for band in bands])
    others = peaks.position[np.setdiff1d(np.flatnonzero(peaks.plain), claimed)]
    return Assignment(
        spectrum, named.name, lines, tuple(others.round(4).tolist()),
        _doubts(found, peaks, named), (*spectrum.warnings, *_cautions(found, peaks, named)),
    )  # fmt: skip


def _lines(band: Band, bands: list[Band], peaks: Peaks, molecule: Molecule) -> list[SpectralLine]:
    """Each σ also holds the pull of the partners' lines that hide in the peak."""
    m, at = band.series.numbers, band.series.peaks
    family = next(family for family in molecule.families if band.isotopologue in family)
    seen = {other.isotopologue: other.series.curve for other in bands if other.v == band.v}
    places = np.setdiff1d(np.arange(m.min() - 3, m.max() + 4), [0])
    variance = peaks.sigma[at] ** 2
    for partner, share in family.items():
        if partner != band.isotopologue:
            curve = seen.get(partner) or band.forecast(partner, band.v)
            apart = np.abs(curve(places) - band.series.curve(m)[:, None]).min(axis=1)
            weight = share * 0.5 ** ((1.6 * apart / peaks.width[at]) ** 2)
            variance = variance + (apart * weight / (weight + family[band.isotopologue])) ** 2
    return [
        SpectralLine(round(position, 4), float(f"{sigma:.2g}"), band.isotopologue, band.v, number)
        for position, sigma, number in zip(
            peaks.position[at].tolist(), np.sqrt(variance), m.tolist(), strict=True
        )
    ]


def _doubts(found: Identified, peaks: Peaks, molecule: Molecule) -> tuple[str, ...]:
    first, doubts = found.bands[0], []
    m, peak = max(first.series.lines.items(), key=lambda line: peaks.height[line[1]])
    line = SpectralLine(peaks.position[peak], 0, first.isotopologue, first.v, m)
    if found.rivals:
        others = " or ".join(
            f"{line._replace(m=m + by).label} (renumbered by {by:+})"
            for by in found.rivals
            if m + by
        )
        doubts.append(
            f"The numbering is in doubt: the line at {line.position:.2f} cm⁻¹ was taken for "
            f"{line.label}, but may be {others or 'the next'}. A spectrum that shows the gap "
            "between the P and R branches would settle it."
        )
    for other in found.lookalikes:
        doubts.append(
            f"The band at {first.origin:.0f} cm⁻¹ was taken for {line.band}, but may be "
            f"{other.isotopologue.name} {other.v}–0. Check the molecule's name; a spectrum with a "
            "second band would settle it."
        )
    if found.has_twin:
        doubts.append(
            f"Beside the band at {first.origin:.0f} cm⁻¹ runs a second, which no isotopologue of "
            f"{molecule.name} explains. Check the molecule's name."
        )
    if not _USUAL_BONDS[0] < first.bond_length / molecule.size < _USUAL_BONDS[1]:
        doubts.append(
            f"The band at {first.origin:.0f} cm⁻¹ gives a bond of {first.bond_length:.2g} Å, far "
            f"from the {molecule.size:.2g} Å that the atoms suggest. It may be another gas's."
        )
    return tuple(doubts)


def _cautions(found: Identified, peaks: Peaks, molecule: Molecule) -> list[str]:
    first, cautions = found.bands[0], []
    seen = {band.isotopologue for band in found.bands}
    if seen.isdisjoint(molecule.families[0]):
        cautions.append(
            f"The spectrum shows {first.isotopologue.name}, and no band of {molecule.name} itself."
        )
    family = next(family for family in molecule.families if first.isotopologue in family)
    for partner in (one for one, share in family.items() if share > 0.2 and one not in seen):
        shift = abs(first.forecast(partner, first.v).mean[0] - first.origin)
        if shift < 1.5 * np.median(peaks.width[first.series.peaks]):
            cautions.append(
                f"The lines of {partner.name}, {shift:.2g} cm⁻¹ away, are not parted from those of "
                f"{first.isotopologue.name}. The blends have a larger σ, and may all lean one way."
            )
        else:
            cautions.append(
                f"No lines of {partner.name} were found, though a natural sample has them. Check "
                "the molecule's name."
            )
    return cautions
