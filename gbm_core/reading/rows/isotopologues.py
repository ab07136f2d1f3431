"""The isotopologue of each record, from its cell, the name of its column or a heading."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from ...errors import Advice, InputError, Option
from ...measurements import Isotopologue
from ..header.columns import Role
from ..options import Ambiguous
from ..report import quoted
from ..text.cells import Line
from ..text.statements import Statements
from ..words.nuclides import (
    elements_in,
    formula_of,
    isotopologue_in,
    isotopologue_named,
    mentions,
    names_two_atoms,
)
from ..words.numbers import quantity
from .facts import stated_mass
from .families import Headings, picked
from .records import Record

_LONGEST_HEADING = 6  # words
#: How an isotopologue is written whose name does not give its mass.
_WITH_MASS = re.compile(r"(.+) \((\d[\d.e+-]*\d) u\)")


def with_isotopologues(records: list[Record], texts: list[Line], said: Statements) -> list[Record]:
    if not any(map(_name, records)):
        records = _under_headings(records, texts, said)
    names = Counter(map(_name, records))
    molecule = said.molecule() or next(filter(names_two_atoms, names), "")
    are_known = any(_WITH_MASS.match(x) or isotopologue_in(x, molecule) for x in names)
    are_tags = molecule and (not are_known or {"1", "2"} <= names.keys())  # HITRAN's 2 is not D
    if are_tags or said.options.electronic_state in names:  # any family may be picked by its name
        names = Counter([picked(names, said, "species")])
        records = [record for record in records if _name(record) in names]
    if not any(names) or (len(names) == 1 and _is_overridden(next(iter(names)), said)):
        return records
    named: dict[str, Isotopologue] = {}
    for record in records:
        if _name(record) not in named:
            one = _isotopologue(_name(record), record.number, molecule)
            alike = (
                x for x in named.values() if sorted(x.name.split()) == sorted(one.name.split())
            )
            named[_name(record)] = next(alike, one)  # 35Cl 1H is 1H 35Cl
    kept = _of_one_molecule(named, names, said)
    return [r._replace(isotopologue=named[_name(r)]) for r in records if _name(r) in kept]


def by_isotopologue(records: Sequence[Record]) -> list[list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[record.isotopologue].append(record)
    return list(groups.values())


def isotopologue_text(isotopologue: Isotopologue) -> str:
    """The cell that reads back as this isotopologue."""
    name, mass = isotopologue
    is_known = names_two_atoms(name) and mentions(name) and isotopologue_named(name) == isotopologue
    return name if is_known else f"{name} ({mass!r} u)"


def _isotopologue(name: str, row: int, molecule: str) -> Isotopologue:
    if match := _WITH_MASS.fullmatch(name):
        return Isotopologue(match[1], quantity(match[2], f"Row {row}: the mass", ".").value)
    if names_two_atoms(name):
        return isotopologue_named(name, f"Row {row}: the isotopologue")
    if one := isotopologue_in(name, molecule):
        return one
    if name[:1].isdigit() and not molecule:
        raise InputError(
            Advice(f"Row {row} gives the isotopologue as {quoted(name)}, without both atoms. "
                   "Name the molecule, as in ", Option("molecule", "HCl"), ".")
        )  # fmt: skip
    what = f"{quoted(name)} is no isotopologue" if name else "the isotopologue is missing"
    raise InputError(
        f"Row {row}: {what}{f' of {molecule}' if molecule and name else ''}. "
        'Write it like "1H 37Cl" or "DCl".'
    )


def _is_overridden(name: str, said: Statements) -> bool:
    """A stated mass holds for a table of one isotopologue, unless it is that one's very mass."""
    if not (mass := said.has_mass and stated_mass(said, "")):
        return False
    try:
        return not math.isclose(
            _isotopologue(name, 0, said.molecule()).mass, mass[0], rel_tol=1e-12
        )
    except InputError:
        return True


def _name(record: Record) -> str:
    return record.cell(Role.ISOTOPOLOGUE)


def _under_headings(records: list[Record], texts: list[Line], said: Statements) -> list[Record]:
    """A statement is always a heading. Other text is one if it tells rows apart, or the mass."""
    stated = said.said["isotopologue"]
    loose = [*said.said["molecule"], *_mentioning([*said.prose[:2000], *texts], said)]
    headings = Headings(stated or loose)
    used = {line for record in records if (line := headings.above(record.number))}
    names = {headings.text_above(record.number) for record in records}
    if not (stated or len(names) > 1 or (not said.has_mass and any(map(mentions, names)))):
        return records
    said.report.keep(line.number for line in used)
    for number, name in [] if stated else sorted(used)[:8]:
        said.report.assume(f"Row {number} was taken to name {name}.", check=len(names) == 1)
    first = said.molecule() if said.has_mass else ""  # for rows above any heading
    return [r.given(Role.ISOTOPOLOGUE, headings.text_above(r.number) or first) for r in records]


def _mentioning(lines: list[Line], said: Statements) -> list[Line]:
    """The isotopologue that each short line names. A plain HCl counts beside a DCl."""
    found = []
    for number, text in lines:
        if 0 < len(words := text.strip(" :").split()) <= _LONGEST_HEADING:
            names = mentions(text) or re.findall("^[A-Z][a-z]?[A-Z][a-z]?$", words[0])
            if len(names) == 1 and isotopologue_in(names[0], said.molecule()):
                found.append(Line(number, names[0]))
    return found if any(mentions(line.text) for line in found) else []


def _of_one_molecule(
    named: dict[str, Isotopologue], rows: Counter[str], said: Statements
) -> set[str]:
    """The names that are of the molecule which is asked for, or of the only one."""
    molecules = defaultdict(list)
    for name, one in named.items():
        if names_two_atoms(one.name):
            molecules[elements_in(one)].append(name)
    asked = said.options.molecule or (said.molecule() if len(molecules) > 1 else "")
    wanted = elements_in(isotopologue_named(asked, "The molecule")) if asked else ()
    if not molecules or (len(molecules) == 1 and wanted in ((), *molecules)):
        return set(named)
    if wanted in molecules:
        said.report.assume(f"Only {asked} was read, of {len(molecules)} molecules.")
        return set(molecules[wanted])
    listed = list(molecules.values())[:20]
    choices = {formula_of(named[x[0]]): f"{sum(rows[name] for name in x):,} rows" for x in listed}
    cause = f"The file holds{f' no {asked}, but' if asked else ''} {' and '.join(choices)}."
    raise Ambiguous(f"{cause} Different molecules share no potential.", "molecule", choices)
