"""Data that speak of a molecule must give a possible one, in their units and with their mass."""

from dataclasses import replace
from statistics import median

from ...errors import Advice, InputError, Option
from ...levels import Levels
from ...units import ENERGY_UNITS, Units
from ..header.question import Unclear
from ..options import CHOICES, Ambiguous
from ..text.statements import Statements
from .facts import IMPOSSIBLE, UNITLESS
from .series import Series, bond_length, in_wavenumbers, series_of

BONDS = 0.4, 15.0  # Å: what an assumed unit or mass may lead to
_LIKELY_BONDS = 0.7, 6.0  # Å: from H₂ to Cs₂
_MODEL = 0.3  # Å: a model well in atomic units may be this small
_LONGEST_BOND = 75.0  # Å: He₂ is 50 on average
_VIBRATIONS = 3.0, 6000.0  # cm⁻¹: H₂ has the highest, 4401
_MOST_FITTED = 60


def check_molecule(levels: Levels, said: Statements) -> None:
    """The units must give a possible molecule. Where they were only assumed, the user is asked."""
    units, series = levels.units, look_at(levels)
    bond = bond_length(series.rotation, units) if series.rotation > 0 else None
    if units.molecular:
        if said.guessed_unit:
            _require_unit(series, units)
        if not any(m.far for m in levels.measurements):
            _check_one_state(levels, series, said)
    elif "reduced mass" in said.report.unstated and len(levels.measurements) > 2:
        is_model = units.energy in ("hartree", "rydberg") and (not bond or _MODEL < bond < BONDS[1])
        if not is_model:
            found = f", and 1 m_e would give a bond of {bond:.3g} Å" if bond else ""
            cause = f"The data are a molecule's, but no reduced mass is stated{found}."
            cause = Advice(cause, " Name the nuclides, as in ", Option("mass", "12C 16O"), ".")
            if not said.is_export:
                raise InputError(cause)
            said.report.object(cause, IMPOSSIBLE)
        elif said.guessed_unit:
            said.report.doubts.append(UNITLESS)


def _require_unit(series: Series, units: Units) -> None:
    """Ask for the unit of energy, if the assumed one gives no molecule and another does."""
    trials = {unit: replace(units, energy=unit) for unit in ENERGY_UNITS}
    likely = [unit for unit in trials if _is_possible(series, trials[unit], _LIKELY_BONDS)]
    if likely and not _is_possible(series, units, BONDS):
        cause = f"{units.energy} would give {_described(series, units)}"
        choices = {unit: _described(series, trials[unit]) for unit in likely}
        raise Ambiguous(f"No energy unit is stated, and {cause}.", "energy_unit", choices)


def _check_one_state(levels: Levels, series: Series, said: Statements) -> None:
    is_possible = _is_possible(
        series._replace(vibration=0), levels.units, (BONDS[0], _LONGEST_BOND)
    )
    is_wrong_unit = not is_possible and series.offset <= series.vibration
    if joins_two_states(levels, series) and not (is_wrong_unit or said.choice("fit_state")):
        cause = "The lines lie far above what v and J explain, as between two electronic states."
        if not said.is_export:
            raise two_states(cause, "upper", "lower", "same")
        advice = Advice(" Say whose curve you want, as in ", Option("fit_state", "upper"), ".")
        said.report.object(Advice(cause, advice))
    if series.vibration and abs(series.vibration) < series.rotation:
        cause = "As read, a step in v costs less than one in J, as in no molecule."
        if not (said.options.columns or levels.lines):
            raise Unclear(cause)
        said.report.object(f"{cause} Check the columns, and the band of any lines.")
    elif not is_possible:
        said.report.object(
            f"In {levels.units.energy} and with this mass, the data give "
            f"{_described(series, levels.units)}, which no molecule has. Check both.",
            IMPOSSIBLE,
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
    lowest = sorted(kind, key=lambda m: (sum(m.upper), m.upper))[:_MOST_FITTED]
    lowers = [m.lower for m in lowest if m.lower] or None
    return series_of([m.upper for m in lowest], lowers, [m.value for m in lowest])


def joins_two_states(levels: Levels, series: Series) -> bool:
    lines = [m for m in levels.measurements if m.lower]
    if not (levels.molecular and lines) or any(m.far or not m.lower for m in levels.measurements):
        return False
    is_offset = series.offset > 0.75 * median(abs(line.value) for line in lines)
    return is_offset or in_wavenumbers(series.vibration, levels.units) > _VIBRATIONS[1]


def two_states(cause: str, *answers: str) -> Ambiguous:
    return Ambiguous(cause, "fit_state", {name: CHOICES["fit_state"][name] for name in answers})


def _is_possible(series: Series, units: Units, bonds: tuple[float, float]) -> bool:
    if series.rotation > 0:
        return bonds[0] < bond_length(series.rotation, units) < bonds[1]
    vibration = in_wavenumbers(series.vibration, units)
    return vibration <= 0 or _VIBRATIONS[0] < vibration < _VIBRATIONS[1]


def _described(series: Series, units: Units) -> str:
    if series.rotation > 0:
        return f"a bond of {bond_length(series.rotation, units):.3g} Å"
    return f"a vibration of {in_wavenumbers(series.vibration, units):.4g} cm^-1"
