"""The controls for the paper's two guesses: the ladder's factor f(l), and the closure."""

from typing import Any

import ipywidgets

from gbm_core.paper import CLOSURES, PAPER_FACTOR, STIFF_FACTOR

from ..style.theme import column, html, sentences
from .base import Panel, disable, set_options

_FORMULA = "f(l) ="
_ABOUT_X = "Here x = 2Δ(0,l)/Δ(l,0), where Δ is a gap above E(0,0). Press Enter to apply."


class _Guess(Panel):
    """A list for one setting. A Python function stays in it once the setting has held it."""

    css = "gbm-stack"
    name = ""

    def __init__(self, session: Any = None) -> None:
        self._functions: dict[Any, str] = {}
        super().__init__(session)

    @property
    def _given(self) -> Any:
        return getattr(self.session.experiment.settings, self.name)

    def _own_functions(self) -> list[tuple[str, Any]]:
        if title := self.session.experiment.settings.functions.get(self.name):
            # A cell that is run again defines its function anew.
            self._functions = {f: t for f, t in self._functions.items() if t != title}
            self._functions[self._given] = title
        return sorted((f"{title} (yours)", f) for f, title in self._functions.items())


class ClosureControls(_Guess):
    name = "closure"

    def build(self) -> list[ipywidgets.Widget]:
        self._list = self.setting(
            ipywidgets.Dropdown, "Closure", "closure", options=self._options(), css="gbm-step"
        )
        return [self._list]

    def refresh(self) -> None:
        set_options(self._list, self._options())

    def _options(self) -> list[tuple[str, Any]]:
        built_in = ((closure.title, key) for key, closure in CLOSURES.items())
        return [("auto", "auto"), *built_in, *self._own_functions()]


class FactorControls(_Guess):
    name = "factor"

    def build(self) -> list[ipywidgets.Widget]:
        self._list = self.control(
            ipywidgets.Dropdown, "Factor", self._choose, lambda: self._given or "",
            options=self._options(),
        )  # fmt: skip
        self._formula = self.text_box(
            _FORMULA, lambda text: self.session.change(factor=text.strip() or None),
            self._text, css="gbm-formula",
        )  # fmt: skip
        self._about, self._typed = html(css="gbm-note"), column()
        switch = self.setting(ipywidgets.Checkbox, "Correct with f(l)", "correction", indent=False)
        return [switch, self._list, self._typed]

    def refresh(self) -> None:
        set_options(self._list, self._options())
        corrected = self.session.experiment.settings.correction
        disable(self._list, "" if corrected else "Without the correction, f(l) is 1.")
        self._typed.children = [self._formula, self._about] if corrected and self._text() else []
        if refused := self.session.source.refused.get(_FORMULA):
            still = f"The page still uses {self._text()}."
            self._about.value = sentences([f"{refused.why} {still}"], "gbm-alert")
        else:
            self._about.value = sentences([_ABOUT_X])

    def _options(self) -> list[tuple[str, Any]]:
        """Your own formula starts as the paper's, and is kept while another factor is in use."""
        typed = self._own_formula() or self.session.view.get(_FORMULA, PAPER_FACTOR)
        return [
            ("the paper's", ""),
            ("for stiff wells (ours)", STIFF_FACTOR),
            ("your formula…", typed),
            *self._own_functions(),
        ]

    def _choose(self, factor: Any) -> None:
        self.session.source.refused.pop(_FORMULA, None)
        if typed := self._own_formula():
            self.session.view[_FORMULA] = typed
        self.session.change(factor=factor or None)

    def _own_formula(self) -> str:
        return "" if self._text() == STIFF_FACTOR else self._text()

    def _text(self) -> str:
        return self._given if isinstance(self._given, str) else ""
