"""Numbers as people write them: −1,5, 1.0D-3, 9460.40(10), 2.1 ± 0.3 eV, 1 234.5."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ...errors import InputError
from ..report import Report, quoted

_PLAIN = str.maketrans(
    {**dict.fromkeys("−–—‐‑‒﹣", "-"), **dict.fromkeys("\xa0\u2009\u202f", " "), "’": "'"}
) | {full_width: full_width - 0xFEE0 for full_width in range(ord("！"), ord("～"))}
_TELLING = 20_000  # numbers, from which the decimal mark of a table is told
_LONGEST = 400  # characters in a number
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_DIGITS = r"[.,]?\d(?>(?:\d|[.,' ](?=\d))*)\.?"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\ ?(?P<digits>{_DIGITS})
    (?:\ ?\((?P<last>{_DIGITS})\))?
    (?:(?:[eEdD]|\ ?[×x*·]\ ?10(?:\^|\*\*|(?=[⁰¹²³⁴-⁻])))(?P<power>[-+⁻⁺]?[0-9⁰¹²³⁴-⁹]{{1,4}})
       (?(last)|(?:\((?P<late>\d+)\))?))?
    (?:\ *+(?:±|\+/?-)\ *+(?P<spread>{_DIGITS}(?:[eEdD][-+]?\d{{1,4}})?))?
    \ *+(?P<unit>(?:[^\W\d_]|(?<=\ )1/).*)?""",
    re.VERBOSE,
)
_SIMPLE = re.compile(r"-?[0-9]{1,30}(?:\.([0-9]{1,30}))?")  # most numbers, and quick to read
_NUCLIDE = re.compile(r"\d{1,3}[A-Z][a-z]?(?![a-zA-Z])")  # 35Cl is not 35 of some unit
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:\d?(?:[' ]\d{{3}})+|(?:[{other}]\d{{2,3}})*[{other}]\d{{3}}))"
        rf"(?:[{mark}](\d*|(?:\d{{3}} )+\d{{1,4}}))?"
    )
    for mark, other in (".,", ",.")
}
_MISSING = {"", "-", "--", "---", "...", "…", "?", "n/a", "na", "n.a.", "#n/a", "none", "null"}


class Quantity(NamedTuple):
    value: float
    uncertainty: float | None = None
    unit: str = ""
    last_digit: float = 0.0  # its place: 0.01 for 2.50

    @property
    def spread(self) -> float:
        """The uncertainty, or else that of rounding to the last digit."""
        return self.last_digit / 12**0.5 if self.uncertainty is None else self.uncertainty


def is_plain(cell: str) -> bool:
    """Whether a cell holds digits, and nothing but marks and an exponent beside them."""
    return bool(re.fullmatch(r"[-+−]?[.,]?\d[\d.,]*(?:[eEdD][-+]?\d+)?", cell))


def is_missing(cell: str) -> bool:
    return _plain(cell[:10]).lower() in _MISSING


def is_gap(cell: str) -> bool:
    """In a grid of values, which cannot leave a row out, pandas writes NaN for what is missing."""
    return is_missing(cell) or cell.lower() == "nan"


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, though perhaps not a finite one."""
    if _SIMPLE.fullmatch(cell) or _NOT_FINITE.fullmatch(_plain(cell[:10])):
        return True
    return bool(_match(cell)) and not _NUCLIDE.match(cell)


def plain_value(cell: str) -> float | None:
    """Roughly the number in a cell, for telling what kind of column it stands in. 2p is none."""
    if _SIMPLE.fullmatch(cell):
        return float(cell)
    if (match := _match(cell)) and len(match["unit"] or "") != 1 and not _NUCLIDE.match(cell):
        with suppress(InputError):
            return quantity(cell, "", ".").value
    return None


def decimal_mark(cells: Iterable[str], delimiter: str, report: Report) -> str:
    """The decimal mark of a table, from those of its numbers that can be read in one way only.

    It is empty where nothing tells whether 1,234 is about one or about a thousand.
    """
    shown, doubtful, grouped = set(), {}, False
    for match in filter(None, map(_match, islice(cells, _TELLING))):
        digits = match["digits"]
        if _EITHER_WAY.fullmatch(digits) and not match["power"]:
            doubtful[digits[-4]] = digits
        elif len(marks := [mark for mark in ".," if _SPELLINGS[mark].fullmatch(digits)]) == 1:
            shown.add(marks[0])
            grouped |= ("," if marks == ["."] else ".") in digits
    used = shown | set(doubtful)
    if len(used) == 2:
        return shown.pop() if grouped and len(shown) == 1 else ""
    if used == {","} and not shown:
        if delimiter == ",":
            return ""
        report.assume(
            f"The comma in {doubtful[',']} was read as a decimal mark. If it separates thousands, "
            "remove it.",
            check=delimiter != ";",
        )
    return used.pop() if used else "."


def quantity(cell: str, what: str, mark: str) -> Quantity:
    """The number in a cell. `what` opens the message if there is none: "Row 3: the energy"."""
    if mark == "." and (simple := _SIMPLE.fullmatch(cell)):
        return Quantity(float(cell), None, "", float(f"1e-{len(simple[1] or '')}"))
    match = _match(cell)
    if len(cell) >= _LONGEST:
        raise InputError(f"{what} has {len(cell):,} characters. Round it to 17 digits.")
    if not match:
        kind = "finite" if is_number(cell) else "a number"
        raise InputError(f"{what} {quoted(cell)} is not {kind}. Correct it, or remove it.")
    if not mark and not match["power"] and _EITHER_WAY.fullmatch(match["digits"]):
        raise InputError(
            f"{what} {quoted(cell)} has a mark that may separate decimals or thousands. "
            "Write every number with a decimal point and no other mark."
        )
    uncertainty = quantity(match["spread"], what, mark).value if match["spread"] else None
    try:
        whole, fraction = _parts(match["digits"], mark)
        power = int((match["power"] or "0").translate(_RAISED))
        value = float(f"{match['sign']}{whole}.{fraction}e{power}")
        if uncertainty is None and (last := match["last"] or match["late"]):
            places = len(fraction) if last.isdigit() else 0
            uncertainty = float(f"{'.'.join(_parts(last, mark))}e{power - places}")
    except ValueError:
        raise InputError(f"{what} {quoted(cell)} is not a number. Check its marks.") from None
    if not all(abs(number) < 1e100 for number in (value, uncertainty or 0)):
        raise InputError(f"{what} {quoted(cell)} is too large. Correct it, or use a larger unit.")
    place = float(f"1e{min(power - len(fraction), 99)}")
    return Quantity(value, uncertainty, match["unit"] or "", place)


def _match(cell: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(_plain(cell)) if len(cell) < _LONGEST else None


def _plain(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_PLAIN)


def _parts(digits: str, mark: str) -> tuple[str, str]:
    """The digits before and after the decimal mark, which is `mark` if that is possible."""
    for spelling in (mark or ".", ".", ","):
        if match := _SPELLINGS[spelling].fullmatch(digits):
            return re.sub(r"\D", "", match[1]) or "0", (match[2] or "").replace(" ", "")
    raise ValueError(digits)
