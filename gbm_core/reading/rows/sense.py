"""A reading must make sense as a spectrum before it is used, or offered."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ...errors import Advice, InputError, Option
from ...levels import Levels
from ...measurements import Measurement
from ...units import ENERGY_UNITS, Units
from ..options import CHOICES, Ambiguous
from ..text.statements import Statements
from .entries import Numbered
from .facts import UNITLESS
from .series import Series, bond_length, in_wavenumbers, series_of

BONDS = 0.4, 15.0  # Å: what an assumed unit or mass may lead to
_LIKELY_BONDS = 0.7, 6.0  # Å: from H₂ to Cs₂
_LONGEST_BOND = 75.0  # Å: He₂ is 50 on average
_VIBRATIONS = 3.0, 6000.0  # cm⁻¹: H₂ has the highest, 4401
_TYPOS = 3
_MOST_FITTED = 60


def check_order(measured: Sequence[Numbered], said: Statements) -> None:
    """But for a few typos, energies rise with n_r and l, and a branch runs one way."""
    if not said.choice("energy_sign") and (cause := disorder(measured)):
        raise InputError(f"{cause} Check the rows, and which columns were read.")
    for (row, level), (next_row, next_level) in _falling_steps(measured)[0]:
        if level.upper[1] == next_level.upper[1]:
            said.report.object(
                f"The level of row {next_row} has more nodes than that of row {row} but lies "
                "lower, which no potential allows. Check both rows."
            )
            break


def _falling_steps(measured: Sequence[Numbered]) -> tuple[list[tuple[Numbered, Numbered]], int]:
    """The neighbours in n_r or l of which the higher lies lower, and how many there are in all."""
    steps = []
    for fixed in (1, 0):
        ladders = defaultdict(list)
        for row, level in measured:
            if level.lower is None:
                ladders[level.isotopologue, level.upper[fixed]].append((row, level))
        steps += [
            s for x in ladders.values() for s in pairwise(sorted(x, key=lambda y: y[1].upper))
        ]
    return [(a, b) for a, b in steps if b[1].value < a[1].value], len(steps)


def disorder(measured: Sequence[Numbered]) -> str:
    """The rule of order that more than a few rows break, if any."""
    wrong, steps = _falling_steps(measured)
    wrong = [(a, b) for a, b in wrong if a[1].value - b[1].value > 3 * (a[1].uncertainty or 0)]
    if len(wrong) > max(_TYPOS, steps / 3):
        return (
            f"Energies must rise with n_r and with l, but of {steps} steps {len(wrong)} fall, "
            f"first from row {wrong[0][0][0]} to row {wrong[0][1][0]}."
        )
    turns, steps = _turns(measured)
    if len(turns) > max(2 * _TYPOS, 0.4 * steps):
        return (
            f"The lines of a branch must move steadily with J, but they turn back {len(turns)} "
            f"times, first in row {turns[0]}."
        )
    return ""


def check_uncertainties(measured: Sequence[Numbered], said: Statements) -> None:
    values = [m.value for _, m in measured]
    spreads = [(m.uncertainty, row) for row, m in measured if m.uncertainty]
    if len(spreads) > 2 and median(s for s, _ in spreads) > (max(values) - min(values)) / 4:
        said.report.object(
            f"The uncertainties, such as {max(spreads)[0]:.3g} in row {max(spreads)[1]}, are not "
            "small beside the spacings. Check their column and its unit."
        )


def checked_molecule(levels: Levels, said: Statements) -> Levels:
    """The units must give a possible molecule. Where they were only assumed, the user is asked."""
    units, series = levels.units, look_at(levels)
    bond = bond_length(series.rotation, units) if series.rotation > 0 else None
    if units.molecular:
        _check_units(levels, series, bond, said)
    elif "reduced mass" in said.report.unstated and len(levels.measurements) > 2:
        is_model = units.energy in ("hartree", "rydberg") and (not bond or 0.3 < bond < BONDS[1])
        if not is_model:
            found = f", and 1 m_e would give a bond of {bond:.3g} Å" if bond else ""
            cause = f"The data are a molecule's, but no reduced mass is stated{found}."
            raise InputError(
                Advice(cause, " Name the nuclides, as in ", Option("mass", "12C 16O"), ".")
            )
        if said.guessed_unit:
            return replace(levels, doubts=(*levels.doubts, UNITLESS))
    return levels


def _check_units(levels: Levels, series: Series, bond: float | None, said: Statements) -> None:
    units = levels.units
    if said.guessed_unit and not _is_possible(series, units, BONDS):
        others = {unit: replace(units, energy=unit) for unit in ENERGY_UNITS}
        likely = [u for u in others if _is_possible(series, others[u], _LIKELY_BONDS)]
        if likely:
            raise Ambiguous(
                f"No energy unit is stated, and {units.energy} would give "
                f"{_described(series, units)}.",
                "energy_unit",
                {unit: _described(series, others[unit]) for unit in likely},
            )
    is_possible = not bond or BONDS[0] < bond < _LONGEST_BOND
    if (
        (is_possible or series.offset > series.vibration)
        and joins_two_states(levels, series)
        and not said.choice("fit_state")
    ):
        cause = (
            "The lines lie far above what v and J account for, as between two electronic states."
        )
        raise two_states(cause, "upper", "lower", "same")
    if any(m.far for m in levels.measurements):
        return
    if series.vibration and abs(series.vibration) < series.rotation:
        said.report.object("A step in v is less than one in J, as in no molecule. Check both.")
    elif not is_possible:
        said.report.object(
            f"In {units.energy} and with this mass, the data give a bond of {bond:.3g} Å, which no "
            "molecule has. Check the unit, the mass and the columns."
        )


def look_at(levels: Levels) -> Series:
    """The series of the lowest levels, or else the lowest lines, of the first isotopologue."""
    if not levels.measurements:
        return Series(0, 0, 0, 0)
    first = next(iter(levels.isotopologues), None)
    own = [m for m in levels.measurements if m.isotopologue == first]
    kind = [m for m in own if m.lower is None]
    if len(kind) < 2:
        kind = [m for m in own if m.lower and not m.far] or [m for m in own if m.lower] or kind
    return _series(sorted(kind, key=lambda m: (sum(m.upper), m.upper))[:_MOST_FITTED])


def joins_two_states(levels: Levels, series: Series) -> bool:
    lines = [m for m in levels.measurements if m.lower]
    if not (levels.molecular and lines) or any(m.far or not m.lower for m in levels.measurements):
        return False
    is_offset = series.offset > 0.75 * median(abs(line.value) for line in lines)
    return is_offset or in_wavenumbers(series.vibration, levels.units) > _VIBRATIONS[1]


def two_states(cause: str, *answers: str) -> Ambiguous:
    return Ambiguous(cause, "fit_state", {name: CHOICES["fit_state"][name] for name in answers})


def _series(measurements: list[Measurement]) -> Series:
    lowers = [m.lower for m in measurements if m.lower] or None
    return series_of([m.upper for m in measurements], lowers, [m.value for m in measurements])


def _is_possible(series: Series, units: Units, bonds: tuple[float, float]) -> bool:
    if series.rotation > 0:
        return bonds[0] < bond_length(series.rotation, units) < bonds[1]
    vibration = in_wavenumbers(series.vibration, units)
    return vibration <= 0 or _VIBRATIONS[0] < vibration < _VIBRATIONS[1]


def _described(series: Series, units: Units) -> str:
    if series.rotation > 0:
        return f"a bond of {bond_length(series.rotation, units):.3g} Å"
    return f"a vibration of {in_wavenumbers(series.vibration, units):.4g} cm^-1"


def _turns(measured: Sequence[Numbered]) -> tuple[list[int], int]:
    """The rows at which a branch changes its direction, and the count of its steps."""
    branches: dict[object, dict[int, Numbered]] = defaultdict(dict)
    for row, m in measured:
        if m.lower:
            key = m.isotopologue, m.far, m.upper[0], m.lower[0], m.upper[1] - m.lower[1]
            branches[key][m.lower[1]] = row, m
    turns, count = [], 0
    for branch in branches.values():
        pairs = pairwise(branch[J] for J in sorted(branch))
        steps = [
            (row, b.value > a.value)
            for (_, a), (row, b) in pairs
            if abs(b.value - a.value) > 5 * b.sigma
        ]
        turns += [row for (_, rose), (row, rises) in pairwise(steps) if rose != rises]
        count += len(steps)
    return turns, count
