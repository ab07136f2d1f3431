"""The controls that most visitors can leave alone: noise, admissible orders and inversion."""

import ipywidgets

from gbm_core.paper import ADMISSIBLE, DERIVATIVES, INVERSIONS, STRICT_RULE

from ..state.jobs import Job
from ..style.theme import column, html, sentences
from .base import Panel, disable, set_options

_NOISES = (0.0, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1)


class AdvancedControls(Panel):
    css = "gbm-stack"

    def build(self) -> list[ipywidgets.Widget]:
        dropdown, checkbox = ipywidgets.Dropdown, ipywidgets.Checkbox
        self._noise = self.setting(dropdown, "Noise", "noise", options=self._noises())
        self._seed = self.setting(ipywidgets.IntText, "Seed", "seed")
        self._bands = self.setting(checkbox, "Noise bands", "bands", indent=False)
        self._progress, self._route = html(css="gbm-note gbm-bands"), html(css="gbm-note")
        inversions = [(title, key) for key, title in INVERSIONS.items()]
        derivatives = [(derivative.title, key) for key, derivative in DERIVATIVES.items()]
        orders = [(admissible.title, key) for key, admissible in ADMISSIBLE.items()]
        paper_only = [
            self._bands,
            self._progress,
            self.setting(dropdown, "Orders", "admissible", options=orders),
            self.setting(
                checkbox, "Strict filter", "strict_filter", indent=False, tooltip=STRICT_RULE
            ),
            self.setting(dropdown, "Inversion", "inversion", options=inversions),
            self._route,
            self.setting(dropdown, "Derivative", "derivative", options=derivatives),
            self.setting(checkbox, "Regular origin, χ = O(r)", "regular_origin", indent=False),
        ]
        return [self._noise, self._seed, column(*paper_only, css="gbm-stack gbm-paper-only")]

    def jobs(self) -> list[Job]:
        return [self.session.bands_job]

    def refresh(self) -> None:
        experiment, result = self.session.experiment, self.session.result
        set_options(self._noise, self._noises())
        uncertain = experiment.noise or experiment.uncertain
        exact = "" if uncertain else "These levels have no uncertainties. Add noise first."
        disable(self._seed, exact)
        disable(self._bands, "" if experiment.bands else exact)
        job = self.session.bands_job
        text = f"Drawing… {job.progress:.0%}" if job.running else job.error or self.session.bands
        self._progress.value = sentences([text or exact])
        routes = set(result.inverse.routes) if result.reached("curves") else set()
        fallen = [INVERSIONS[route] for route in routes - {experiment.settings.inversion}]
        self._route.value = sentences(
            f"Residues cancel badly, so {name} stands in." for name in fallen
        )

    def _noises(self) -> list[tuple[str, float]]:
        shares = sorted({*_NOISES, self.session.experiment.noise})
        return [(f"{100 * s:g}% of the first gap" if s else "none", s) for s in shares]
