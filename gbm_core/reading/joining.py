"""The readings of several files of one molecule, as one."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..errors import Advice, InputError
from ..levels import Levels, Measured
from ..measurements import Isotopologue, Measurement
from ..units import Units
from .report import Reading, quoted
from .words.nuclides import elements_in, formula_of, isotopologues_of, names_two_atoms
from .words.unit_names import converted

_SAME_MASS = 1e-5  # as a share: the nearest isotopologues differ by 1e-4


def joined(readings: Mapping[str, Reading]) -> Reading:
    r"""From each file's reading by its name. The result is in the units of the first.

    Files of different masses become isotopologues. Each remark says which file it is about.

    >>> from gbm_core import parse_levels
    >>> files = {"HCl": "1,2906.2\n-1,2865.1", "DCl": "1,2101.6\n-1,2080.3"}
    >>> head = "# mass: {}\n# band: 1-0\nm,wavenumber\n"
    >>> both = joined({name: parse_levels(head.format(name) + x) for name, x in files.items()})
    >>> [one.name for one in both.levels.isotopologues]
    ['1H 35Cl', '2H 35Cl']
    """
    if not readings:
        raise InputError("There is nothing to join. Give at least one file.")
    first, *others = readings.values()
    if not others:
        return first
    units, whose = first.levels.units, _isotopologues(readings)
    parts = {name: _in_units(r.levels, units, whose[name]) for name, r in readings.items()}
    levels = parts.values()
    both = Levels(
        None, units, next((x.system for x in levels if x.system), ""),
        dict.fromkeys(note for x in levels for note in x.notes),
        " ".join(dict.fromkeys(x.source for x in levels if x.source)),
        threshold=next((x.threshold for x in levels if x.threshold is not None), None),
        bond_length=next((x.bond_length for x in levels if x.bond_length), None),
        doubts=dict.fromkeys(d for x in levels for d in x.doubts),
        measurements=_each_once([x.measurements for x in levels]),
    )  # fmt: skip
    warnings = tuple(Advice(f"{name}: ", w) for name, r in readings.items() for w in r.warnings)
    remarks = tuple(Advice(f"{name}: ", x) for name, r in readings.items() for x in r.remarks)
    return Reading(both, (), (*warnings, *remarks), warnings, first.unstated)


def _isotopologues(readings: Mapping[str, Reading]) -> dict[str, Isotopologue | None]:
    """Whose the unnamed measurements of each file are. None, if all files have one mass."""
    named = {name: [*r.levels.isotopologues, *r.nuclides] for name, r in readings.items()}
    molecules = {
        elements_in(x): (name, x)
        for name, own in named.items()
        for x in own
        if names_two_atoms(x.name)
    }
    if len(molecules) > 1:
        (a, first), (b, second), *_ = molecules.values()
        raise InputError(
            f"{quoted(a)} is of {formula_of(first)}, but {quoted(b)} of {formula_of(second)}. Two "
            "molecules share no potential: fit each by itself."
        )
    masses = {name: r.levels.units.mass_in_u for name, r in readings.items()}
    is_one = math.isclose(min(masses.values()), max(masses.values()), rel_tol=_SAME_MASS)
    if is_one and not any(r.levels.isotopologues for r in readings.values()):
        return dict.fromkeys(readings)
    known = [one for own in named.values() for one in own]
    known += [x for _, one in molecules.values() for x in isotopologues_of(formula_of(one))]
    whose: dict[str, Isotopologue | None] = {}
    for name, mass in masses.items():
        if "reduced mass" in readings[name].unstated:
            raise InputError(
                f"{quoted(name)} states no reduced mass, though another file does. Add a line such "
                'as "# reduced mass: 1H 37Cl".'
            )
        known.append(Isotopologue(f"{mass:.6g} u", mass))
        whose[name] = next(x for x in known if math.isclose(x.mass, mass, rel_tol=_SAME_MASS))
    return whose


def _in_units(levels: Levels, units: Units, whose: Isotopologue | None) -> Levels:
    energy = converted(levels.units.energy, units.energy, "energy")
    length = converted(levels.units.length, units.length, "length")

    def scaled(m: Measurement) -> Measurement:
        spread, place = (x and x * energy for x in (m.uncertainty, m.last_digit))
        m = m._replace(value=m.value * energy, uncertainty=spread, last_digit=place)
        return m._replace(isotopologue=m.isotopologue or whose)

    measured = tuple(map(scaled, levels.measurements))
    limit = levels.threshold and levels.threshold * energy
    bond = levels.bond_length and Measured(*(x * length for x in levels.bond_length))
    doubts = (*levels.doubts, *(levels.units.doubts if levels.units != units else ()))
    return replace(levels, measurements=measured, threshold=limit, bond_length=bond, doubts=doubts)


def _each_once(files: list[tuple[Measurement, ...]]) -> list[Measurement]:
    """A measurement that an earlier file has, too, is a copy and no further evidence."""
    kept: list[Measurement] = []
    for measurements in files:
        earlier = set(kept)
        kept += [m for m in measurements if m not in earlier]
    return kept
