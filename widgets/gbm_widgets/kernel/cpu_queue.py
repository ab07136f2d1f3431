"""The long jobs of all a server's pages take turns, so that one core stays free for live work.

A turn is a lock on a file in the folder that the server names. A lower priority would not do:
Linux shares the processor among kernels first, and a starved thread holds up its own page.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

#: The variable that names the folder. Without it, as in a notebook, no job ever waits.
FOLDER = "GBM_TURNS"

_TURN = 0.25  # seconds
_POLL = 0.02
_PATIENCE = 15.0  # seconds, after which a job goes ahead: the holder of a turn may be stuck


class Turns:
    """One job's place in the queue. Use it from that job's thread alone."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop, self._folder = stop, os.environ.get(FOLDER)
        self._until = 0.0  # Even the first turn is waited for: a whole class may start at once.
        self._held: BaseFileLock | None = None

    @property
    def is_mine(self) -> bool:
        return not self._folder or self._held is not None

    def give_way(self) -> None:
        """Once this turn is over, wait for the next, or for `stop`."""
        if not self._folder or time.monotonic() < self._until:
            return
        self.leave()
        deadline = time.monotonic() + _PATIENCE
        # Only the job at the gate takes a turn, so the one that has just left cannot push in.
        if gate := self._wait_for(["gate"], deadline):
            self._held = self._wait_for([f"turn-{n}" for n in range(_at_once())], deadline)
            gate.release()
        self._until = time.monotonic() + _TURN

    def leave(self) -> None:
        if self._held:
            self._held.release()
            self._held = None

    def _wait_for(self, names: list[str], deadline: float) -> BaseFileLock | None:
        locks = [FileLock(Path(self._folder or "", name)) for name in names]
        while True:
            for lock in locks:
                try:
                    lock.acquire(blocking=False)
                except Timeout:
                    continue
                except OSError:  # A job without a queue is better than no job.
                    return None
                return lock
            if self._stop.wait(_POLL) or time.monotonic() > deadline:
                return None


@contextmanager
def spare_turn() -> Iterator[bool]:
    """For work that nobody waits for: whether a turn is free at once. If so, it is held."""
    impatient = threading.Event()
    impatient.set()
    turns = Turns(impatient)
    turns.give_way()
    try:
        yield turns.is_mine
    finally:
        turns.leave()


def _at_once() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, (cores or 1) - 1)
