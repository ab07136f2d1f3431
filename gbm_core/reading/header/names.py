"""What the name of a column may mean. A name such as m, B or ν has several meanings."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ..words.labels import BAND
from ..words.nuclides import mentions, numbers_first
from ..words.numbers import is_plain
from ..words.unit_names import is_some_unit, is_unit
from .columns import GENERIC, SURE, VAGUE, Column, Role
from .constant_names import constant_named

#: As they look without case, spaces and punctuation.
_NAMES = {
    Role.N_R: "nr nradial nrad radialn radial nodes radialnodes radialquantumnumber v ν nu vib "
    "vibrational vibrationalquantumnumber",
    Role.N: "n principal principalquantumnumber",
    Role.L: "l ell lorb orbitall angularmomentum orbitalangularmomentum orbitalquantumnumber "
    "azimuthalquantumnumber angularquantumnumber",
    Role.J: "j rotational rotationalquantumnumber",
    Role.TWO_J: "2j twoj",
    Role.ELECTRONIC: "electronic electronicstate elstate",
    Role.ISOTOPOLOGUE: "isotopologue isotopolog isotopomer isotope iso species molecule",
    Role.LABEL: "state label nl nlj orbital orbit shell subshell statelabel name meson particle "
    "designation assignment line",
    Role.CONFIGURATION: "configuration config conf",
    Role.TERM: "term",
    Role.WEIGHT: "g weight degeneracy gtot",
    Role.SUFFIX: "suffix",
    Role.LAST_DIGIT: "lastdigit",
    Role.UNIT: "unit units energyunit energyunits",
    Role.ENERGY: "energy e energies energylevel levelenergy eigenvalue eigenenergy energie énergie "
    "energia energía ε termvalue termenergy excitationenergy ex evj enl wavenumber level mass m "
    "value",
    Role.BINDING: "bindingenergy binding be eb ebind ebinding separationenergy ionizationenergy "
    "ionisationenergy blambda bλ b",
    Role.UNCERTAINTY: "uncertainty uncertainties unc uncert sigma σ error errors err std stdev "
    "stddev stderr sd standarddeviation standarderror standarduncertainty ± de δe deltae dm δm",
}
_ROLES = {name.casefold(): role for role, names in _NAMES.items() for name in names.split()}
_GENERIC = ("level", "mass", "m", "value", "b", "de", "δe", "deltae")
#: Words that describe a value and are not its unit.
_QUALIFIER = re.compile(
    r"in|en|of|the|exp|expt|experiment(al)?|obs(erved)?|meas(ured)?|calc(ulated)?|computed|th"
    r"|theo(ry|r|retical)?|exact|model|fit(ted)?|tot(al)?|abs(olute)?|avg|average|mean|pdg|nist"
    r"|stat(istical)?|syst?|systematic|n|l|nr|nl|nrl|v|vj|1σ|1sigma|optional|air|vac(uum)?"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_INTRODUCED = re.compile(r"^(in )?(units of )?")
_JOINED = re.compile(r"^(energy|mass|e(?=\W))[.-]*(?=[^\W\d_])", re.IGNORECASE)
_SCALED = re.compile(r"(?<![\d.=])(10(0|\^|-|−)|1e)")

_UPPER = r"(?:'|p|prime|u|up|upp|upper|hi|f|final)"
_LOWER = r"(?:''|\"|pp|doubleprime|l|lo|low|lower|i|initial)"
_V, _J, _ELECTRONIC = r"(?:v|ν|nr|vib)", r"[jl]", r"(?:electronic(?:state)?|elstate)"
#: Of a line's states, as they look without case, spaces and brackets.
_ENDS = {
    Role.V_UPPER: rf"{_V}{_UPPER}|(?:upper|final){_V}",
    Role.V_LOWER: rf"{_V}{_LOWER}|(?:lower|initial){_V}",
    Role.J_UPPER: rf"{_J}{_UPPER}|(?:upper|final){_J}",
    Role.J_LOWER: rf"{_J}{_LOWER}|(?:lower|initial){_J}",
    Role.N_UPPER: rf"(?!np$|nu$)n{_UPPER}",
    Role.N_LOWER: rf"(?!nl$)n{_LOWER}",
    Role.UPPER: r"(?:upper|final|to)(?:state|level)?",
    Role.LOWER: r"(?:lower|initial|from)(?:state|level)?",
    Role.ELECTRONIC_UPPER: rf"{_ELECTRONIC}{_UPPER}|upper{_ELECTRONIC}|state(?:'|upper)|upperstate",
    Role.ELECTRONIC_LOWER: rf"{_ELECTRONIC}{_LOWER}|lower{_ELECTRONIC}|state(?:''|\"|lower)"
    r"|lowerstate",
    Role.M: r"m|m[lz]|\|m\|",
    Role.BAND: r"band|v'-v''",
    Role.BRANCH: r"branch|line|transition|assignment|peak|label",
}
_BRANCH = re.compile(
    r"(?:(?:ν̃?|nu|wavenumber)[ _])?([PQR]|[OS](?=[ _-]?branch| ?\(J))"
    r"(?:[ _-]?branch)?(?: ?\(J['\"]*\))?"
    r"(?:[ _]*[(\[/].*| \d-\d.*|[ _]\S*(?:1|Hz))?",
    re.IGNORECASE,
)
_DESLANDRES = re.compile(r"v('{1,2}|\") ?= ?(\d{1,3})(?: ?[(\[].*)?")
_UNIT = r"(?:(?:[ _,/]+(?:in )?|(?= ?[(\[]))(?P<unit>.+))?"
#: Of the rest, by the way in which a name starts.
_STARTS = {
    Role.POSITION: r"(?:wave ?numbers?|freq(?:uency)?|(?:line )?position|peak(?=.)|ν̃?|ṽ|nu"
    r"|(?:line|transition)[ _]energy|obs(?:erved)?)(?![^\W_]).*",
    Role.WAVELENGTH: r"(?:(?:air|vac|vacuum|obs|observed|peak)[ _.]*)*"
    r"(?:wave[ _]?lengths?|lambda|λ|wl)(?![^\W_]).*",
    Role.GAP: r"(?:Δ|d|delta)[ _]?G(?:[ _(\[/v].*)?",
    Role.RADIUS: rf"(?:radius|radii|distance|separation|r|x){_UNIT}",
    Role.POTENTIAL: rf"(?:potential(?:[ _]energy)?|energy|v|u|e|y)(?>(?: ?\([rx]\))?){_UNIT}",
    Role.OTHER: r".*(?:intens|absorb|transmi|strength|lifetime|width|einstein|count|index).*"
    r"|idx|id|no\.?|tag",
}
_PRIMES = str.maketrans({"′": "'", "’": "'", "‘": "'", "`": "'", "”": '"', "“": '"', "∆": "Δ"})


@lru_cache(maxsize=8192)
def meanings(name: str) -> tuple[Column, ...]:
    """Every column that this could be the name of.

    >>> [(column.role.value, column.unit) for column in meanings("wavenumber (cm-1)")]
    [('energy', 'cm-1'), ('position', 'cm-1')]
    """
    if not 0 < len(name) <= 80 or is_plain(name):
        return ()
    text = unicodedata.normalize("NFKC", name).translate(_PRIMES)
    found = list(_meanings(text))
    if len(named := mentions(text)) == 1 and not any(c.role is Role.OTHER for c in found):
        found = of_isotopologue(text, named[0]) or found
    return tuple(column._replace(name=name) for column in found)


def may_mean(name: str, *roles: Role) -> bool:
    return any(column.role in roles for column in meanings(name))


def of_isotopologue(name: str, isotopologue: str) -> list[Column]:
    """The meanings of a name that tells whose values follow, such as "P (H37Cl)" or "DCl"."""
    rest = re.sub(r"[(\[] *[)\]]", "", numbers_first(name).replace(isotopologue, " ")).strip(" _,")
    bare = not rest or is_unit(rest.removeprefix("in ").strip("/ "))
    found = [Column(Role.ENERGY, unit=unit_in(rest))] if bare else _meanings(" ".join(rest.split()))
    whose = Role.ISOTOPOLOGUE, isotopologue
    return [column._replace(name=name, implies=(*column.implies, whose)) for column in found]


def unit_in(name: str) -> str:
    """The unit in any column's name, such as "Expt (MeV)" or "Énergie en eV"."""
    name = unicodedata.normalize("NFKC", name[:80])
    if (plain := _plain(name)) and plain.unit and plain.doubt < VAGUE:
        return plain.unit
    if _SCALED.search(name):
        return name  # which is no unit that we know
    ends = [name[gap.end() :] for gap in re.finditer(r"[\s_,/]+", name)]
    parts = [_INTRODUCED.sub("", text.strip()) for text in (*_BRACKETED.findall(name), *ends)]
    return next(
        (part for part in parts if is_some_unit(part)),
        "A" if "(A)" in name or "[A]" in name else "",
    )


def _meanings(name: str) -> Iterator[Column]:
    if plain := _plain(name):
        yield plain
    bare = re.sub(r"[\s_().^]", "", name.lower())
    yield from (Column(role) for role, names in _ENDS.items() if re.fullmatch(names, bare))
    if branch := _BRANCH.fullmatch(name):
        bands = [(Role.BAND, band[0]) for band in re.finditer(BAND, name)]
        implies = (Role.BRANCH, branch[1].upper()), *bands[:1]
        yield Column(Role.POSITION, unit=unit_in(name), implies=implies)
    if band := _DESLANDRES.fullmatch(name):
        end = Role.V_UPPER if band[1] == "'" else Role.V_LOWER
        yield Column(Role.POSITION, unit=unit_in(name), implies=((end, band[2]),))
    for role, names in _STARTS.items():
        if match := re.fullmatch(names, name, re.IGNORECASE):
            is_curve = role in (Role.RADIUS, Role.POTENTIAL)
            yield _of_curve(role, match) if is_curve else Column(role, unit=unit_in(name))
    if constant := constant_named(name):
        yield constant


def _of_curve(role: Role, match: re.Match[str]) -> Column:
    """After r or V may come a unit, or other words, or both, as in "E_tot (Eh)"."""
    rest = (match["unit"] or "").strip(" ()[]")
    unit = unit_in(match[0]) or ("" if _QUALIFIER.fullmatch(rest.lower()) else rest)
    return Column(role, unit=unit, doubt=SURE if not unit or is_some_unit(unit) else VAGUE)


def _key(text: str) -> str:
    return re.sub(r"[^\w±]|_", "", text.replace("+/-", "±").replace("+-", "±").casefold())


@lru_cache(maxsize=8192)
def _plain(name: str) -> Column | None:
    """The meaning of a name that starts with one of `_NAMES`."""
    if re.match(r"[-−–]?\s*[\d.]", name) and _key(name) != "2j":
        return None
    if name == "Ev":  # the energy of level v, not the unit
        name = "E"
    if (joined := _JOINED.match(name)) and is_unit(unit := name[joined.end() :]):
        name = f"{joined[1]} ({unit})"  # as in "EnergyeV", or R's "Energy..eV."
    units = [_INTRODUCED.sub("", text.strip()) for text in _BRACKETED.findall(name)]
    units = [text for text in units if text and not _QUALIFIER.fullmatch(_key(text))]
    words = re.findall(r"\+/-|[^\s_,/]+|/", _BRACKETED.sub(" ", name))
    while len(words) > 1 and len(words[0]) > 2 and _QUALIFIER.fullmatch(_key(words[0])):
        del words[0]
    starts = {_key("".join(words[:n])): n for n in range(1, min(len(words), 4) + 1)}
    start = next((start for start in reversed(starts) if start in _ROLES), "")
    role = _ROLES.get(start)
    if role in (None, Role.TERM, Role.WEIGHT):
        # "T (cm-1)", "G(v) (cm-1)" and a bare "eV" are energies, if no column is called so.
        symbol = _key("".join(words)) in ("", "t", "g", "f", "term")
        if unit := next(filter(is_unit, units if symbol else [name] * (len(name) > 1)), ""):
            return Column(Role.ENERGY, unit=unit, doubt=VAGUE)
    if role in (Role.ENERGY, Role.BINDING, Role.UNCERTAINTY):
        column = Column(role, doubt=GENERIC if start in _GENERIC else SURE)
        return _quantity(column, name, words, starts[start], units)
    return Column(role) if role and not words[starts[start] :] else None


def _quantity(column: Column, name: str, words: list[str], taken: int, units: list[str]) -> Column:
    """With what follows the first `taken` words of its name. `units` are those in brackets."""
    role, doubt = column.role, column.doubt
    rest = [word for word in words[taken:] if not _QUALIFIER.fullmatch(_key(word))]
    if any("%" in word for word in words):
        units = [*units, "%"]
    roles = {word: _ROLES.get(_key(word)) for word in rest}
    if Role.UNCERTAINTY in (role, *roles.values()):  # as in "energy error" or "sigma_E"
        role = Role.UNCERTAINTY
        rest = [word for word in rest if roles[word] not in (role, Role.ENERGY)]
    elif name.startswith(("-", "−", "–", "|")):
        role = Role.BINDING
    elif "'" in name or '"' in name:  # E″ is where a line starts
        doubt = VAGUE
    tail = "".join(rest).lstrip("/")
    if re.search(r"10(0|\^|-)|1e", tail):
        return Column(role, unit=name)  # a scale factor, which makes it no unit that we know
    if tail and not is_some_unit(tail) and words[taken - 1] != "/" and "in" not in words:
        doubt = VAGUE
        tail = "" if units else tail
    # Of "E (Varshni) (eV)", the unit is the part that is one.
    units = sorted([tail, *units] if tail else units, key=lambda text: not is_unit(text))
    usual = "cm^-1" if _key(name).startswith("wavenumber") else ""
    return Column(role, unit=units[0] if units else usual, doubt=doubt)
