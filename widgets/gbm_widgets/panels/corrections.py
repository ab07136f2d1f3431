"""A control for each of the reader's options. They override what a table says of itself."""

from functools import partial
from typing import Any

import ipywidgets

from gbm_core.reading import CHOICES
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..state.editing import Editing
from ..style.notation import typeset
from ..style.theme import column, html, sentences
from ..style.wording import label_of
from .base import Panel, set_class

_CHOICES = {
    "energy_unit": [*ENERGY_UNITS, "nm", "angstrom", "um"],  # the last are for wavelengths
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
_WIDE = ("mass", "threshold", "wavelengths")
#: The others appear once they are asked for, or under `_MORE`.
_COMMON = (
    *("energy_unit", "length_unit", "labels", "n_column", "energy_sign"),
    *("bond_length", "mass", "threshold"),
)
_OF_POTENTIALS = ("energy_unit", "length_unit", "mass")
_MORE = "More corrections"


class Corrections(Panel):
    css = "gbm-stack"

    def build(self) -> list[ipywidgets.Widget]:
        self._editing = Editing(self.session)
        names = dict.fromkeys([*_COMMON, *_TYPED, *_CHOICES])
        self._controls = {name: self._control(name) for name in names}
        self._whose, self._grid = html(), column(css="gbm-corrections")
        more = self.remembered(ipywidgets.ToggleButton, _MORE, False, css="gbm-disclosure")
        return [self._whose, self._grid, more]

    def refresh(self) -> None:
        draft = self._editing.draft
        part, wants_all = draft.in_question, self.session.view.get(_MORE)
        asked = getattr(draft.outcome.refusal, "option", "")
        usual = (*(_OF_POTENTIALS if part.is_potential else _COMMON), asked)
        self._grid.children = [
            widget
            for name, widget in self._controls.items()
            if wants_all or name in usual or self._value(name)
        ]
        for name, widget in self._controls.items():
            set_class(widget, "gbm-asked", name == asked)
        whose = f"{len(draft.parts)} tables are joined. These are the corrections of {part.name}."
        self._whose.value = sentences([whose] if draft.earlier else [], "gbm-note")

    def _value(self, name: str) -> str:
        return getattr(self._editing.draft.in_question.options, name) or ""

    def _control(self, name: str) -> ipywidgets.Widget:
        traits: dict[str, Any] = {"css": "gbm-wide" if name in _WIDE else ""}
        if name in _CHOICES:
            kind = ipywidgets.Dropdown
            traits["options"] = [("as read", ""), *((typeset(v), v) for v in _CHOICES[name])]
        else:
            kind = ipywidgets.Text
            traits |= {"placeholder": _TYPED[name], "continuous_update": False}
        put = partial(self._editing.correct, name)
        return self.control(kind, label_of(name), put, partial(self._value, name), **traits)
