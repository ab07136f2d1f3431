"""Names for a screen reader, for the parts of a control that ipywidgets leaves without one."""

from pathlib import Path

import anywidget

from .theme import shared


class ControlNames(anywidget.AnyWidget):
    """An unseen widget that looks after the controls beside it."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(_dom_classes=["gbm-unseen"], **shared())
