"""The Data and export tab."""

import ipywidgets

from .base import Panel
from .export import Exports
from .level_editor import LevelEditor


class DataPanel(Panel):
    """Levels, tables and records in; curves, figures, records, links and snippets out."""

    css = "gbm-grid gbm-tall"

    def build(self) -> list[ipywidgets.Widget]:
        return [LevelEditor(self.session), Exports(self.session)]
