"""A slider for each parameter of a potential."""

import math
from collections.abc import Callable

import ipywidgets

from gbm_core.potentials import Parameter

from ..style.theme import box, make


class ParameterSlider(ipywidgets.HBox):
    """With `typed` it also has a box, which takes numbers beyond the slider's range.

    The browser snaps a slider to its steps and reports that as a move. So the steps are laid
    through the value, and a value that they miss (see `holds`) needs a new slider.

    `put` gets the new value, and then the notches beside it, with the one ahead first.
    """

    def __init__(self, parameter: Parameter, typed: bool, put: Callable[..., None]) -> None:
        name, value, low, high, step, symbol = parameter
        self._value, self._put = value, put
        step = max(step, abs(value) / 1000)
        digits = next((d for d in range(8) if all(_whole(x * 10**d) for x in (value, step))), 8)
        self._slider = make(
            ipywidgets.FloatSlider, "gbm-parameter", description=symbol or name, tooltip=name,
            min=value - step * max(math.floor((value - low) / step + 1e-9), 0),
            max=value + step * max(math.ceil((high - value) / step - 1e-9), 0),
            step=step, value=value, readout=not typed, readout_format=f".{digits}f",
        )  # fmt: skip
        parts = [self._slider]
        if typed:
            parts.append(
                make(ipywidgets.FloatText, "gbm-unlabelled", description=name, value=value)
            )
        for part in parts:
            part.observe(self._moved, "value")
        super().__init__(**box(*parts, css="gbm-row gbm-free"))

    def holds(self, value: float) -> bool:
        slider = self._slider
        inside = slider.min - 1e-9 * slider.step <= value <= slider.max + 1e-9 * slider.step
        return inside and _whole((value - slider.min) / slider.step)

    def show(self, value: float) -> None:
        self._value = value
        for part in self.children:
            if not self._same(part.value):
                part.value = value

    def close(self) -> None:
        for part in self.children:
            part.close()
        super().close()

    def _same(self, value: float) -> bool:
        return math.isclose(value, self._value, rel_tol=1e-11, abs_tol=1e-11 * self._slider.step)

    def _moved(self, change: dict) -> None:
        slider, value = self._slider, change["new"]
        if not self._same(value):
            step = math.copysign(slider.step, value - self._value)
            beside = (_tidy(value + step), _tidy(value - step))
            self._put(_tidy(value), *(notch for notch in beside if self.holds(notch)))


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def _whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-12 * max(abs(number), 10)
