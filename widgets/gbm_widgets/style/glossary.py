"""Terms that a student may not know. On the page each explains itself when it is pointed at."""

import re
from html import escape

#: What each term means, by a regular expression that finds it.
TERMS = {
    "shape error": (
        "The distance from the true V(r), divided by how much the true V(r) varies over the "
        "window. 0 is perfect, and a flat line scores 1."
    ),
    "relative L²": (
        "The paper's error: the distance from the true V(r), divided by the size of V(r). It "
        "flatters a deep well."
    ),
    "doubt": (
        "How much an approximant's density ripples, or misses the moments that it was not built "
        "from. It needs no true potential, and smaller is better."
    ),
    r"P\(\d+,\d+\)": (
        "A Padé approximant P(N,D): the ratio of two polynomials, of degrees N and D, that "
        "continues the series of L(q)."
    ),
    "rms radius": "The size of the ground state: the square root of ⟨r²⟩.",
    "window": "The radii that hold 98% of the ground state. Outside them it says little about V.",
    "closure": "The rule that guesses the odd moments, since the gaps give only the even ones.",
    "ladder": "The chain that gets each even moment ⟨r²ˡ⟩ from the one before, with two more gaps.",
    "doublets?": "A pole that a zero all but cancels. It is a sign of noise, or too high an order.",
    "95% band": "Where V(r) lies with 95% probability, given the levels and a smooth V(r).",
    "model error": "How far the levels stray from those of any one smooth potential.",
    "provisional": "A few quick steps from the last fit. The full fit follows once you let go.",
    "outliers?": "A level that no smooth V(r) explains along with the others. It is set aside.",
    "threshold": "V at infinity. No level above it is bound.",
    "maybe unbound": "Predicted where the given levels say too little to be sure that it is bound.",
    "reach": "From the innermost to the outermost turning point of the given levels.",
    "centrifugal": "V(r) + ħ² l(l + 1) / 2mr²: the well that the chosen level moves in.",
}
_ANY_TERM = re.compile("|".join(rf"(?<!\w)({term})(?!\w)" for term in TERMS))
_MEANINGS = list(TERMS.values())


def explained(text: str) -> str:
    """Plain text as markup, in which each term carries its meaning."""
    return _ANY_TERM.sub(lambda found: term(found[0], _meaning(found)), escape(text))


def term(markup: str, meaning: str) -> str:
    return f'<abbr title="{escape(meaning)}">{markup}</abbr>'


def _meaning(found: re.Match[str]) -> str:
    return _MEANINGS[(found.lastindex or 1) - 1]
