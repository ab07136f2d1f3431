"""The LSQ comparison tab: Röhrl's baseline beside the paper's method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from gbm_core.baseline import WEIGHTS
from gbm_core.benchmarks import METRICS, Curves, gbm_column, lsq_column
from gbm_core.experiment import Task

from ..plots import errors, misfits
from ..plots.chart import Card, heading
from ..plots.radial import Radial
from ..state.jobs import Job
from ..state.studies import INPUTS
from ..style.notation import Unit
from ..style.theme import column, html, row, sentences, table
from .base import Panel, disable, set_class
from .progress import JobBar

_FORMS = ("lsq", "lsq-improved")
_NOTES = (
    "LSQ gets other data than GBM: eigenvalues of the true potential between two artificial walls, "
    "which no experiment gives.",
    "The paper's form starts from V = 0 and cannot move at the inner wall, so its error depends "
    "on the zero of energy. The improved form starts from the eigenvalues' mean shift, and has "
    "the same small penalty for every potential.",
)
_OWN_BOX = "The errors of V are taken over the part of the window that lies in your box."
_TIPS = {
    "Eigenvalues": "Of each spectrum",
    "Penalty μ": "Of the paper's form; the improved form has its own",
    "Tolerance": "Stop once F is below this",
}


def _column(form: str, make: Callable[..., list], *methods: str) -> tuple[str, Task]:
    """A column of Table 2 takes two fine spectra, so it is kept like an answer."""
    return form, Task(
        "a column of Table 2",
        lambda run: tuple(map(run.inputs, (form, *methods))),
        lambda run, _: make(run, run.answer(form)),
    )


_COLUMNS = (*(_column(form, lsq_column) for form in _FORMS), _column("lsq", gbm_column, "gbm"))


class LSQPanel(Panel):
    """Least squares on two spectra in a box. It runs whenever its inputs change."""

    def build(self) -> list[ipywidgets.Widget]:
        whole, real = ipywidgets.IntText, ipywidgets.FloatText
        self._inputs = [
            self._option(whole, "Eigenvalues", "eigenvalues"),
            *(
                self.control(real, label, partial(self._set_wall, end), partial(self._wall, end))
                for end, label in enumerate(("Box from", "to"))
            ),
            self.button("Window", lambda: self.session.change(box=None)),
            self._option(real, "Penalty μ", "penalty", step=1e-6),
            self._option(real, "Tolerance", "tolerance", step=1e-6),
            self._option(whole, "Iterations", "iterations", step=50),
            self._option(ipywidgets.Dropdown, "Weights", "weights", options=list(WEIGHTS)),
        ]
        self._bar = JobBar(self, "Run LSQ", self._run_again)
        names = ("lsq-potential", "lsq-error", "inputs", "convergence", "dirichlet", "neumann")
        self._cards = [Card(name) for name in names]
        self._table = html(css="gbm-card gbm-text gbm-table-two")
        cards = [*self._cards[:2], self._table, *self._cards[2:]]
        return [
            row(*self._inputs, css="gbm-options"),
            self._bar,
            column(*cards, css="gbm-grid gbm-lower"),
        ]

    def jobs(self) -> list[Job]:
        return [*(self.session.jobs[form] for form in _FORMS), self.session.job(INPUTS)]

    def refresh(self) -> None:
        experiment, why_not = self.session.experiment, self.session.experiment.why_not("lsq")
        set_class(self._body, "gbm-cannot-run", bool(why_not))
        jobs = self.jobs()
        current = jobs[0] if why_not else self._advance()
        lsq, improved, curves = (job.so_far for job in jobs)
        for widget in self._inputs:
            disable(widget, why_not, _TIPS.get(widget.description, ""))
        self._bar.show(current, _status(current, jobs), why_not)

        radial = Radial(experiment, lsq=lsq, improved=improved)
        count, limit = experiment.lsq.eigenvalues, experiment.lsq.iterations
        plots = [
            radial.error(),
            errors.against_inputs(curves or {}),
            misfits.convergence(lsq, limit, improved),
            misfits.eigenvalue_fit(lsq, "dirichlet", count),
            misfits.eigenvalue_fit(lsq, "neumann", count),
        ]
        self._cards[0].show(radial.potential("LSQ knows V only inside its box."))
        for card, plot in zip(self._cards[1:], plots, strict=True):
            card.show(replace(plot, message="This needs a true V(r)." if why_not else ""))
        self._table.value = self._comparison() + _claim(curves or {})

    def _advance(self) -> Job:
        """Each job starts when the one before is done, so one Cancel stops all."""
        return next((job for job in self.jobs() if job.ensure().status != "done"), self.jobs()[-1])

    def _run_again(self) -> None:
        for job in self.jobs():
            job.reset()
        self.session.notify()

    def _comparison(self) -> str:
        experiment = self.session.experiment
        head = heading("The paper's Table 2", "On the data's grid, with q = 2m(b − a)²V/ħ².")
        columns = [
            experiment.compute(task) if experiment.finished(form) else [None] * len(METRICS)
            for form, task in _COLUMNS
        ]
        notes = [_OWN_BOX, *_NOTES] if experiment.box else _NOTES
        rows = zip(METRICS, *columns, strict=True)
        return head + table(("", "LSQ", "improved", "GBM"), rows) + sentences(notes, "gbm-note")

    def _option(self, kind: type, label: str, name: str, **traits: Any) -> ipywidgets.Widget:
        def put(value: Any) -> None:
            changes = {name: value}
            if name == "eigenvalues":  # the grid grows with them, as in the default 300 for 60
                changes["cells"] = min(max(5 * value, 300), 1200)
            self.session.change(lsq=replace(self.session.experiment.lsq, **changes))

        return self.control(
            kind, label, put, lambda: getattr(self.session.experiment.lsq, name), **traits
        )

    def _wall(self, end: int) -> float:
        """In the unit on display. The window's own walls are rounded for show."""
        experiment = self.session.experiment
        wall = self._factor * (experiment.lsq_box or (0, 0))[end]
        return float(f"{wall:.{10 if experiment.box else 4}g}")

    def _set_wall(self, end: int, value: float) -> None:
        """The other wall stays exactly where it is, or the box would miss the window by a hair."""
        walls = list(self.session.experiment.lsq_box or (0, 0))
        walls[end] = value / self._factor
        self.session.change(box=tuple(walls))

    @property
    def _factor(self) -> float:
        return self.session.display.convert(Unit(self.session.experiment.units.length))[0]


def _claim(curves: Curves) -> str:
    if not (rows := errors.papers_claim(curves)):
        return ""
    title = f"{errors.LEVELS} levels against {errors.EIGENVALUES} eigenvalues"
    head = heading(title, "From the figure of error against inputs, all exact.")
    return head + table(("", "from", "L²", "shape"), rows)


def _status(current: Job, jobs: list[Job]) -> str:
    papers, improved, _ = jobs
    if current.status == "done":
        return f"Done. {papers.result.stop} {papers.result.spectra.origin}"
    reached = "error against the number of inputs"
    if current in (papers, improved):
        form = "the paper's form" if current is papers else "the improved form"
        reached = f"{form}, iteration {current.so_far.iterations if current.so_far else 0}"
    return f"Cancelled at {reached}." if current.status == "cancelled" else f"Running: {reached}"
