"""Long computations in the background, while the page stays live.

The work runs in a thread, but only a coroutine on the kernel's own loop tells the views of it:
some kernels lose what a plain thread sends to a widget.
"""

import asyncio
import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from gbm_core.errors import Cancelled, GBMError

from ..kernel.cpu_queue import Turns

T = TypeVar("T")
Report = Callable[..., None]
"""Called by the work as ``report(share_done, partial_result=None)``; raises `Cancelled`.

On a shared server, this is also where the work waits for its turn, so call it often.
"""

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
class Run(Generic[T]):
    """One computation for the inputs `key`. While it runs, `value` may be a partial result."""

    key: object
    status: str = "running"  # or "done", "cancelled", "failed"
    progress: float = 0.0
    value: T | None = None
    error: str = ""
    stop: threading.Event = field(default_factory=threading.Event)

    def report(self, progress: float, partial: T | None = None) -> None:
        if self.stop.is_set():
            raise Cancelled
        self.progress, self.value = progress, partial

    def execute(self, work: Callable[[Report], T]) -> None:
        turns = Turns(self.stop)

        def report(progress: float, partial: T | None = None) -> None:
            self.report(progress, partial)
            turns.give_way()

        try:
            self.report(0.0)
            value = work(report)
            self.report(1.0, value)
            self.status = "done"
        except Cancelled:
            pass
        except GBMError as error:
            self.status, self.value, self.error = "failed", None, str(error)
        except Exception:
            logging.getLogger(__name__).exception("A background job failed")
            self.status, self.value, self.error = "failed", None, UNEXPECTED
        finally:
            turns.leave()


class Job(Generic[T]):
    """The latest run of one kind of work. Starting a run cancels the one before it."""

    def __init__(self) -> None:
        self.run: Run[T] | None = None
        self.watchers: list[Callable[[], None]] = []
        self._tasks: set[asyncio.Task[Any]] = set()

    @property
    def running(self) -> bool:
        return self.run is not None and self.run.status == "running"

    def of(self, key: object) -> Run[T] | None:
        """The run, if it is for these inputs."""
        return self.run if self.run and self.run.key == key else None

    def result(self, key: object) -> T | None:
        """The finished value for these inputs."""
        run = self.of(key)
        return run.value if run and run.status == "done" else None

    def start(self, key: object, work: Callable[[Report], T]) -> Run[T]:
        """Outside a kernel there is no loop to wait on, and the work is done at once."""
        self.cancel()
        run = self.run = Run[T](key)
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            run.execute(work)
        else:
            task = loop.create_task(self._follow(run, work))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        return run

    def cancel(self) -> None:
        if self.run and self.running:
            self.run.stop.set()
            self.run.status = "cancelled"

    def drop_unless(self, key: object) -> None:
        """Stop and forget a run that is under way for other inputs."""
        if self.run and self.run.key != key and self.running:
            self.cancel()
            self.run = None

    def notify(self) -> None:
        for watcher in self.watchers:
            watcher()

    async def _follow(self, run: Run[T], work: Callable[[Report], T]) -> None:
        await asyncio.sleep(_SETTLE)
        thread = asyncio.ensure_future(asyncio.to_thread(run.execute, work))
        shown = run.progress
        while not thread.done():
            await asyncio.wait([thread], timeout=_POLL)
            # A job that waits for its turn has no news, and redrawing would cost the others.
            if run is self.run and (thread.done() or run.progress != shown):
                shown = run.progress
                self.notify()
