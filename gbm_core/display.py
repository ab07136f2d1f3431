"""How a result shows itself. The figures are the page's, and are loaded on first use."""

from importlib import import_module
from typing import Any


class Shown:
    """Gives a result a figure. Importing it loads no plotting library."""

    _figures = "gbm_widgets.plots.answers"

    def plot(self, ax: Any = None) -> Any:
        """Draw it on the Matplotlib axes `ax`, or on new ones, and return them."""
        return import_module(self._figures).on_axes(self, ax)

    def _repr_html_(self) -> str:
        """In a notebook: a small figure, with the verdict."""
        return import_module(self._figures).as_html(self)
