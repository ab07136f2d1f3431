"""The Spectral fit tab: the method beyond the paper, on the same levels."""

from dataclasses import replace
from typing import Self

import ipywidgets

from gbm_core import GBMError
from gbm_core.fit import Fit, FittedIsotopologue

from ..plots.chart import Card, heading
from ..plots.spec import Plot, axis
from ..plots.well import CAPTION, WellFigure
from ..state.following import Seen
from ..state.jobs import Job
from ..state.moves import shifts_of
from ..style.notation import Unit
from ..style.theme import column, html, row, sentences
from ..style.verdicts import headline_of
from ..style.wording import for_the_page
from .base import Panel, set_class
from .findings import Findings
from .fit_checks import FitChecks
from .progress import JobBar

_ABOUT = "Not the paper's method: a free-form V(r), fitted to all that is on."
_CAPTION = f"{CAPTION} Click one to choose it, or drag its dot."
_WAITING = {"running": "Fitting…", "cancelled": "Cancelled.", "failed": "No fit.", "done": ""}
_SCALES = {"auto": None, "linear": False, "log": True}


class FitPanel(Panel):
    """The well with its levels, its constants and its predictions. It follows its levels."""

    _under_header = False

    def embedded(self) -> Self:
        self._under_header = True
        self.update()
        return super().embedded()

    def build(self) -> list[ipywidgets.Widget]:
        session = self.session
        self._bar = JobBar(self, "Fit again", session.start_fit)
        self._scale = self.remembered(ipywidgets.Dropdown, "r axis", "auto", options=list(_SCALES))
        self._mass = self.control(
            ipywidgets.Text, "With another mass", session.ask_mass, lambda: session.asked_mass,
            continuous_update=False, css="gbm-other-mass",
        )  # fmt: skip
        self._well = Card("well fit-potential", hands=session, on_zoom=self.update)
        self._checks = FitChecks(session)
        self._numbers, self._isotope, self._remarks = html(), html(), html()
        self._predictions, self._other_levels, self._isotopologues = (
            html(css=f"gbm-card gbm-text gbm-{name}")
            for name in ("predictions", "other-levels", "isotopologues")
        )
        self._beneath = column(css="gbm-grid gbm-fit-checks")
        summary = self._numbers, self._mass, self._isotope, self._remarks
        parts = self._well, column(*summary, css="gbm-card gbm-text gbm-fit-summary"), self._beneath
        return [
            row(self._bar, self._scale, css="gbm-options gbm-fit-bar"),
            column(*parts, css="gbm-fit"),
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
        self._show_summary(fit, figure, waiting)
        self._beneath.children = [*self._checks.show(plot.x, waiting), *self._lists(waiting)]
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

    def _findings(self, fit: Fit) -> Findings:
        return Findings(fit, self.session.display, self.session.experiment.isotopologue)

    def _show_summary(self, fit: Fit | None, figure: WellFigure | None, waiting: str) -> None:
        session, chosen, title = self.session, self.session.chosen, "The well in numbers"
        numbers = isotope = remarks = ""
        if fit and figure:
            found = self._findings(fit)
            title += f", for {found.name}" if found.name else ""
            numbers = found.constants() + found.state(chosen, figure.state)
            if not fit.provisional:
                said = headline_of(fit) if self._under_header else 0
                remarks = found.remarks(session.experiment, said)
                other = session.other_mass
                if isinstance(other, GBMError):
                    isotope = sentences([for_the_page(other)], "gbm-alert")
                elif other and chosen:
                    isotope = found.with_mass(other, chosen)
        units, molecular = session.experiment.units, session.experiment.given.molecular
        self._mass.placeholder = (
            "13C 16O" if molecular else f"{2 * units.mass:.4g} {units.mass_unit}"
        )
        head = heading(title, "Uncertainties are 1σ.", message="" if fit else waiting)
        self._numbers.value = head + numbers
        self._isotope.value, self._remarks.value = isotope, remarks

    def _lists(self, waiting: str) -> list[ipywidgets.HTML]:
        """The cards of text that the data call for. They wait for the full fit."""
        session, levels = self.session, self.session.experiment.levels
        found = self._findings(session.fit) if session.fit else None
        other = session.other_mass if isinstance(session.other_mass, FittedIsotopologue) else None
        whose = other.name if other else found and found.name
        cards = [
            (
                self._predictions,
                f"Predicted levels of {whose}" if whose else "Predicted levels",
                "Not given to the fit. Data and export saves them.",
                found and found.predictions(other),
            )
        ]
        if any(each.far for each in levels.measurements):
            caption = "Each is one more unknown of the fit."
            listed = found and found.other_levels()
            cards.append((self._other_levels, "The other electronic state", caption, listed))
        if len(levels.isotopologues) > 1:
            caption = "They share the curve. Choose one under Isotopologue for all its numbers."
            listed = found and found.isotopologues()
            cards.insert(0, (self._isotopologues, "Isotopologues", caption, listed))
        for card, title, caption, body in cards:
            card.value = heading(title, caption, message=waiting) + (body or "")
        return [card for card, *_ in cards]
