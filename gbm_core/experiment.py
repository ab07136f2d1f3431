"""One state of the explorer: where the levels come from, what is done to them, and the settings."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple

from .answer import Answer
from .arrays import Array
from .baseline import Box, LSQResult, LSQSettings, box_spectra, check_box, least_squares
from .errors import GBMError, InputError
from .fit import Fit, fit_levels
from .levels import Levels, State, as_shifts, as_states
from .paper import Reconstruction, Settings, expand_recipe, perturb, reconstruct, require_settings
from .potentials import Potential, as_potential
from .scoring import Curve, Score, score
from .solver import Spectrum, ladder_states, solve
from .store import Slot, Store
from .units import Units

Report = Callable[..., None]
"""Called as ``report(share_done, answer_so_far=None)``; may raise `Cancelled`."""

MAX_NOISE = 0.1
MAX_SEED = 999_999_999


@dataclass(frozen=True)
class Experiment:
    """Everything that decides a result. Each consequence is computed when first asked for.

    An experiment and all that `change` makes of it keep their answers in one `Store`.

    source: measured `Levels`, a `Potential`, or any function V(r) in Hartree units.
    off: the states (n_r, l) that are switched off.
    noise, seed: Gaussian noise on every level, as a share of the first gap.
    bands: whether to bootstrap noise bands.
    lsq, box: the least-squares settings; no box means the true ground state's window.
    method: a key of `METHODS`, the answer that a record or an export stands for.
    shifts: how far levels have been moved by hand, by state.
    isotopologue: the name of the one that the paper's method takes; empty for the first.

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
    shifts: Mapping[State, float] | Iterable[tuple[State, float]] = ()
    isotopologue: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.source, Levels):
            object.__setattr__(self, "source", as_potential(self.source))
        object.__setattr__(self, "off", frozenset(as_states(self.off)))
        object.__setattr__(self, "shifts", as_shifts(self.shifts))
        require_settings(self.settings)
        if not (isinstance(self.noise, Real) and 0 <= self.noise <= MAX_NOISE):
            raise InputError(f"The noise is {self.noise!r}. Give a share from 0 to {MAX_NOISE}.")
        if not (isinstance(self.seed, Integral) and 0 <= self.seed <= MAX_SEED):
            raise InputError(f"The seed is {self.seed!r}. Give a whole number up to {MAX_SEED:,}.")
        if not isinstance(self.isotopologue, str):
            raise InputError('Give the isotopologue by its name, such as "1H 37Cl".')
        if self.method not in tuple(METHODS):
            raise InputError(f"There is no method {self.method!r}. Choose {', '.join(METHODS)}.")
        if self.box is not None:
            check_box(self.box)
            object.__setattr__(self, "box", (float(self.box[0]), float(self.box[1])))

    def change(self, **changes: Any) -> "Experiment":
        """A copy with other fields, or other fields of `settings`. What still holds is kept.

        `recipe="paper"` or "refined" sets a group of settings, which the other changes override.
        """
        changes = expand_recipe(changes)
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
        vars(changed)["_store"] = self._store
        for task, slot in list(self._slots.items()):
            if slot.inputs == task.inputs(changed):
                changed._slots[task] = slot
        return changed

    def beside(self, other: "Experiment") -> "Experiment":
        """The same experiment on the store of `other`, to which it brings its answers."""
        if self._store is other._store:
            return self
        joined = other.change(**self.__getstate__())
        for task, slot in list(self._slots.items()):
            if slot.filled:
                joined.slot(task).fill(slot.value)
        return joined

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the store behind."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def inputs(self, method: str) -> object:
        """All that a method's answer depends on. The answer is outdated once this differs."""
        return METHODS[method].inputs(self)

    def slot(self, task: "Task") -> Slot:
        """Where the task's value for these inputs is kept."""
        if task not in self._slots:
            self._slots[task] = self._store.slot(task, task.inputs(self))
        return self._slots[task]

    def compute(self, task: "Task", report: Report | None = None) -> Any:
        """The value of a task. It is computed only once."""
        slot = self.slot(task)
        if not slot.filled:
            slot.fill(task.run(self, report or _unheard))
        self._store.keep(task, slot, task.kept)
        return slot.value

    def answer(self, method: str = "", report: Report | None = None) -> Any:
        """The `Answer` of a method, by default the experiment's own."""
        return self.compute(METHODS[method or self.method], report)

    def finished(self, method: str) -> Any:
        """The method's answer if it has been computed and has a curve, and otherwise None."""
        answer = self.slot(METHODS[method]).value
        return None if getattr(answer, "failure", None) else answer

    def why_not(self, method: str) -> str:
        """Why a method cannot even start; empty where it can."""
        if METHODS[method].needs_potential and not self.potential:
            return (
                f"{METHODS[method].title.capitalize()} needs two spectra of the true potential "
                "between artificial walls, and measured levels have none. Choose a model, or use "
                "the spectral fit."
            )
        obstacle = self._solved if METHODS[method].needs_potential else self._seen
        return str(obstacle) if isinstance(obstacle, GBMError) else ""

    @property
    def potential(self) -> Potential | None:
        """The true potential, where there is one. Only scoring and labelled views may use it."""
        return self.source if isinstance(self.source, Potential) else None

    @property
    def units(self) -> Units:
        return self.source.units  # type: ignore[union-attr]

    @property
    def spectrum(self) -> Spectrum | None:
        """The true potential's solution; None for measured levels, and where the solver failed."""
        return self._solved if isinstance(self._solved, Spectrum) else None

    @cached_property
    def given(self) -> Levels:
        """The levels before noise and switches. A model offers the bound ones of its ladder."""
        if isinstance(self.source, Levels):
            return self.source
        bound = self.spectrum.levels if self.spectrum else Levels([], self.units)
        return bound.only(ladder_states(self.settings.depth))

    @property
    def levels(self) -> Levels:
        """The levels that a reconstruction sees."""
        return self._seen if isinstance(self._seen, Levels) else self.given.only([])

    def of_isotopologue(self, levels: Levels) -> Levels:
        """The part of `levels` that the paper's method takes."""
        is_named = any(one.name == self.isotopologue for one in levels.isotopologues)
        return levels.of(self.isotopologue) if is_named else levels

    @property
    def alterations(self) -> tuple[str, ...]:
        """What was done to the given levels, in sentences for an export."""
        unit, said = self.units.energy, []
        for (n_r, l), shift in as_shifts(self.shifts):
            said.append(f"E({n_r},{l}) was moved by hand, by {shift:+.6g} {unit}.")
        if off := ", ".join(f"E({n_r},{l})" for n_r, l in sorted(self.off)):
            said.append(f"Switched off: {off}.")
        if self.noise:
            said.append(f"Noise of {self.noise:g} of the first gap was added (seed {self.seed}).")
        return tuple(said)

    @property
    def uncertain(self) -> bool:
        """Whether there is anything for a bootstrap to draw from."""
        return any(level.uncertainty for level in self.levels)

    @property
    def result(self) -> Reconstruction:
        """The paper's pipeline. A potential that cannot be solved is its `failure` too."""
        return self.answer("gbm")

    @property
    def fit(self) -> Fit:
        """The spectral fit."""
        return self.answer("fit")

    @property
    def baseline(self) -> LSQResult:
        """Least squares, on two spectra of the true potential in `lsq_box`."""
        return self.answer("lsq")

    @cached_property
    def score(self) -> Score | None:
        """The errors of `result`; None without a true potential or without a result."""
        return None if self.result.failure else self.score_of(self.result.curves.potential)

    def score_of(self, curve: Curve, box: Box | None = None) -> Score | None:
        """The errors of any V(r), over the true ground state's window, or its part in a `box`."""
        if not (self.potential and self.spectrum):
            return None
        low, high = self.spectrum.ground.window
        if box:
            low, high = max(low, box[0]), min(high, box[1])
        return score(curve, self.potential, (low, high)) if low < high else None

    @property
    def lsq_box(self) -> Box | None:
        """The box of the least-squares baseline; None where there is no potential to put in it."""
        return (self.box or self.spectrum.ground.window) if self.spectrum else None

    @cached_property
    def _solved(self) -> Spectrum | GBMError | None:
        return self.compute(_SPECTRUM) if self.potential else None

    @cached_property
    def _seen(self) -> Levels | GBMError:
        if isinstance(self._solved, GBMError):
            return self._solved
        try:
            noisy = perturb(self.given, self.noise, self.seed)
            return noisy.shifted(dict(self.shifts)).without(self.off)
        except GBMError as failure:
            return failure

    @cached_property
    def _store(self) -> Store:
        return Store()

    @cached_property
    def _slots(self) -> dict["Task", Slot]:
        """Holding a slot keeps its value for as long as the experiment lives."""
        return {}


class Task(NamedTuple):
    """Something to compute from an experiment. A method is a task that gives an `Answer`.

    `inputs` picks all that the value depends on. The store holds the last `kept` values.
    """

    title: str
    inputs: Callable[[Experiment], object]
    run: Callable[[Experiment, Report], Any]
    needs_potential: bool = False
    kept: int = 4


Method = Task
_NOTCHES = 32  # of a slider, whose quick answers are kept


def _level_inputs(run: Experiment) -> object:
    """Answers quote the system and the units that were guessed, though `==` ignores both."""
    given = run.settings.depth if run.potential else run.given.system
    seed = run.seed if run.noise else None
    return run.source, given, run.units.assumed, run.off, run.shifts, run.noise, seed


def _spectrum(run: Experiment, _: Report) -> Spectrum | GBMError:
    try:
        return solve(as_potential(run.source))  # type: ignore[arg-type]
    except GBMError as failure:
        return failure


def _paper(run: Experiment, _: Report) -> Answer:
    if isinstance(run._seen, GBMError):
        return Reconstruction(run.levels, run.settings, run._seen)
    return reconstruct(run.of_isotopologue(run.levels), run.settings)


def _fit(run: Experiment, report: Report) -> Answer:
    if isinstance(run._seen, GBMError):
        raise run._seen
    return fit_levels(run.levels, progress=report, keep_all=bool(run.shifts))


def _baseline(run: Experiment, report: Report) -> Answer:
    if not (run.potential and run.lsq_box):
        raise InputError(run.why_not("lsq"))
    spectra, limit = box_spectra(run.potential, run.lsq_box, run.lsq), run.lsq.iterations
    return least_squares(spectra, run.lsq, lambda so_far: report(so_far.iterations / limit, so_far))


def _improved_baseline(run: Experiment, report: Report) -> Answer:
    return replace(run.change(lsq=run.lsq.improved()).answer("lsq", report), name="lsq-improved")


def _unheard(*_: object) -> None:
    """Progress that nobody asked for."""


_SPECTRUM = Task(
    "the forward problem", lambda run: (run.source, run.units.assumed), _spectrum, kept=_NOTCHES
)
METHODS = {
    "gbm": Task(
        "the paper's pipeline",
        lambda run: (_level_inputs(run), run.settings, run.isotopologue),
        _paper,
        kept=_NOTCHES,
    ),
    "fit": Task("the spectral fit", _level_inputs, _fit),
    "lsq": Task("least squares", lambda run: (run.source, run.lsq, run.box), _baseline, True),
    "lsq-improved": Task(
        "improved least squares",
        lambda run: (run.source, run.lsq.improved(), run.box),
        _improved_baseline,
        needs_potential=True,
    ),
}
