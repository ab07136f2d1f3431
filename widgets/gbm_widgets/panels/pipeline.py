"""The Pipeline tab: one card for each stage, from the levels to V(r)."""

from dataclasses import replace

import ipywidgets

from ..chart import Card
from ..jobs import Job
from ..plots import stages
from ..plots.radial import NOT_REACHED, Radial
from .base import Panel
from .pade_grid import PadeGrid

#: The card that is marked when a stage fails.
_CARD_OF = {"moments": "laplace", "closure": "laplace", "Padé": "table"}


class PipelinePanel(Panel):
    """The levels, L(q), its poles, the Padé table, the density and V(r)."""

    css = "gbm-grid gbm-pipeline"

    def build(self) -> list[ipywidgets.Widget]:
        self._levels, self._table = Card("levels", self._toggle), PadeGrid(self.session)
        self._laplace, self._poles = Card("laplace"), Card("poles")
        self._density, self._potential = Card("density"), Card("potential")
        self.session.leaders.append(lambda: self.update(self._draw_potential))
        return [
            self._levels,
            self._laplace,
            self._poles,
            self._table,
            self._density,
            self._potential,
        ]

    def jobs(self) -> list[Job]:
        return [self.session.bands_job]

    def refresh(self) -> None:
        experiment, result, bands = self.session.experiment, self.session.result, self.session.bands
        failure = result.failure
        failed = _CARD_OF.get(getattr(failure, "stage", ""), "levels") if failure else ""
        missing = NOT_REACHED if failure else ""
        no_table = "" if result.reached("table") else missing

        radial = self._draw_potential()
        density = replace(radial.density(), message=missing)
        if bands:
            density = replace(
                density, caption=f"{bands.failed} of {bands.draws} noisy draws failed."
            )
        self._density.show(density)
        laplace = replace(stages.laplace(experiment), message=no_table * (failed != "laplace"))
        self._laplace.show(laplace, failed=failed == "laplace")
        self._poles.show(replace(stages.pole_map(result), message=no_table))
        self._levels.show(stages.level_diagram(experiment), failed=failed == "levels")
        self._table.show(result, no_table, failed == "table")

    def _draw_potential(self) -> Radial:
        experiment, bands = self.session.experiment, self.session.bands
        radial = Radial(experiment, bands)
        potential = replace(radial.potential(), message=str(experiment.result.failure or ""))
        if bands:
            potential = replace(potential, caption="The band omits the method's own bias.")
        self._potential.show(potential, radial.error(steps=2) if experiment.score else None)
        return radial

    def _toggle(self, x: float, energy: float) -> None:
        placed = stages.level_positions(self.session.experiment.given)
        if placed:
            self.session.toggle(min(placed, key=lambda state: abs(placed[state][0] - x)))
