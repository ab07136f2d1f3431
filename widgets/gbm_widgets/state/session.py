"""The one state that every panel shows: an experiment, and the long jobs that belong to it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from gbm_core import Experiment, GBMError, model
from gbm_core.baseline import LSQResult
from gbm_core.experiment import METHODS, Task
from gbm_core.fit import Fit, FittedIsotopologue
from gbm_core.levels import State
from gbm_core.paper import Bands, Reconstruction
from gbm_core.potentials import Potential
from gbm_core.reading import Reading

from ..style.notation import Display
from .ahead import Lookahead
from .draft import Draft
from .following import Follower
from .jobs import Job
from .moves import moved, stepped, with_potential
from .sources import UNTOUCHED, Source, choice_of, fields_of, same_source, shipped, suited_method
from .studies import BANDS, STUDIES

_MOST_REPLACED = 10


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
        self.choice = choice_of(self.experiment)  # the key of the source on show
        self.sources: dict[str, Source] = {}
        self.replaced: list[Draft] = []  # the user's earlier tables, for Undo
        self.view: dict[str, Any] = {}  # what is open or chosen, as JSON; it changes no result
        self.notice = ""  # why the last thing that the user tried was refused
        self.watchers: list[Callable[[], None]] = []
        self.follower = Follower()
        self._other_mass: tuple[Fit | None, str, Any] = None, "", None
        self._ahead = Lookahead()
        self.original: Experiment | None = None  # as it would be had no level been moved
        self.original_fit_job = Job()
        self.task_jobs = {task: Job() for task in (*METHODS.values(), *STUDIES)}
        self.jobs = {name: self.job(task) for name, task in METHODS.items()}
        self.fit_job, self.lsq_job = self.jobs["fit"], self.jobs["lsq"]
        self.bands_job = self.job(BANDS)
        self.show(self.experiment, self.choice)

    @property
    def result(self) -> Reconstruction:
        """The paper's pipeline under the current settings."""
        return self.experiment.result

    @property
    def source(self) -> Source:
        return self.sources[self.choice]

    @property
    def reading(self) -> Reading:
        """How the page's levels were read. It says nothing unless a user brought them."""
        reading, given = self.source.draft.outcome.reading, self.experiment.given
        return replace(reading, levels=given) if reading else Reading(given)

    @property
    def bands(self) -> Bands | None:
        """The noise bands. Like `fit` and `lsq`, None until finished for the current settings."""
        return self.bands_job.result if self.experiment.bands else None

    @property
    def fit(self) -> Fit | None:
        return self.experiment.finished("fit")

    @property
    def lsq(self) -> LSQResult | None:
        return self.experiment.finished("lsq")

    @property
    def asked_mass(self) -> str:
        return self.view.get(f"other mass for {self.choice}", "")

    @property
    def other_mass(self) -> FittedIsotopologue | GBMError | None:
        """What the finished fit says of a mass that the user has typed."""
        mass = self.asked_mass.strip()
        if not (mass and (fit := self.fit)):
            return None
        if self._other_mass[:2] != (fit, mass):
            try:
                self._other_mass = fit, mass, fit.for_mass(mass)
            except GBMError as error:
                self._other_mass = fit, mass, error
        return self._other_mass[2]

    @property
    def chosen(self) -> State | None:
        """The level that the keys move, and whose wavefunction is drawn."""
        states = self.experiment.given.states
        wanted = tuple(self.view.get(self._level_key, ()))
        return next((state for state in [wanted, (1, 0), (0, 1), *states] if state in states), None)

    @property
    def display(self) -> Display:
        return Display(*self.view.get(self._display_key, ()))

    @property
    def _level_key(self) -> str:
        return f"level of {self.choice}"

    @property
    def _display_key(self) -> str:
        """By the levels' own units, so that eV suits all atoms."""
        return f"units for {self.experiment.units.energy} {self.experiment.units.length}"

    def change(self, **changes: Any) -> None:
        """Change fields of the experiment or of its settings, and redraw."""
        self.load(self.experiment.change(**changes))

    def load(self, experiment: Experiment) -> None:
        """Show another experiment. A table of the user's that it displaces is kept for Undo."""
        if same_source(experiment.source, self.experiment.source):
            self.show(experiment, self.choice)
            return
        choice = choice_of(experiment)
        old = self.sources.get(choice)
        if old and old.draft.content and not same_source(old.fields["source"], experiment.source):
            self.set_aside(old.draft)
            old.draft = Draft()
        self.show(experiment, choice)

    def show(self, experiment: Experiment, choice: str, draft: Draft | None = None) -> None:
        """Every change ends here. `draft` is what the source was read from, if that is new."""
        experiment = experiment.beside(self.experiment)
        is_other_table = not experiment.potential and experiment.source != self.experiment.source
        if choice != self.choice or is_other_table:
            self.follower.forget()
        self.experiment, self.choice, self.notice = experiment, choice, ""
        source = self.sources.setdefault(choice, Source())
        source.fields = fields_of(experiment)
        if draft:
            source.draft, source.pending = draft, None
        self.original = experiment.change(shifts=()) if experiment.shifts else None
        self._aim_jobs()
        self._ahead.drop()
        self.notify()

    def notify(self) -> None:
        for watcher in list(self.watchers):  # A panel that is built meanwhile has drawn itself.
            watcher()

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what a user asked for. A refusal becomes the `notice`, and changes nothing else."""
        try:
            action()
        except GBMError as error:
            self.notice = str(error)
            self.notify()

    def choose(self, choice: str) -> None:
        """Go to a source, and find it as it was left."""
        known = self.sources.get(choice)
        fields = known.fields if known else UNTOUCHED | {"source": shipped(choice)}
        method = suited_method(fields["source"], self.experiment.method)
        self.show(self.experiment.change(**fields, method=method), choice)

    def bring(self, source: object) -> None:
        """Go to a new source, with every level on and in its place."""
        self.follower.forget()
        self.change(source=source, **UNTOUCHED)

    def drag(self, potential: Potential, next_notches: Iterable[Potential] = ()) -> None:
        """Follow a slider."""
        self._ahead.after(
            lambda: self.load(with_potential(self.experiment, potential)),
            (with_potential(self.experiment, notch) for notch in next_notches),
        )

    def set_aside(self, draft: Draft) -> None:
        if draft.is_own:
            others = [other for other in self.replaced if other != draft]
            self.replaced = [*others, draft][-_MOST_REPLACED:]

    def set_view(self, name: str, value: object) -> None:
        self.view[name] = value
        self.notify()

    def show_in(self, **units: str) -> None:
        """Switch the `energy` or the `length` unit on display. No result changes."""
        self.set_view(self._display_key, self.display._replace(**units))

    def ask_mass(self, text: str) -> None:
        self.set_view(f"other mass for {self.choice}", text)

    def select(self, state: State) -> None:
        self.set_view(self._level_key, state)

    def toggle(self, state: State) -> None:
        self.change(off=set(self.experiment.off) ^ {state})

    def move(self, state: State, shift: float) -> None:
        """Put a level so far above where it was given."""
        if state in self.experiment.given.states:
            self.view[self._level_key] = state
            self.change(shifts=moved(self.experiment, state, shift))

    def step(self, count: int) -> None:
        """Move the chosen level up by `count` small steps."""
        if state := self.chosen:
            self.view[self._level_key] = state
            self._ahead.after(
                lambda: self.load(stepped(self.experiment, state, count)),
                (stepped(self.experiment, state, way) for way in (count, -count)),
            )

    def restore(self) -> None:
        """Put every level back."""
        self.change(shifts=())

    def job(self, task: Task) -> Job:
        """The job that computes a task in the background, always for the current experiment."""
        if task not in self.task_jobs:
            self.task_jobs[task] = Job()
            self.task_jobs[task].follow(self.experiment, task)
        return self.task_jobs[task]

    def ensure(self, method: str) -> Job:
        """Start the method unless it has been started, or cannot be."""
        job = self.jobs[method]
        return job if self.experiment.why_not(method) else job.ensure()

    def follow_fit(self) -> Fit | None:
        """Start the fit if need be. Until it is finished, a provisional one may stand in."""
        is_coming = self.ensure("fit").status in ("running", "done")
        return self.follower.fit_of(self.experiment) if is_coming else None

    def start_fit(self) -> None:
        self.fit_job.start()
        self.notify()

    def start_lsq(self) -> None:
        self.lsq_job.start()
        self.notify()

    def _aim_jobs(self) -> None:
        experiment = self.experiment
        for task, job in self.task_jobs.items():
            job.follow(experiment, task)
        self.original_fit_job.follow(self.original or experiment, METHODS["fit"])
        if experiment.bands and experiment.uncertain and not experiment.result.failure:
            self.bands_job.ensure()
        else:
            self.bands_job.reset()
