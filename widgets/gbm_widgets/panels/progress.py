"""Run, Cancel and the progress of a background job."""

from collections.abc import Callable
from html import escape

import ipywidgets

from ..state.jobs import Job
from ..style.theme import box, html
from .base import Panel, disable


class JobBar(ipywidgets.HBox):
    def __init__(self, panel: Panel, label: str, start: Callable[[], None]) -> None:
        self._session, self._job = panel.session, Job()
        self._start = panel.button(label, start, button_style="primary")
        self._cancel = panel.button("Cancel", self._stop)
        self._status = html(css="gbm-status")
        super().__init__(**box(self._start, self._cancel, self._status, css="gbm-row gbm-job"))

    def show(self, job: Job, text: str, why_not: str = "") -> None:
        """`text` stands beside the buttons, unless the job failed or cannot start."""
        self._job = job
        disable(self._start, why_not or ("It is running." if job.running else ""))
        disable(self._cancel, "" if job.running else "Nothing is running.")
        trouble = why_not or job.error
        css = "gbm-alert" if trouble else ""
        words = f"{progress_bar(job)} {escape(trouble or text)}"
        self._status.value = f'<p role="status" class="{css}">{words}</p>'

    def _stop(self) -> None:
        if self._job.running:
            self._job.cancel()
        self._session.notify()


def progress_bar(job: Job) -> str:
    return f'<progress value="{job.progress:.2f}"></progress>' if job.running else ""
