"""Atoms and pairs of atoms by name. Masses and abundances are those of `periodictable`."""

import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from ...errors import InputError
from ...measurements import Isotopologue
from ...units import MASS_UNITS

_ORDERS = (r"(?P<a{0}>\d{{1,3}})?(?P<x{0}>{1})", r"(?P<x{0}>{1})-(?P<a{0}>\d{{1,3}})")
#: 12C 16O, C-12 O-16, HCl or 7Li2. Where numbers or spaces part the symbols, any case will do.
_PAIRS = [
    re.compile(
        rf"{order.format(1, symbol)}(?:(?P<twice>2)|{gap}{order.format(2, symbol)})"
        r"(?P<charge>\+{1,2}|-)?"
    )
    for symbol, gap in (("[A-Z][a-z]?", "[ ,+/_-]*"), ("[A-Za-z]{1,2}", r"(?:[ ,+_-]+|(?=\d))"))
    for order in _ORDERS
]
_NUCLIDE = r"\d{1,3}[A-Z][a-z]?"
_ATOM = r"\d{0,3}[A-Z][a-z]?"
#: Within a text: 12C 16O, H35Cl, DCl or 7Li2, or one nuclide alone, as 37Cl.
_MENTION = re.compile(
    rf"(?<![^\W_])(?:{_NUCLIDE}[ -]{_NUCLIDE}|{_ATOM}(?:2|-?{_ATOM})|{_NUCLIDE})\+?(?![^\W_])"
)
_HYDROGENS = {"D": 2, "T": 3}


class _Atom(NamedTuple):
    symbol: str
    number: int | None  # of nucleons, where it is stated


@cache
def elements() -> dict[str, Any]:
    """The elements by symbol, with D and T. The package is loaded only when it is needed."""
    import periodictable

    known = [*periodictable.elements, periodictable.D, periodictable.T]
    return {element.symbol: element for element in known if element.number > 0}


def atomic_mass(symbol: str) -> float | None:
    """In u, of the commonest isotope of an element."""
    return _isotopes(_atom(symbol, None))[0].mass if symbol in elements() else None


def isotopologue_named(name: str, what: str = "The isotopologue") -> Isotopologue:
    """An atom without a mass number is its commonest isotope. `what` opens any message.

    The masses are those of the atoms. In an ion, the two share the missing electron equally.

    >>> isotopologue_named("DCl").name, round(isotopologue_named("12C16O").mass, 6)
    ('2H 35Cl', 6.856209)
    """
    return next(iter(isotopologues_of(name, what)))


def isotopologues_of(molecule: str, what: str = "The molecule") -> dict[Isotopologue, float]:
    """Each natural isotopologue with its share, the commonest first. A stated nuclide is kept.

    >>> [(one.name, round(share, 2)) for one, share in isotopologues_of("DCl").items()]
    [('2H 35Cl', 0.76), ('2H 37Cl', 0.24)]
    """
    if not (pair := _pair(molecule)):
        raise InputError(
            f'{what} {molecule[:40]!r} does not name two atoms. Write it as "HCl" or "1H 37Cl".'
        )
    *atoms, charge = pair
    for atom in atoms:
        if not _isotopes(atom):
            raise InputError(
                f"{what} names {atom.number}{atom.symbol}, which is no known nuclide. "
                "Check its number."
            )
    shares: Counter[Isotopologue] = Counter()
    for first, second in product(*map(_isotopes, atoms)):
        shares[_joined(first, second, charge)] += (first.abundance or 1) * (second.abundance or 1)
    total = sum(shares.values())
    return {one: share / total for one, share in shares.most_common()}


def names_two_atoms(text: str) -> bool:
    return _pair(text) is not None


def mentions(text: str) -> list[str]:
    """The isotopologues and nuclides that a text names beyond doubt, by a mass number or a D.

    >>> mentions("P 37Cl"), mentions("DCl, 1S, HF and 13C 16O")
    (['37Cl'], ['DCl', '13C 16O'])
    """
    found = _MENTION.findall(numbers_first(text[:200]))
    return [name for name in found if re.search(r"\d[A-Z]|^D[A-Z]|[A-Za-z]D$", name) and _is(name)]


def numbers_first(text: str) -> str:
    """With 37Cl for Cl-37 and for ³⁷Cl."""
    text = unicodedata.normalize("NFKC", text)
    return re.sub(r"(?<!\w)([A-Z][a-z]?)-(\d{1,3})(?!\w)", r"\2\1", text)


def isotopologue_in(text: str, molecule: str) -> Isotopologue | None:
    """From a name, or from mass numbers, as "37Cl", "37" or "1 37", if the `molecule` fits them."""
    text = numbers_first(text[:40])
    if names_two_atoms(text):
        return isotopologue_named(text)
    if not (pair := _pair(molecule)) or not re.fullmatch(r"\d{1,3}(?: \d{1,3}|[A-Za-z]*)", text):
        return None
    *atoms, charge = pair
    symbol, numbers = text.lstrip("0123456789 ").title(), re.findall(r"\d+", text)
    trials = [numbers, numbers[::-1]] if numbers[1:] else [[*numbers, None], [None, *numbers]]
    found = {}
    for trial in trials:
        tried = [_atom(a.symbol, n) if n else a for a, n in zip(atoms, trial, strict=True)]
        named = [atom for atom, number in zip(tried, trial, strict=True) if number]
        if all(_isotopes(atom) and symbol in ("", atom.symbol) for atom in named):
            first, second = (_isotopes(atom)[0] for atom in tried)
            found[_joined(first, second, charge)] = first.abundance * second.abundance
    natural = [one for one in found if found[one] or not text.isdecimal()]  # 26 is a tag, not 26O
    return max(natural, key=found.__getitem__, default=None)


def elements_with(numbers: set[int]) -> list[str]:
    """The elements that occur in nature with each of these mass numbers, the likeliest first."""
    shares = {
        symbol: min(element[n].abundance if n in element.isotopes else 0 for n in numbers)
        for symbol, element in elements().items()
        if symbol not in _HYDROGENS
    }
    return sorted(filter(shares.get, shares), key=lambda symbol: -shares[symbol])


def elements_in(isotopologue: Isotopologue) -> tuple[str, ...]:
    """What the isotopologues of one molecule have in common: the elements, and any charge."""
    return tuple(sorted(re.findall(r"[A-Za-z]+|[+-]+", isotopologue.name)))


def formula_of(isotopologue: Isotopologue) -> str:
    """HCl for 1H 37Cl, and Li2 for 6Li 7Li."""
    return re.sub(r"^([A-Z][a-z]?)\1(?![a-z])", r"\g<1>2", re.sub(r"[\d ]", "", isotopologue.name))


def _is(name: str) -> bool:
    """Whether these nuclides exist. One alone must occur in nature, or 2P would be phosphorus."""
    if pair := _pair(name):
        return bool(_isotopes(pair[0]) and _isotopes(pair[1]))
    match = re.fullmatch(r"(\d+)([A-Z][a-z]?)", name)
    return bool(match and match[2] in elements_with({int(match[1])}))


@lru_cache(maxsize=1024)
def _pair(text: str) -> tuple[_Atom, _Atom, str] | None:
    text = re.sub(r"[()^{}$]", "", unicodedata.normalize("NFKC", text[:40])).replace("−", "-")
    for match in filter(None, (pair.fullmatch(text.strip()) for pair in _PAIRS)):
        places = (1, 1 if match["twice"] else 2)
        if all(match[f"x{i}"].title() in elements() for i in places):
            first, second = (_atom(match[f"x{i}"].title(), match[f"a{i}"]) for i in places)
            return first, second, match["charge"] or ""
    return None


def _atom(symbol: str, number: str | None) -> _Atom:
    if symbol in _HYDROGENS and int(number or _HYDROGENS[symbol]) == _HYDROGENS[symbol]:
        return _Atom("H", _HYDROGENS[symbol])
    return _Atom(symbol, int(number) if number else None)


def _isotopes(atom: _Atom) -> list[Any]:
    """Those that the name can mean, the commonest first. Of an unstable element, the usual one."""
    if atom.symbol in _HYDROGENS:
        return []
    element = elements()[atom.symbol]
    if atom.number is not None:
        return [element[atom.number]] if atom.number in element.isotopes else []
    ranked = sorted(element, key=lambda x: (-x.abundance, abs(x.isotope - element.mass)))
    return [isotope for isotope in ranked if isotope.abundance] or ranked[:1]


def _joined(first: Any, second: Any, charge: str) -> Isotopologue:
    if first.element is second.element and first.isotope > second.isotope:
        first, second = second, first
    lost = (charge.count("+") - charge.count("-")) / MASS_UNITS["u"] / 2
    mass = 1 / (1 / (first.mass - lost) + 1 / (second.mass - lost))
    name = " ".join(f"{atom.isotope}{atom.element.symbol}" for atom in (first, second))
    return Isotopologue(name + charge, mass)
