"""The Spectrum tab: an instrument's file, its assigned lines, and the well that they give."""

from dataclasses import replace
from functools import partial

import ipywidgets

from gbm_core.spectra import Assignment, Spectrum

from ..bridge import Upload, files_in
from ..plots import spectrum as plots
from ..plots.chart import Card
from ..plots.spec import Limits, Plot, axis
from ..plots.spectrum_card import SpectrumCard
from ..state.editing import Editing
from ..state.jobs import Job
from ..state.spectrum import SHOW_ASSIGNMENT, SpectrumView, simulated_draft
from ..style.theme import column, html, row, sentences
from ..style.wording import for_the_page
from .base import Panel, disable, set_options
from .spectrum_lines import LinePanel, peak_in_words

_INVITATION = (
    "Upload the infrared spectrum of a diatomic gas as the instrument wrote it, in two columns or "
    "as JCAMP-DX, and name the molecule. Its lines are found, numbered and fitted.",
    "Records and links hold a spectrum's lines, and not the spectrum itself.",
)
_CAPTION = "Point at a peak, and click to choose it. Drag across to zoom; double-click to see all."
_WHOLE, _ZOOMED = "whole range", "zoomed"


class SpectrumPanel(Panel):
    """A spectrum with its labelled lines, beside the well. A user can change the assignment."""

    def build(self) -> list[ipywidgets.Widget]:
        editing = self._editing = Editing(self.session)
        self._view = SpectrumView(self.session)
        self._upload = self.control(
            Upload, "Upload a spectrum", self._uploaded, css="gbm-upload-spectrum"
        )
        self._molecule = self.control(
            ipywidgets.Text, "Molecule", partial(editing.correct, "molecule"),
            lambda: editing.draft.options.molecule or "", placeholder="HCl",
            continuous_update=False, css="gbm-molecule",
        )  # fmt: skip
        self._sample = self.button("Try a simulated one", lambda: editing.bring(simulated_draft()))
        self._bands = self.control(
            ipywidgets.Dropdown, "Band", self._go_to, self._band_in_view,
            options=[*self._spans(), _ZOOMED], css="gbm-band",
        )  # fmt: skip
        self._zooms = [
            self.button(name, partial(self._zoom, factor))
            for name, factor in (("Zoom in", 0.4), ("Zoom out", 2.5))
        ]
        self._labels = self.remembered(
            ipywidgets.Checkbox, SHOW_ASSIGNMENT, True, indent=False, css="gbm-shown"
        )
        self._card = SpectrumCard(self._view.point, self._view.choose, self._view.show)
        self._well, self._lines = Card("transition"), LinePanel(self.session, self._view)
        self._view.watchers += [self.update, self._lines.update]
        self._bar, self._message = row(css="gbm-options"), html()
        self._grid = column(self._card, self._well, self._lines, css="gbm-grid gbm-spectrum-grid")
        return [self._bar, self._message, self._grid]

    def jobs(self) -> list[Job]:
        return [self.session.fit_job]

    def refresh(self) -> None:
        spectrum, assignment = self._view.spectrum, self._view.assignment
        self._message.value = self._trouble() or sentences(() if spectrum else _INVITATION)
        set_options(self._bands, [*self._spans(), _ZOOMED])
        disable(self._bands, "" if self._view.labelled else "The assignment is not on show.")
        tools = [self._bands, *self._zooms, self._labels] if assignment else self._zooms
        self._bar.children = [
            self._upload, *([self._molecule, *tools] if spectrum else [self._sample]),
        ]  # fmt: skip
        cards = {self._card: spectrum, self._well: self._view.labelled, self._lines: assignment}
        self._grid.children = [card for card, wanted in cards.items() if wanted]
        self._prepare_cards()
        if spectrum:
            self._draw(spectrum, assignment)

    def _prepare_cards(self) -> None:
        for card in (self._card, self._well):  # they may have been out of the grid until now
            card.prepare(self.session.choice, self.session.display)

    def _draw(self, spectrum: Spectrum, assignment: Assignment | None) -> None:
        view, name = self._view, self._editing.draft.name
        plot = plots.trace(spectrum, view.span, _CAPTION)
        plot = replace(plot, title=name[:60] or plot.title)
        halo = plots.halo(spectrum, view.peak)
        if assignment and view.labelled:
            job = self.session.ensure("fit")
            series = *plot.series, *plots.line_marks(assignment, plot), halo
            beneath = plots.misfits(assignment, job.result, plot.x)
            self._card.show(replace(plot, series=series, x=plot.x._replace(bare=True)), beneath)
            waiting = Plot("The well", "", axis("r"), axis("V"), message=job.error or "Fitting…")
            fit = job.result
            self._well.show(plots.transition(fit, assignment, view.line) if fit else waiting)
        else:
            caption = peak_in_words(view, self.session.display) if view.peak else _CAPTION
            self._card.show(replace(plot, series=(*plot.series, halo), caption=caption))
        self._card.offer(view.peaks)

    def _trouble(self) -> str:
        refused, refusal = self._editing.refused_file, self._editing.draft.outcome.refusal
        if refused:
            return sentences([f"{refused.text[:80]}: {refused.why}"], "gbm-alert")
        return sentences([refusal and for_the_page(refusal)], "gbm-alert")

    def _uploaded(self, files: tuple) -> None:
        if files:
            self._editing.upload(files_in(files))
            self._upload.value = ()  # the same file may be chosen again

    def _spans(self) -> dict[str, Limits | None]:
        bands = self._view.band_spans
        return {_WHOLE: None} | {plots.formula(name): span for name, span in bands.items()}

    def _band_in_view(self) -> str:
        named = (name for name, span in self._spans().items() if span == self._view.span)
        return next(named, _ZOOMED)

    def _go_to(self, name: str) -> None:
        self._view.show(self._spans().get(name, self._view.span))

    def _zoom(self, factor: float) -> None:
        """About the chosen peak, if that is in view."""
        if spectrum := self._view.spectrum:
            low, high = self._view.span or spectrum.wavenumber[[0, -1]].tolist()
            peak, half = self._view.chosen, factor * (high - low) / 2
            middle = peak if peak and low < peak < high else (low + high) / 2
            self._view.show((middle - half, middle + half))
