"""Levels in: upload, paste or edit them, see what was understood, and correct it."""

from functools import partial

import ipywidgets

from gbm_core import ReadOptions
from gbm_core.reading import Ambiguous

from ..bridge import Upload, files_in
from ..plots.chart import heading
from ..state.editing import Editing
from ..style.theme import column, html, row, sentences
from ..style.wording import UPLOAD_TABLE, answer_label, for_the_page
from .account import account
from .base import Panel, disable
from .column_chooser import ColumnChooser
from .corrections import Corrections
from .row_chooser import RowChooser

_WAITING = "These corrections wait for the next table that you paste, upload or use."
_UNCHANGED = "The page still shows the levels below."
_PENDING = "The corrections are for this file, until you press Current levels."
_COLUMNS, _ROWS = "Columns", "Mark rows"


class LevelEditor(Panel):
    css = "gbm-pair"

    def build(self) -> list[ipywidgets.Widget]:
        editing = self._editing = Editing(self.session)
        self._understood, self._alert = html(css="gbm-text gbm-understood"), html(css="gbm-trouble")
        self._answers: list[ipywidgets.Button] = []
        self._asked = column(css="gbm-answers")
        self._columns = ColumnChooser(partial(editing.correct, "columns"))
        self._rows = RowChooser(partial(editing.correct, "rows"))
        self._openers = [
            self.remembered(ipywidgets.ToggleButton, label, False, css="gbm-disclosure")
            for label in (_COLUMNS, _ROWS)
        ]
        self._unchoose = self.button("Columns as read", partial(editing.correct, "columns", ""))
        self._strip, self._top = column(css="gbm-strip"), column()
        report = column(
            html(heading("What was understood", "Correct it here if it is wrong.")),
            self._top,
            row(*self._openers),
            Corrections(self.session),
            self._understood,
            css="gbm-card",
        )
        return [self._strip, self._entry(), report]

    def refresh(self) -> None:
        why_not = "" if self.session.replaced else "No table of yours has been replaced."
        disable(self._undo, why_not, "Bring your last table back")
        why_not = (
            "Bring a first table of levels or lines." if self.session.experiment.potential else ""
        )
        disable(self._add, why_not, "Join another file of this molecule with these data")
        self._alert.value = self._trouble()
        self._show_answers()
        self._show_choosers()
        self._understood.value = account(self.session.reading)

    def _entry(self) -> ipywidgets.VBox:
        editing = self._editing
        editor = self.control(
            ipywidgets.Textarea, "Levels", editing.edit, lambda: editing.text,
            continuous_update=False, css="gbm-editor gbm-unlabelled", placeholder="n_r, l, energy",
        )  # fmt: skip
        self._undo = self.button("Undo", editing.undo)
        self._add = self._uploader("Add a file", "gbm-upload-more", add=True)
        use = self.button(
            "Use this text", lambda: editing.edit(editing.text), button_style="primary"
        )
        clear = self.button("Current levels", editing.clear, tooltip="Put the page's levels here")
        return column(
            html(heading("Bring your own", "Upload files, paste a table, or edit these levels.")),
            row(
                self._uploader("Upload levels or a record", "gbm-upload-levels"),
                self._add,
                self._uploader(UPLOAD_TABLE, "gbm-upload-table", potential=True),
            ),
            row(use, clear, self._undo),
            editor,
            css="gbm-card",
        )

    @property
    def _question(self) -> Ambiguous | None:
        refusal = self._editing.draft.outcome.refusal
        return refusal if isinstance(refusal, Ambiguous) else None

    def _trouble(self) -> str:
        draft, question = self._editing.draft, self._question
        if refused := self._editing.refused_file:
            name, said = refused.text, [refused.why, _UNCHANGED]
        elif refusal := draft.outcome.refusal:
            name, said = (
                draft.in_question.name,
                [for_the_page(question.question if question else refusal), _UNCHANGED],
            )
            said += [_PENDING] if name and not question else []
        else:
            is_waiting = not draft.content and draft.options != ReadOptions()
            return sentences([_WAITING] if is_waiting else [], "gbm-caution-text")
        return sentences([(f"{name[:80]}: " if name else "") + " ".join(said)], "gbm-alert")

    def _show_answers(self) -> None:
        question, labels = self._question, []
        if question:
            labels = [answer_label(question.option, *each) for each in question.choices.items()]
        for place in range(len(self._answers), len(labels)):
            self._answers.append(self.button("", partial(self._answer, place)))
        for button, label in zip(self._answers, labels, strict=False):
            button.description = button.tooltip = label
        self._asked.children = self._answers[: len(labels)]

    def _show_choosers(self) -> None:
        """Each opens by itself where it would help. They need the whole width of the tab."""
        view, part = self.session.view, self._editing.draft.in_question
        preview, asked = part.outcome.preview, getattr(part.outcome.refusal, "option", "")
        if opener := {"columns": _COLUMNS, "rows": _ROWS}.get(asked):
            view[opener] = True
        lines = part.lines if part.is_own else []
        disable(self._openers[0], "" if preview else "There is no table of yours with columns.")
        disable(self._openers[1], "" if lines else "There is no text or text file of yours.")
        choosers: list[ipywidgets.Widget] = []
        if lines and view.get(_ROWS):
            self._rows.show(lines)
            choosers.append(self._rows)
        if preview and view.get(_COLUMNS):
            self._columns.show(preview)
            choosers += [self._columns, self._unchoose] if part.options.columns else [self._columns]
        said = [self._alert, self._asked]
        self._strip.children = [*said, *choosers] if choosers else []
        self._top.children = [] if choosers else said

    def _uploader(self, label: str, css: str, potential: bool = False, add: bool = False) -> Upload:
        def uploaded(value: tuple) -> None:
            if value:
                self._editing.upload(files_in(value), potential, add)
                widget.value = ()  # the same file may be chosen again

        widget = self.control(
            Upload, label, uploaded, css=css, tooltip=label, multiple=not potential
        )
        return widget

    def _answer(self, place: int) -> None:
        if question := self._question:
            self._editing.correct(question.option, list(question.choices)[place])
