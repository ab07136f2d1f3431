"""The first rows of a table, with a chooser above each column for what it holds."""

from collections.abc import Callable
from functools import partial
from html import escape

import ipywidgets

from gbm_core.reading import SKIP, Preview

from ..style.theme import box, column, html, make


class ColumnChooser(ipywidgets.HBox):
    """Calls `put` with the roles of all columns, as `ReadOptions.columns` takes them."""

    def __init__(self, put: Callable[[str], object]) -> None:
        super().__init__(**box(css="gbm-columns"))
        self._put, self._columns = put, list[ipywidgets.VBox]()
        self._preview: Preview | None = None

    def show(self, preview: Preview | None) -> None:
        self._preview = None  # so that what is set here does not pass for the user's choice
        roles = preview.roles if preview else ()
        self._columns += map(self._column, range(len(self._columns), len(roles)))
        for at, role in enumerate(roles):
            assert preview
            chooser, cells = self._columns[at].children
            chooser.options = list(dict.fromkeys([*preview.offered, role]))
            chooser.value = role
            cells.value = _cells(preview, at)
        self.children, self._preview = self._columns[: len(roles)], preview

    def _column(self, at: int) -> ipywidgets.VBox:
        chooser = make(ipywidgets.Dropdown, "gbm-unlabelled", description=f"Column {at + 1}")
        chooser.observe(partial(self._choose, at), "value")
        return column(chooser, html())

    def _choose(self, at: int, change: dict) -> None:
        """A role that another column had moves here."""
        if self._preview:
            roles = [SKIP if role == change["new"] else role for role in self._preview.roles]
            roles[at] = change["new"]
            self._put(",".join(roles))


def _cells(preview: Preview, at: int) -> str:
    name = f"<b>{escape(preview.header[at])}</b>\n" if preview.header else ""
    unused = ' class="gbm-note"' if preview.roles[at] == SKIP else ""
    return f"<pre{unused}>{name}" + "".join(f"{escape(r[at])}\n" for r in preview.rows) + "</pre>"
