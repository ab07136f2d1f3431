"""The Diagnostics tab: which stage is to blame?"""

import math
from dataclasses import replace
from html import escape

import ipywidgets

from gbm_core import Experiment
from gbm_core.export import format_cell
from gbm_core.paper import (
    Check,
    Share,
    conditions,
    culprit,
    diagnose,
    error_budget,
    moment_rows,
    rounding,
    theorems,
)

from ..plots import errors, stages
from ..plots.chart import Card, heading
from ..plots.radial import NOT_REACHED
from ..state.jobs import Job
from ..state.studies import ORDERS, PRECISE
from ..style.notation import Unit, typeset
from ..style.theme import badge, column, html, row, sentences, table
from .base import Panel, set_options
from .progress import progress_bar

_MARKS = {True: "holds", False: "fails", None: "not applicable"}
_NO_MODEL = "This needs the true potential. Choose a model that has bound states."
_INVITATION = "How much of the error is rounding? Choose more digits, and mpmath redoes the run."
_DIGITS = (30, 50, 100)


class DiagnosticsPanel(Panel):
    """The ladder's moments, the stability checks, Appendix A and the error budget and rounding."""

    def build(self) -> list[ipywidgets.Widget]:
        self._moments, self._factors = Card("moments"), Card("factors")
        self._numbers, self._budget, self._checks, self._appendix = (
            html(css=f"gbm-card gbm-text gbm-{name}")
            for name in ("numbers", "budget", "checks", "appendix")
        )
        self._digits = self.control(
            ipywidgets.Dropdown,
            "Precision",
            lambda digits: self.session.change(digits=digits or None),
            lambda: self.session.experiment.settings.digits or 0,
            options=self._precisions(),
        )
        self._finding, self._rounding = html(css="gbm-status"), Card("rounding")
        self._above = column()
        cards = self._moments, self._factors, self._numbers
        texts = self._budget, self._checks, self._appendix
        return [
            row(self._digits, self._finding, css="gbm-options gbm-job gbm-precision"),
            self._above,
            column(*cards, *texts, css="gbm-grid gbm-diagnostics"),
        ]

    def jobs(self) -> list[Job]:
        return [self.session.job(PRECISE), self.session.job(ORDERS)]

    def refresh(self) -> None:
        set_options(self._digits, self._precisions())
        measured = self._show_rounding()
        experiment, result = self.session.experiment, self.session.result
        potential, spectrum = experiment.potential, experiment.spectrum
        missing = "" if result.reached("ladder") else NOT_REACHED
        self._moments.show(replace(stages.moments(experiment), message=missing))
        self._factors.show(replace(stages.factors(experiment), message=missing))

        size, length = self.session.display.convert(Unit(experiment.units.length))
        numbers = ""
        if not missing:
            rows = moment_rows(result.ladder, spectrum.ground if spectrum else None)
            rows = [
                (l, f, *(m and m * size ** (2 * l) for m in moments)) for l, f, *moments in rows
            ]
            numbers = table(("l", "f(l)", "ladder", "bound", "exact"), rows)
        caption = f"⟨r²ˡ⟩, with r in {length}."
        self._numbers.value = heading("The ladder in numbers", caption, message=missing) + numbers

        head = heading("Checks", "From the levels alone.")
        verdict = sentences(result.verdict.reasons, "gbm-alert") + sentences(
            result.verdict.notes, "gbm-note"
        )
        self._checks.value = head + _listed(diagnose(result, length.name) + measured) + verdict

        budget = appendix = ""
        if potential and spectrum:
            premises = conditions(potential, spectrum, length.name)
            appendix = _listed(premises + theorems(spectrum, premises, length.name))
            clean = experiment.change(noise=0.0).result
            if not missing and clean.reached("ladder"):
                budget = _bars(error_budget(clean, potential, spectrum.ground))
        no_model = "" if spectrum else _NO_MODEL
        caption = "Uses the true potential, and no noise. Log scale."
        self._budget.value = heading("Error budget", caption, message=no_model or missing) + budget
        caption = "Uses the true potential."
        self._appendix.value = (
            heading("The paper's Appendix A", caption, message=no_model) + appendix
        )

    def _show_rounding(self) -> list[Check]:
        """The check on rounding, once it is known. Its figure follows it in the background."""
        experiment, (precise, orders) = self.session.experiment, self.jobs()
        digits, checks, progress = experiment.settings.digits, [], ""
        asked = digits and not experiment.result.failure
        self._above.children = [self._rounding] if asked else []
        if not asked:
            text = NOT_REACHED if digits else _INVITATION
        else:
            text = precise.ensure().error or f"Redoing it with {digits} digits…"
            if precise.status == "done":
                checks, text = [rounding(experiment.result)], _share_of_error(experiment)
                orders.ensure()
            progress = progress_bar(precise) + progress_bar(orders)
            self._rounding.show(errors.against_orders(orders.so_far or (), digits))
        self._finding.value = f'<p role="status">{escape(text)} {progress}</p>'
        return checks

    def _precisions(self) -> list[tuple[str, int]]:
        offered = sorted({*_DIGITS, self.session.experiment.settings.digits or _DIGITS[0]})
        return [("double", 0), *((f"{digits} digits", digits) for digits in offered)]


def _share_of_error(experiment: Experiment) -> str:
    found, error = experiment.result.rounding, experiment.score
    if not (found and error and not experiment.shifts and 0 < error.shape < math.inf):
        return rounding(experiment.result).detail
    share = found.shape / error.shape
    amount = f"{format_cell(share)} of" if share < 0.5 else "as much as"
    return f"{found} That is {amount} its shape error of {format_cell(error.shape)}."


def _listed(checks: list[Check]) -> str:
    return "".join(
        f'<p class="gbm-check">{badge(_MARKS[holds])}{escape(name)}'
        f"<small>{escape(typeset(detail))}</small></p>"
        for name, holds, detail in checks
    )


def _bars(budget: list[Share]) -> str:
    """A bar for each share, on a log scale of the shape error from 1e-8 to 1."""
    blamed, text = culprit(budget), ""
    for place, (stage, inputs, score) in enumerate(budget):
        length = min(max(1 + math.log10(score.shape + 1e-300) / 8, 0.01), 1) if score else 1
        numbers = (
            f"shape error {format_cell(score.shape)} · relative L² {format_cell(score.relative)}"
            if score
            else "no potential"
        )
        text += (
            f'<p class="gbm-share{" gbm-blamed" * (stage == blamed)}">'
            f"<b>{'+ ' * bool(place)}{stage}</b>, "
            f'{inputs}<span style="width: {length:.0%}"></span><small>{numbers}</small></p>'
        )
    finding = f"Most of the error comes from the {blamed}." if blamed else "Only rounding is left."
    return f"{text}<p><b>{finding.replace('Padé.', 'Padé step.')}</b></p>"
