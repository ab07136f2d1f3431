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
from .families import Headings
from .records import Record

_LONGEST_HEADING = 6  # words
#: How an isotopologue is written whose name does not give its mass.
_WITH_MASS = re.compile(r"(.+) \((\d[\d.e+-]*\d) u\)")


def with_isotopologues(records: list[Record], texts: list[Line], said: Statements) -> list[Record]:
    if not any(record.cell(Role.ISOTOPOLOGUE) for record in records):
        records = _under_headings(records, texts, said)
    rows = {record.cell(Role.ISOTOPOLOGUE): record.number for record in reversed(records)}
    if said.options.electronic_state in rows:  # it picks any one family of rows by its name
        rows = {str(said.options.electronic_state): rows[str(said.options.electronic_state)]}
    if not any(rows) or (len(rows) == 1 and _is_overridden(next(iter(rows)), said)):
        return [record for record in records if record.cell(Role.ISOTOPOLOGUE) in rows]
    molecule = said.molecule() or next(filter(names_two_atoms, rows), "")
    named, by_mass = {}, dict[tuple[object, ...], Isotopologue]()
    for name, row in reversed(rows.items()):  # 35Cl 1H is 1H 35Cl, however it comes first
        one = _isotopologue(name, row, molecule)
        named[name] = by_mass.setdefault((*sorted(one.name.split()), one.mass), one)
    records = [
        record._replace(isotopologue=named[name])
        for record in records
        if (name := record.cell(Role.ISOTOPOLOGUE)) in named
    ]
    return _of_one_molecule(records, said)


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


def _under_headings(records: list[Record], texts: list[Line], said: Statements) -> list[Record]:
    """A statement is always a heading. Other text is one if it tells rows apart, or the mass."""
    stated = said.said["isotopologue"]
    loose = [*said.said["molecule"], *_mentioning([*said.prose[:2000], *texts], said)]
    headings = Headings(stated or loose)
    headed = (
        [headings.given(record, Role.ISOTOPOLOGUE) for record in records] if headings.lines else []
    )
    names = {record.cell(Role.ISOTOPOLOGUE) for record in headed}
    is_sure = len(names) > 1 or (not said.has_mass and any(map(mentions, names)))
    if not (stated or is_sure):
        return records
    used = {line for record in headed if (line := headings.above(record.number))}
    said.report.keep(line.number for line in used)
    if used and not stated:
        rows = ", ".join(str(line.number) for line in sorted(used)[:8])
        said.report.assume(
            f"The isotopologue was taken from the text above the data (row {rows}).",
            check=len(names) == 1,
        )
    first = {Role.ISOTOPOLOGUE: said.molecule() if said.has_mass else ""}  # above any heading
    return [r if r.cell(Role.ISOTOPOLOGUE) else r._replace(cells=r.cells | first) for r in headed]


def _mentioning(lines: list[Line], said: Statements) -> list[Line]:
    """The name in each short line that names one isotopologue."""
    found = []
    for number, text in lines:
        if len(words := text.strip(" :").split()) <= _LONGEST_HEADING:
            names = mentions(text) or [
                w
                for w in words[:1]
                if re.fullmatch("[A-Z][a-z]?[A-Z][a-z]?", w) and names_two_atoms(w)
            ]
            if len(names) == 1 and isotopologue_in(names[0], said.molecule()):
                found.append(Line(number, names[0]))
    return found if any(mentions(line.text) for line in found) else []


def _of_one_molecule(records: list[Record], said: Statements) -> list[Record]:
    """Of several molecules, the one that is asked for."""
    formulas: dict[object, str] = {}
    names = {}
    for one in dict.fromkeys(r.isotopologue for r in records):
        if one and names_two_atoms(one.name):
            names[one] = formulas.setdefault(elements_in(one), formula_of(one))
    asked = said.options.molecule or (said.molecule() if len(formulas) > 1 else "")
    if len(formulas) < 2 and not (asked and formulas):
        return records
    if not asked or elements_in(isotopologue_named(asked, "The molecule")) not in formulas:
        counts = Counter(names[r.isotopologue] for r in records if r.isotopologue in names)
        cause = f"The file holds no {asked}, but" if asked else "The file holds"
        raise Ambiguous(
            f"{cause} {' and '.join(list(counts)[:20])}. Different molecules share no potential.",
            "molecule",
            {name: f"{n:,} row{'s' if n > 1 else ''}" for name, n in list(counts.items())[:20]},
        )
    chosen = formulas[elements_in(isotopologue_named(asked))]
    if len(formulas) > 1:
        said.report.assume(f"Only {chosen} was read, of {len(formulas)} molecules.")
    return [
        record
        for record in records
        if record.isotopologue and names.get(record.isotopologue) == chosen
    ]
