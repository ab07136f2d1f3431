"""What all panels share: following a session, resting while hidden, and binding controls to it."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Self

import ipywidgets

from gbm_core import GBMError

from ..plots.chart import Card
from ..state.jobs import UNEXPECTED, Job
from ..state.session import Session
from ..state.sources import Refused
from ..style.theme import box, column, html, make, sentences, stylesheet


class Panel(ipywidgets.VBox):
    """A view of a session. It also takes what a `Session` takes, and then makes its own."""

    css = ""

    def __init__(self, session: Any = None) -> None:
        self.session = session if isinstance(session, Session) else Session(session)
        self.visible, self._updating = True, False
        self._bindings: list[tuple[Any, Callable[[], Any]]] = []
        self._body = column(*self.build(), css=self.css)
        self._sheets = [stylesheet()]
        super().__init__(**box(*self._sheets, self._body, css="gbm"))
        for panel in _within(self._body, Panel):
            panel.embedded()
        self.session.watchers.append(self.update)
        for job in self.jobs():
            job.watchers.append(self.update)
        self.update()

    def build(self) -> list[ipywidgets.Widget]:
        """Make the widgets, once."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Bring the widgets in line with the session."""

    def jobs(self) -> list[Job]:
        """The background jobs whose progress this panel shows."""
        return []

    def embedded(self) -> Self:
        """Leave the stylesheet to the widget around this one. Each copy slows the browser."""
        self._sheets = []
        self.children: Sequence[ipywidgets.Widget] = self.children[-1:]
        return self

    def set_visible(self, visible: bool) -> None:
        self.visible = visible
        self.update()
        for panel in _within(self._body, Panel):
            panel.set_visible(visible)

    def update(self) -> None:
        """Refresh the panel, unless it is hidden."""
        if not self.visible or self._updating:
            return
        self._updating = True
        try:
            for card in _within(self._body, Card):
                card.prepare(self.session.choice, self.session.display)
            self.refresh()
            for widget, value in self._bindings:
                widget.value = value()
            self.children = [*self._sheets, self._body]
        except Exception:
            # Leaving the panel as it is would show old curves under new settings.
            logging.getLogger(__name__).exception("%s could not be drawn", type(self).__name__)
            self.children = [*self._sheets, html(sentences([UNEXPECTED], "gbm-alert"))]
        finally:
            self._updating = False

    def control(
        self,
        kind: type,
        label: str,
        put: Callable[[Any], object],
        value: Callable[[], Any] | None = None,
        **traits: Any,
    ) -> Any:
        """A widget that shows `value()`, and calls `put` with what the user makes of it."""
        widget = make(kind, description=label, **traits, **({"value": value()} if value else {}))
        if value:
            self._bindings.append((widget, value))

        def changed(change: Any) -> None:
            if not self._updating:
                self.session.attempt(lambda: put(change.new))

        widget.observe(changed, "value")
        return widget

    def setting(self, kind: type, label: str, name: str, **traits: Any) -> Any:
        """A control for one field of the experiment, or of its settings."""

        def value() -> Any:
            experiment = self.session.experiment
            return getattr(
                experiment.settings if hasattr(experiment.settings, name) else experiment, name
            )

        return self.control(
            kind, label, lambda v: self.session.change(**{name: v}), value, **traits
        )

    def remembered(self, kind: type, label: str, default: Any, **traits: Any) -> Any:
        """A control that changes no result. The session holds its value under its label."""
        return self.control(
            kind, label, partial(self.session.set_view, label),
            lambda: self.session.view.get(label, default), **traits,
        )  # fmt: skip

    def text_box(
        self, label: str, put: Callable[[str], object], value: Callable[[], str], **traits: Any
    ) -> ipywidgets.Text:
        """A text that `put` refuses stays in its box. The source's `refused` then says why."""
        session = self.session

        def offer(text: str) -> None:
            session.source.refused.pop(label, None)
            try:
                put(text)
            except GBMError as error:
                session.source.refused[label] = Refused(text, str(error))
                session.notify()

        def shown() -> str:
            refused = session.source.refused.get(label)
            return refused.text if refused else value()

        return self.control(ipywidgets.Text, label, offer, shown, continuous_update=False, **traits)

    def button(self, label: str, action: Callable[[], object], **traits: Any) -> ipywidgets.Button:
        widget = make(ipywidgets.Button, description=label, **traits)
        widget.on_click(lambda _: self.session.attempt(action))
        return widget


def _within(widget: ipywidgets.Widget, kind: type) -> Iterator[Any]:
    """The widgets of this kind, apart from those that another panel looks after."""
    for child in getattr(widget, "children", ()):
        if isinstance(child, kind):
            yield child
        elif not isinstance(child, Panel):
            yield from _within(child, kind)


def set_options(widget: ipywidgets.Dropdown, options: Iterable[Any]) -> None:
    """Only if they differ, since new options close an open list."""
    if tuple(widget.options) != (options := tuple(options)):
        widget.options = options


def set_class(widget: ipywidgets.DOMWidget, name: str, wanted: bool) -> None:
    (widget.add_class if wanted else widget.remove_class)(name)


def disable(widget: ipywidgets.Widget, why: str, otherwise: str = "") -> None:
    """Disable a control and say why; an empty reason enables it."""
    with widget.hold_sync():
        widget.disabled, widget.tooltip = bool(why), why or otherwise
