"""Step 1 of the controls: the potential and its parameters, or a measured system."""

from functools import partial
from html import escape

import ipywidgets

from gbm_core import parse_formula
from gbm_core.potentials import FUNCTIONS, MODELS, Parameter
from gbm_core.reading import EXAMPLES

from ..style.theme import column, html, sentences
from .base import Panel, set_options
from .parameters import ParameterSlider
from .potential_units import PotentialUnits

_FORMULA = "V(r) ="
_OWN = {"Table": "Your table of V(r)", "Function": "Your function", "Levels": "Your levels"}


class SourceControls(Panel):
    def build(self) -> list[ipywidgets.Widget]:
        session = self.session
        self._choice = self.control(
            ipywidgets.Dropdown, "Potential", session.choose, lambda: session.choice,
            options=self._options(), css="gbm-step gbm-source",
        )  # fmt: skip
        self._formula = self.text_box(
            _FORMULA, self._type, self._formula_text, css="gbm-formula",
            tooltip=f"Arithmetic in r and free names, with {', '.join(FUNCTIONS)}",
        )  # fmt: skip
        self._isotopologue = self.control(
            ipywidgets.Dropdown, "Isotopologue", lambda name: session.change(isotopologue=name),
            css="gbm-isotopologue", tooltip="The one that the paper's method takes, and whose "
            "numbers the fit lists",
        )  # fmt: skip
        self._about, self._details = html(css="gbm-note"), column()
        self._units: PotentialUnits | None = None
        self._sliders: dict[object, ParameterSlider] = {}
        return [self._choice, self._details]

    def refresh(self) -> None:
        potential, choice = self.session.experiment.potential, self.session.choice
        set_options(self._choice, self._options())
        parameters = potential.parameters if potential else ()
        typed = choice == "Formula"
        shown = {self._key(p): self._slider(p, typed) for p in parameters}
        parts = [self._formula, self._about] if typed else [self._about]
        if choice in ("Formula", "Table"):
            self._units = self._units or PotentialUnits(self.session)
            parts.append(self._units)
        if len(names := [one.name for one in self.session.experiment.given.isotopologues]) > 1:
            chosen = self.session.experiment.isotopologue
            set_options(self._isotopologue, names)
            self._isotopologue.value = chosen if chosen in names else names[0]
            parts.append(self._isotopologue)
        self._details.children = [*parts, *shown.values()]
        for unused in set(self._sliders.values()) - set(shown.values()):
            unused.close()
        self._sliders = shown
        spectrum = self.session.experiment.spectrum
        caveat = sentences([spectrum and spectrum.caveat], "gbm-caution-text")
        self._about.value = self._description() + caveat

    def _options(self) -> list[tuple[str, str]]:
        return [
            *((potential.name, key) for key, potential in MODELS.items()),
            ("Your formula…", "Formula"),
            *((title, key) for key, title in _OWN.items() if key in self.session.sources),
            *((f"Levels: {example.title}", key) for key, example in EXAMPLES.items()),
        ]

    def _description(self) -> str:
        experiment, choice = self.session.experiment, self.session.choice
        if choice == "Formula":
            if refused := self.session.source.refused.get(_FORMULA):
                still = f"The page still shows {self._formula_text()}."
                return sentences([f"{refused.why} {still}"], "gbm-alert")
            return "Press Enter to apply. Each free name gets a slider."
        if experiment.potential:
            return f'<p class="gbm-equation">V = {escape(experiment.potential.formula)}</p>'
        if choice in EXAMPLES:
            return (
                sentences([EXAMPLES[choice].look_for]) + "Source and caveats: see Data and export."
            )
        return sentences([experiment.given.summary])

    def _slider(self, parameter: Parameter, typed: bool) -> ParameterSlider:
        slider = self._sliders.get(self._key(parameter))
        if not (slider and slider.holds(parameter.value)):
            slider = ParameterSlider(parameter, typed, partial(self._set, parameter.name))
        slider.show(parameter.value)
        return slider

    def _key(self, parameter: Parameter) -> object:
        return self.session.choice, parameter._replace(value=0)

    def _set(self, name: str, *values: float) -> None:
        session, potential = self.session, self.session.experiment.potential
        if potential and name in potential.values:
            notches = (potential.with_values(**{name: value}) for value in values)
            session.attempt(lambda: session.drag(next(notches), notches))

    def _formula_text(self) -> str:
        potential = self.session.experiment.potential
        return potential.formula if potential and self.session.choice == "Formula" else ""

    def _type(self, text: str) -> None:
        """A value that the user set belongs to its name, in any later formula."""
        session = self.session
        old = session.sources["Formula"].fields["source"]
        new = parse_formula(text, old.units)
        moved = old.values.items() - parse_formula(old.formula, old.units).values.items()
        earlier = session.view.get("parameters", {})
        values = {name: v for name, v in earlier.items() if name not in old.values} | dict(moved)
        session.view["parameters"] = values
        new = new.with_values(**{name: v for name, v in values.items() if name in new.values})
        if new.formula == old.formula:
            session.notify()
        else:
            session.bring(new)
