"""Results out: curves, figures, the run record, a link and a Python snippet."""

import base64
from html import escape

import ipywidgets

from gbm_core import GBMError, write_record
from gbm_core.experiment import METHODS
from gbm_core.export import write_curves, write_link, write_snippet, write_table

from ..kernel import request
from ..plots.catalogue import catalogue
from ..plots.chart import heading
from ..plots.drawing import FORMATS, draw
from ..state.jobs import Job, Run
from ..style.theme import html, row, sentences
from .base import Panel


class Exports(Panel):
    css = "gbm-card gbm-exports"

    def build(self) -> list[ipywidgets.Widget]:
        self._drawing = Job[str]()
        self._made_for: object = None
        self._picked = False  # Until then, the method's main figure is offered.
        self._figure = self.control(ipywidgets.Dropdown, "Figure", self._pick)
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
        session = self.session
        return [self._drawing, session.bands_job, *session.jobs.values(), *session.studies.jobs]

    def refresh(self) -> None:
        session, experiment = self.session, self.session.experiment
        answering = None if experiment.method == "gbm" else session.ensure(experiment.method)
        redoing = session.studies.precise.ensure(experiment) if experiment.settings.digits else None
        display, studied = session.display, session.studies.figures(experiment)
        results = (
            experiment,
            display,
            session.chosen,
            session.bands,
            tuple(studied),
            *map(experiment.finished, METHODS),
        )
        statuses = [run and run.status for run in (answering, redoing)]
        if (state := (results, statuses, request.share_url())) != self._made_for:
            self._made_for = state
            self._write(redoing)
            self._figures = catalogue(experiment, session.bands, chosen=session.chosen) | studied
            chosen = self._figure.value
            if tuple(self._figures) != self._figure.options:
                self._figure.options = tuple(self._figures)
                stays = self._picked and chosen in self._figures
                self._figure.value = chosen if stays else next(iter(self._figures))
        name = self._figure.value
        plot = self._figures[name]
        run = self._drawing.of((results, name)) or self._drawing.start(
            (results, name),
            lambda _: "".join(
                download(
                    kind.upper(), f"{name}.{kind}", media, draw([plot().in_units(display)], kind)
                )
                for kind, media in FORMATS.items()
            ),
        )
        self._images.value = run.value or escape(run.error or "Drawing…")

    def _pick(self, _: object) -> None:
        self._picked = True
        self.update()

    def _write(self, redoing: Run | None) -> None:
        session, experiment = self.session, self.session.experiment
        record = write_record(experiment).encode()
        files = download("Run record (JSON)", "run-record.json", "application/json", record)
        method = experiment.method
        if method != "gbm" and not experiment.finished(method):
            run = session.run_of(method)
            waiting = f"The curves wait for {METHODS[method].title}."
            why = (run.error or waiting) if run else experiment.why_not(method)
            files += sentences([why], "gbm-note")
        elif redoing and redoing.status != "done":
            waiting = f"The curves wait for {experiment.settings.digits} digits."
            files += sentences([redoing.error or waiting], "gbm-note")
        elif any(map(experiment.finished, METHODS)):
            curves = write_curves(experiment, session.bands, caveats=session.reading.warnings)
            files += download("Curves (CSV)", "curves.csv", "text/csv", curves.encode())
        else:
            files += sentences(["There are no curves to save: a stage failed."], "gbm-note")
        if fit := session.fit:
            files += download(
                "Fitted V(r) (table)", "potential.csv", "text/csv", write_table(fit).encode()
            )
        self._files.value = files
        try:
            address = escape(write_link(experiment, request.share_url()))
            link = (
                f'<p><a class="gbm-link" href="{address}" target="_blank">Open this state in a new '
                f"tab</a>, or copy its address:</p>"
                f'<pre class="gbm-address" tabindex="0">{address}</pre>'
            )
        except GBMError as error:
            link = sentences([error], "gbm-note")
        snippet = f'<pre class="gbm-snippet" tabindex="0">{escape(write_snippet(experiment))}</pre>'
        self._texts.value = f"<h4>Link</h4>{link}<h4>Python</h4>{snippet}"


def download(label: str, name: str, media: str, content: bytes) -> str:
    """A link that holds its file, so that the server need not serve any."""
    address = f"data:{media};base64,{base64.b64encode(content).decode()}"
    return f'<a class="gbm-download" download="{name}" href="{address}">↓ {label}</a>'
