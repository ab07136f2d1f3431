"""Levels in: upload, paste or edit them, see what was understood, and correct it."""

from functools import partial
from typing import Any

import ipywidgets

from gbm_core import ReadOptions
from gbm_core.reading import CHOICES, Ambiguous
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..bridge import Upload, content_of
from ..plots.chart import heading
from ..state.editing import Editing
from ..style.notation import typeset
from ..style.theme import column, html, row, sentences
from ..style.wording import UPLOAD_TABLE, for_the_page, label_of
from .account import account
from .base import Panel, disable, set_class
from .column_chooser import ColumnChooser

_CHOICES = {
    "energy_unit": list(ENERGY_UNITS),
    "length_unit": list(LENGTH_UNITS),
    **{name: list(values) for name, values in CHOICES.items()},
}
#: Each is typed into a box that shows this sample.
_TYPED = {
    "bond_length": "1.67(2)",
    "mass": "1.5 u, or 12C 16O",
    "threshold": "V(∞), from the levels' own zero",
    "band": "1-0",
    "electronic_state": "X",
    "molecule": "HCl",
    "rows": "8-13",
}
_WIDE = ("mass", "threshold")
_MORE = "More corrections"
_WAITING = "These corrections wait for the next table that you paste, upload or use."
#: The others appear once they are asked for, or under More.
_COMMON = ("energy_unit", "length_unit", "labels", "n_column", "energy_sign", "bond_length", *_WIDE)
_OF_POTENTIALS = ("energy_unit", "length_unit", "mass")


class LevelEditor(Panel):
    css = "gbm-pair"

    def build(self) -> list[ipywidgets.Widget]:
        editing = self._editing = Editing(self.session)
        self._editor = self.control(
            ipywidgets.Textarea,
            "Levels",
            editing.edit,
            lambda: editing.text,
            continuous_update=False,
            css="gbm-editor gbm-unlabelled",
            placeholder="n_r, l, energy",
        )
        self._undo = self.button("Undo", editing.undo)
        self._understood, self._alert = html(css="gbm-text gbm-understood"), html(css="gbm-trouble")
        self._answers: list[ipywidgets.Button] = []
        self._asked = column(css="gbm-answers")
        self._chooser = ColumnChooser(partial(editing.correct, "columns"))
        self._opener = self.remembered(
            ipywidgets.ToggleButton, "Columns", False, css="gbm-disclosure"
        )
        self._unchoose = self.button("Columns as read", partial(editing.correct, "columns", ""))
        self._strip, self._top = column(css="gbm-strip"), column()
        self._grid = column(css="gbm-corrections")
        self._corrections = {
            name: self._correction(name) for name in dict.fromkeys([*_COMMON, *_CHOICES, *_TYPED])
        }
        self._more = self.remembered(ipywidgets.ToggleButton, _MORE, False, css="gbm-disclosure")
        entry = column(
            html(heading("Bring your own", "Upload a file, paste a table, or edit these levels.")),
            row(
                self._uploader("Upload levels or a record", False, "gbm-upload-levels"),
                self._uploader(UPLOAD_TABLE, True, "gbm-upload-table"),
            ),
            row(
                self.button(
                    "Use this text", lambda: editing.edit(editing.text), button_style="primary"
                ),
                self.button("Current levels", editing.clear, tooltip="Put the page's levels here"),
                self._undo,
            ),
            self._editor,
            css="gbm-card",
        )
        report = column(
            html(heading("What was understood", "Correct it here if it is wrong.")),
            self._top,
            self._grid,
            self._more,
            self._understood,
            css="gbm-card",
        )
        return [self._strip, entry, report]

    def refresh(self) -> None:
        why_not = "" if self.session.replaced else "No table of yours has been replaced."
        disable(self._undo, why_not, "Bring your last table back")
        self._alert.value = self._trouble()
        self._show_question()
        self._show_corrections()
        self._understood.value = account(self.session.reading)

    @property
    def _question(self) -> Ambiguous | None:
        refusal = self._editing.draft.outcome.refusal
        return refusal if isinstance(refusal, Ambiguous) else None

    def _trouble(self) -> str:
        draft, still = self._editing.draft, "The page still shows the levels below."
        cause: object
        if refused := self._editing.refused_file:
            name, cause = refused
        elif refusal := draft.outcome.refusal:
            name, cause = draft.name, self._question.question if self._question else refusal
            still += (
                " The corrections are for this file, until you press Current levels."
                if name
                else ""
            )
        else:
            waiting = not draft.content and draft.options != ReadOptions()
            return sentences([_WAITING] if waiting else [], "gbm-caution-text")
        start = f"{name[:80]}: " if name else ""
        return sentences([f"{start}{for_the_page(cause)} {still}"], "gbm-alert")

    def _show_question(self) -> None:
        asked, options = (
            self._question.option if self._question else "",
            self._editing.draft.options,
        )
        choices = self._question.choices if self._question else {}
        for place in range(len(self._answers), len(choices)):
            self._answers.append(self.button("", partial(self._answer, place)))
        for button, (value, meaning) in zip(self._answers, choices.items(), strict=False):
            label = f"Read {meaning}" if asked == "columns" else f"{value}: {meaning}"
            button.description = button.tooltip = label
        if asked == "columns":
            self.session.view["Columns"] = True
        table = self._editing.draft.outcome.preview
        preview = table if self.session.view.get("Columns") else None
        self._chooser.show(preview)
        back = [self._unchoose] if preview and options.columns else []
        self._asked.children = [*self._answers[: len(choices)], *back]
        # A preview needs the whole width, and the question goes with it.
        self._strip.children = [self._alert, self._chooser, self._asked] if preview else []
        opener = [self._opener] if table else []
        self._top.children = opener if preview else [self._alert, self._asked, *opener]

    def _show_corrections(self) -> None:
        draft = self._editing.draft
        usual = _OF_POTENTIALS if draft.is_potential else _COMMON
        asked = getattr(draft.outcome.refusal, "option", "")
        self._grid.children = [
            widget
            for name, widget in self._corrections.items()
            if name in (*usual, asked)
            or getattr(draft.options, name)
            or self.session.view.get(_MORE)
        ]
        for name, widget in self._corrections.items():
            set_class(widget, "gbm-asked", name == asked)

    def _correction(self, name: str) -> ipywidgets.Widget:
        traits: dict[str, Any] = {"css": "gbm-wide" if name in _WIDE else ""}
        if name in _CHOICES:
            kind = ipywidgets.Dropdown
            traits["options"] = [("as read", ""), *((typeset(v), v) for v in _CHOICES[name])]
        else:
            kind = ipywidgets.Text
            traits |= {"placeholder": _TYPED[name], "continuous_update": False}
        return self.control(
            kind, label_of(name), partial(self._editing.correct, name),
            lambda: getattr(self._editing.draft.options, name) or "", **traits,
        )  # fmt: skip

    def _uploader(self, label: str, potential: bool, css: str) -> Upload:
        def uploaded(files: tuple) -> None:
            if files:
                self._editing.upload(files[0]["name"], partial(content_of, files[0]), potential)
                widget.value = ()  # the same file may be chosen again

        widget = self.control(Upload, label, uploaded, css=css, tooltip=label)
        return widget

    def _answer(self, place: int) -> None:
        if question := self._question:
            self._editing.correct(question.option, list(question.choices)[place])
