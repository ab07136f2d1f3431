"""The LSQ comparison tab: Röhrl's baseline beside the paper's method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from gbm_core.baseline import WEIGHTS, LSQResult
from gbm_core.benchmarks import METRICS, Curves, gbm_column, lsq_column

from ..plots import errors, misfits
from ..plots.chart import Card, heading
from ..plots.radial import Radial
from ..state.jobs import Job, Run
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
_TIPS = {
    "Eigenvalues": "Of each spectrum",
    "Penalty μ": "Of the paper's form; the improved form has its own",
    "Tolerance": "Stop once F is below this",
}


class LSQPanel(Panel):
    """Least squares on two spectra in a box. It runs whenever its inputs change."""

    def build(self) -> list[ipywidgets.Widget]:
        whole, real = ipywidgets.IntText, ipywidgets.FloatText
        self._inputs = [
            self._option(whole, "Eigenvalues", "eigenvalues"),
            *(
                self.control(
                    real, label, partial(self._set_wall, end), partial(self._wall, end), step=0.1
                )
                for end, label in enumerate(("Box from", "to"))
            ),
            self.button("Window", lambda: self.session.change(box=None)),
            self._option(real, "Penalty μ", "penalty", step=1e-6),
            self._option(real, "Tolerance", "tolerance", step=1e-6),
            self._option(whole, "Iterations", "iterations", step=50),
            self._option(ipywidgets.Dropdown, "Weights", "weights", options=list(WEIGHTS)),
        ]
        self._bar = JobBar(self, self.session.lsq_job, "Run LSQ", self._run_again)
        names = ("lsq-potential", "lsq-error", "inputs", "convergence", "dirichlet", "neumann")
        self._cards = [Card(name) for name in names]
        self._table = html(css="gbm-card gbm-text gbm-table-two")
        self._columns: dict[str, tuple[Any, list]] = {}
        cards = [*self._cards[:2], self._table, *self._cards[2:]]
        return [
            row(*self._inputs, css="gbm-options"),
            self._bar,
            column(*cards, css="gbm-grid gbm-lower"),
        ]

    def jobs(self) -> list[Job]:
        return [*(self.session.jobs[form] for form in _FORMS), self.session.studies.inputs]

    def refresh(self) -> None:
        experiment, why_not = self.session.experiment, self.session.experiment.why_not("lsq")
        set_class(self._body, "gbm-cannot-run", bool(why_not))
        runs = [] if why_not else self._advance()
        lsq, improved, curves = [*(run.value for run in runs), None, None, None][:3]
        for widget in self._inputs:
            disable(widget, why_not, _TIPS.get(widget.description, ""))
        self._bar.job = self.jobs()[max(len(runs) - 1, 0)]
        self._bar.show(runs[-1] if runs else None, _status(runs), why_not)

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

    def _advance(self) -> list[Run[Any]]:
        """The runs so far. Each starts when the one before is done, so one Cancel stops all."""
        runs = []
        for form in _FORMS:
            run = self.session.ensure(form)
            assert run
            runs.append(run)
            if run.status != "done":
                return runs
        return [*runs, self.session.studies.inputs.ensure(self.session.experiment)]

    def _run_again(self) -> None:
        for job in self.jobs():
            job.cancel()
            job.run = None

    def _comparison(self) -> str:
        experiment = self.session.experiment
        head = heading("The paper's Table 2", "On the data's grid, with q = 2(b − a)²V.")
        lsq, improved = map(experiment.finished, _FORMS)
        columns = [
            self._column("lsq", lsq, lsq_column, lsq),
            self._column("improved", improved, lsq_column, improved),
            self._column("gbm", lsq, gbm_column, (lsq, experiment.inputs("gbm"))),
        ]
        rows = zip(METRICS, *columns, strict=True)
        return head + table(("", "LSQ", "improved", "GBM"), rows) + sentences(_NOTES, "gbm-note")

    def _column(self, name: str, lsq: LSQResult | None, make: Callable, key: object) -> list:
        """Each takes two fine spectra, so it is kept while its `key` holds."""
        if not lsq:
            return [None] * len(METRICS)
        if name not in self._columns or self._columns[name][0] != key:
            self._columns[name] = key, make(self.session.experiment, lsq)
        return self._columns[name][1]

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
        experiment = self.session.experiment
        return (
            experiment.box[end]
            if experiment.box
            else float(f"{(experiment.lsq_box or (0, 0))[end]:.4g}")
        )

    def _set_wall(self, end: int, value: float) -> None:
        self.session.change(box=(self._wall(0), value) if end else (value, self._wall(1)))


def _claim(curves: Curves) -> str:
    if not (rows := errors.papers_claim(curves)):
        return ""
    title = f"{errors.LEVELS} levels against {errors.EIGENVALUES} eigenvalues"
    head = heading(title, "From the figure of error against inputs, all exact.")
    return head + table(("", "from", "L²", "shape"), rows)


def _status(runs: list[Run[Any]]) -> str:
    if not runs:
        return ""
    lsq, last = runs[0].value, runs[-1]
    if lsq and last.status == "done":
        return f"Done. {lsq.stop} {lsq.spectra.origin}"
    reached = "error against the number of inputs"
    if len(runs) <= len(_FORMS):
        form = "the paper's form" if len(runs) == 1 else "the improved form"
        reached = f"{form}, iteration {last.value.iterations if last.value else 0}"
    return f"Cancelled at {reached}." if last.status == "cancelled" else f"Running: {reached}"
