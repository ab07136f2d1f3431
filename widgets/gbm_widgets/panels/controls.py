"""The controls, in the order of the pipeline."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from gbm_core.paper import AVERAGES, MAX_DEPTH, MAX_ORDER, RECIPES, Orders

from ..style.names import ControlNames
from ..style.theme import column, html, row
from .advanced import AdvancedControls
from .base import Panel, disable, set_class, set_options
from .gaps import GapControls
from .guesses import ClosureControls, FactorControls
from .source import SourceControls
from .units import UnitControls

_FIRST_ORDERS = 0, 3


class Controls(Panel):
    """The potential, the gaps, the closure, the Padé orders, and the advanced settings.

    Those that the `method` in view does not use are put away.
    """

    css = "gbm-controls"

    def __init__(self, session: Any = None, method: Callable[[], str] = lambda: "gbm") -> None:
        self._method = method
        super().__init__(session)

    def build(self) -> list[ipywidgets.Widget]:
        dropdown, checkbox = ipywidgets.Dropdown, ipywidgets.Checkbox
        self._orders = [
            self.control(
                dropdown,
                name,
                partial(self._set_order, place),
                partial(self._order, place),
                options=list(range(place, MAX_ORDER + 1)),
            )
            for place, name in enumerate("ND")
        ]
        self._averaging = self.setting(
            dropdown, "Average", "averaging", options=[(a.title, k) for k, a in AVERAGES.items()]
        )
        self._closure_note = html(css="gbm-note")
        automatic = self.control(
            checkbox,
            "auto",
            self._set_automatic,
            lambda: not self.session.experiment.settings.pade,
            indent=False,
            tooltip="Choose the orders from the levels alone",
        )
        # An Accordion would not answer the keyboard.
        self._drawer = column(css="gbm-drawer")
        advanced = self.remembered(ipywidgets.ToggleButton, "Advanced", False, css="gbm-disclosure")
        self._rungs = self.setting(ipywidgets.IntSlider, "Rungs", "depth", min=1, max=MAX_DEPTH)
        self._recipe = self.control(
            dropdown,
            "Recipe",
            lambda recipe: self.session.change(recipe=recipe),
            lambda: self.session.experiment.settings.recipe or "",
            options=self._recipes(),
            tooltip="The settings that the paper describes, or ours",
        )
        paper_only = column(
            self._recipe,
            FactorControls(self.session),
            ClosureControls(self.session),
            self._closure_note,
            html("Padé orders", "gbm-step"),
            row(automatic, *self._orders, css="gbm-orders"),
            self._averaging,
            self.setting(checkbox, "Pole filter", "pole_filter", indent=False),
            css="gbm-stack gbm-paper-only",
        )
        rest = [GapControls(self.session), self._rungs, paper_only, UnitControls(self.session)]
        return [
            SourceControls(self.session),
            # On a phone the rest is folded away, so that a slider and its V(r) share the screen.
            self.remembered(
                ipywidgets.ToggleButton, "More settings", False, css="gbm-disclosure gbm-fold"
            ),
            column(*rest, advanced, self._drawer, css="gbm-stack gbm-folded"),
            ControlNames(),
        ]

    @property
    def _for_fit(self) -> bool:
        return self._method() == "fit"

    def refresh(self) -> None:
        experiment = self.session.experiment
        set_class(self._rungs, "gbm-paper-only", not experiment.potential)
        set_class(self._body, "gbm-for-fit", self._for_fit)
        set_options(self._recipe, self._recipes())
        if self.session.view.get("Advanced") and not self._drawer.children:
            self._drawer.children = [AdvancedControls(self.session).embedded()]
        by_hand = "Hand-picked orders give one approximant, so there is nothing to average."
        disable(self._averaging, by_hand if experiment.settings.pade else "")
        # Running the paper's method would slow the fit under the hand.
        is_open = experiment.settings.closure == "auto" and not self._for_fit
        chosen = is_open and experiment.result.reached("table") and experiment.result.table
        self._closure_note.value = f"Chosen: {chosen.closed_by.title}" if chosen else ""

    def _recipes(self) -> list[tuple[str, str]]:
        own = [] if self.session.experiment.settings.recipe else [("changed by hand", "")]
        return [*((recipe.title, name) for name, recipe in RECIPES.items()), *own]

    def _current_orders(self) -> Orders:
        result = self.session.result
        leading = (
            result.table.terms[0].candidate.orders if result.reached("curves") else _FIRST_ORDERS
        )
        return result.settings.pade or leading

    def _order(self, place: int) -> int:
        return (_FIRST_ORDERS if self._for_fit else self._current_orders())[place]

    def _set_order(self, place: int, order: int) -> None:
        n, d = self._current_orders()
        self.session.change(pade=(n, order) if place else (order, d))

    def _set_automatic(self, automatic: bool) -> None:
        self.session.change(pade=None if automatic else self._current_orders())
