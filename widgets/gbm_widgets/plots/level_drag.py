"""What a drag, a click or a key does to the levels of a figure."""

from collections.abc import Callable
from typing import Protocol

from gbm_core.levels import State

from ..state.jobs import later
from ..style.notation import Display
from .spec import Axis, Handle, Plot

_CLICK = 0.006  # of the axis; a shorter drag is a click
_GATHER = 0.004  # seconds in which the moves that waited for the kernel arrive; the last one counts


class Hands(Protocol):
    """What a user can do to a level. Energies are in the levels' own unit."""

    def select(self, state: State) -> None: ...
    def move(self, state: State, shift: float) -> None: ...
    def step(self, count: int) -> None: ...
    def restore(self) -> None: ...


class Grip:
    """Turns a chart's drag events, and the keys that its readout hears, into work for `hands`."""

    def __init__(self, hands: Hands, on_click: Callable[[float, float], None] | None) -> None:
        self._hands, self._on_click = hands, on_click
        self._held: Handle | None = None
        self._moved = False
        self._wanted: tuple[State, float] | None = None

    def hold(self, plot: Plot, shown: Axis, display: Display) -> None:
        """Take note of the figure, which is drawn on the energy axis `shown`."""
        self._plot = plot
        self._across, self._up = (display.convert(along.unit)[0] for along in (plot.x, plot.y))
        self._span = (shown.high - shown.low) / self._up

    def __call__(self, event: str, x: float, y: float) -> None:
        x, energy = x / self._across, y / self._up
        if event == "drag_start":
            self._held, self._moved = self._nearest(x, energy), False
        if not (held := self._held):
            return
        self._moved |= abs(energy - held.energy) > _CLICK * self._span
        if self._moved:
            waiting, self._wanted = self._wanted, (held.state, held.shift + energy - held.energy)
            if not waiting:
                later(_GATHER, self._move)
        elif event == "drag_end":
            self.click(held)

    def click(self, handle: Handle) -> None:
        if self._on_click:
            self._on_click(handle.x, handle.energy)
        else:
            self._hands.select(handle.state)

    def point(self, name: str) -> None:
        """A click on the line of the level with this name."""
        for handle in self._plot.handles:
            if handle.name == name:
                self._hands.select(handle.state)

    def press(self, key: str, size: int) -> None:
        handles, chosen = self._plot.handles, self._plot.chosen
        place = next((k for k, handle in enumerate(handles) if handle.state == chosen), 0)
        if key in ("ArrowUp", "ArrowDown"):
            self._hands.step(size if key == "ArrowUp" else -size)
        elif key in ("ArrowLeft", "ArrowRight") and handles:
            place += 1 if key == "ArrowRight" else -1
            self._hands.select(handles[place % len(handles)].state)
        elif key == "Enter" and handles:
            self.click(handles[place])
        elif key == "Escape":
            self._hands.restore()

    def _nearest(self, x: float, energy: float) -> Handle | None:
        width = self._plot.x.high - self._plot.x.low

        def distance(handle: Handle) -> float:
            return abs(handle.x - x) / width + abs(handle.energy - energy) / self._span

        return min(self._plot.handles, key=distance, default=None)

    def _move(self) -> None:
        wanted, self._wanted = self._wanted, None
        if wanted:
            self._hands.move(*wanted)
