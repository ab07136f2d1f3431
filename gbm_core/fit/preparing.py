"""From `Levels` to `Data`, in an order and on a scale that depend on the physics alone.

The search makes many discrete choices, which a change in the sixteenth digit could turn. So the
scaled numbers are rounded, and another zero, unit or order of rows gives the very same ones.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..chains import lowest_term
from ..errors import ReconstructionError
from ..levels import Levels, Measured
from ..measurements import Isotopologue, Measurement, Term
from ..units import MASS_UNITS
from .data import NO_OFFSET, STAGE, Data
from .dunham import dunham_series, estimated_energies

FEWEST_LEVELS = 2
#: Energies are rounded to this share of their span, far below the solver's accuracy.
_GRAIN = 2.0**-40
#: A scatter more than this many times the first isotopologue's is a fault, and must show.
_LARGEST_FACTOR = 4


def prepare(levels: Levels, aside: Iterable[int] = (), like: Data | None = None) -> Data:
    """Scale the measurements: by those whose positions are not set `aside`, or `like` others."""
    data = _tabulated(levels, set(aside))
    _require_enough(data)
    data = _rounded(_rescaled(data, *_extent_of_values(data)))
    series = dunham_series(data)
    data = replace(data, energy=estimated_energies(data, series), rotor=series.rotor)
    data = replace(data, error_factor=_error_factor(data))
    if like:
        zero, unit = (like.zero - data.zero) / data.energy_unit, like.energy_unit / data.energy_unit
    else:
        counted = data.energy[data.counted_ends]
        zero, unit = counted.min(), _spread_or_refusal(np.ptp(counted), 1.0)
    data = _rescaled(data, float(zero), float(unit))
    _require_precise(data)
    _require_bound(data)
    return data


def _tabulated(levels: Levels, aside: set[int]) -> Data:
    """In the user's units of energy, and as yet without the states' energies."""
    given, first = levels.measurements, next(iter(levels.isotopologues), None)
    position = sorted(range(len(given)), key=lambda index: _order(given[index]))
    measurements = [given[index] for index in position]
    own = [each for each in measurements if each.isotopologue == first]
    origin = lowest_term(own) if own and all(each.lower for each in own) else None

    near = [[term for term in each.terms if not term.electronic] for each in measurements]
    terms = sorted(
        {term for pair in near for term in pair},
        key=lambda term: (term.isotopologue != first, term.isotopologue, term.state[::-1]),
    )
    term_index = {term: index for index, term in enumerate(terms)}
    needed = [_offset(each, first, origin) for each in measurements]
    offset_index = {key: index for index, key in enumerate(dict.fromkeys(filter(None, needed)))}
    sigma = np.array([each.sigma for each in measurements])
    is_stated = np.array([each.uncertainty is not None for each in measurements], dtype=bool)

    units, bond = levels.units, levels.bond_length
    length = math.sqrt(units.kinetic)
    electron = MASS_UNITS["m_e"] / (units.mass * MASS_UNITS[units.mass_unit])
    return Data(
        terms=terms,
        energy=np.zeros(len(terms)),
        origin=origin if origin in term_index else None,
        offsets=list(offset_index),
        measurements=measurements,
        position=np.array(position),
        ends=np.array([(term_index[pair[0]], term_index[pair[-1]]) for pair in near]),
        signs=np.array([_signs(each) for each in measurements], dtype=float),
        offset=np.array([offset_index[key] if key else NO_OFFSET for key in needed]),
        value=np.array([each.value for each in measurements]),
        stated=np.where(is_stated, sigma, 0),
        rounding=np.where(is_stated, 0, sigma),
        error_factor=np.ones(len(given)),
        aside=np.array([index in aside for index in position]),
        zero=0.0,
        energy_unit=1.0,
        length_unit=length,
        threshold=levels.threshold,
        bond_length=bond and Measured(bond.value / length, bond.uncertainty / length),
        isotopologues=levels.isotopologues,
        electron=float(np.float32(electron)) if levels.molecular else 0.0,
    )


def _order(each: Measurement) -> tuple[object, ...]:
    ends = (each.lower or ())[::-1], each.upper[::-1]
    return each.isotopologue or (), *ends, each.far or (), each.value, each.sigma


def _signs(each: Measurement) -> tuple[int, int]:
    if each.far and each.far.end == "upper":
        return -1, 0
    return (1, -1) if each.lower and not each.far else (1, 0)


def _offset(
    each: Measurement, first: Isotopologue | None, origin: Term | None
) -> Term | Isotopologue | None:
    """The unknown energy that a measurement counts from. A far end at the `origin` is known."""
    if each.lower is None:
        return None if each.isotopologue == first else each.isotopologue
    return next((term for term in each.terms if term.electronic and term != origin), None)


def _zero_signs(data: Data) -> Array:
    """By how much each value falls as the zero of energy rises."""
    return np.where(data.is_absolute | ~data.is_line, data.signs[:, 0], 0)


def _extent_of_values(data: Data) -> tuple[float, float]:
    """A first zero and unit: the lowest level, and the largest value from there."""
    signs, values = _zero_signs(data)[~data.aside], data.value[~data.aside]
    zero = float(min((signs * values)[signs != 0], default=0))
    return zero, _spread_or_refusal(np.abs(values - signs * zero).max(), np.abs(values).max())


def _rescaled(data: Data, zero: float, unit: float) -> Data:
    bond, stretch = data.bond_length, math.sqrt(unit)
    return replace(
        data,
        energy=(data.energy - zero) / unit,
        value=(data.value - _zero_signs(data) * zero) / unit,
        stated=np.minimum(data.stated / unit, 1e6),
        rounding=np.minimum(data.rounding / unit, 1e6),
        zero=data.zero + zero * data.energy_unit,
        energy_unit=data.energy_unit * unit,
        length_unit=data.length_unit / stretch,
        threshold=None if data.threshold is None else (data.threshold - zero) / unit,
        bond_length=bond and Measured(bond.value * stretch, bond.uncertainty * stretch),
        rotor=data.rotor and data.rotor.in_units_of(unit),
    )


def _rounded(data: Data) -> Data:
    def energy(values: Array | float) -> Array:
        return np.round(values / _GRAIN) * _GRAIN

    def digits(values: Array | Measured, bits: int = 20) -> Array:
        mantissa, exponent = np.frexp(values)
        return np.ldexp(np.round(mantissa * 2.0**bits), exponent - bits)

    return replace(
        data,
        value=energy(data.value),
        stated=digits(data.stated),
        rounding=digits(data.rounding),
        threshold=None if data.threshold is None else float(energy(data.threshold)),
        bond_length=data.bond_length and Measured(*digits(data.bond_length, 32).tolist()),
    )


def _error_factor(data: Data) -> Array:
    """A rare isotopologue's lines are weak, and scatter more than the first one's."""
    factors = np.ones(len(data))
    if len(data.isotopologues) > 1 and data.electron:
        owners = [each.isotopologue for each in data.measurements]
        rows = [np.flatnonzero([own == one for own in owners]) for one in data.isotopologues]
        scatters = np.array([dunham_series(data.only(own)).scatter for own in rows])
        for own, ratio in zip(rows, np.nan_to_num(scatters / scatters[0], nan=1), strict=True):
            factors[own] = np.clip(ratio, 1, _LARGEST_FACTOR)
    return factors


def _spread_or_refusal(spread: float, size: float) -> float:
    if spread < max(1e3 * np.spacing(size), 1e-100):
        raise ReconstructionError(
            STAGE,
            "The levels all have the same energy, as nearly as it can be computed with.",
            "Check the energy column, and give more digits or a smaller unit.",
        )
    return float(spread)


def _require_enough(data: Data) -> None:
    if len(data) < FEWEST_LEVELS:
        raise ReconstructionError(
            STAGE,
            f"It needs at least {FEWEST_LEVELS} {data.noun if len(data) else 'levels'}, and has "
            f"{len(data)}. One level only fixes the zero of energy.",
            "Add levels, best (0, 0), (0, 1) and (1, 0).",
        )
    if len(data.terms) < FEWEST_LEVELS or not data.independent:
        raise ReconstructionError(
            STAGE,
            "These lines give no gap between two states of the wanted curve.",
            "Add lines that share their end in the other electronic state, or fit that state.",
        )


def _require_precise(data: Data) -> None:
    if np.sort(data.stated)[1] > 1:
        raise ReconstructionError(
            STAGE,
            "The uncertainties are larger than the whole spread of the levels.",
            "Check that they are in the same unit as the energies.",
        )


def _require_bound(data: Data) -> None:
    if data.threshold is None:
        return
    counted = np.unique(data.counted_ends)
    unbound = (data.l == 0) & (data.energy - 3 * data.state_sigma > data.threshold)
    if unbound[counted].any() or data.threshold <= 0:
        raise ReconstructionError(
            STAGE,
            "Some levels lie above the threshold, where no state is bound.",
            "Give the threshold in the unit of the levels and from their zero, or leave it out.",
        )
