"""The units and the mass in which a user's formula or table is meant."""

from dataclasses import replace
from functools import partial

import ipywidgets

from gbm_core import ReadOptions, Units
from gbm_core.reading import restated
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from ..style.notation import typeset
from ..style.theme import row
from .base import Panel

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
        mass = self.control(
            ipywidgets.Text, "Reduced mass", partial(self._state, "mass"), self._mass,
            continuous_update=False, tooltip="Such as 1.5 u, 2400 MeV, or two nuclides: 12C 16O",
        )  # fmt: skip
        return [row(*choosers), mass]

    def _unit(self, kind: str) -> str:
        return getattr(self._units, kind)

    def _mass(self) -> str:
        return f"{self._units.mass:.10g} {self._units.mass_unit}"

    @property
    def _units(self) -> Units:
        potential = self.session.experiment.potential
        return potential.units if potential else Units()

    def _state(self, option: str, text: str) -> None:
        if not (potential := self.session.experiment.potential):
            return
        units = potential.units
        if potential.key == "Formula" and units == Units():  # nothing has been said yet
            units = replace(units, assumed=("length unit", "reduced mass"))
        units = restated(units, ReadOptions(**{option: text}))
        if potential.key == "Formula":  # its length unit is in plain view
            units = replace(units, assumed=tuple({*units.assumed} - {"length unit"}))
        self.session.change(source=replace(potential, units=units), box=None, shifts=())
