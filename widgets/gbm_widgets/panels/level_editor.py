"""Levels in: upload, paste or edit them, see what was understood, and correct it."""

from functools import partial
from typing import Any

import ipywidgets

from gbm_core import Levels, ReadOptions
from gbm_core.reading import CHOICES, Ambiguous, Reading
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..bridge import Upload, content_of
from ..plots.chart import heading
from ..state.editing import Editing
from ..style.notation import Letters, typeset, without_flags
from ..style.theme import column, html, row, sentences, table
from .base import Panel, disable
from .column_chooser import ColumnChooser

_MOST_ROWS = 200
_CHOICES = {
    "energy_unit": ("Energy", list(ENERGY_UNITS)),
    "length_unit": ("Length", list(LENGTH_UNITS)),
    "labels": ("Labels", list(CHOICES["labels"])),
    "n_column": ("Count n", list(CHOICES["n_column"])),
    "energy_sign": ("Sign", list(CHOICES["energy_sign"])),
}
#: Each is typed into a box that shows this sample. The last two appear once they are asked for.
_TYPED = {
    "mass": ("Mass", "1.5 u, 12C 16O"),
    "threshold": ("Threshold", "V(∞)"),
    "bond_length": ("Bond", "1.67(2)"),
    "band": ("Band", "1-0"),
    "electronic_state": ("State", "X"),
}
_WAITING = "These corrections wait for the next table that you paste, upload or use."
_RARE = ("band", "electronic_state")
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
            name: self._correction(
                ipywidgets.Dropdown, label, name,
                options=[("as read", ""), *((v, v) for v in values)],
            )
            for name, (label, values) in _CHOICES.items()
        } | {
            name: self._correction(
                ipywidgets.Text, label, name, placeholder=sample, continuous_update=False
            )
            for name, (label, sample) in _TYPED.items()
        }  # fmt: skip
        entry = column(
            html(heading("Bring your own", "Upload a file, paste a table, or edit these levels.")),
            row(
                self._uploader("Upload levels or a record", False, "gbm-upload-levels"),
                self._uploader("Upload a table of V(r)", True, "gbm-upload-table"),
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
        self._understood.value = _account(self.session.reading)

    @property
    def _question(self) -> Ambiguous | None:
        refusal = self._editing.draft.outcome.refusal
        return refusal if isinstance(refusal, Ambiguous) else None

    def _trouble(self) -> str:
        draft, still = self._editing.draft, "The page still shows the levels below."
        if refused := self._editing.refused_file:
            name, cause = refused
        elif refusal := draft.outcome.refusal:
            name, cause = draft.name, self._question.question if self._question else str(refusal)
            still += (
                " The corrections are for this file, until you press Current levels."
                if name
                else ""
            )
        else:
            waiting = not draft.content and draft.options != ReadOptions()
            return sentences([_WAITING] if waiting else [], "gbm-caution-text")
        start = f"{name[:80]}: " if name else ""
        return sentences([f"{start}{without_flags(cause)} {still}"], "gbm-alert")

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
        asked, options = (
            self._question.option if self._question else "",
            self._editing.draft.options,
        )
        names = _OF_POTENTIALS if self._editing.draft.is_potential else self._corrections
        self._grid.children = [
            self._corrections[name]
            for name in names
            if name not in _RARE or name == asked or getattr(options, name)
        ]

    def _correction(self, kind: type, label: str, name: str, **traits: Any) -> ipywidgets.Widget:
        put = partial(self._editing.correct, name)
        return self.control(
            kind, label, put, lambda: getattr(self._editing.draft.options, name) or "", **traits
        )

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


def _account(reading: Reading) -> str:
    levels: Levels = reading.levels
    units, bond = levels.units, levels.bond_length
    summary = [
        f"{levels.summary}, in {units.energy}, with a reduced mass of {units.mass:.10g} "
        f"{units.mass_unit} and lengths in {units.length}."
    ]
    if levels.threshold is not None:
        summary.append(f"The threshold is {levels.threshold:.10g}.")
    if bond:
        summary.append(f"The bond length is {bond.value:.8g} ± {bond.uncertainty:.2g}.")
    credits = [*levels.notes[:20], levels.source and f"Source: {levels.source}"]
    rows: list[tuple] = [(*line.upper, *line.lower, *line[2:4]) for line in levels.lines]
    names = ("v′", "J′", "v″", "J″", "gap") if rows else (*Letters.of(levels), "energy")
    rows = rows or list(levels)
    cells = [(*at, f"{e:.12g}", sigma and f"{sigma:.3g}") for *at, e, sigma in rows[:_MOST_ROWS]]
    return (
        sentences([typeset(" ".join(summary))], "gbm-lead")
        + sentences(map(without_flags, reading.warnings), "gbm-caution-text")
        + sentences(dict.fromkeys([*map(without_flags, reading.remarks), *credits]), "gbm-note")
        + table((*names, "uncertainty"), cells)
        + sentences(["The list is cut short."] if len(rows) > _MOST_ROWS else [], "gbm-note")
    )
