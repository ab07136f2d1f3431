"""The errors that the package raises on purpose. Each message names a cause and a way out."""

from collections.abc import Callable
from typing import NamedTuple


class Option(NamedTuple):
    """A keyword of the reader with a value for it. That called "table" asks for a table of V(r)."""

    name: str
    value: str = ""

    def __str__(self) -> str:
        return "read_potential" if self.name == "table" else f'{self.name}="{self.value}"'


class Advice(str):
    """A sentence that names options. As text it speaks of Python; `worded` suits it to others.

    >>> advice = Advice("Give the mass, as in ", Option("mass", "1.5 u"), ".")
    >>> print(advice, worded(advice, lambda option: f"{option.value} under Mass"))
    Give the mass, as in mass="1.5 u". Give the mass, as in 1.5 u under Mass.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> "Advice":
        advice = super().__new__(cls, "".join(map(str, parts)))
        advice.parts = tuple(piece for part in parts for piece in getattr(part, "parts", [part]))
        return advice


def worded(said: object, word: Callable[[Option], str]) -> str:
    """A warning or an error as text, with each option in it as `word` puts it."""
    said = said.message if isinstance(said, InputError) else said
    parts = said.parts if isinstance(said, Advice) else [said]
    return "".join(word(part) if isinstance(part, Option) else str(part) for part in parts)


class GBMError(Exception):
    """Base of every error of this package. Its text can be shown to a user as it is."""


class InputError(GBMError, ValueError):
    """The input is malformed: a file, a unit, a formula or a setting."""

    @property
    def message(self) -> str:
        """The text, which is `Advice` where an option would help."""
        return self.args[0] if self.args and isinstance(self.args[0], Advice) else str(self)

    @property
    def option(self) -> str:
        """The name of the option that would help, if any."""
        parts = getattr(self.message, "parts", ())
        return next((part.name for part in parts if isinstance(part, Option)), "")


class ReconstructionError(GBMError):
    """The input is well formed, but one stage cannot go on."""

    def __init__(self, stage: str, cause: str, advice: str) -> None:
        super().__init__(stage, cause, advice)
        self.stage, self.cause, self.advice = stage, cause, advice

    def __str__(self) -> str:
        return f"The {self.stage} stage failed. {self.cause} {self.advice}"


class Cancelled(GBMError):
    """Raised by a progress callback to stop the long computation that called it."""
