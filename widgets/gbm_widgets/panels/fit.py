"""The Spectral fit tab: the method beyond the paper, on the same levels."""

from dataclasses import replace
from typing import Any

import ipywidgets

from gbm_core.fit import Fit

from ..plots import misfits
from ..plots.chart import Card, heading
from ..plots.radial import Radial
from ..plots.spec import Plot, axis
from ..plots.well import CAPTION, WellFigure
from ..state.following import Seen
from ..state.jobs import Job
from ..state.moves import shifts_of
from ..style.notation import Unit
from ..style.theme import column, html, row
from .base import Panel, set_class
from .findings import Findings
from .progress import JobBar

_ABOUT = "Not the paper's method: a free-form V(r), fitted to every level that is on."
_CAPTION = f"{CAPTION} Click one for its wavefunction; drag its dot, and V(r) follows."
_WAITING = {"running": "Fitting…", "cancelled": "Cancelled.", "failed": "No fit.", "done": ""}
OTHER_MASS = "With another mass"
_SCALES = {"auto": None, "linear": False, "log": True}


class FitPanel(Panel):
    """The well with its levels, its constants and its predictions. It follows its levels."""

    def build(self) -> list[ipywidgets.Widget]:
        session = self.session
        self._bar = JobBar(self, "Fit again", session.start_fit)
        self._scale = self.remembered(ipywidgets.Dropdown, "r axis", "auto", options=list(_SCALES))
        self._mass = self.remembered(
            ipywidgets.Text, OTHER_MASS, "", continuous_update=False,
            css="gbm-other-mass",
        )  # fmt: skip
        self._well = Card("well fit-potential", hands=session, on_zoom=self.update)
        self._error, self._residuals = Card("fit-error"), Card("fit-residuals")
        self._numbers, self._isotope, self._remarks = html(), html(), html()
        self._predictions = html(css="gbm-card gbm-text gbm-predictions")
        self._history: list[tuple[Any, Fit]] = []
        self._small: list[Plot] = []
        summary = self._numbers, self._mass, self._isotope, self._remarks
        cards = [
            self._well,
            column(*summary, css="gbm-card gbm-text gbm-fit-summary"),
            self._error,
            self._residuals,
            self._predictions,
        ]
        return [
            row(self._bar, self._scale, css="gbm-options gbm-fit-bar"),
            column(*cards, css="gbm-grid gbm-fit"),
        ]

    def jobs(self) -> list[Job]:
        return [self.session.fit_job, self.session.original_fit_job]

    def refresh(self) -> None:
        session, experiment = self.session, self.session.experiment
        fit, why_not = session.follow_fit(), experiment.why_not("fit")
        status = "failed" if why_not else session.fit_job.status
        waiting = _WAITING[status]
        seen = session.follower.last if status in ("running", "done") else None
        figure = self._figure(seen, outdated=not fit) if seen else None
        plot = figure.plot(_CAPTION) if figure else self._empty()
        self._well.show(replace(plot, message="" if fit else waiting))
        self._show_numbers(fit, figure, waiting)
        self._show_checks(session.fit, plot, waiting)
        set_class(self._bar, "gbm-finished", status == "done")
        self._bar.show(session.fit_job, f"{waiting} {_ABOUT}", why_not)

    def _figure(self, seen: Seen, outdated: bool) -> WellFigure:
        session, experiment = self.session, self.session.experiment
        now, then = shifts_of(experiment), shifts_of(seen.experiment)
        since = {state: now.get(state, 0) - then.get(state, 0) for state in now | then}
        log = _SCALES[session.view.get("r axis", "auto")]
        return WellFigure(
            seen.fit, experiment.potential, session.chosen, self._original(), now,
            log, self._well.zoom, since if outdated else None,
        )  # fmt: skip

    def _original(self) -> Fit | None:
        """The fit before any level was moved. If there was none, it is made after the main one."""
        session = self.session
        if session.original and session.fit:
            session.original_fit_job.ensure()
        return session.original_fit_job.result if session.original else None

    def _empty(self) -> Plot:
        units = self.session.experiment.levels.units
        x, y = axis("r", unit=Unit(units.length)), axis("V", unit=Unit(units.energy))
        return Plot("The well and its levels", _CAPTION, x, y)

    def _show_numbers(self, fit: Fit | None, figure: WellFigure | None, waiting: str) -> None:
        session, chosen = self.session, self.session.chosen
        numbers = isotope = remarks = predictions = ""
        if fit and figure:
            found = Findings(fit, session.display)
            numbers = found.constants() + found.state(chosen, figure.state)
            if not fit.provisional:
                remarks, predictions = found.remarks(session.experiment), found.predictions()
                if chosen and (mass := session.view.get(OTHER_MASS, "").strip()):
                    isotope = found.with_mass(mass, chosen)
        units, molecular = session.experiment.given.units, session.experiment.given.molecular
        self._mass.placeholder = f"such as {2 * units.mass:.4g} {units.mass_unit}"
        if molecular:
            self._mass.placeholder += ", or 13C 16O"
        head = heading(
            "The well in numbers", "Uncertainties are 1σ.", message="" if fit else waiting
        )
        self._numbers.value = head + numbers
        self._isotope.value, self._remarks.value = isotope, remarks
        head = heading("Predicted levels", "Levels that the fit was not given.", message=waiting)
        self._predictions.value = head + predictions

    def _show_checks(self, fit: Fit | None, well: Plot, waiting: str) -> None:
        """The error and the residuals. They wait for the full fit, on the axes that they had."""
        experiment = self.session.experiment
        if fit or not self._small:
            errors = Radial(experiment, fit=fit, along=well.x, paper=False).error(
                self._earlier(fit)
            )
            if not experiment.potential:
                caption = "Switch levels off, and watch it widen."
                errors = replace(errors, title="Half-width of the band", caption=caption)
            self._small = [errors, misfits.residuals(fit, experiment.levels.units.energy)]
        for card, plot in zip((self._error, self._residuals), self._small, strict=True):
            card.show(plot if fit else replace(plot, series=(), message=waiting))

    def _earlier(self, fit: Fit | None) -> Fit | None:
        """The fit before this one, of the same source: its band is the one to compare with."""
        source = self.session.experiment.source
        kept = [(s, f) for s, f in self._history if s == source and f is not fit][-1:]
        self._history = kept + ([(source, fit)] if fit else [])
        return kept[0][1] if kept else None
