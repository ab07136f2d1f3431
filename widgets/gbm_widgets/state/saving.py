"""A session's state as text for the browser to hold, and the way back.

The text returns from the browser, so anyone may have written it. It is only ever read as JSON.
"""

import base64
import json
import zlib
from copy import deepcopy
from dataclasses import asdict, replace
from typing import Any

from gbm_core import Experiment, InputError, ReadOptions, Settings
from gbm_core.experiment import METHODS
from gbm_core.export import from_data, to_data

from .draft import Draft
from .session import Session
from .sources import Refused, Source, fields_of

#: Bytes of JSON that a state may unpack to.
MAX_UNPACKED = 200 * 2**20
#: A browser holds some 5 MB. Of a larger file than this, only what was read from it is kept.
_LARGEST_FILE = 2**20

Data = dict[str, Any]


def sign(session: Session) -> object:
    """Differs whenever `save` would, and is quick even with many levels."""
    sources = {k: replace(s, refused=dict(s.refused)) for k, s in session.sources.items()}
    kept = session.experiment, session.choice, sources, list(session.replaced)
    return kept, deepcopy(session.view), _statuses(session)


def save(session: Session) -> Data:
    def experiment_of(choice: str, source: Source) -> Experiment:
        if choice != session.choice:
            return Experiment(**source.fields)
        return session.experiment.change(**_functions(session, Settings()))

    return {
        "choice": session.choice,
        "sources": {
            choice: {
                "experiment": to_data(experiment_of(choice, source)),
                "draft": _draft_data(source.draft),
                "pending": _draft_data(source.pending),
                "refused": source.refused,
            }
            for choice, source in session.sources.items()
        },
        "replaced": [data for data in map(_draft_data, session.replaced) if data],
        "view": session.view,
        "jobs": _statuses(session),
    }


def restore(session: Session, saved: Data) -> None:
    """All is read before anything is changed, so a damaged state leaves the session as it was."""
    experiments, sources = {}, {}
    for choice, data in saved["sources"].items():
        experiment = from_data(data["experiment"], "saved state")
        if choice == "Function":  # It cannot be saved, but the notebook has made it again.
            experiment = experiment.change(source=session.sources[choice].fields["source"])
        experiments[choice] = experiment
        sources[choice] = Source(
            fields_of(experiment),
            _draft(data["draft"]) or Draft(),
            _draft(data["pending"]),
            {label: Refused(*refused) for label, refused in data["refused"].items()},
        )
    shown, view = experiments[saved["choice"]], dict(saved["view"])
    replaced = [draft for draft in map(_draft, saved["replaced"]) if draft]
    statuses = dict(saved["jobs"])

    session.sources, session.replaced, session.view = sources, replaced, view
    session.show(shown.change(**_functions(session, session.experiment.settings)), saved["choice"])
    for task, job in session.task_jobs.items():
        if statuses.get(task.title) == "cancelled":
            job.cancel()
        elif statuses.get(task.title) == "wanted":
            job.ensure()
    session.notify()


def pack(data: object) -> str:
    return base64.b64encode(zlib.compress(json.dumps(data).encode(), 3)).decode()


def unpack(text: str) -> Any:
    unpacker = zlib.decompressobj()
    content = unpacker.decompress(base64.b64decode(text), MAX_UNPACKED)
    if not unpacker.eof:
        raise InputError("The saved state is cut short.")
    return json.loads(content)


def _functions(session: Session, settings: Settings) -> Data:
    """What `settings` has where the session has Python functions, which cannot be saved."""
    return {name: getattr(settings, name) for name in session.experiment.settings.functions}


def _statuses(session: Session) -> dict[str, str]:
    """The exports hold whatever has been computed, so that is computed again after a reload."""
    return {
        task.title: "cancelled" if job.status == "cancelled" else "wanted"
        for task, job in session.task_jobs.items()
        if job.status != "idle" and task is not METHODS["gbm"]
    }


def _draft_data(draft: Draft | None) -> Data | None:
    if not draft or sum(len(part.content) for part in draft.parts if part.is_file) > _LARGEST_FILE:
        return None
    data = asdict(draft) | {"earlier": [_draft_data(part) for part in draft.earlier]}
    if isinstance(draft.content, bytes):
        data["content"] = {"base64": base64.b64encode(draft.content).decode()}
    return data


def _draft(data: Data | None) -> Draft | None:
    if data is None:
        return None
    content = data["content"]
    content = content if isinstance(content, str) else base64.b64decode(content["base64"])
    options, earlier = ReadOptions(**data["options"]), filter(None, map(_draft, data["earlier"]))
    return replace(Draft(**data), content=content, options=options, earlier=tuple(earlier))
