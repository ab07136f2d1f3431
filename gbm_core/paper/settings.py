"""Every choice that the paper's pipeline leaves to its user."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple

from ..errors import InputError
from .averages import AVERAGES
from .closures import CLOSURES, GivenClosure
from .factor import GivenFactor, as_factor
from .inversion import INVERSIONS
from .orders import ADMISSIBLE
from .own_function import function_name
from .pade import Orders
from .recovery import DERIVATIVES

MAX_DEPTH = 10
MAX_ORDER = 12
MIN_DIGITS, MAX_DIGITS = 16, 200


class Recipe(NamedTuple):
    """A group of settings. It leaves the depth, factor, closure and digits as they are."""

    title: str
    settings: dict[str, Any]


_SHARED = {"correction": True, "pade": None, "pole_filter": True, "inversion": "residues"}
RECIPES = {
    "refined": Recipe(
        "refined",
        {
            **_SHARED,
            "admissible": "all",
            "strict_filter": False,
            "averaging": "best",
            "derivative": "exact",
            "regular_origin": False,
        },
    ),
    "paper": Recipe(
        "as in the paper",
        {
            **_SHARED,
            "admissible": "low",
            "strict_filter": True,
            "averaging": "weighted",
            "derivative": "savitzky-golay",
            "regular_origin": True,
        },
    ),
}


@dataclass(frozen=True)
class Settings:
    """The defaults are the refined recipe. Like the paper's, it chooses from the levels alone.

    depth: the most rungs to climb, from 1 to 10.
    correction: apply f(l). Without it every moment is its rigorous upper bound.
    closure: "auto", "pade-complete", "max-entropy" or "interpolation"; or a function from the
        array ⟨r⁰⟩, ⟨r²⟩, … to the odd moments between them, all in units of the rms radius.
    pade: orders (N, D) chosen by hand, or None to choose among the admissible ones.
    pole_filter: reject candidates that cannot be the transform of a density.
    averaging: "best", "weighted" or "plain" (equal weights).
    inversion: "residues", "de-hoog", "euler" or "talbot".
    derivative: "exact" or "savitzky-golay".
    regular_origin: continue χ below the window so that it starts as r.
    admissible: the orders to choose among: "all", or "low" for the paper's N + D from 6 to 10.
    strict_filter: let the filter reject poles near the imaginary axis too.
    digits: redo the chosen approximants with this many digits, in mpmath; None for doubles.
    factor: f(l) in place of the paper's, as a formula or a function of l and
        x = 2 [E(0,l) − E(0,0)] / [E(l,0) − E(0,0)].
    """

    depth: int = MAX_DEPTH
    correction: bool = True
    closure: GivenClosure = "auto"
    pade: Orders | None = None
    pole_filter: bool = True
    averaging: str = "best"
    inversion: str = "residues"
    derivative: str = "exact"
    regular_origin: bool = False
    admissible: str = "all"
    strict_filter: bool = False
    digits: int | None = None
    factor: GivenFactor = None

    @classmethod
    def from_recipe(cls, recipe: str, **others: Any) -> "Settings":
        """The settings of the recipe "paper" or "refined", with `others` laid over them.

        >>> Settings.from_recipe("paper", closure="max-entropy").derivative
        'savitzky-golay'
        """
        return cls(**expand_recipe({"recipe": recipe, **others}))

    @property
    def recipe(self) -> str | None:
        """The recipe that these settings follow; None once one of its settings is changed."""
        followed = (k for k, r in RECIPES.items() if r.settings.items() <= vars(self).items())
        return next(followed, None)

    @property
    def functions(self) -> dict[str, str]:
        """The names of the user's Python functions, by the setting that holds each."""
        return {key: function_name(value) for key, value in vars(self).items() if callable(value)}

    def keeping_closure(self, chosen: str) -> "Settings":
        """With the closure that was `chosen` in place of "auto"."""
        return replace(self, closure=chosen) if self.closure == "auto" else self

    def __post_init__(self) -> None:
        if not _whole(self.depth, 1, MAX_DEPTH):
            raise InputError(f"The depth is {self.depth!r}. Choose from 1 to {MAX_DEPTH} rungs.")
        if self.pade is not None:
            pair = tuple(self.pade) if isinstance(self.pade, tuple | list) else ()
            if len(pair) != 2 or not all(_whole(pair[i], i, MAX_ORDER) for i in (0, 1)):
                raise InputError(
                    f"The Padé orders are {self.pade!r}. Give whole numbers N from 0 and D from 1, "
                    f"both at most {MAX_ORDER}."
                )
            object.__setattr__(self, "pade", (int(pair[0]), int(pair[1])))
        as_factor(self.factor)
        if not callable(self.closure):
            _require("closure", self.closure, ["auto", *CLOSURES])
        if not (isinstance(self.factor, Hashable) and isinstance(self.closure, Hashable)):
            raise InputError("The factor or closure is a changeable object. Wrap it in a function.")
        _require("averaging", self.averaging, AVERAGES)
        _require("inversion", self.inversion, INVERSIONS)
        _require("derivative", self.derivative, DERIVATIVES)
        _require("admissible", self.admissible, ADMISSIBLE)
        for switch in ("correction", "pole_filter", "regular_origin", "strict_filter"):
            _require(switch, getattr(self, switch), [True, False])
        if self.digits is not None and not _whole(self.digits, MIN_DIGITS, MAX_DIGITS):
            raise InputError(
                f"The digits are {self.digits!r}. Give a whole number from {MIN_DIGITS} to "
                f"{MAX_DIGITS}, or none for double precision."
            )


def expand_recipe(changes: dict[str, Any]) -> dict[str, Any]:
    """`changes` with its "recipe", if any, replaced by settings, which its other keys override."""
    if "recipe" not in changes:
        return changes
    _require("recipe", changes["recipe"], RECIPES)
    others = {name: value for name, value in changes.items() if name != "recipe"}
    return RECIPES[changes["recipe"]].settings | others


def require_settings(settings: object) -> None:
    if not isinstance(settings, Settings):
        raise InputError('Pass the settings as, for example, Settings(closure="max-entropy").')


def _whole(value: object, low: int, high: int) -> bool:
    return isinstance(value, Integral) and low <= int(value) <= high


def _require(name: str, value: object, known: Collection[object]) -> None:
    if value not in list(known):
        choices = ", ".join(map(str, known))
        raise InputError(f"The setting {name} cannot be {value!r}. Choose one of {choices}.")
