"""Levels in: upload, paste or edit them, see what was understood, and correct it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from gbm_core import GBMError, Levels, read_record
from gbm_core.export import is_record
from gbm_core.reading import CHOICES, Ambiguous, Reading
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..bridge import Upload, content_of, keep
from ..plots.chart import heading
from ..state.draft import Draft
from ..style.notation import Letters, typeset, without_flags
from ..style.theme import column, html, make, row, sentences, table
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
_RARE = ("band", "electronic_state")
_OF_POTENTIALS = ("energy_unit", "length_unit", "mass")


class LevelEditor(Panel):
    css = "gbm-pair"

    def build(self) -> list[ipywidgets.Widget]:
        self._draft = Draft()
        keep(self.session, "draft", self._draft.save, self._draft.restore)
        self._question: Ambiguous | None = None
        self._trouble = self._file_name = ""
        self._editor = self.control(
            ipywidgets.Textarea,
            "Levels",
            self._edit,
            lambda: self._draft.text,
            continuous_update=False,
            css="gbm-editor gbm-unlabelled",
            placeholder="n_r, l, energy",
        )
        self._undo = self.button("Undo", self._restore)
        self._understood, self._alert = html(css="gbm-text gbm-understood"), html(css="gbm-trouble")
        self._answers: list[ipywidgets.Button] = []
        self._asked = column(css="gbm-answers")
        self._chooser = ColumnChooser(lambda roles: self._correct("columns", roles))
        self._opener = make(ipywidgets.ToggleButton, "gbm-disclosure", description="Columns")
        self._opener.observe(lambda _: self.update(), "value")
        self._unchoose = self.button("Columns as read", partial(self._correct, "columns", ""))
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
                self._uploader("Upload levels or a record", self._take_levels, "gbm-upload-levels"),
                self._uploader("Upload a table of V(r)", self._take_table, "gbm-upload-table"),
            ),
            row(
                self.button(
                    "Use this text", lambda: self._edit(self._editor.value), button_style="primary"
                ),
                self.button("Current levels", self._clear, tooltip="Put the page's levels here"),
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
        self._draft.follow(self.session.experiment.given)
        why_not = "" if self._draft.replaced else "No text of yours has been replaced."
        disable(self._undo, why_not, "Bring your last text back")
        self._alert.value = sentences([self._trouble], "gbm-alert")
        self._show_question()
        self._show_corrections()
        self._understood.value = _account(self.session.reading)

    def _show_question(self) -> None:
        asked, options = self._question.option if self._question else "", self._draft.options
        choices = self._question.choices if self._question else {}
        for place in range(len(self._answers), len(choices)):
            self._answers.append(self.button("", partial(self._answer, place)))
        for button, (value, meaning) in zip(self._answers, choices.items(), strict=False):
            label = f"Read {meaning}" if asked == "columns" else f"{value}: {meaning}"
            button.description = button.tooltip = label
        if asked == "columns":
            self._opener.value = True
        preview = self._draft.preview if self._opener.value else None
        self._chooser.show(preview)
        back = [self._unchoose] if preview and options.columns else []
        self._asked.children = [*self._answers[: len(choices)], *back]
        # A preview needs the whole width, and the question goes with it.
        self._strip.children = [self._alert, self._chooser, self._asked] if preview else []
        opener = [self._opener] if self._draft.preview else []
        self._top.children = opener if preview else [self._alert, self._asked, *opener]

    def _show_corrections(self) -> None:
        asked, options = self._question.option if self._question else "", self._draft.options
        names = _OF_POTENTIALS if self._draft.is_potential else self._corrections
        self._grid.children = [
            self._corrections[name]
            for name in names
            if name not in _RARE or name == asked or getattr(options, name)
        ]

    def _correction(self, kind: type, label: str, name: str, **traits: Any) -> ipywidgets.Widget:
        put = partial(self._correct, name)
        return self.control(
            kind, label, put, lambda: getattr(self._draft.options, name) or "", **traits
        )

    def _uploader(self, label: str, take: Callable[[bytes], None], css: str) -> Upload:
        def uploaded(files: tuple) -> None:
            if files:
                self._file_name, self._question = files[0]["name"], None
                self._try(lambda: take(content_of(files[0])))
                widget.value = ()  # the same file may be chosen again

        widget = self.control(Upload, label, uploaded, css=css, tooltip=label)
        return widget

    def _take_table(self, data: bytes) -> None:
        self._draft.upload(data, potential=True)
        self._read()

    def _take_levels(self, data: bytes) -> None:
        if is_record(data):
            self.session.load(read_record(data))
        else:
            self._draft.upload(data)
            self._read()

    def _edit(self, text: str) -> None:
        self._draft.edit(text)
        self._file_name = ""
        self._try(self._read)

    def _correct(self, name: str, value: str) -> None:
        self._draft.correct(name, value)
        self._try(self._read)

    def _answer(self, place: int) -> None:
        if self._question:
            self._correct(self._question.option, list(self._question.choices)[place])

    def _read(self) -> None:
        if self._draft.is_potential:
            self.session.bring(self._draft.read_potential())
        else:
            self.session.bring_reading(self._draft.read())

    def _try(self, action: Callable[[], None]) -> None:
        self._trouble, self._question = "", None
        try:
            action()
        except GBMError as error:
            self._question = error if isinstance(error, Ambiguous) else None
            cause = without_flags(self._question.question if self._question else str(error))
            name = f"{self._file_name[:80]}: " if self._file_name else ""
            self._trouble = f"{name}{cause} The page still shows the levels below."
        self.update()

    def _clear(self) -> None:
        self._try(self._draft.clear)

    def _restore(self) -> None:
        if self._draft.replaced:
            self._draft.undo()
            self._edit(self._draft.text)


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
