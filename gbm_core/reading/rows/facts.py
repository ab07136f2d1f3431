"""The units, the mass and what else is known: as the options say, or else as the file does."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from ...errors import InputError
from ...levels import Levels, Measured
from ...units import Units
from ..options import ReadOptions
from ..text.cells import Line
from ..text.statements import Statements, agreed
from ..words.nuclides import isotopologue_named, isotopologues_of, names_two_atoms
from ..words.numbers import Quantity, quantity
from ..words.unit_names import converted, parse_mass, unit_named

T = TypeVar("T")
Mass = tuple[float, str]
"""A number and its unit, which may be empty."""

UNITLESS = (
    "The table speaks of v and J, but states neither a unit nor a mass. It was read as a model in "
    "atomic units: if it is a molecule, state both."
)
IMPOSSIBLE = "With this unit and this mass, the data give no possible molecule. Check both."


def energy_unit(said: Statements, in_table: Iterable[Line], usual: str = "") -> str:
    """`in_table` is what the header and the cells say. `usual` is the custom of such tables."""
    if unit := _unit(said, "energy", in_table):
        return unit
    said.guessed_unit = True
    if usual:
        said.report.assume(f"No energy unit is stated, so {usual} was taken, as is usual here.")
    else:
        said.report.unstated += ["energy unit"]
    return usual or "hartree"


def stated_mass(said: Statements, mark: str) -> Mass | None:
    """`mark` is the table's decimal mark."""
    if not said.options.mass:
        return _mass_in_file(said, mark)
    mass = parse_mass(said.options.mass)
    with suppress(InputError):  # the option is the way out of an unclear mass
        if (stated := _mass_in_file(said, mark)) and stated != mass:
            said.report.assume(
                f"The file gives a reduced mass of {stated[0]:.10g} {stated[1] or 'm_e'}, but "
                f"{mass[0]:.10g} {mass[1] or 'm_e'} was used, as asked."
            )
    return mass


def units_of(
    said: Statements, energy: str, mark: str, known: Mass | None, radii: list[Line] | None = None
) -> Units:
    """All the units. The `known` mass serves where none is stated.

    `radii` is what a table of V(r) says of its unit of length. Levels have no such column.
    """
    report, of_potential = said.report, radii is not None
    atomic = energy in ("hartree", "rydberg")
    assumed = [name for name in report.unstated if name == "energy unit"]
    mass = stated_mass(said, mark) or known or _mass_of_molecule(said)
    if mass is None:
        report.unstated += ["reduced mass"]
        if atomic and not of_potential:
            report.assume("No reduced mass is stated, so 1 m_e was assumed.")
        else:
            assumed.append("reduced mass")
    elif not mass[1]:
        report.assume("The reduced mass has no unit, so m_e was assumed.", check=not atomic)
    number, unit = mass or (1.0, "")
    if atoms := next(filter(names_two_atoms, (said.options.mass or "", said.molecule())), ""):
        report.nuclides = tuple(x for x in isotopologues_of(atoms) if x.mass == number)
    if radii is not None:
        length = _unit(said, "length", radii)
    else:
        asked = said.options.length_unit
        length = unit_named(asked, "length") if asked else said.stated_unit("length")
    if not length:
        report.unstated += ["length unit"]
        assumed += ["length unit"] if of_potential else []
    return Units(energy, number, unit or "m_e", length or "", tuple(assumed))


def with_facts(levels: Levels, said: Statements, mark: str) -> Levels:
    """The levels with all else that is said of them."""
    threshold = _optional(said, "threshold", mark, partial(_threshold, levels))
    bond = _optional(said, "bond_length", mark, partial(_bond_length, said, levels.units))
    settled = (IMPOSSIBLE,) if said.guessed_unit else (IMPOSSIBLE, UNITLESS)  # or else found again
    doubts = [doubt for doubt in said.texts("doubt") if doubt not in settled]
    facts = {
        "system": " ".join(said.texts("system")) or levels.system,
        "notes": (*said.texts("note"), *levels.notes),
        "source": " ".join(said.texts("source")) or levels.source,
        "doubts": tuple(dict.fromkeys([*doubts, *said.report.doubts])),
        "threshold": levels.threshold if threshold is None else threshold,
        "bond_length": bond or levels.bond_length,
    }
    changed = {name: fact for name, fact in facts.items() if fact != getattr(levels, name)}
    return replace(levels, **changed) if changed else levels  # type: ignore[arg-type]


def restated(units: Units, options: ReadOptions) -> Units:
    """`units` with what `options` say in their place. A length that was a default stays one."""
    energy = unit_named(options.energy_unit, "energy") if options.energy_unit else units.energy
    length = "" if "length unit" in units.assumed else units.length
    length = unit_named(options.length_unit, "length") if options.length_unit else length
    mass, mass_unit = parse_mass(options.mass) if options.mass else (units.mass, units.mass_unit)
    said = {
        "energy unit": options.energy_unit,
        "length unit": options.length_unit,
        "reduced mass": options.mass,
    }
    assumed = tuple(name for name in units.assumed if not said[name])
    return Units(energy, mass, mass_unit or "m_e", length, assumed)


def _unit(said: Statements, kind: str, in_table: Iterable[Line]) -> str | None:
    if not (asked := getattr(said.options, f"{kind}_unit")):
        return said.stated_unit(kind, in_table) or said.mentioned_unit(kind)
    unit = unit_named(asked, kind)
    with suppress(InputError):  # the option is the way out of an unclear unit
        if (stated := said.stated_unit(kind, in_table)) not in (None, unit):
            said.report.assume(
                f"The file says {stated}, but its numbers were taken to be in {unit}, as asked. "
                "They were not converted.",
                check=True,
            )
    return unit


def _mass_in_file(said: Statements, mark: str) -> Mass | None:
    masses = {n: parse_mass(text, f"Row {n}: ", mark) for n, text in said.said["mass"]}
    if any(not unit for _, unit in masses.values()):
        stated = said.stated_unit("mass") or ""
        masses = {n: (mass, unit or stated) for n, (mass, unit) in masses.items()}
    agreed("reduced mass", (Line(n, f"{m} {unit}") for n, (m, unit) in masses.items()))
    return next(iter(masses.values()), None)


def _mass_of_molecule(said: Statements) -> Mass | None:
    if not (molecule := said.options.molecule or said.molecule()):
        return None
    name, mass = isotopologue_named(molecule, "The molecule")
    said.report.assume(f"No reduced mass is stated, so that of {name} was taken.")
    return mass, "u"


def _optional(
    said: Statements, option: str, mark: str, read: Callable[[Quantity, str], T]
) -> T | None:
    """What the option or else the file gives. A comment may mean something else by the word."""
    name = option.replace("_", " ")
    if text := getattr(said.options, option):
        what = f"The {name}"
        return read(quantity(text.strip(), what, "" if "," in text else "."), what)
    try:
        if text := agreed(name, said.said[option]):
            what = f"Row {said.said[option][0].number}: the {name}"
            mark = "" if "," in text and mark != "," else mark or "."
            return read(quantity(text, what, mark), what)
    except InputError as error:
        said.report.assume(f"The file's {name} was not used. {error}", check=True)
    return None


def _bond_length(said: Statements, units: Units, given: Quantity, what: str) -> Measured:
    unit = given.unit
    if not (unit or said.options.bond_length):
        unit = said.stated_unit("length") or ""  # the file's own, whatever an option says
    if not given.spread < given.value:
        raise InputError(f"{what} must be positive, and above its uncertainty. Write 1.67(2).")
    scale = converted(unit, units.length, "length")
    return Measured(given.value * scale, given.spread * scale)


def _threshold(levels: Levels, given: Quantity, what: str) -> float:
    threshold = given.value * converted(given.unit, levels.units.energy, "energy")
    if threshold <= (lowest := min((level.energy for level in levels), default=0)):
        raise InputError(
            f"{what}, {threshold:.10g}, is not above the lowest level, {lowest:.10g}. Give V "
            "at infinity, counted from the same zero as the levels."
        )
    return threshold
