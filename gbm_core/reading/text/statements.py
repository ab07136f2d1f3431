"""What comments and title rows say about a table: its units, conventions and origin."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ...errors import InputError
from ..options import CHOICES, ReadOptions
from ..report import Report, quoted
from ..words.nuclides import names_two_atoms
from ..words.numbers import is_number
from ..words.unit_names import FOREIGN, is_unit, unit_named, without_remark
from .cells import Line
from .table import Table

_KEYS = {
    "energy_sign": r"energy[ _-]sign",
    "length_unit": r"length[ _-]?units?|units?[ ]of[ ]length",
    "mass_unit": r"mass[ _-]?units?|units?[ ]of[ ]mass",
    "energy_unit": r"energy[ _-]?units?|units?[ ]of[ ]energy|units?|energy|energies",
    "mass": r"reduced[ _-]?mass(?:,?[ ](?:mu|[μµm])\b)?|mass|mu|[μµ]",
    "labels": r"labels",
    "n_column": r"n[ _-]column",
    "threshold": r"threshold",
    "bond_length": r"bond[ _-]?length",
    "band": r"band",
    "electronic_state": r"electronic[ _-]state",
    "isotopologue": r"isotopologues?|isotopomer",
    "molecule": r"molecule|species",
    "wavelengths": r"wavelengths",
    "fit_state": r"fit[ _-]state",
    "doubt": r"doubt",
    "system": r"system",
    "note": r"notes?",
    "source": r"source",
}
_STATEMENT = re.compile(
    "(?:" + "|".join(f"(?P<{key}>{names})" for key, names in _KEYS.items()) + r")\b"
    r"(?: ?[(\[](?P<unit>[^()\[\]]{1,20})[)\]])? ?(?P<sign>[:=,;]?) ?(?P<text>.*)",
    re.IGNORECASE,
)
_TEXTS = ("system", "note", "source", "doubt")
_EXPORTED_LINES = ["v_upper", "J_upper", "v_lower", "J_lower", "energy"]
_NUMBERS = ("threshold", "bond_length")
_COMMON_WORD = re.compile("(?i)units|mass|labels|energy|energies|wavelengths|molecule|species")
_NEXT = re.compile(r"[,;] ?(?=(?:energy[ _]|length[ _]|reduced[ _])?(?:units?|mass) ?[:=])", re.I)
_MENTION = re.compile(
    r"(?:\bin (?:units of )?|\b[Uu]nits?: ?|[(\[](?![Uu]nit|in ))"
    r"((?:electron )?[^\s,;()\[\]]{1,20})"
)
_MASS_MENTION = re.compile(
    r"(?:reduced mass(?: is| of| ?[:=])?|\b(?:mu|[μµ]) ?=) ?(\d[\d.,]{0,30} ?[^\s\d,;()]{1,10})",
    re.I,
)


class Statements:
    """The `key: value` lines of a file, and the options that override them."""

    def __init__(self, table: Table, options: ReadOptions, report: Report) -> None:
        self.options, self.report = options, report
        self.said: dict[str, list[Line]] = defaultdict(list)
        self.prose: list[Line] = []
        self.guessed_unit = False  # whether the unit of energy turned out to be unstated
        titles = {line.number for line in table.titles}
        for line in sorted(table.comments + table.titles):
            prose = [part for part in _parts(line) if not self._take(part)]
            self.prose += prose
            if prose and line.number in titles:
                is_above = not table.sample or line.number < table.sample[0].number
                why = (
                    "it stands above the table" if is_above else f"{quoted(line.text)} is not used"
                )
                report.leave_out(line.number, why)
        # What `format_levels` wrote must open again, so physics may warn of it but not refuse it.
        self.is_export = table.names[:5] == _EXPORTED_LINES and bool(self.said["length_unit"])
        if not self.has_mass:
            self._take_mentioned_mass()

    def _take_mentioned_mass(self) -> None:
        """From a sentence such as "The reduced mass is 0.5 u"."""
        for number, text in self.prose:
            match = _MASS_MENTION.search(text)
            if match and is_unit(match[1].lstrip("0123456789.,"), "mass"):
                self.said["mass"].append(Line(number, match[1].rstrip(".")))
                self.report.assume(
                    f"The reduced mass was taken from the text of row {number}.", check=True
                )
                return

    def _take(self, line: Line) -> bool:
        match = _STATEMENT.fullmatch(line.text)
        if not match or not match["text"]:
            return False
        key, text = next(key for key in _KEYS if match[key]), match["text"]
        if key not in (*_TEXTS, "band", "electronic_state", "isotopologue"):
            # The value may have its own cell, and its unit another.
            text = re.sub(r";|,(?!\d)", " ", text.lstrip(",;")).replace('"', "").strip()
            text = f"{without_remark(text)} {match['unit'] or ''}".strip()
        # Without a colon, or with a short key, the line may be prose that starts with that word.
        if match["sign"] not in (":", "=") or _COMMON_WORD.fullmatch(match[key]):
            one_word = match["sign"] and " " not in text and "unit" in match[key].lower()
            plausible = {
                "energy_unit": is_unit(text) or bool(one_word),
                "length_unit": is_unit(text, "length"),
                "mass_unit": is_unit(text, "mass"),
                "band": text[0].isdigit(),
                **dict.fromkeys(("isotopologue", "molecule"), names_two_atoms(text)),
                **dict.fromkeys(_NUMBERS, is_number(text.split(" (")[0])),
                "mass": is_number(text.split(" (")[0]) or names_two_atoms(text),
            }
            if not plausible.get(key, text.lower() in CHOICES.get(key, ())):
                return False
        self.said[key].append(Line(line.number, text))
        return True

    def texts(self, key: str) -> list[str]:
        return [line.text for line in self.said[key]]

    def molecule(self) -> str:
        """The two atoms, from wherever they are named; empty if they are not."""
        texts = self.options.molecule, *self.texts("molecule"), self.options.mass
        return next((t for t in (*texts, *self.texts("mass")) if t and names_two_atoms(t)), "")

    @property
    def has_mass(self) -> bool:
        return bool(self.options.mass or self.said["mass"])

    def choice(self, option: str) -> str | None:
        """The convention that the options or the file ask for, if any."""
        if chosen := getattr(self.options, option):
            return str(chosen)
        name = option.replace("_", " ")
        for number, text in self.said[option]:
            if text.lower() not in CHOICES[option]:
                raise InputError(
                    f"Row {number}: {quoted(text)} is no choice for the {name}. "
                    f"Use one of {', '.join(CHOICES[option])}."
                )
        return agreed(name, (Line(n, text.lower()) for n, text in self.said[option]))

    def stated_unit(self, kind: str, in_table: Iterable[Line] = ()) -> str | None:
        """The unit of energy or length on which the comments and the table agree."""
        said = [*self.said[f"{kind}_unit"], *in_table]
        exact = [line for line in said if line.text in ("meV", "MeV")]
        named = (
            Line(number, unit_named(text, kind, f"Row {number}: "))
            for number, text in said
            if not (exact and text.lower() == "mev" and text not in ("meV", "MeV"))
        )
        return agreed(f"{kind} unit", named)

    def mentioned_unit(self, kind: str) -> str | None:
        """The unit in a title or comment such as "Energies in MeV"."""
        mentions = [
            Line(number, word.rstrip(".:"))
            for number, text in self.prose
            for word in _MENTION.findall(text)
            if is_unit(word.rstrip(".:"), kind) and word.rstrip(".:") not in ("a", "K", "k")
        ] or [
            Line(number, word)
            for number, text in self.prose
            for word in _MENTION.findall(text.rstrip("."))
            if kind == "energy" and FOREIGN.fullmatch(word) and re.search("(?i)energ|level", text)
        ]
        if unit := self.stated_unit(kind, mentions):
            row = mentions[0].number
            self.report.assume(f"The unit {unit} was taken from the text of row {row}.", check=True)
        return unit


def _parts(line: Line) -> list[Line]:
    """The statements of a line such as "energy unit: eV, reduced mass: 0.5 u"."""
    match = _STATEMENT.fullmatch(line.text)
    if match and any(match[key] for key in _TEXTS):
        return [line]
    return [Line(line.number, text) for text in _NEXT.split(line.text)]


def agreed(name: str, lines: Iterable[Line]) -> str | None:
    """The text that all these lines share."""
    first = None
    for line in lines:
        first = first or line
        if line.text != first.text:
            raise InputError(
                f"Row {first.number} gives the {name} as {first.text}, but row {line.number} as "
                f"{line.text}. Keep to one of them."
            )
    return first.text if first else None
