"""The units and the mass in which a user's formula or table is meant."""

from dataclasses import replace
from functools import partial

import ipywidgets

from gbm_core import ReadOptions, Units
from gbm_core.reading import restated
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..state.draft import Draft
from ..style.notation import typeset
from ..style.theme import html, row, sentences
from .base import Panel

_MASS = "Reduced mass"
_KINDS = {"energy": ("V in", ENERGY_UNITS), "length": ("r in", LENGTH_UNITS)}


class PotentialUnits(Panel):
    """A change gives the same numbers another meaning. It converts nothing."""

    css = "gbm-meant"

    def build(self) -> list[ipywidgets.Widget]:
        choosers = [
            self.control(
                ipywidgets.Dropdown, label, partial(self._state, f"{kind}_unit"),
                partial(self._unit, kind), options=[(typeset(name), name) for name in names],
            )
            for kind, (label, names) in _KINDS.items()
        ]  # fmt: skip
        mass = self.text_box(
            _MASS, partial(self._state, "mass"), self._mass,
            tooltip="Such as 1.5 u, 2400 MeV, or two nuclides: 12C 16O",
        )  # fmt: skip
        self._alert = html()
        return [row(*choosers), mass, self._alert]

    def refresh(self) -> None:
        refused = self.session.source.refused.get(_MASS)
        text = refused and f"{refused.why} The page still has {self._mass()}."
        self._alert.value = sentences([text], "gbm-alert gbm-note")

    def _unit(self, kind: str) -> str:
        return getattr(self._units, kind)

    def _mass(self) -> str:
        return f"{self._units.mass:.10g} {self._units.mass_unit}"

    @property
    def _units(self) -> Units:
        return self.session.experiment.units

    def _state(self, option: str, text: str) -> None:
        if not (potential := self.session.experiment.potential):
            return
        units = potential.units
        if potential.key == "Formula" and units == Units():  # nothing has been said yet
            units = replace(units, assumed=("length unit", "reduced mass"))
        units = restated(units, ReadOptions(**{option: text}))
        if self.session.source.draft.content:  # The table's corrections hold its units.
            draft = self.session.source.draft.corrected(option, text)
            self._show(draft.outcome.source or replace(potential, units=units), draft)
            return
        if potential.key == "Formula":  # its length unit is in plain view
            units = replace(units, assumed=tuple({*units.assumed} - {"length unit"}))
        self._show(replace(potential, units=units))

    def _show(self, source: object, draft: Draft | None = None) -> None:
        changed = self.session.experiment.change(source=source, box=None, shifts=())
        self.session.show(changed, self.session.choice, draft)
