"""The Pipeline tab: one card for each stage, from the levels to V(r)."""

from dataclasses import replace

import ipywidgets

from gbm_core import Experiment

from ..plots import stages
from ..plots.chart import Card
from ..plots.radial import NOT_REACHED, Radial, caption_of
from ..plots.spec import Plot
from ..state.jobs import Job
from .base import Panel
from .pade_grid import PadeGrid

#: The card that is marked when a stage fails.
_CARD_OF = {"moments": "laplace", "closure": "laplace", "Padé": "table"}


class PipelinePanel(Panel):
    """The levels, L(q), its poles, the Padé table, the density and V(r)."""

    css = "gbm-grid gbm-pipeline"

    def build(self) -> list[ipywidgets.Widget]:
        self._levels = Card("levels", self._toggle, hands=self.session)
        self._laplace, self._poles = Card("laplace"), Card("poles", on_zoom=self.update)
        self._density, self._potential = Card("density"), Card("potential", on_zoom=self.update)
        self._table = PadeGrid(self.session)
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
        experiment, result = self.session.experiment, self.session.result
        failure = result.failure
        failed = _CARD_OF.get(getattr(failure, "stage", ""), "levels") if failure else ""
        missing = NOT_REACHED if failure else ""
        no_table = "" if result.reached("table") else missing

        radial = Radial(experiment, self.session.bands, detail=self._potential.detail)
        plots = self._answers(experiment, radial)
        if original := self.session.original:
            ghosts = self._answers(original, Radial(original, detail=self._potential.detail))
            plots = [plot.with_ghost(ghost) for plot, ghost in zip(plots, ghosts, strict=True)]
        laplace, poles, density, potential = plots

        self._show_potential(replace(potential, message=str(failure or "")), radial)
        self._density.show(replace(density, message=missing))
        self._poles.show(replace(poles, message=no_table))
        if failed == "laplace":
            self._laplace.show(laplace, failed=True)
        else:
            self._laplace.show(replace(laplace, message=no_table))
        levels = stages.level_diagram(experiment, self.session.chosen)
        self._levels.show(levels, failed=failed == "levels")
        self._table.show(result, no_table, failed == "table")

    def _show_potential(self, plot: Plot, radial: Radial) -> None:
        """Where the truth is known the error goes beneath, unless a zoom would part their axes."""
        if radial.true and radial.gbm and not self._potential.detail:
            error = radial.error(steps=2)
            above = replace(plot, x=plot.x._replace(bare=True))
            self._potential.show(above, replace(error, y=error.y._replace(bare=True)))
        else:
            self._potential.show(plot)

    def _toggle(self, x: float, energy: float) -> None:
        experiment = self.session.experiment
        placed = stages.level_positions(experiment.of_isotopologue(experiment.given))
        if placed:
            self.session.toggle(min(placed, key=lambda state: abs(placed[state][0] - x)))

    def _answers(self, experiment: Experiment, radial: Radial) -> list[Plot]:
        """L(q), its poles, the density and V(r)."""
        density, potential = radial.density(), radial.potential(caption_of(experiment.result))
        if bands := radial.bands:
            potential = replace(potential, caption="The band omits the method's own bias.")
            density = replace(density, caption=f"{bands.failed} of {bands.draws} draws failed.")
        poles = stages.pole_map(experiment.result, self.session.display)
        return [stages.laplace(experiment), poles, density, potential]
