"""A session's state as text for the browser to hold, and the way back.

The text returns from the browser, so anyone may have written it. It is only ever read as JSON.
"""

import base64
import json
import zlib
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from gbm_core import Experiment, InputError
from gbm_core.export import from_data, to_data
from gbm_core.reading import LeftOut, Reading

from ..state.session import Session

#: Bytes of JSON that a state may unpack to.
MAX_UNPACKED = 200 * 2**20
_REMARKS = ("assumptions", "warnings", "unstated")


class Part(NamedTuple):
    get: Callable[[], Any]
    put: Callable[[Any], object]


class Memory:
    """The session itself, and the parts that its panels have asked to `keep`."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.parts: dict[str, Part] = {}
        self.unclaimed: dict[str, Any] = {}  # of panels that have not been built since a restore

    def sign(self) -> object:
        """Differs whenever `save` would, and is quick even with many levels."""
        return self.session.experiment, self._parts()

    def save(self) -> dict[str, Any]:
        session = self.session
        reading = session.reading
        return {
            "choice": session.choice,
            "experiment": to_data(session.experiment),
            "shelf": {
                choice: {"fields": list(fields), "experiment": to_data(Experiment(**fields))}
                for choice, fields in session.shelf.items()
                if choice != session.choice
            },
            "left_out": reading.left_out,
            "remarks": {name: getattr(reading, name) for name in _REMARKS},
            "parts": self._parts(),
        }

    def restore(self, saved: dict[str, Any]) -> None:
        session = self.session
        experiment = self._experiment(saved["choice"], saved["experiment"])
        if experiment.potential is None:
            remarks = {name: tuple(saved["remarks"][name]) for name in _REMARKS}
            left_out = tuple(LeftOut(*row) for row in saved["left_out"])
            session.bring_reading(Reading(experiment.given, left_out, **remarks))
        for choice, entry in saved["shelf"].items():
            shelved = self._experiment(choice, entry["experiment"])
            session.shelf[choice] = {name: getattr(shelved, name) for name in entry["fields"]}
        session.load(experiment)
        self.unclaimed = dict(saved["parts"])
        for name in list(self.parts):
            self.hand_over(name)
        session.load(experiment)  # Shows the parts, and undoes what a change of tab has set.

    def hand_over(self, name: str) -> None:
        if name in self.unclaimed:
            self.parts[name].put(self.unclaimed.pop(name))

    def _experiment(self, choice: str, data: Any) -> Experiment:
        """A Python function cannot be saved, but the notebook has made it again."""
        experiment = from_data(data, "saved state")
        if choice == "Function":
            return experiment.change(source=self.session.shelf[choice]["source"])
        return experiment

    def _parts(self) -> dict[str, Any]:
        return self.unclaimed | {name: part.get() for name, part in self.parts.items()}


@cache
def memory_of(session: Session) -> Memory:
    return Memory(session)


def keep(session: Session, name: str, get: Callable[[], Any], put: Callable[[Any], object]) -> None:
    """Let `get()`, which must fit into JSON, outlive a reload. Then `put` is called with it.

    That happens within this call if the panel is built after the reload, so `put` should only set
    state and leave the drawing to the panel's next refresh.
    """
    memory = memory_of(session)
    memory.parts[name] = Part(get, put)
    memory.hand_over(name)


def pack(data: object) -> str:
    return base64.b64encode(zlib.compress(json.dumps(data).encode(), 3)).decode()


def unpack(text: str) -> Any:
    unpacker = zlib.decompressobj()
    content = unpacker.decompress(base64.b64decode(text), MAX_UNPACKED)
    if not unpacker.eof:
        raise InputError("The saved state is cut short.")
    return json.loads(content)
