"""While the hand rests, the paper's result for its likely next steps is put in the store.

It is the very result that the step would compute, so nothing on the page depends on this.
"""

import asyncio
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from gbm_core import Experiment

from ..kernel.cpu_queue import spare_turn

_REST = 0.07  # seconds, in which the browser draws the last step
_SLOW = 0.15  # seconds of work, for which the page would be deaf too long
_BREATH = 0.005  # seconds between two results, in which the kernel hears of a new step


class Lookahead:
    def __init__(self) -> None:
        self._timer: asyncio.TimerHandle | None = None

    def drop(self) -> None:
        if self._timer:
            self._timer.cancel()

    def after(self, step: Callable[[], None], expected: Iterable[Experiment]) -> None:
        """Take a step, and unless that was slow, prepare those `expected`, the likeliest first."""
        started = time.thread_time()
        step()
        if time.thread_time() - started < _SLOW:
            self._wait(_REST, iter(expected))

    def _wait(self, seconds: float, experiments: Iterator[Experiment]) -> None:
        with suppress(RuntimeError):  # Outside a kernel there is no hand.
            self._timer = asyncio.get_running_loop().call_later(seconds, self._compute, experiments)

    def _compute(self, experiments: Iterator[Experiment]) -> None:
        """On the kernel's own loop, so a step that comes meanwhile finds its result there."""
        with spare_turn() as is_free:
            experiment = next(experiments, None) if is_free else None
            if experiment and experiment.method == "gbm":
                experiment.result.verdict  # noqa: B018
                self._wait(_BREATH, experiments)
