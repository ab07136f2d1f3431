"""Long computations in the background, while the page stays live.

The work runs in a thread, but only a coroutine on the kernel's own loop tells the views of it:
some kernels lose what a plain thread sends to a widget.
"""

import asyncio
import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, Self

from gbm_core.errors import Cancelled, GBMError
from gbm_core.experiment import Experiment, Report, Task
from gbm_core.store import Slot

from ..kernel.cpu_queue import Turns

Work = Callable[[Report], Any]
"""On a shared server, the work waits for its turn whenever it reports, so it should do so often."""
Status = Literal["idle", "running", "done", "cancelled", "failed"]

UNEXPECTED = "The program met a fault of its own here. Change a setting, and please report it."
_SETTLE = 0.15  # seconds to wait, so that a dragged slider starts nothing
_POLL = 0.25


def later(seconds: float, action: Callable[[], None]) -> None:
    """Act on the kernel's loop after a pause; outside a kernel, at once."""
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        action()
    else:
        loop.call_later(seconds, action)


@dataclass
class Run:
    """One attempt to fill a slot. It knows how far it got, and why it stopped short."""

    progress: float = 0.0
    partial: Any = None
    error: str = ""
    stop: threading.Event = field(default_factory=threading.Event)

    def execute(self, work: Work, slot: Slot) -> None:
        turns = Turns(self.stop)

        def report(progress: float, partial: Any = None) -> None:
            self.progress, self.partial = progress, partial
            turns.give_way()
            if self.stop.is_set():
                raise Cancelled

        try:
            if not self.stop.is_set():
                slot.fill(work(report))
        except Cancelled:
            pass
        except GBMError as error:
            self.partial, self.error = None, str(error)
        except Exception:
            logging.getLogger(__name__).exception("A background job failed")
            self.partial, self.error = None, UNEXPECTED
        finally:
            turns.leave()


class Job:
    """Fills the slot that it is aimed at. It is done when that slot is full, whoever filled it."""

    def __init__(self) -> None:
        self.run: Run | None = None
        self.watchers: list[Callable[[], None]] = []
        self._slot = Slot()
        self._work: Work = lambda _: None
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def status(self) -> Status:
        if self._slot.filled:
            return "done"
        if not self.run:
            return "idle"
        if self.run.error:
            return "failed"
        return "cancelled" if self.run.stop.is_set() else "running"

    @property
    def running(self) -> bool:
        return self.status == "running"

    @property
    def result(self) -> Any:
        """The finished value, or None."""
        return self._slot.value

    @property
    def so_far(self) -> Any:
        """The finished value, or what the work has reported on its way."""
        return self.run.partial if self.run and not self._slot.filled else self.result

    @property
    def progress(self) -> float:
        return self.run.progress if self.run else 0.0

    @property
    def error(self) -> str:
        return self.run.error if self.run and self.status == "failed" else ""

    def aim(self, slot: Slot, work: Work) -> None:
        """Say what is wanted now. A run for another slot is stopped and forgotten."""
        if slot is not self._slot:
            self.reset()
        self._slot, self._work = slot, work

    def follow(self, experiment: Experiment, task: Task) -> None:
        self.aim(experiment.slot(task), partial(experiment.compute, task))

    def ensure(self) -> Self:
        """Start, unless it is done, under way, cancelled or failed."""
        if self.status == "idle":
            self.start()
        return self

    def start(self) -> None:
        """Outside a kernel there is no loop to wait on, and the work is done at once."""
        self.reset()
        run = self.run = Run()
        execute = partial(run.execute, self._work, self._slot)
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            execute()
        else:
            task = loop.create_task(self._watch(run, execute))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)

    def cancel(self) -> None:
        """Stop, and stay stopped until `start`, `reset` or another slot."""
        self.run = self.run or Run()
        self.run.stop.set()

    def reset(self) -> None:
        if self.run:
            self.run.stop.set()
        self.run = None

    async def _watch(self, run: Run, execute: Callable[[], None]) -> None:
        await asyncio.sleep(_SETTLE)
        thread = asyncio.ensure_future(asyncio.to_thread(execute))
        shown = run.progress
        while not thread.done():
            await asyncio.wait([thread], timeout=_POLL)
            # A job that waits for its turn has no news, and redrawing would cost the others.
            if run is self.run and (thread.done() or run.progress != shown):
                shown = run.progress
                for watcher in self.watchers:
                    watcher()
