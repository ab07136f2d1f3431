"""The paper's whole way from levels to V(r)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..display import Shown
from ..errors import GBMError, InputError, ReconstructionError
from ..levels import Levels, require_levels
from ..window import central_window
from .digits import Redone, redo
from .factor import as_factor
from .inversion import Inverse, Profile, invert
from .ladder import Ladder, climb
from .origin import origin, regularise
from .pade import laplace_series
from .recovery import Recovered
from .selection import PadeTable, pade_table, require_survivor
from .settings import Settings, require_settings
from .verdict import Verdict, judge

_GRID = 8 * np.linspace(0, 1, 321) ** 2
_USUAL_WINDOW = (0.15, 2.4)  # stands in where an unfiltered density has no window of its own
_COMPARED = 100  # radii on which rounding is measured
_FLAT = 1e-6  # of the energy scale: a V that varies less, as that of P(0,1), has no shape


def reconstruct(levels: Levels, settings: Settings | None = None) -> "Reconstruction":
    """Levels → V(r), with every stage on the way.

    >>> hydrogen = Levels({(n, l): -0.5 / (n + l + 1) ** 2 for n in range(4) for l in range(4)})
    >>> result = reconstruct(hydrogen)
    >>> result.table.label, round(float(result.curves.potential(2.0)), 9)
    ('P(0,3)', -0.5)

    A stage that fails leaves its error in `failure` and the earlier stages in place. Asking for
    anything after it raises that error:

    >>> reconstruct(hydrogen.without([(0, 1)])).potential  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    gbm_core.errors.ReconstructionError: The ladder stage failed. The first rung needs ...
    """
    require_levels(levels)
    settings = settings or Settings()
    require_settings(settings)
    result = Reconstruction(levels, settings)
    try:
        ladder = climb(levels, settings.depth, settings.correction, settings.factor)
        result = replace(result, _ladder=ladder)
        result = replace(result, _table=pade_table(ladder, settings))
        require_survivor(result.table)
    except ReconstructionError as failure:
        return replace(result, failure=failure)
    inverse = _invert(result.table, settings.inversion)
    return replace(result, _inverse=inverse, _curves=_recover(inverse, result))


def _invert(table: PadeTable, method: str) -> Inverse:
    return invert([(term.weight, term.approximant) for term in table.terms], method)


def _recover(profile: Profile, result: "Reconstruction") -> Recovered:
    """The window, χ and V(r) of a density."""
    terms, ladder = result.table.terms, result.ladder
    unstable = any(term.candidate.fault == "pole" for term in terms)
    low, high = _USUAL_WINDOW if unstable else central_window(_GRID, profile(_GRID, 1)[0])
    if not 0 < low < high:
        low, high = _USUAL_WINDOW
    if result.settings.regular_origin:
        profile = regularise(profile, low, origin(terms))
    window = (low * ladder.rms_radius, high * ladder.rms_radius)
    return Recovered(profile, result.settings.derivative, ladder, window)


class Rounding(NamedTuple):
    """How far V(r) in double precision lies from V(r) with `digits`, over the window.

    `relative` is a share of V, and `shape` a share of its variation, like the two errors.
    `double` and `precise` name the approximants, which differ where doubles lowered the orders.
    """

    digits: int
    relative: float
    shape: float
    double: str
    precise: str

    def __str__(self) -> str:
        amount = f"by {self.shape:.1e} of its variation" if self.shape < 1 else "altogether"
        moved = f"From double precision to {self.digits} digits, V(r) moves {amount}."
        moved = moved.replace("e-0", "e-")
        if self.double == self.precise:
            return moved
        return f"{moved} Doubles resolve only {self.double}, and these digits {self.precise}."


@dataclass(frozen=True, repr=False)
class Reconstruction(Shown):
    """Every stage of one run, in the units of its levels."""

    levels: Levels
    settings: Settings
    failure: GBMError | None = None
    _ladder: Ladder | None = None
    _table: PadeTable | None = None
    _inverse: Inverse | None = None
    _curves: Recovered | None = None

    def reached(self, stage: str) -> bool:
        """Whether "ladder", "table" or "curves" is there to be asked for."""
        return getattr(self, f"_{stage}") is not None

    @property
    def ladder(self) -> Ladder:
        return self._ladder or self._missing()

    @property
    def table(self) -> PadeTable:
        return self._table or self._missing()

    @property
    def inverse(self) -> Inverse:
        return self._inverse or self._missing()

    @property
    def curves(self) -> Recovered:
        """The density, χ, R and V as functions of r, always in double precision."""
        return self._curves or self._missing()

    @cached_property
    def precise(self) -> Recovered:
        """`curves` with the settings' `digits`, if there are any. Each call then takes a while."""
        return _recover(self._redone.inverse, self) if self._redone else self.curves

    @cached_property
    def _redone(self) -> Redone | None:
        return self._redo(lambda _: None)

    def _redo(self, progress: Callable[[float], None]) -> Redone | None:
        if self.failure or self.settings.digits is None:
            return None
        factor = as_factor(self.settings.factor)
        return redo(self.levels, self.ladder, self.table, factor, self.settings.digits, progress)

    def measure_rounding(self, progress: Callable[[float], None]) -> Rounding | None:
        """`rounding`, with the share done passed to `progress`, which may raise `Cancelled`."""
        if "_redone" not in vars(self):
            vars(self)["_redone"] = self._redo(progress)
        progress(1.0)
        return self.rounding

    @cached_property
    def rounding(self) -> Rounding | None:
        """How much of V(r) is rounding; None without `digits`, or with no V in the window."""
        if not (self._redone and self.settings.digits):
            return None
        r = np.linspace(*self.window, _COMPARED)
        both = np.array([self.curves.potential(r), self.precise.potential(r)])
        double, precise = both[:, ~np.isnan(both).all(axis=0)]  # a shared gap is no rounding
        if not precise.size:
            return None
        with np.errstate(all="ignore"):
            sizes = np.linalg.norm([precise, precise - precise.mean()], axis=1)
            flat = _FLAT * self.ladder.energy_scale
            shares = np.linalg.norm(double - precise) / np.maximum(sizes, flat)
        relative, shape = np.where(np.isnan(shares), np.inf, shares).tolist()
        return Rounding(self.settings.digits, relative, shape, self.table.label, self._redone.label)

    @property
    def r(self) -> Array:
        return self.curves.r

    @property
    def potential(self) -> Array:
        """V on `r`."""
        return self.potential_at(self.r)

    def potential_at(self, r: ArrayLike) -> Array:
        """V at any radii. It means little outside `window`."""
        return self.precise.potential(r)

    @property
    def density(self) -> Array:
        """χ² on `r`."""
        return self.precise.density(self.r)

    @property
    def window(self) -> tuple[float, float]:
        """The radii that hold the central 98% of the recovered density."""
        return self.curves.window

    @property
    def rms_radius(self) -> float:
        return self.ladder.rms_radius

    @property
    def factor(self) -> str:
        """The formula for f(l) that the settings ask for, or the name of their function."""
        return as_factor(self.settings.factor).name if self.settings.correction else "1"

    def laplace(self, q: ArrayLike) -> Array:
        """The chosen continuation of L(q)."""
        terms, points = self.table.shown or self._missing(), np.asarray(q) * self.rms_radius
        return np.sum([term.weight * term.approximant(points) for term in terms], axis=0)

    def series(self, q: ArrayLike) -> Array:
        """The truncated series of L(q) that the leading approximant was built from."""
        orders = (self.table.shown or self._missing())[0].candidate.orders
        moments = self.table.completion.moments[orders][: sum(orders) + 1]
        return np.polyval(laplace_series(moments)[::-1], np.asarray(q) * self.rms_radius)

    @cached_property
    def verdict(self) -> Verdict:
        """Whether to trust the result, judged from the levels alone."""
        if self.failure:
            return Verdict((str(self.failure),), failed=True)
        return judge(self.levels, self.ladder, self.table, self.exact_inverse)

    @cached_property
    def exact_inverse(self) -> Inverse:
        """`inverse` by residues. The checks need the far tail, which is noise in the schemes."""
        by_residues = self.settings.inversion == "residues"
        return self.inverse if by_residues else _invert(self.table, "residues")

    @property
    def trustworthy(self) -> bool:
        return self.verdict.trustworthy

    @property
    def warnings(self) -> tuple[str, ...]:
        """Empty for a trustworthy result; otherwise the verdict's reasons, and then its notes."""
        verdict = self.verdict
        return () if verdict.trustworthy else verdict.reasons + verdict.notes

    def columns(self, r: Array) -> dict[str, Array]:
        return {
            "V_gbm ({energy})": self.potential_at(r),
            "density_gbm (1/{length})": self.precise.density(r),
            "chi_gbm (1/sqrt({length}))": self.precise.chi(r),
        }

    def details(self) -> dict[str, object]:
        notes = [note for note in self.verdict.notes if note not in self.warnings]
        if self.settings.factor and self.settings.correction:
            notes.insert(0, f"The ladder takes f = {self.factor}, in place of the paper's.")
        if self.rounding:
            notes.insert(0, str(self.rounding))
        return {
            "density": self.density,
            "rms_radius": self.rms_radius,
            "notes": notes,
            "rounding": self.rounding._asdict() if self.rounding else None,
            "failed": self.verdict.failed,
            "recipe": self.settings.recipe,
            "rungs": self.ladder.depth,
            "factor": self.factor,
            "closure": self.table.closure,
            "approximant": self.table.label,
        }

    def __repr__(self) -> str:
        if self.failure:
            return f"<Reconstruction: {self.failure}>"
        used = len(self.ladder.states)
        return f"<Reconstruction: {used} levels → {self.table.label}, {self.verdict}>"

    def _missing(self) -> NoReturn:
        raise self.failure or InputError("This result is empty. Make one with reconstruct(levels).")
