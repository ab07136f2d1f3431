"""The top of the page: the result in one line, and the verdict on it."""

from html import escape

import ipywidgets

from gbm_core.benchmarks.table import format_cell

from ..theme import html
from .base import Panel


class Headline(Panel):
    def build(self) -> list[ipywidgets.Widget]:
        self._text = html(css="gbm-headline")
        return [self._text]

    def refresh(self) -> None:
        experiment, result = self.session.experiment, self.session.result
        if result.failure:
            facts, kind, why = [f"{len(result.levels)} levels"], "no result", [str(result.failure)]
        else:
            facts = [f"{len(result.ladder.states)} levels → {result.table.label}"]
            if errors := experiment.score:
                facts.append(f"relative L² {format_cell(errors.relative)}")
                facts.append(f"shape error {format_cell(errors.shape)}")
            else:
                facts.append(f"rms radius {result.rms_radius:.4g} {result.levels.units.length}")
            kind = "trustworthy" if result.verdict.trustworthy else "caution"
            why = [*result.verdict.reasons, *result.verdict.notes] or [
                "Judged from the levels alone: the recovered V(r) gives their gaps back."
            ]
        text = escape(self.session.notice or " ".join(why))
        self._text.value = (
            f'<h1>GBM explorer</h1><div role="status"><p class="gbm-facts">GBM: {" · ".join(facts)} '
            f'<b class="gbm-verdict gbm-{kind.replace(" ", "-")}">{kind}</b></p>'
            f'<p class="gbm-why{" gbm-refused" * bool(self.session.notice)}" title="{text}">{text}</p></div>'
        )
