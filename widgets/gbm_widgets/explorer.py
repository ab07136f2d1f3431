"""The whole page: the headline, the controls and the tabs, on one session."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets
from IPython.display import display

from gbm_core import InputError
from gbm_core.export import read_link
from gbm_core.paper import Reconstruction

from . import bridge
from .kernel import request
from .panels.base import Panel
from .panels.controls import Controls
from .panels.data import DataPanel
from .panels.diagnostics import DiagnosticsPanel
from .panels.fit import FitPanel
from .panels.headline import Headline
from .panels.lsq import LSQPanel
from .panels.pipeline import PipelinePanel
from .server import lessons
from .state.session import Session
from .style.notation import Display
from .style.theme import box, column, html, make, row

TABS: dict[str, type[Panel]] = {
    "Pipeline": PipelinePanel,
    "LSQ comparison": LSQPanel,
    "Spectral fit": FitPanel,
    "Diagnostics": DiagnosticsPanel,
    "Data and export": DataPanel,
}
#: The method that each tab shows. The others leave it as it is.
_METHOD_OF = {
    "Pipeline": "gbm",
    "LSQ comparison": "lsq",
    "Spectral fit": "fit",
    "Diagnostics": "gbm",
}


class Explorer(ipywidgets.VBox):
    """The dashboard. A tab is built when it is first shown, and rests while it is hidden.

    `start` is a `Session`, or anything that one takes; `tabs` picks the tabs by their titles.

    >>> from gbm_core import example
    >>> Explorer(example("bottomonium"), tabs=["Pipeline"]).result.table.label
    'P(2,6)'
    """

    def __init__(self, start: Any = None, tabs: Sequence[str] = tuple(TABS)) -> None:
        if not tabs or not set(tabs) <= TABS.keys():
            raise InputError(f"Give tabs as a list with some of: {', '.join(TABS)}.")
        self.session = start if isinstance(start, Session) else Session(start)
        self._panels: dict[str, Panel] = {}
        pages = [column(html("Loading…", "gbm-note")) for _ in tabs]
        self._tabs = make(ipywidgets.Tab, children=pages, titles=list(tabs))
        self._show_tab()
        self._tabs.observe(self._switch, "selected_index")
        # Views are redrawn in the order of their making, so the figures come first.
        self._headline = Headline(
            self.session, *map(self._way_to, ("Spectral fit", "Data and export"))
        )
        self._controls = Controls(self.session).embedded()
        self.session.watchers.append(self._tidy_controls)
        self._frame_tab()
        main = row(self._controls, self._tabs, css="gbm-main")
        super().__init__(**box(self._headline, main, css="gbm gbm-explorer"))
        request.when_requested(self._open)
        self._keep_over_reload()

    def _ipython_display_(self) -> None:
        if not lessons.show_in_place():
            display(self._repr_mimebundle_(), raw=True)

    @property
    def result(self) -> Reconstruction:
        """The paper's pipeline under the current settings."""
        return self.session.result

    @property
    def _title(self) -> str:
        return self._tabs.titles[self._tabs.selected_index or 0]

    def _way_to(self, title: str) -> Callable[[], None] | None:
        if title not in self._tabs.titles:
            return None
        return partial(setattr, self._tabs, "selected_index", self._tabs.titles.index(title))

    def _switch(self, _: object) -> None:
        """Exports and links stand for the last of the two methods on levels that was in view."""
        for panel in self._panels.values():
            panel.set_visible(False)
        if (method := _METHOD_OF.get(self._title)) in ("gbm", "fit"):
            self._headline.keep_to(method)
            self.session.change(method=method)
        self._show_tab()
        self._frame_tab()

    def _show_tab(self) -> None:
        title = self._title
        if title in self._panels:
            self._panels[title].set_visible(True)
        else:
            self._panels[title] = TABS[title](self.session).embedded()
            self._tabs.children[self._tabs.titles.index(title)].children = [self._panels[title]]

    def _frame_tab(self) -> None:
        self._headline.keep_to(_METHOD_OF.get(self._title, ""))
        self._tidy_controls()

    def _tidy_controls(self) -> None:
        self._controls.keep_to(_METHOD_OF.get(self._title, self.session.experiment.method))

    def _keep_over_reload(self) -> None:
        session = self.session

        def show_in(saved: dict[str, list[str]]) -> None:
            session.displays = {own: Display(*shown) for own, shown in saved.items()}

        tab = partial(setattr, self._tabs, "selected_index")
        bridge.keep(session, "tab", lambda: self._tabs.selected_index, tab)
        bridge.keep(session, "units", lambda: dict(session.displays), show_in)
        bridge.connect(session)

    def _open(self, query: dict[str, str]) -> None:
        if address := request.lessons_url():
            self._headline.link_lessons(address)
        if "state" in query:
            self.session.attempt(lambda: self.session.load(read_link(query["state"])))
        if self.session.experiment.method == "fit" and "Spectral fit" in self._tabs.titles:
            self._tabs.selected_index = self._tabs.titles.index("Spectral fit")
