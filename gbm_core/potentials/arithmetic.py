"""Typed arithmetic. The text is parsed into steps, and is never run as code."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import numpy as np
from scipy import special

from ..arrays import Array
from ..errors import InputError

MAX_CHARACTERS = 500
MAX_NESTING = 30

#: The functions that a formula may call. `min` and `max` take two arguments, the others one.
FUNCTIONS: dict[str, Callable[..., Array]] = {
    "exp": np.exp,
    "expm1": np.expm1,
    "ln": np.log,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "coth": lambda x: 1 / np.tanh(x),
    "sech": lambda x: 1 / np.cosh(x),
    "csch": lambda x: 1 / np.sinh(x),
    "erf": special.erf,
    "erfc": special.erfc,
    "step": lambda x: (1 + np.sign(x)) / 2,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATIONS: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    **FUNCTIONS,
}
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {name.title(): letter.upper() for name, letter in _GREEK.items()}
_SPELLED = {ord(letter): name for name, letter in _GREEK.items()}
_SIGNS = str.maketrans({**dict.fromkeys("−–—‐", "-"), **dict.fromkeys("×·⋅∗", "*"), "÷": "/"})
_TOKEN = re.compile(
    r"""(?P<gap>\s*+)(?:
        (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<name>[A-Za-z][A-Za-z0-9_]*|[α-ωΑ-Ω](?:_[A-Za-z0-9]+|[0-9]*))
      | (?P<sign>\*\*|\S))""",
    re.VERBOSE,
)


class Grammar(NamedTuple):
    """What a formula is a function of, a pattern for its optional left side, and an example."""

    variables: tuple[str, ...]
    left_side: str
    example: str


class _Apply(NamedTuple):
    operation: str
    arguments: int


_Step = float | str | _Apply
_PI = (4.0, 1.0, _Apply("atan", 1), _Apply("*", 2))  # right to any number of digits


@dataclass(frozen=True)
class Arithmetic:
    """A formula in postfix order: numbers, names, and operations on what came before.

    >>> Arithmetic.parse("y = 2(1 − x)²", Grammar(("x",), "y =", "2x")).evaluate({"x": 4}).item()
    18.0
    """

    steps: tuple[_Step, ...]

    @classmethod
    def parse(cls, text: str, grammar: Grammar) -> "Arithmetic":
        """Other names than the grammar's variables may occur too."""
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"The formula has more than {MAX_CHARACTERS} characters. Shorten it.")
        parsed = cls(_Parser(_tokens(text, grammar), grammar.variables).parse())
        parsed._run(dict.fromkeys(parsed.names), _finite, _on_constants)
        return parsed

    @property
    def names(self) -> tuple[str, ...]:
        """In the order in which they first appear."""
        return tuple(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    def evaluate(self, known: Mapping[str, Any]) -> Any:
        """Its value, for a number or an array for each of the `names`."""
        return self._run(known, float, lambda name, *operands: _OPERATIONS[name](*operands))

    def evaluate_precisely(self, mp: Any, known: Mapping[str, Any]) -> Any:
        """The same in the mpmath context `mp`, where 0.1 and 1/3 have all their digits too."""

        def operate(name: str, *operands: Any) -> Any:
            return getattr(mp, name, _OPERATIONS[name])(*operands)

        return self._run(known, lambda number: mp.mpf(repr(number)), operate)

    def _run(
        self, known: Mapping[str, Any], number: Callable[[float], Any], operate: Callable[..., Any]
    ) -> Any:
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, _Apply):
                stack[-step.arguments :] = [operate(step.operation, *stack[-step.arguments :])]
            else:
                stack.append(known[step] if isinstance(step, str) else number(step))
        return stack[0]


def _on_constants(name: str, *operands: float | None) -> float | None:
    """An operation on numbers alone, and None for one that waits for a name."""
    with np.errstate(all="ignore"):
        return None if None in operands else _finite(float(_OPERATIONS[name](*operands)))


def _finite(value: float) -> float:
    if not np.isfinite(value):
        _refuse("a constant is not finite. Look for a huge power or a division by zero.")
    return value


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool = False


def _tokens(text: str, grammar: Grammar) -> list[_Token]:
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+|[ᵃᵇᵏᵐⁿᵖ]", r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("√", " sqrt").strip()
    text = re.sub(f"^{grammar.left_side}", "", text)
    if not text:
        raise InputError(f"The formula is empty. Type one such as {grammar.example}.")
    if fortran := re.search(r"(?<![\w.])[0-9.]++[dD][-+]?[0-9]+", text):
        _refuse(f"{fortran[0]!r} could be a power of ten or a product. Write 1e-3, or 2*D-3.")
    tokens = []
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        word = match[kind].translate(_SPELLED).replace("**", "^")
        tokens.append(_Token(kind, word, bool(match["gap"])))
    return [_Token("end", ""), *reversed(tokens)]


def symbol(name: str) -> str:
    """A name with its Greek letter, such as α1 for alpha1; empty for any other name."""
    stem, index = re.split("(?=[0-9_]|$)", name, maxsplit=1)
    return _GREEK[stem] + index if stem in _GREEK else ""


def _refuse(cause: str) -> NoReturn:
    raise InputError(f"In the formula, {cause}")


class _Parser:
    """Recursive descent over sum, product, signed factor and atom, writing postfix steps."""

    def __init__(self, tokens: list[_Token], variables: tuple[str, ...]) -> None:
        self.variables = variables
        self.tokens = tokens  # the next one is last
        self.steps: list[_Step] = []
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self, *signs: str) -> str:
        return self.tokens.pop().text if self.next.text in signs else ""

    def parse(self) -> tuple[_Step, ...]:
        self.sum()
        if self.next.kind != "end":
            self.unexpected("an operator")
        return tuple(self.steps)

    def sum(self) -> None:
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.apply(sign, 2)

    def product(self) -> None:
        self.factor()
        sign = "*"
        while True:
            if self.next.kind == "name" or self.next.text in _BRACKETS:
                if sign == "/":
                    _refuse("a/b c could mean a/(b*c) or (a/b)*c. Add * or brackets after the /.")
            elif not (sign := self.take("*", "/")):
                return
            self.factor()
            self.apply(sign, 2)

    def factor(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            _refuse(f"brackets, signs or powers are nested over {MAX_NESTING} deep. Simplify it.")
        if sign := self.take("+", "-"):
            self.steps.append(float(f"{sign}1"))
            self.factor()
            self.apply("*", 2)
        elif self.take("e"):
            self.exponential()
        else:
            self.atom()
            if self.take("^"):
                self.exponent()
                self.apply("^", 2)
        self.depth -= 1

    def exponent(self) -> None:
        bare = self.next.text not in _BRACKETS
        self.factor()
        if bare and self.next.kind == "name" and not self.next.spaced:
            _refuse("a^2r could mean a^(2*r) or a^2*r. Add * or brackets after the ^.")

    def exponential(self) -> None:
        start = len(self.steps)
        if self.take("^"):
            self.exponent()
        if not set(self.variables).intersection(self.steps[start:]):
            _refuse("e could be 2.718… or a charge. Write exp(…), or use another name such as q.")
        self.apply("exp", 1)

    def atom(self) -> None:
        if self.next.text in _BRACKETS:
            self.bracketed(1)
        elif self.next.kind == "number":
            self.steps.append(float(self.tokens.pop().text))
        elif self.next.kind != "name":
            self.unexpected("a number, a name or a bracket")
        elif (name := self.tokens.pop().text).lower() in FUNCTIONS:
            if self.next.text not in _BRACKETS:
                _refuse(f"{name} needs its argument in brackets. Write {name}(…), or {name}(…)^2.")
            arguments = 2 if name.lower() in ("min", "max") else 1
            self.bracketed(arguments)
            self.apply(name.lower(), arguments)
        elif name in ("pi", "Pi"):
            self.steps += _PI
        elif name.lower() in ("inf", "infinity", "nan"):
            self.steps.append(float(name))
        else:
            self.variable(name)

    def variable(self, name: str) -> None:
        letter = len(name.rstrip("0123456789")) == 1
        multiplies = name in self.variables or symbol(name) or (letter and self.next.spaced)
        if self.next.text == "(" and not multiplies:
            _refuse(
                f"{name} is not a function. Write {name}*(…) for a product, "
                f"or use one of {', '.join(FUNCTIONS)}."
            )
        stem, last = name[:-1], name[-1]
        if last in self.variables and (len(stem) == 1 or stem in _GREEK):
            _refuse(f"{name} could be a name or a product. Write {stem}*{last}, or rename it.")
        self.steps.append(name)

    def bracketed(self, arguments: int) -> None:
        closing = _BRACKETS[self.tokens.pop().text]
        for separator in [","] * (arguments - 1) + [closing]:
            self.sum()
            if not self.take(separator):
                self.unexpected(repr(separator))

    def apply(self, operation: str, arguments: int) -> None:
        self.steps.append(_Apply(operation, arguments))

    def unexpected(self, wanted: str) -> NoReturn:
        if self.next.kind == "end":
            _refuse(f"{wanted} is missing at the end. Complete it.")
        _refuse(
            f"{self.next.text!r} stands where {wanted} should be. "
            "Use numbers with a decimal point, names, + - * / ^ and brackets."
        )
