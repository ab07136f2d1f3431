"""Say whose bands a spectrum holds.

Each regular series is numbered from its heights, and then tried as the fundamental or an overtone
of each common isotopologue. Every such guess forecasts the other bands. The guess wins whose
forecasts come true and whose bond is of a likely length and shape. No molecule's constants are
looked up.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .bands import Band, is_a_band, sightings
from .molecule import Family, Molecule
from .numbering import SETTLED, Numbering, envelope, number, unlikeliness
from .peaks import Peaks
from .series import Series, find_series

_OVERTONES = (1, 2, 3)
_MOST_SERIES = 12
_COME_TRUE = 12  # the most that one more band adds to the log odds of a guess
_UNNAMED = 1.5  # the cost of taking the strongest band for D's where H was named, or the reverse
#: The range of the bond over the sum of the atoms' radii, for the named family and the others.
_NAMED_BONDS, _OTHER_BONDS = (0.5, 2.0), (0.7, 1.4)
_SKEWS = (0.1, 9.0)


class Guess(NamedTuple):
    """The first of the `bands` is the series from which the others were forecast."""

    bands: list[Band]
    odds: float


class Identified(NamedTuple):
    """`rivals` are as in a `Numbering`, and `lookalikes` what else the first band may be.

    has_twin: the first band has a partner that no isotopologue of the molecule explains.
    """

    bands: list[Band]
    rivals: tuple[int, ...]
    lookalikes: list[Band]
    has_twin: bool = False


def identify(peaks: Peaks, molecule: Molecule) -> Identified:
    numberings = [number(series, peaks) for series in _distinct(find_series(peaks))]
    numberings = [one for one in numberings if is_a_band(one.absent, one.series)]
    numberings.sort(key=lambda one: (bool(one.rivals), -peaks.height[one.series.peaks].sum()))
    best: Identified | None = None
    explained: set[int] = set()
    for numbering in numberings:
        if _mostly_among(numbering.series, explained):
            continue
        if guesses := sorted(_guesses(numbering, peaks, molecule), key=lambda one: -one.odds):
            (bands, odds), *others = guesses
            explained |= _peaks_of(bands)
            # A weaker series is less surely numbered, and must explain clearly more to prevail.
            if not best or _evidence(bands) > 1.3 * _evidence(best.bands):
                close = [other.bands[0] for other in others if other.odds > odds - SETTLED / 2]
                best = Identified(bands, numbering.rivals, close)
    if not best:
        raise InputError(_why_not(numberings, peaks, molecule))
    claimed = set(_peaks_of(best.bands))
    rest = (one.series for one in numberings if not _mostly_among(one.series, claimed))
    return best._replace(has_twin=any(_is_twin(one, best.bands[0], peaks) for one in rest))


def _distinct(found: list[Series]) -> list[Series]:
    kept: list[Series] = []
    used: set[int] = set()
    for series in found:
        if not _mostly_among(series, used):
            kept.append(series)
            used.update(series.lines.values())
    return kept[:_MOST_SERIES]


def _mostly_among(series: Series, peaks: set[int]) -> bool:
    return len(peaks.intersection(series.lines.values())) > len(series.lines) / 2


def _guesses(numbering: Numbering, peaks: Peaks, molecule: Molecule) -> Iterator[Guess]:
    """One for each family and v. Which of a family the series is, its partners tell."""
    for family, v in product(molecule.families, _OVERTONES):
        named = family is molecule.families[0]
        firsts = [Band(one, v, numbering.series) for one, share in family.items() if share > 0.1]
        if not _is_possible(firsts[0], molecule, _NAMED_BONDS if named else _OTHER_BONDS):
            continue
        bands = max(
            (_with_partners(first, family, peaks, frozenset()) for first in firsts),
            key=lambda bands: _support(bands[1:]) - _unnatural(bands, family, peaks),
        )
        cost = _unnatural(bands, family, peaks)
        for other, other_v in product(molecule.families, _OVERTONES):
            if other is not family or other_v != v:
                bands += _sighted(other, other_v, bands, peaks)
        cost += bands[0].oddness + (v - 1) + (0 if named else _UNNAMED)
        cost += float(unlikeliness(math.log(bands[0].bond_length / molecule.size) / 0.06))
        cost += _COME_TRUE if _lacks_its_fundamental(bands, peaks) else 0
        yield Guess(bands, _support(bands[1:]) - cost)


def _is_possible(band: Band, molecule: Molecule, bonds: tuple[float, float]) -> bool:
    if band.rotation <= 0 or band.origin <= 0:
        return False
    skew, sigma = band.skew
    return (
        bonds[0] < band.bond_length / molecule.size < bonds[1]
        and max(_SKEWS[0], 1.5 * sigma) < skew < _SKEWS[1] + 2 * sigma
    )


def _sighted(family: Family, v: int, known: list[Band], peaks: Peaks) -> list[Band]:
    """A family's bands to `v`; none if they are not there, or might be numbered otherwise."""
    lead, taken = next(iter(family)), _peaks_of(known)
    nearest = min(known, key=lambda band: band.forecast(lead, v).sigma[0])
    options = [
        (series.evidence - envelope(series, peaks).cost, Band(lead, v, series))
        for series in sightings(nearest, lead, v, peaks, taken)
    ]
    # The same peaks may pass under several numberings, and a partner's peaks pass for the lead's.
    clear = [
        band
        for odds, band in options
        if not any(
            _renumbers(other.series, band.series) and other_odds > odds - SETTLED
            for other_odds, other in options
        )
    ]
    groups = [_with_partners(band, family, peaks, taken) for band in clear]
    return max(groups, key=_evidence, default=[])


def _renumbers(one: Series, other: Series) -> bool:
    numbers = {peak: m for m, peak in other.lines.items()}
    return sum(numbers.get(peak, m) != m for m, peak in one.lines.items()) > len(numbers) / 2


def _with_partners(first: Band, family: Family, peaks: Peaks, taken: frozenset[int]) -> list[Band]:
    """A band, and the same band of the others in its family, which lie close to it."""
    bands = [first]
    for isotopologue in family:
        if isotopologue == first.isotopologue:
            continue
        if seen := sightings(first, isotopologue, first.v, peaks, taken | _peaks_of(bands)):
            bands.append(Band(isotopologue, first.v, max(seen, key=lambda one: one.evidence)))
    return bands


def _unnatural(partners: list[Band], family: Family, peaks: Peaks) -> float:
    """Minus the log odds that the first is the strongest, and that the others are as high."""
    first, *others = (
        math.log(_height(band.series, peaks) / family[band.isotopologue]) for band in partners
    )
    misses = sum(float(unlikeliness((other - first) / 0.5)) for other in others)
    return misses - math.log(family[partners[0].isotopologue])


def _height(series: Series, peaks: Peaks) -> float:
    return float(np.quantile(peaks.height[series.peaks], 0.8))


def _is_twin(series: Series, band: Band, peaks: Peaks) -> bool:
    """Whether it shadows a band as an isotopologue does: closer than a hot band, and on one side
    only, unlike an instrument's ripples."""
    (origin, spacing), own = series.curve.mean[:2], band.series.curve
    mirrored = peaks.signal_at(2 * own(series.numbers) - series.curve(series.numbers))
    return (
        abs(origin - band.origin) < band.anharmonicity
        and abs(spacing / own.mean[1] - 1) < 0.02
        and _height(series, peaks) > 0.2 * _height(band.series, peaks)
        and np.nansum(mirrored) < 0.3 * peaks.height[series.peaks].sum()
    )


def _lacks_its_fundamental(bands: list[Band], peaks: Peaks) -> bool:
    """An overtone is far weaker than its fundamental, which must show if it is in the range."""
    origin = bands[0].forecast(bands[0].isotopologue, 1).mean[0]
    return peaks.axis[0] < origin < peaks.axis[-1] and all(band.v > 1 for band in bands)


def _evidence(bands: list[Band]) -> float:
    return sum(band.series.evidence for band in bands)


def _support(bands: list[Band]) -> float:
    return sum(min(band.series.evidence, _COME_TRUE) for band in bands)


def _peaks_of(bands: list[Band]) -> frozenset[int]:
    return frozenset(peak for band in bands for peak in band.series.lines.values())


def _why_not(numberings: list[Numbering], peaks: Peaks, molecule: Molecule) -> str:
    lead = next(iter(molecule.families[0]))
    for numbering in numberings:
        band = Band(lead, 1, numbering.series)
        if not numbering.rivals and _is_possible(band, molecule, (0, math.inf)):
            return (
                f"The band at {band.origin:.0f} cm⁻¹ would give {molecule.name} a bond of "
                f"{band.bond_length:.2g} Å, where its atoms suggest {molecule.size:.2g} Å. "
                "Check the molecule's name and the unit of the axis."
            )
    return (
        f"Among the {len(peaks):,} peaks from {peaks.axis[0]:,.0f} to {peaks.axis[-1]:,.0f} cm⁻¹, "
        f"none form the evenly spaced P or R branch of a band of {molecule.name}. Check the "
        "molecule and the unit of the axis, and that the resolution parts the rotational lines."
    )
