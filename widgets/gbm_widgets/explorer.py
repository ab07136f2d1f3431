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
from .panels.spectrum import SpectrumPanel
from .server import lessons
from .state.session import Session
from .state.sources import suited_method
from .style.theme import box, column, html, make, row

TABS: dict[str, type[Panel]] = {
    "Pipeline": PipelinePanel,
    "LSQ comparison": LSQPanel,
    "Spectral fit": FitPanel,
    "Spectrum": SpectrumPanel,
    "Diagnostics": DiagnosticsPanel,
    "Data and export": DataPanel,
}
#: The method that each tab shows. The others leave it as it is.
_METHOD_OF = {
    "Pipeline": "gbm",
    "LSQ comparison": "lsq",
    "Spectral fit": "fit",
    "Spectrum": "fit",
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
        self._key = f"tab among {', '.join(tabs)}"
        pages = [column(html("Loading…", "gbm-note")) for _ in tabs]
        self._tabs = make(ipywidgets.Tab, children=pages, titles=list(tabs))
        self._tabs.observe(self._clicked, "selected_index")
        # Views are redrawn in the order of their making, so the figures come first.
        self.session.watchers.append(self._show_tab)
        self._open_first_tab()
        to_fit, to_data = map(self._way_to, ("Spectral fit", "Data and export"))
        self._headline = Headline(self.session, to_fit, to_data, self._method)
        self._controls = Controls(self.session, self._method).embedded()
        main = row(self._controls, self._tabs, css="gbm-main")
        super().__init__(**box(self._headline, main, css="gbm gbm-explorer"))
        request.when_requested(self._open)
        bridge.connect(self.session)

    def _ipython_display_(self) -> None:
        if not lessons.show_in_place():
            display(self._repr_mimebundle_(), raw=True)

    @property
    def result(self) -> Reconstruction:
        """The paper's pipeline under the current settings."""
        return self.session.result

    @property
    def _title(self) -> str:
        return self.session.view.get(self._key, self._tabs.titles[0])

    def _method(self) -> str:
        """The one that the header and the controls speak of."""
        return _METHOD_OF.get(self._title, self.session.experiment.method)

    def _way_to(self, title: str) -> Callable[[], None] | None:
        return partial(self._go_to, title) if title in self._tabs.titles else None

    def _clicked(self, _: object) -> None:
        if (title := self._tabs.titles[self._tabs.selected_index or 0]) != self._title:
            self._go_to(title)

    def _go_to(self, title: str) -> None:
        """Exports and links stand for the last of the two methods on levels that was in view."""
        self.session.view[self._key] = title
        experiment, method = self.session.experiment, _METHOD_OF.get(title)
        if method not in ("gbm", "fit"):
            method = suited_method(experiment.source, experiment.method)
        self.session.change(method=method)

    def _show_tab(self) -> None:
        title, place = self._title, self._tabs.titles.index(self._title)
        self._tabs.selected_index = place
        for name, panel in self._panels.items():
            if name != title and panel.visible:
                panel.set_visible(False)
        if title not in self._panels:
            self._panels[title] = TABS[title](self.session).embedded()
            self._tabs.children[place].children = [self._panels[title]]
        elif not self._panels[title].visible:
            self._panels[title].set_visible(True)

    def _open_first_tab(self) -> None:
        """The spectrum's if there is one, and the fit's if the experiment stands for the fit."""
        titles = self._tabs.titles
        wanted = ["Spectrum"] if self.session.source.draft.outcome.assignment else []
        if self.session.experiment.method == "fit" or titles[0] == "Spectral fit":
            wanted.append("Spectral fit")
        title = next((title for title in wanted if title in titles), None)
        if title and self._key not in self.session.view:
            self._go_to(title)
        else:
            self._show_tab()

    def _open(self, query: dict[str, str]) -> None:
        if address := request.lessons_url():
            self._headline.link_lessons(address)
        if "state" in query:
            self.session.attempt(lambda: self.session.load(read_link(query["state"])))
            self._open_first_tab()
