"""Results out: curves, figures, the run record, a link and a Python snippet."""

import base64
from collections.abc import Callable
from functools import partial
from html import escape

import ipywidgets

from gbm_core import Experiment, GBMError, write_record
from gbm_core.experiment import METHODS
from gbm_core.export import write_curves, write_link, write_predictions, write_snippet, write_table
from gbm_core.fit import Fit, FittedIsotopologue
from gbm_core.store import Slot

from ..kernel import request
from ..plots.catalogue import catalogue
from ..plots.chart import heading
from ..plots.drawing import FORMATS, draw
from ..state.jobs import Job
from ..state.studies import PRECISE
from ..style.notation import typeset
from ..style.theme import html, row, sentences
from .base import Panel, set_options


class Exports(Panel):
    css = "gbm-card gbm-exports"

    def build(self) -> list[ipywidgets.Widget]:
        self._drawing = Job()
        self._made_for: object = None
        self._figure = self.control(
            ipywidgets.Dropdown, "Figure", partial(self.session.set_view, "Figure")
        )
        self._files, self._images = html(css="gbm-files"), html(css="gbm-images")
        self._texts = html(css="gbm-text")
        methods = [(method.title, name) for name, method in METHODS.items()]
        return [
            html(heading("Take the results away", "Everything here follows the current settings.")),
            self.setting(ipywidgets.Dropdown, "Method", "method", options=methods),
            self._files,
            row(self._figure, self._images),
            self._texts,
        ]

    def jobs(self) -> list[Job]:
        return [self._drawing, *self.session.task_jobs.values()]

    def refresh(self) -> None:
        session, experiment = self.session, self.session.experiment
        if experiment.method != "gbm":
            session.ensure(experiment.method)
        if experiment.settings.digits:
            session.job(PRECISE).ensure()
        experiment.answer("gbm")  # Every export holds it, so it counts among the statuses.
        statuses = [job.status for job in session.task_jobs.values()]
        view = session.display, session.chosen, session.asked_mass, session.view.get("Figure")
        state = experiment, session.choice, session.reading, view, statuses, request.share_url()
        if state != self._made_for:
            self._made_for = state
            self._write_files()
            link, snippet = (_or_why_not(write, experiment) for write in (_link, _snippet))
            self._texts.value = f"<h4>Link</h4>{link}<h4>Python</h4>{snippet}"
            self._offer_figure()
        self._images.value = self._drawing.result or escape(self._drawing.error or "Drawing…")

    def _offer_figure(self) -> None:
        """Until one is picked, it is the method's main figure."""
        session, display = self.session, self.session.display
        figures = catalogue(session.experiment, session.bands, chosen=session.chosen)
        name = picked if (picked := session.view.get("Figure")) in figures else next(iter(figures))
        set_options(self._figure, figures)
        self._figure.value = name

        def links(_: object) -> str:
            plots = [figures[name]().in_units(display)]
            return "".join(
                download(kind.upper(), f"{name}.{kind}", media, draw(plots, kind))
                for kind, media in FORMATS.items()
            )

        self._drawing.aim(Slot(), links)
        self._drawing.start()

    def _write_files(self) -> None:
        session, experiment = self.session, self.session.experiment
        files = _or_why_not(_record, experiment)
        if why_not := self._why_no_curves():
            files += sentences([why_not], "gbm-note")
        else:
            curves = write_curves(experiment, session.bands, caveats=session.reading.warnings)
            files += download("Curves (CSV)", "curves.csv", "text/csv", curves.encode())
        if fit := session.fit:
            table = write_table(fit, experiment.alterations).encode()
            files += download("Fitted V(r) (table)", "potential.csv", "text/csv", table)
            files += self._predictions(fit)
        own = typeset(f"{experiment.units.energy} and {experiment.units.length}")
        units = f"These are in the levels' own units, {own}. Figures follow Show in."
        self._files.value = files + sentences([units], "gbm-note")

    def _predictions(self, fit: Fit) -> str:
        """Those of the chosen isotopologue, and those for a mass typed in the fit's tab."""
        other, chosen = self.session.other_mass, self.session.experiment.isotopologue
        masses = [next((one.name for one in fit.isotopologues if one.name == chosen), None)]
        altered = self.session.experiment.alterations
        masses += [other.name] if isinstance(other, FittedIsotopologue) else []
        return "".join(
            download(
                escape(f"Predicted levels of {mass} (CSV)" if mass else "Predicted levels (CSV)"),
                "predicted.csv", "text/csv", write_predictions(fit, mass, altered).encode(),
            )
            for mass in dict.fromkeys(masses)
        )  # fmt: skip

    def _why_no_curves(self) -> str:
        session, experiment = self.session, self.session.experiment
        method, digits = experiment.method, experiment.settings.digits
        job, precise = session.jobs[method], session.job(PRECISE)
        if method != "gbm" and job.status != "done":
            waiting = f"The curves wait for {METHODS[method].title}"
            waiting += ", which was cancelled in its tab." if job.status == "cancelled" else "."
            return experiment.why_not(method) or job.error or waiting
        if digits and precise.status != "done":
            return precise.error or f"The curves wait for {digits} digits."
        if experiment.result.failure and not any(map(experiment.finished, METHODS)):
            return "There are no curves to save: a stage failed."
        return ""


def _or_why_not(write: Callable[[Experiment], str], experiment: Experiment) -> str:
    try:
        return write(experiment)
    except GBMError as error:
        return sentences([error], "gbm-note")


def _record(experiment: Experiment) -> str:
    record = write_record(experiment).encode()
    return download("Run record (JSON)", "run-record.json", "application/json", record)


def _link(experiment: Experiment) -> str:
    address = escape(write_link(experiment, request.share_url()))
    return (
        f'<p><a class="gbm-link" href="{address}" target="_blank">Open this state in a new tab</a>,'
        f' or copy its address:</p><pre class="gbm-address" tabindex="0">{address}</pre>'
    )


def _snippet(experiment: Experiment) -> str:
    return f'<pre class="gbm-snippet" tabindex="0">{escape(write_snippet(experiment))}</pre>'


def download(label: str, name: str, media: str, content: bytes) -> str:
    """A link that holds its file, so that the server need not serve any."""
    address = f"data:{media};base64,{base64.b64encode(content).decode()}"
    return f'<a class="gbm-download" download="{name}" href="{address}">↓ {label}</a>'
