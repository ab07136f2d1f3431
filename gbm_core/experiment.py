"""One state of the explorer: where the levels come from, what is done to them, and the settings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from .arrays import Array
from .baseline.box import Box, check_box
from .baseline.lsq import LSQSettings
from .errors import GBMError, InputError
from .levels import Levels, State, as_states
from .noise import perturb
from .pipeline import Reconstruction, reconstruct
from .potentials import Potential, as_potential
from .scoring import Curve, Score, score
from .settings import Settings, require_settings
from .solver import Spectrum, ladder_states, solve

METHODS = ("gbm", "fit")
MAX_NOISE = 0.1
MAX_SEED = 999_999_999


@dataclass(frozen=True)
class Experiment:
    """Everything that decides a result. Each consequence is computed when first asked for.

    source: measured `Levels`, a `Potential`, or any function V(r) in Hartree units.
    off: the states (n_r, l) that are switched off.
    noise, seed: Gaussian noise on every level, as a share of the first gap.
    bands: whether to bootstrap noise bands.
    lsq, box: the least-squares settings; no box means the true ground state's window.
    method: "gbm" or "fit", the result that a record or an export stands for.

    >>> from gbm_core import model
    >>> run = Experiment(model("hulthen"))
    >>> run.result.table.label, f"{run.score.relative:.1e}"
    ('P(0,3)', '1.7e-04')
    >>> len(run.change(off=[(0, 3)]).result.ladder.rungs)
    2
    """

    source: Levels | Potential | Callable[[Array], Array]
    settings: Settings = field(default_factory=Settings)
    off: Iterable[State] = frozenset()
    noise: float = 0.0
    seed: int = 0
    bands: bool = False
    lsq: LSQSettings = field(default_factory=LSQSettings)
    box: Box | None = None
    method: str = "gbm"

    def __post_init__(self) -> None:
        if not isinstance(self.source, Levels):
            object.__setattr__(self, "source", as_potential(self.source))
        object.__setattr__(self, "off", frozenset(as_states(self.off)))
        require_settings(self.settings)
        if not (isinstance(self.noise, Real) and 0 <= self.noise <= MAX_NOISE):
            raise InputError(f"The noise is {self.noise!r}. Give a share from 0 to {MAX_NOISE}.")
        if not (isinstance(self.seed, Integral) and 0 <= self.seed <= MAX_SEED):
            raise InputError(f"The seed is {self.seed!r}. Give a whole number up to {MAX_SEED:,}.")
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Choose gbm or fit.")
        if self.box is not None:
            check_box(self.box)
            object.__setattr__(self, "box", (float(self.box[0]), float(self.box[1])))

    def change(self, **changes: Any) -> "Experiment":
        """A copy with other fields, or other fields of `settings`. What still holds is kept."""
        tuned = {k: changes.pop(k) for k in list(changes) if k in Settings.__dataclass_fields__}
        if unknown := changes.keys() - self.__dataclass_fields__.keys():
            known = ", ".join([*self.__dataclass_fields__, *Settings.__dataclass_fields__])
            raise InputError(
                f"There is no setting {min(unknown)!r}. Choose among {known}. A potential's "
                "parameters change with source=potential.with_values(...)."
            )
        require_settings(changes.get("settings", self.settings))
        changes["settings"] = replace(changes.get("settings", self.settings), **tuned)
        changed = replace(self, **changes)
        for cached, inputs in (
            ("_solved", ["source"]),
            ("result", ["source", "off", "noise", "seed", "settings"]),
        ):
            if cached in vars(self) and all(vars(self)[k] == vars(changed)[k] for k in inputs):
                vars(changed)[cached] = vars(self)[cached]
        return changed

    @property
    def potential(self) -> Potential | None:
        """The true potential, where there is one. Only scoring and labelled views may use it."""
        return self.source if isinstance(self.source, Potential) else None

    @property
    def spectrum(self) -> Spectrum | None:
        """The true potential's solution; None for measured levels, and where the solver failed."""
        return self._solved if isinstance(self._solved, Spectrum) else None

    @cached_property
    def given(self) -> Levels:
        """The levels before noise and switches. A model offers the bound ones of its ladder."""
        if isinstance(self.source, Levels):
            return self.source
        bound = self.spectrum.levels if self.spectrum else Levels([])
        return bound.only(ladder_states(self.settings.depth))

    @property
    def levels(self) -> Levels:
        """The levels that a reconstruction sees."""
        return self.result.levels

    @property
    def uncertain(self) -> bool:
        """Whether there is anything for a bootstrap to draw from."""
        return any(level.uncertainty for level in self.levels)

    @cached_property
    def result(self) -> Reconstruction:
        """The paper's pipeline. A potential that cannot be solved is its `failure` too."""
        if isinstance(self._solved, GBMError):
            return Reconstruction(self.given, self.settings, self._solved)
        try:
            noisy = perturb(self.given, self.noise, self.seed)
        except GBMError as failure:
            return Reconstruction(self.given.only([]), self.settings, failure)
        return reconstruct(noisy.without(self.off), self.settings)

    @cached_property
    def score(self) -> Score | None:
        """The errors of `result`; None without a true potential or without a result."""
        return None if self.result.failure else self.score_of(self.result.curves.potential)

    def score_of(self, curve: Curve) -> Score | None:
        """The errors of any V(r), over the true ground state's window."""
        if self.potential and self.spectrum:
            return score(curve, self.potential, self.spectrum.ground.window)
        return None

    @property
    def lsq_box(self) -> Box | None:
        """The box of the least-squares baseline; None where there is no potential to put in it."""
        return (self.box or self.spectrum.ground.window) if self.spectrum else None

    @cached_property
    def _solved(self) -> Spectrum | GBMError | None:
        try:
            return solve(self.potential) if self.potential else None
        except GBMError as failure:
            return failure
