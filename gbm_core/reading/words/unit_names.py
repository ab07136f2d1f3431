"""The ways in which people spell units."""

import re
import unicodedata

from ...errors import InputError
from ...units import ENERGY_UNITS, LENGTH_UNITS
from ..options import Ambiguous
from ..report import quoted
from .nuclides import isotopologue_named, names_two_atoms
from .numbers import is_number, quantity

#: A bracket that follows a number may hold its unit, and one with a power of ten is a scale.
_REMARK = re.compile(r"(?:(?<=[^\W\d])|(?<=[-^][12])) \((?![^()]{0,40}10)| #")
#: Energies said to be in one of these are refused, rather than taken to be in hartree.
FOREIGN = re.compile(r"kJ|J/mol|k?Hz|[μµunT]eV|m(Ha|Eh|Ry|K)|ergs?|[Jj]oules?")
#: No table is held in these, but an uncertainty or a small constant may be given in them.
_FRACTIONS = {"kHz": (1e-3, "MHz"), "Hz": (1e-6, "MHz"), "μeV": (1e-6, "eV"), "mK": (1e-3, "K")}
_ATOMIC = "au atomic atomicunit atomicunits"
_ANGSTROM = "angstrom angstroms ångström ångstrom angström ang å a"
_NANOMETRE = "nm nanometre nanometres nanometer nanometers"
NANOMETRES = {"nm": 1.0, "angstrom": 0.1, "um": 1000.0}
_SIZES = {"energy": ENERGY_UNITS, "length": LENGTH_UNITS, "wavelength": NANOMETRES}
_SPELLINGS = {
    "energy": {
        "hartree": f"hartree hartrees ha eh {_ATOMIC}",
        "rydberg": "rydberg rydbergs ry ryd",
        "eV": "ev electronvolt electronvolts эв",
        "meV": "",
        "keV": "kev",
        "MeV": "",
        "GeV": "gev",
        "cm^-1": "cm-1 cm1 1/cm /cm invcm cminv percm wavenumber wavenumbers kayser см-1",
        "K": "k kelvin",
        "MHz": "mhz megahertz",
        "GHz": "ghz gigahertz",
        "THz": "thz terahertz",
        "kJ/mol": "kj/mol kjmol-1 kjmol kj/mole kjpermol",
        "kcal/mol": "kcal/mol kcalmol-1 kcalmol kcal/mole kcalpermol",
    },
    "mass": {
        "m_e": f"me m0 electronmass electronmasses {_ATOMIC}",
        "u": "u amu da dalton daltons",
        "MeV": "mev",
        "GeV": "gev",
    },
    "length": {
        "bohr": f"bohr bohrs a0 ab {_ATOMIC}",
        "angstrom": _ANGSTROM,
        "fm": "fm fermi femtometre femtometer",
        "nm": _NANOMETRE,
        "pm": "pm picometre picometres picometer picometers",
    },
    "wavelength": {
        "nm": _NANOMETRE,
        "angstrom": _ANGSTROM,
        "um": "um μm micron microns micrometre micrometres micrometer micrometers",
    },
}
_UNITS = {
    kind: {spelling: unit for unit, spellings in units.items() for spelling in spellings.split()}
    for kind, units in _SPELLINGS.items()
}
UNIT_WORDS = {"mev", *(word for word in _UNITS["energy"] if len(word) > 1)}


def _compact(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    text = unicodedata.normalize("NFKC", text[:100]).replace("−", "-").replace("–", "-")
    return re.sub(r"[\s_.·⋅^*{}$()\[\]]", "", text).removesuffix("/c2").removesuffix("/C2")


def without_remark(text: str) -> str:
    """The value alone, of a text such as "eV (from threshold)" or "0.5 u  # for H2"."""
    return _REMARK.split(text, maxsplit=1)[0].strip()


def is_unit(text: str, kind: str = "energy") -> bool:
    word = _compact(text).lower()
    return word in _UNITS[kind] or (kind == "energy" and word == "mev")


def is_some_unit(text: str) -> bool:
    """Whether it is meant as a unit, even one that is refused."""
    is_length = text.lower() != "a" and (is_unit(text, "length") or is_unit(text, "wavelength"))
    return is_unit(text) or is_length or bool(FOREIGN.fullmatch(text)) or text == "%"


def unit_named(text: str, kind: str, where: str = "") -> str:
    """The package's name for a unit of the `kind`. `where` opens any message.

    Letter case is free, except that it alone tells meV from MeV.
    """
    word = _compact(text)
    if kind == "energy" and word.lower() == "mev":
        if word in ("meV", "MeV"):
            return word
        raise Ambiguous(
            f"{where}{quoted(text)} could be meV or MeV, which differ by a factor of 10⁹.",
            "energy_unit",
            {"MeV": "a million electronvolts", "meV": "a thousandth of an electronvolt"},
        )
    if word == "meV" or word.lower() not in _UNITS[kind]:
        raise InputError(
            f"{where}{'the' if where else 'The'} {kind} unit {quoted(text)} is unknown. "
            f"Use one of {', '.join(_SPELLINGS[kind])}."
        )
    return _UNITS[kind][word.lower()]


def converted(text: str, unit: str, kind: str, where: str = "") -> float:
    """The factor from the unit that `text` names, if any, to `unit`."""
    sizes, (share, text) = _SIZES[kind], _FRACTIONS.get(_compact(text), (1, text))
    return share * sizes[unit_named(text, kind, where)] / sizes[unit] if text else 1.0


def parse_mass(text: str, where: str = "", mark: str = ".") -> tuple[float, str]:
    """The number and the unit of a mass such as "1.5 u" or "12C 16O". The unit may be empty.

    `mark` is the decimal mark of the table beside it, which settles "1,008 u".
    """
    what = f"{where}{'the' if where else 'The'} reduced mass"
    text = re.sub(r"[(\[]([^\W\d][^()\[\]]{0,20})[)\]]", r"\1", " ".join(text.split()))
    if not is_unit(text.lstrip("0123456789., "), "mass") and names_two_atoms(text):
        return isotopologue_named(text, what).mass, "u"
    if not is_number(text):
        raise InputError(
            f"{what} {quoted(text)} is neither a number with a unit nor two nuclides. "
            'Write it as "1.5 u" or "12C 16O".'
        )
    mass = quantity(text, what, "." if "," not in text else "," if mark == "," else "")
    if not 1e-30 < mass.value < 1e30:
        raise InputError(
            f"{what} is {quoted(text)}, but it must be a positive number between 1e-30 and 1e30. "
            'Give it as, for example, "1.5 u".'
        )
    return mass.value, unit_named(mass.unit, "mass", where) if mass.unit else ""
