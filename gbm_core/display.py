"""How a result shows itself. The figures are the page's, and are loaded on first use."""

from importlib import import_module
from typing import Any

_FIGURES = "gbm_widgets.plots.answers"


class Shown:
    """Gives an `Answer` a figure. Importing it loads no plotting library."""

    def plot(self, ax: Any = None) -> Any:
        """Draw V(r) on the Matplotlib axes `ax`, or on new ones, and return them."""
        return import_module(_FIGURES).on_axes(self, ax)

    def _repr_html_(self) -> str:
        """In a notebook: a small figure, with the verdict."""
        return import_module(_FIGURES).as_html(self)
