"""State labels such as 2p, 1D, 2p3/2, 1³P₂ and Υ(2S), and labels of lines such as P(3)."""

import re
from typing import NamedTuple

LETTERS = "spdfghiklmnoqrtuv"
L_OF = {cell: l for l, letter in enumerate(LETTERS) for cell in (letter, letter.upper())}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁄", "0123456789/", "{}$")
_LABEL = re.compile(
    r"(?P<n>\d{1,4})(?: ?(?P<spin>[¹²³]|\^[123])| (?P<loose>[123]))? ?(?P<letter>[a-zA-Z])"
    r"(?:[_ (]?(?P<half>\d{1,2})/2\)?|(?P<mark>_?)(?P<whole>\d))?"
)
#: The name of a quarkonium state tells its J: the digit in χb2, 0 for η, and otherwise 1.
_MESON = re.compile(
    r"(?:(?P<eta>η|eta)|(?P<h>h)|(?P<chi>χ|chi)|(?:J/)?(?:ψ|psi)|[ΥϒY]|upsilon)[bc]?(?P<j>\d)?",
    re.IGNORECASE,
)
BRANCH_LABEL = re.compile(r"([O-S])(?:[ _-]?branch)?[ _]?\(?(\d{1,3})?\)?", re.IGNORECASE)
BRANCH_STEPS = {"O": -2, "P": -1, "Q": 0, "R": 1, "S": 2}  # J′ − J″
BAND = r"(\d{1,3}) ?(?:[-–—−←→,]|<-+|-+>|to) ?(?:v['′″\"]* ?= ?)?(\d{1,3})"
ARROW = re.compile(r" ?(?:<-+|-+>|[-–—−←→]) ?")
_ELECTRONIC = re.compile(r"X(?![a-zA-Z])|.{0,9}(?:[ΣΠΔΦ]|(?i:\d_?(?:sig|pi|delta|phi)))")


class Label(NamedTuple):
    """`weight` is 2j + 1, and `component` tells the parts of a multiplet apart."""

    n: int
    l: int
    lower_case: bool
    weight: int | None = None
    component: str = ""


def parse_label(text: str) -> Label | None:
    """The label in a cell, alone or in brackets after a particle's name."""
    text = text[:80].translate(_DIGITS)
    named = re.fullmatch(r"([^\d(][^(]*)\((.*)\)", text)
    match = _LABEL.fullmatch(named[2] if named else text)
    if not match or match["letter"] not in L_OF:
        return None
    spin = match["spin"] or match["loose"] or ""
    if match["whole"] and not (spin or match["mark"]):
        return None  # 1s2 is a configuration, and 13S1 has lost its superscript
    weight = None
    if match["half"] or match["whole"]:
        weight = int(match["half"]) + 1 if match["half"] else 2 * int(match["whole"]) + 1
    elif named and (meson := _MESON.fullmatch(re.sub(r"[\s_\\]", "", named[1]))):
        j = int(meson["j"]) if meson["j"] else 0 if meson["eta"] else None if meson["chi"] else 1
        weight = None if j is None else 2 * j + 1
        spin = "singlet" if meson["eta"] or meson["h"] else ""
    letter = match["letter"]
    return Label(int(match["n"]), L_OF[letter], letter.islower(), weight, spin)


def rotation_of(m: int) -> tuple[int, int]:
    """J′ and J″ from the running number, which is J″ + 1 in the R branch and −J″ in the P."""
    return (m, m - 1) if m > 0 else (-m - 1, -m)


def names_electronic_state(text: str) -> bool:
    """Whether this is a molecule's ground state X, or a term such as a³Π or A1Pi."""
    return bool(_ELECTRONIC.match(text))


def weight_of(j: str) -> int | None:
    """Σ(2J + 1) over a cell such as "3/2", "1.5" or "7/2,9/2"; None if it holds no such J."""
    if re.fullmatch(r"\d{1,2}[.,][05]0*", j):
        return round(2 * float(j.replace(",", "."))) + 1
    total = 0
    for part in re.split(r",|;|or", j.replace(" ", "").replace("?", "")):
        if not (match := re.fullmatch(r"(\d{1,3})(/2)?", part)):
            return None
        total += int(match[1]) + 1 if match[2] else 2 * int(match[1]) + 1
    return total
