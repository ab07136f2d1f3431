"""Step 2 of the controls: a switch for each level, and buttons that move one."""

from functools import partial

import ipywidgets

from gbm_core.levels import State
from gbm_core.paper import MAX_DEPTH

from ..style.notation import Letters
from ..style.theme import html, row
from .base import Panel, disable, set_options

_RUNGS = range(1, MAX_DEPTH + 1)
_MOST_LISTED = 400


class GapControls(Panel):
    css = "gbm-stack"

    def build(self) -> list[ipywidgets.Widget]:
        self._given = set(self.session.experiment.given.states)
        states = [*((0, l) for l in _RUNGS), *((l, 0) for l in _RUNGS)]
        self._gaps = {state: self._gap(state) for state in states}
        toggles = list(self._gaps.values())
        self._names = html(), html()
        session = self.session
        self._level = self.control(
            ipywidgets.Dropdown, "Level", session.select, tooltip="The level to move or switch"
        )
        self._steps = [
            self.button(label, partial(session.step, count), css=css)
            for label, count, css in (("Raise", 1, "gbm-raise"), ("Lower", -1, "gbm-lower-level"))
        ]
        self._switch = self.button("Off", lambda: session.toggle(self._level.value))
        return [
            html("Levels", "gbm-step"),
            row(self._names[0], *toggles[:MAX_DEPTH], css="gbm-gaps"),
            row(self._names[1], *toggles[MAX_DEPTH:], css="gbm-gaps"),
            row(self._level, *self._steps, self._switch, css="gbm-one-level"),
        ]

    def refresh(self) -> None:
        experiment = self.session.experiment
        letters = Letters.of(experiment.given)
        self._given = set(experiment.given.states)
        for label, name in zip(self._names, letters.ladders, strict=True):
            label.value = name
        for state, toggle in self._gaps.items():
            name, l = letters.name(state), sum(state)
            why = ""
            if experiment.potential and l > experiment.settings.depth:
                why = f"{name} lies above the last rung. Raise Rungs to use it."
            elif state not in self._given:
                why = f"{name} is not {'bound' if experiment.potential else 'among the levels'}."
            idle = not why and state not in experiment.off and l > self._last_rung()
            disable(toggle, why, f"{name}: the ladder stops below it" if idle else f"Use {name}")
            toggle.button_style = "info" if idle else ""
        self._show_chosen(letters)

    def _last_rung(self) -> int:
        """The fit uses every level."""
        if self.session.experiment.method == "fit":
            return MAX_DEPTH
        result = self.session.result
        return result.ladder.depth if result.reached("ladder") else 0

    def _show_chosen(self, letters: Letters) -> None:
        experiment, chosen = self.session.experiment, self.session.chosen
        lowest = sorted(self._given, key=sum)[:_MOST_LISTED]
        options = tuple(
            (
                letters.full(state) + (" off" if state in experiment.off else ""),
                state,
            )
            for state in sorted({*lowest, *experiment.off, *filter(None, [chosen])})
        )
        set_options(self._level, options)
        self._level.value = chosen
        why = "" if chosen in self._given else "This level is not among the given ones."
        for button in self._steps:
            disable(button, why, f"{button.description} this level a little")
        self._switch.description = "On" if chosen in set(experiment.off) else "Off"
        disable(self._switch, why, f"Switch this level {self._switch.description.lower()}")

    def _gap(self, state: State) -> ipywidgets.ToggleButton:
        def on() -> bool:
            return state in self._given and state not in self.session.experiment.off

        return self.control(
            ipywidgets.ToggleButton,
            str(sum(state)),
            lambda _: self.session.toggle(state),
            on,
            css=f"gbm-gap-{state[0]}-{state[1]}",
        )
