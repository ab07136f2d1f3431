"""The one state that every panel shows: an experiment, and the long jobs that belong to it."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache, partial
from typing import Any

from gbm_core import Experiment, GBMError, Levels, bootstrap, example, model
from gbm_core.baseline import LSQResult
from gbm_core.experiment import METHODS
from gbm_core.fit import Fit
from gbm_core.levels import State
from gbm_core.paper import Bands, Reconstruction
from gbm_core.potentials import MODELS, Potential, parse_formula
from gbm_core.reading import EXAMPLES, Reading

from ..panels.studies import Studies
from ..style.notation import Display
from .draft import same_table
from .following import Follower
from .jobs import Job, Run
from .moves import moved, step_of

FIRST_FORMULA = "-a/r + b*r"
_SHELVED = ("source", "off", "box", "shifts")


class Session:
    """Panels that share a session follow each other.

    `start` is an `Experiment`, or the source of one: levels, a potential or a function.

    >>> session = Session()
    >>> session.change(closure="interpolation", depth=3)
    >>> len(session.result.ladder.states)
    7
    """

    def __init__(self, start: Any = None) -> None:
        start = model("hulthen") if start is None else start
        self.experiment = start if isinstance(start, Experiment) else Experiment(start)
        self.choice = ""  # the source's key in MODELS or EXAMPLES, or the kind of a user's own
        self.shelf: dict[str, dict[str, Any]] = {}  # every source as it was last left
        self._reading: Reading | None = None
        self.notice = ""  # why the last thing that the user tried was refused
        self.watchers: list[Callable[[], None]] = []
        self.displays: dict[str, Display] = {}  # by the levels' own units, so eV suits all atoms
        self._chosen: State | None = None
        self._original = self.experiment
        self.follower = Follower()
        self.jobs = {name: Job[Any]() for name in METHODS}
        self.bands_job, self.fit_job, self.lsq_job = (
            Job[Bands](),
            self.jobs["fit"],
            self.jobs["lsq"],
        )
        self.studies = Studies()
        self.load(self.experiment)

    @property
    def result(self) -> Reconstruction:
        """The paper's pipeline under the current settings."""
        return self.experiment.result

    @property
    def reading(self) -> Reading:
        """How the page's levels were read. It says nothing unless a user brought them."""
        given = self.experiment.given
        return self._reading if self._reading and self._reading.levels is given else Reading(given)

    @property
    def bands(self) -> Bands | None:
        """The noise bands. Like `fit` and `lsq`, None until finished for the current settings."""
        return self.bands_job.result(self.bands_key)

    @property
    def fit(self) -> Fit | None:
        return self.experiment.finished("fit")

    @property
    def lsq(self) -> LSQResult | None:
        return self.experiment.finished("lsq")

    @property
    def original(self) -> Experiment | None:
        """The experiment as it would be had no level been moved; None while none is."""
        return self._original if self.experiment.shifts else None

    @property
    def chosen(self) -> State | None:
        """The level that the keys move, and whose wavefunction is drawn."""
        if self._chosen:
            return self._chosen
        states = self.experiment.given.states
        return next((state for state in [(1, 0), (0, 1), *states] if state in states), None)

    @property
    def display(self) -> Display:
        return self.displays.get(self._own_units, Display())

    @property
    def _own_units(self) -> str:
        units = self.experiment.given.units
        return f"{units.energy} {units.length}"

    @property
    def bands_key(self) -> object:
        run = self.experiment
        return run.bands and run.uncertain and (run.levels, run.settings, run.seed)

    def change(self, **changes: Any) -> None:
        """Change fields of the experiment or of its settings, and redraw."""
        self.load(self.experiment.change(**changes))

    def load(self, experiment: Experiment) -> None:
        """Show another experiment."""
        self._adopt(experiment)
        self._notify()

    def drag(self, potential: Potential) -> None:
        """Follow a slider."""
        self.change(source=potential)

    def show_in(self, **units: str) -> None:
        """Switch the `energy` or the `length` unit on display. No result changes."""
        self.displays[self._own_units] = self.display._replace(**units)
        self._notify()

    def select(self, state: State) -> None:
        self._chosen = state
        self._notify()

    def move(self, state: State, shift: float) -> None:
        """Put a level so far above where it was given."""
        if state in self.experiment.given.states:
            self._chosen = state
            experiment = self.experiment.change(shifts=moved(self.experiment, state, shift))
            self.load(experiment if experiment.shifts else self._original)  # with its answers

    def step(self, count: int) -> None:
        """Move the chosen level up by `count` small steps."""
        if state := self.chosen:
            so_far = dict(self.experiment.shifts).get(state, 0)
            self.move(state, so_far + count * step_of(self.experiment.given, state))

    def restore(self) -> None:
        """Put every level back."""
        self.load(self._original)

    def _adopt(self, experiment: Experiment) -> None:
        if not self.choice or experiment.source is not self.experiment.source:
            before, self.choice = self.choice, _choice_of(experiment)
            if self.choice != before or not experiment.potential:
                self._chosen = None
                self.follower.forget()
        self.experiment, self.notice = experiment, ""
        self._original = _unmoved(experiment, self._original)
        self.shelf[self.choice] = {name: getattr(experiment, name) for name in _SHELVED}
        for name, job in self.jobs.items():
            job.drop_unless(experiment.inputs(name))
        self.studies.drop_unless(experiment)
        self.bands_job.drop_unless(key := self.bands_key)
        if key and not experiment.result.failure and not self.bands_job.of(key):
            result, seed = experiment.result, experiment.seed
            self.bands_job.start(key, lambda report: bootstrap(result, seed=seed, progress=report))

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what a user asked for. A refusal becomes the `notice`, and changes nothing else."""
        try:
            action()
        except GBMError as error:
            self.notice = str(error)
            self._notify()

    def choose(self, choice: str) -> None:
        """Go to a source, and find it as it was left."""
        if choice in self.shelf:
            self.change(**self.shelf[choice])
        elif choice == "Formula":
            self.bring(parse_formula(FIRST_FORMULA))
        else:
            self.bring(model(choice) if choice in MODELS else _example(choice))

    def bring(self, source: object) -> None:
        """Go to a new source, with every level on."""
        self.change(source=source, off=(), box=None, shifts=())

    def bring_reading(self, reading: Reading) -> None:
        """Go to levels that were read. Those that are off stay so, if the table is the same."""
        self._reading, new = reading, reading.levels
        same = same_table({v.energy for v in self.experiment.given}, {v.energy for v in new})
        off = [state for state in self.experiment.off if same and state in new.states]
        self.change(source=new, off=off, box=None, shifts=())

    def toggle(self, state: State) -> None:
        self.change(off=set(self.experiment.off) ^ {state})

    def run_of(self, method: str) -> Run[Any] | None:
        """The method's run in the background, if there is one for the current settings."""
        return self.jobs[method].of(self.experiment.inputs(method))

    def start(self, method: str) -> None:
        """Compute a method's answer in the background."""
        experiment = self.experiment
        self.jobs[method].start(experiment.inputs(method), partial(experiment.answer, method))

    def ensure(self, method: str) -> Run[Any] | None:
        """Start the method unless it has been started, or cannot be."""
        if not self.run_of(method) and not self.experiment.why_not(method):
            self.start(method)
        return self.run_of(method)

    def follow_fit(self) -> Fit | None:
        """Start the fit if need be. Until it is finished, a provisional one may stand in."""
        run = None if self.fit else self.ensure("fit")
        is_coming = run is not None and run.status == "running"
        return self.follower.fit_of(self.experiment) if self.fit or is_coming else None

    def start_fit(self) -> None:
        self.start("fit")

    def start_lsq(self) -> None:
        self.start("lsq")

    def _notify(self) -> None:
        for watcher in self.watchers:
            watcher()


_example = cache(example)


def _unmoved(experiment: Experiment, earlier: Experiment) -> Experiment:
    """The experiment without its shifts. It keeps those answers of `earlier` that still hold."""
    if not experiment.shifts:
        return experiment
    values = {field.name: getattr(experiment, field.name) for field in fields(experiment)}
    return earlier.change(**values | {"shifts": ()})


def _choice_of(experiment: Experiment) -> str:
    source = experiment.source
    if isinstance(source, Levels):
        same = (
            k for k in EXAMPLES if _example(k) == source and _example(k).system == source.system
        )
        return next(same, "Levels")
    assert experiment.potential
    return experiment.potential.key
