"""While the hand rests, the paper's result for its likely next steps is put in the store.

It is the very result that the step would compute, so nothing on the page depends on this.
"""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import suppress

from gbm_core import Experiment

from ..kernel.cpu_queue import spare_turn

_REST = 0.07  # seconds, in which the browser draws the last step
_BREATH = 0.005  # seconds between two results, in which the kernel hears of a new step


class Lookahead:
    def __init__(self) -> None:
        self._timer: asyncio.TimerHandle | None = None

    def expect(self, experiments: Iterable[Experiment]) -> None:
        """The likeliest comes first. What was expected before is dropped."""
        if self._timer:
            self._timer.cancel()
        self._after(_REST, iter(experiments))

    def _after(self, seconds: float, experiments: Iterator[Experiment]) -> None:
        with suppress(RuntimeError):  # Outside a kernel there is no hand.
            self._timer = asyncio.get_running_loop().call_later(seconds, self._compute, experiments)

    def _compute(self, experiments: Iterator[Experiment]) -> None:
        """On the kernel's own loop, so a step that comes meanwhile finds its result there."""
        with spare_turn() as is_free:
            if is_free and (experiment := next(experiments, None)):
                experiment.result.verdict  # noqa: B018
                self._after(_BREATH, experiments)
