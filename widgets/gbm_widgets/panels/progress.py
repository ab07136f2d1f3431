"""Run, Cancel and the progress of a background job."""

from collections.abc import Callable
from html import escape

import ipywidgets

from ..state.jobs import Job, Run
from ..style.theme import box, html
from .base import Panel, disable


class JobBar(ipywidgets.HBox):
    def __init__(self, panel: Panel, job: Job, label: str, start: Callable[[], None]) -> None:
        self.job = job
        self._start = panel.button(label, start, button_style="primary")
        self._cancel = panel.button("Cancel", lambda: self.job.cancel())
        self._status = html(css="gbm-status")
        super().__init__(**box(self._start, self._cancel, self._status, css="gbm-row gbm-job"))

    def show(self, run: Run | None, text: str, why_not: str = "") -> None:
        """`text` stands beside the buttons, unless the run failed or cannot start."""
        running = run is not None and run.status == "running"
        disable(self._start, why_not or ("It is running." if running else ""))
        disable(self._cancel, "" if self.job.running else "Nothing is running.")
        trouble = why_not or (run.error if run else "")
        bar = f'<progress value="{run.progress:.2f}"></progress>' if run and running else ""
        css = "gbm-alert" if trouble else ""
        self._status.value = f'<p role="status" class="{css}">{bar} {escape(trouble or text)}</p>'
