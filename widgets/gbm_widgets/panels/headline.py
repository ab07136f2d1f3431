"""The top of the page: what this is, and the one verdict, that of the method in view."""

from collections.abc import Callable
from html import escape

import ipywidgets

from gbm_core import Levels
from gbm_core.answer import Answer
from gbm_core.baseline import LSQResult
from gbm_core.export import format_cell
from gbm_core.fit import Fit
from gbm_core.paper import Reconstruction

from ..state.jobs import Job
from ..state.moves import shifts_of
from ..state.session import Session
from ..style.glossary import explained, term
from ..style.notation import Letters, Unit, typeset
from ..style.theme import badge, html, row
from ..style.verdicts import MEANINGS, Judgement, headline_of, judge
from ..style.wording import for_the_page
from .base import Panel
from .findings import Findings

_WHAT = "Finds the potential V(r) that lies behind a few energy levels."

Action = Callable[[], None]


class Headline(Panel):
    """`to_fit` and `to_data` open those tabs, where the page has them. `method` is in view."""

    def __init__(
        self,
        session: Session,
        to_fit: Action | None = None,
        to_data: Action | None = None,
        method: Callable[[], str] | None = None,
    ) -> None:
        self._to_fit, self._to_data = to_fit, to_data
        self._method = method or (lambda: session.experiment.method)
        super().__init__(session)

    def link_lessons(self, address: str) -> None:
        self._title.value = _title(f' <a href="{escape(address)}" target="_blank">Lessons</a>')

    def build(self) -> list[ipywidgets.Widget]:
        self._title, self._text = html(_title(), "gbm-title"), html(css="gbm-headline")
        self._restore = self.button("Restore levels", self.session.restore, css="gbm-restore")
        self._offer = self._to_fit and self.button(
            "Try the spectral fit", self._to_fit, button_style="primary"
        )
        self._own = self._to_data and self.button("Use my own data", self._to_data)
        self._actions = row(css="gbm-actions")
        return [row(self._title, self._text, self._actions, css="gbm-header")]

    def jobs(self) -> list[Job]:
        return list(self.session.jobs.values())

    def refresh(self) -> None:
        session, answer = self.session, self._answer()
        word, lead, why = judge(answer) if answer else self._no_fit()
        why = why[: headline_of(answer)] if isinstance(answer, Fit) else why
        why = tuple(session.display.restate(each, session.experiment.units) for each in why)
        # A guess about the input comes first, unless there is nothing that it could have spoilt.
        caveats = session.reading.warnings
        said = [*why, *caveats] if word == "failed" else [*caveats, *why]
        text = " ".join([*self._moves(), *dict.fromkeys(map(for_the_page, said))])
        text = typeset(session.notice) or text
        css = "gbm-refused" if session.notice else "gbm-caution-text" if caveats else ""
        verdict = term(badge(word), MEANINGS[word]) if word else ""
        facts = explained(" · ".join(self._facts(answer)))
        self._text.value = (
            f'<div role="status"><p class="gbm-facts">{escape(lead)} {verdict} '
            f'<small>{facts}</small></p><p class="gbm-why {css}" title="{escape(text)}" '
            f'tabindex="0">{explained(text)}</p></div>'
        )
        doubted = isinstance(answer, Reconstruction) and not answer.trustworthy
        offer = self._offer if doubted and not session.experiment.why_not("fit") else None
        restore = self._restore if session.original else None
        self._actions.children = [button for button in (restore, offer, self._own) if button]

    def _answer(self) -> Answer | None:
        session = self.session
        method = self._method()
        if method == "fit":
            return session.follow_fit()
        return (session.lsq if method == "lsq" else None) or session.result

    def _no_fit(self) -> Judgement:
        job = self.session.fit_job
        if trouble := self.session.experiment.why_not("fit") or job.error:
            return Judgement("failed", "The spectral fit fails on these levels", (trouble,))
        if job.status == "cancelled":
            return Judgement("", "The spectral fit was cancelled", ("Press Fit again.",))
        return Judgement("", "The spectral fit is at work…", ())

    def _facts(self, answer: Answer | None) -> list[str]:
        experiment, display = self.session.experiment, self.session.display
        units = experiment.units
        facts = [_count(experiment.levels)]
        if not answer or getattr(answer, "failure", None) or getattr(answer, "provisional", False):
            return facts
        curve = answer.potential_at
        if isinstance(answer, Reconstruction):
            facts = [f"{len(answer.ladder.states)} levels → {answer.table.label}"]
            facts += [one.name for one in answer.levels.isotopologues[:1]]
            curve = answer.curves.potential
        elif not isinstance(answer, Fit):
            facts = [f"{2 * experiment.lsq.eigenvalues} eigenvalues"]
        if experiment.noise:
            facts.append(f"noise {100 * experiment.noise:g}%")
        # Moved levels belong to another potential than the model.
        box = experiment.box if isinstance(answer, LSQResult) else None
        if not experiment.shifts and (errors := experiment.score_of(curve, box)):
            facts.append(f"relative L² {format_cell(errors.relative)}")
            facts.append(f"shape error {format_cell(errors.shape)}")
        elif isinstance(answer, Fit):
            name, size = "rms radius", (answer.rms_radius, answer.rms_radius_uncertainty)
            if answer.well and answer.levels.molecular:
                name, size = "bond length", answer.well.r_e
            facts.append(f"{name} {Findings(answer, display).measured(size, Unit(units.length))}")
        elif isinstance(answer, Reconstruction):
            facts.append(f"rms radius {display.write(answer.rms_radius, units.length)}")
        return facts

    def _moves(self) -> list[str]:
        experiment = self.session.experiment
        shifts, unit = shifts_of(experiment), experiment.given.units.energy
        if len(shifts) > 1:
            return [f"You have moved {len(shifts)} levels."]
        name, write = Letters.of(experiment.given).name, self.session.display.write
        return [f"You have moved {name(s)} by {write(shifts[s], unit, '+.3g')}." for s in shifts]


def _count(levels: Levels) -> str:
    """Such as "38 lines of 2 isotopologues"."""
    lines = sum(each.lower is not None for each in levels.measurements)
    counts = (("levels", len(levels.measurements) - lines), ("lines", lines))
    text = " and ".join(f"{count:,} {kind}" for kind, count in counts if count) or "0 levels"
    masses = len(levels.isotopologues)
    return f"{text} of {masses} isotopologues" if masses > 1 else text


def _title(link: str = "") -> str:
    return f"<h1>GBM explorer{link}</h1><p>{_WHAT}</p>"
