"""Where computed values are kept: one slot for each task and each set of its inputs."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary


@dataclass(eq=False)
class Slot:
    """The place of one value. Whether that value is finished is known here, and nowhere else."""

    inputs: object = None
    filled: bool = False
    value: Any = None

    def fill(self, value: Any) -> None:
        """The first value stays, so that all who ask get the same object."""
        if not self.filled:
            self.value, self.filled = value, True


class Store:
    """A slot lasts while anyone holds it, and while it is among the last few used of its task.

    >>> store = Store()
    >>> for inputs in "abc":
    ...     store.slot("square", inputs).filled
    ...     store.keep("square", slot := store.slot("square", inputs), most=2)
    ...     slot.fill(inputs * 2)
    False
    False
    False
    >>> [store.slot("square", inputs).value for inputs in "abc"]
    [None, 'bb', 'cc']
    """

    def __init__(self) -> None:
        self._slots: WeakValueDictionary[object, Slot] = WeakValueDictionary()
        self._recent: dict[object, list[Slot]] = {}

    def slot(self, task: object, inputs: object) -> Slot:
        return self._slots.setdefault((task, inputs), Slot(inputs))

    def keep(self, task: object, slot: Slot, most: int) -> None:
        others = [kept for kept in self._recent.get(task, ()) if kept is not slot]
        self._recent[task] = [*others, slot][-most:]
