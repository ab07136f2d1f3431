"""JCAMP-DX, the exchange format of infrared spectra (McDonald and Wilks, Appl. Spectrosc. 1988).

A row of `##XYDATA=(X++(Y..Y))` holds an x and then several y. They may be compressed: a letter
stands for a number's sign and first digit, and says whether it is a value, a difference from the
last value, or a count of repeats. A row that ends in a difference has its last value repeated at
the start of the next, as a check.
"""

import re

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .points import Points

_VALUE = dict(zip("@ABCDEFGHIabcdefghi", [*range(10), *range(-1, -10, -1)], strict=True))
_DIFFERENCE = dict(zip("%JKLMNOPQRjklmnopqr", _VALUE.values(), strict=True))
_REPEAT = dict(zip("STUVWXYZs", range(1, 10), strict=True))
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?|\?")
_COMPRESSED = re.compile(r"[@%A-Za-s+-][\d.]*|[\d.]+|\?")
_DAMAGED = "The JCAMP-DX file is damaged or cut short: {}. Export it again."


def is_jcamp(text: str) -> bool:
    return bool(re.search(r"^\s*##\s*JCAMP[- _]?DX\s*=", text[:5000], re.I | re.M)) or bool(
        re.match(r"\s*##TITLE\s*=", text, re.I) and re.search(r"##XY(DATA|POINTS)", text[:50_000])
    )


def jcamp_points(text: str, most: int) -> Points:
    """The first spectrum of the file, up to `most` points."""
    labels: dict[str, str] = {}
    for record in re.split(r"^\s*?##", re.sub(r"\$\$.*", "", text), flags=re.M):
        label, _, value = record.partition("=")
        label = re.sub(r"[\s/_-]", "", label[:100]).upper()
        labels[label] = value.strip()
        if label in ("XYDATA", "XYPOINTS"):
            break
    else:
        raise InputError(
            "The JCAMP-DX file holds no ##XYDATA or ##XYPOINTS. Export the whole spectrum."
        )
    rows = labels[label].partition("\n")[2]
    try:
        x, y = _evenly_spaced(rows, labels, most) if label == "XYDATA" else _pairs(rows, labels)
        y = y * _number(labels.get("YFACTOR", "1"))
    except InputError:
        raise
    except KeyError as missing:
        raise InputError(_DAMAGED.format(f"it has no ##{missing.args[0]}")) from None
    except (ValueError, IndexError):
        raise InputError(_DAMAGED.format("something else stands in place of a number")) from None
    known = np.isfinite(x + y)
    words = (labels.get(name, "")[:200] for name in ("XUNITS", "YUNITS", "TITLE"))
    return Points(x[known], y[known], *words)  # type: ignore[arg-type]


def _number(text: str) -> float:
    return float(text.replace("?", "nan").replace(",", "."))


def _pairs(rows: str, labels: dict[str, str]) -> tuple[Array, Array]:
    numbers = np.fromiter((_number(found[0]) for found in _PLAIN.finditer(rows)), float)
    x, y = numbers.reshape(-1, 2).T
    return x * _number(labels.get("XFACTOR", "1")), y


def _evenly_spaced(rows: str, labels: dict[str, str], most: int) -> tuple[Array, Array]:
    compressed = re.search(r"[@%A-DF-Za-df-s]", rows)  # an E alone may be an exponent
    values: list[float] = []
    checked = False
    for row in filter(str.strip, rows.split("\n")):
        if compressed:
            new, ends_in_difference = _expanded(_COMPRESSED.findall(row)[1:], most)
        else:
            new, ends_in_difference = [_number(cell) for cell in _PLAIN.findall(row)[1:]], False
        if checked and not np.isclose(new.pop(0), values[-1]):
            raise InputError(_DAMAGED.format(f"the check after point {len(values):,} fails"))
        values += new
        checked = ends_in_difference
        if len(values) >= most:
            return np.arange(most, dtype=float), np.zeros(most)
    if len(values) != (stated := _number(labels["NPOINTS"])):
        raise InputError(_DAMAGED.format(f"it has {len(values):,} of {stated:,.0f} points"))
    ends = _number(labels["FIRSTX"]), _number(labels["LASTX"])
    return np.linspace(*ends, len(values)), np.array(values)


def _expanded(tokens: list[str], most: int) -> tuple[list[float], bool]:
    """The values of a row, and whether it ends in a difference.

    >>> _expanded(["A0", "J2", "U", "b"], 100)
    ([10.0, 22.0, 34.0, 46.0, -2.0], False)
    """
    values: list[float] = []
    step: float | None = None
    for token in tokens:
        letter, digits = token[0], token[1:]
        if letter in _REPEAT:
            count = min(int(f"{_REPEAT[letter]}{digits}"), most + 1 - len(values))
            values += [values[-1] + (step or 0) * n for n in range(1, count)]
        elif letter in _DIFFERENCE:
            step = float(f"{_DIFFERENCE[letter]}{digits}")
            values.append(values[-1] + step)
        else:
            step = None
            values.append(_number(f"{_VALUE[letter]}{digits}" if letter in _VALUE else token))
    return values, step is not None
