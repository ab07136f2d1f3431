"""What the name of a molecule tells before anything is measured: masses, and a rough size."""

import re
from dataclasses import dataclass

from ..errors import InputError
from ..measurements import Isotopologue
from ..reading import isotopologue_named, isotopologues_of

_RAREST = 1e-3
_MOST = 8

Family = dict[Isotopologue, float]
"""Isotopologues that come in known shares, the commonest first."""


@dataclass(frozen=True)
class Molecule:
    """`families` has the named one first. A hydride has one for H and one for D, mixed at will.

    size: the sum of the atoms' covalent radii in Å.
    """

    name: str
    families: tuple[Family, ...]
    size: float


def molecule_named(name: str) -> Molecule:
    """
    >>> [[one.name for one in family] for family in molecule_named("DCl").families]
    [['2H 35Cl', '2H 37Cl'], ['1H 35Cl', '1H 37Cl']]
    """
    import periodictable

    if not isinstance(name, str):
        raise InputError('Name the molecule as text, such as "HCl".')
    named = isotopologues_of(name)
    lead = next(iter(named))
    if len(set(re.findall(r"\d+[A-Za-z]+", lead.name))) == 1:
        raise InputError(
            f"A molecule of two like atoms, as {name.strip()[:40]} is, has no infrared band. "
            "Check the name, or give its lines as a list."
        )
    # A sample that is named by a rare nuclide is enriched, and has little of the common ones.
    natural = isotopologues_of(re.sub(r"\d", "", lead.name))
    ceiling = 1 if lead == next(iter(natural)) else 0.1
    shares = {one: min(share, ceiling) for one, share in natural.items()} | named
    hydrogen = _hydrogens(lead)
    if len(hydrogen) == 1:
        plain = {one: share for one, share in shares.items() if hydrogen == _hydrogens(one)}
        families = [_with_hydrogen(plain, h) for h in dict.fromkeys([*hydrogen, "1H", "2H"])]
    else:
        families = [named if hydrogen else shares]
    atoms = map(periodictable.elements.symbol, re.findall(r"[A-Za-z]+", lead.name))
    size = sum(atom.covalent_radius or 1.7 for atom in atoms)
    return Molecule(name.strip(), tuple(map(_commonest, families)), size)


def _with_hydrogen(family: Family, nuclide: str) -> Family:
    return {
        isotopologue_named(re.sub(r"\d+H\b", nuclide, one.name)): share
        for one, share in family.items()
    }


def _commonest(family: Family) -> Family:
    """With shares relative to the first."""
    ranked = sorted(family.items(), key=lambda item: -item[1])[:_MOST]
    return {one: share / ranked[0][1] for one, share in ranked if share > _RAREST * ranked[0][1]}


def _hydrogens(isotopologue: Isotopologue) -> list[str]:
    return re.findall(r"\d+H\b", isotopologue.name)
