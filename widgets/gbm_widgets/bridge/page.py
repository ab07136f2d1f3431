"""The kernel's end of page.js: one unseen widget for all the sessions of a page."""

import logging
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import anywidget
import traitlets
from IPython import get_ipython

from ..kernel import request
from ..state.jobs import later
from ..state.saving import pack, restore, save, sign, unpack
from ..state.session import Session
from ..style.theme import shared

_REST = 0.2  # seconds without a change before the state is sent, so that a drag sends nothing


class Page(anywidget.AnyWidget):
    """Hears the browser's address, and on a dashboard lets the browser hold the state.

    In a notebook the code says what a cell shows, so no earlier state is put over it.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    dashboard = traitlets.Bool().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(dashboard=request.is_dashboard(), **shared())
        self.sessions = WeakKeyDictionary[Session, None]()  # a set that keeps its order
        self._sent: object = None  # None until the browser has had its chance to restore
        self._changes = 0
        self.on_msg(self._hear)
        if self.dashboard and (shell := get_ipython()):
            shell.events.register("post_execute", self.changed)  # after any message to any widget

    def changed(self) -> None:
        self._changes += 1
        if self._sent is not None:
            change = self._changes
            later(_REST, lambda: self._save(change))

    def _save(self, change: int) -> None:
        if change == self._changes and (signs := self._signs()) != self._sent:
            self._sent = signs
            self.send({"kind": "state", "state": pack([save(s) for s in self.sessions])})

    def _signs(self) -> list[object]:
        return [sign(session) for session in self.sessions]

    def _hear(self, _: object, message: dict[str, Any], __: object) -> None:
        """The browser's one message: its origin, and the state to restore, if there is one."""
        before = request.share_url()
        request.seen_from(str(message.get("origin")))
        if request.share_url() != before:
            for session in list(self.sessions):
                session.notify()
        if self.dashboard:
            failed = bool(message.get("state")) and not self._restore(message)
            self._sent = [] if message.get("relinked") else self._signs()
            self.send({"kind": "ready", "failed": failed})

    def _restore(self, message: dict[str, Any]) -> bool:
        try:
            for session, saved in zip(list(self.sessions), unpack(message["state"]), strict=True):
                linked = session.experiment
                restore(session, saved)
                if message.get("relinked"):
                    session.load(linked)
        except Exception as error:  # It may come from another release, or be made up.
            logging.getLogger(__name__).info("A state could not be restored: %r", error)
            return False
        return True


@cache
def _page() -> Page:
    return Page()


def connect(session: Session) -> None:
    """Keep the session over a reload, and have the page say when its kernel is lost."""
    page = _page()
    if session not in page.sessions:
        page.sessions[session] = None
        session.watchers.append(page.changed)
