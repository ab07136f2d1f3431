"""The units on display. They change the figures and the numbers on the page, and no result."""

from functools import partial

import ipywidgets

from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..style.notation import typeset
from ..style.theme import html, row
from .base import Panel

_KINDS = {"energy": ENERGY_UNITS, "length": LENGTH_UNITS}


class UnitControls(Panel):
    def build(self) -> list[ipywidgets.Widget]:
        choosers = [
            self.control(
                ipywidgets.Dropdown,
                f"Show {kind} in",
                partial(self._switch, kind),
                partial(self._shown, kind),
                options=[(typeset(name), name) for name in names],
                css="gbm-unlabelled",
            )
            for kind, names in _KINDS.items()
        ]
        return [row(html("Show in"), *choosers, css="gbm-units")]

    def _shown(self, kind: str) -> str:
        own = self.session.experiment.given.units
        return getattr(self.session.display, kind) or getattr(own, kind)

    def _switch(self, kind: str, name: str) -> None:
        self.session.show_in(**{kind: name})
