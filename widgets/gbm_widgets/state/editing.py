"""What the level editor does to a session. It always acts on the source that is on show."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from gbm_core import GBMError, InputError, Levels, read_record
from gbm_core.export import is_record
from gbm_core.potentials import Potential
from gbm_core.reading import ReadOptions, format_levels

from ..style.wording import for_the_page
from .draft import Draft, same_table, together
from .session import Session
from .sources import UNTOUCHED, Refused, suited_method

_UPLOAD = "upload"

Files = Sequence[tuple[str, Callable[[], bytes]]]
"""The name of each, and what gives its content or refuses it."""


class Editing:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._written: tuple[Levels | None, Draft] = None, Draft()

    @property
    def draft(self) -> Draft:
        """What the corrections act on: a table that is not yet understood, or the page's own."""
        source = self._session.source
        return source.pending or source.draft

    @property
    def text(self) -> str:
        pending = self._session.source.pending
        return (pending if pending and not pending.is_file else self._on_show).text

    @property
    def refused_file(self) -> Refused | None:
        """The last upload, if no correction could have helped it."""
        return self._session.source.refused.get(_UPLOAD)

    def edit(self, text: str) -> None:
        """Corrections stay with an edited table, but not with another that is pasted over it."""
        old, new = self.draft, Draft(text)
        if not text.strip():
            new = Draft("", ReadOptions() if old.is_own else old.options)
        elif not new.continues(Draft(self.text)):
            new = self._with_waiting_corrections(new)
        elif not old.is_file:  # The clean form of a file already says what its corrections said.
            new = Draft(text, old.options)
        self.bring(new)

    def upload(self, files: Files, potential: bool = False, add: bool = False) -> None:
        """Several files are joined, and with `add` so are the levels on show.

        A file that is beyond all corrections changes nothing, and none of them goes to it.
        """
        session, name, drafts = self._session, "", [self._on_show] if add else []
        session.source.refused.pop(_UPLOAD, None)
        try:
            for name, content in files:
                if is_record(data := content()) and not potential:
                    if add or len(files) > 1:
                        raise InputError(
                            "A run record cannot be joined with others. Give it alone."
                        )
                    session.load(read_record(data))
                    return
                draft = Draft(data, name=name, said_potential=potential)
                drafts.append(draft if add else self._with_waiting_corrections(draft))
                if drafts[-1].is_hopeless:
                    raise drafts[-1].outcome.refusal or InputError("It is empty. Choose another.")
        except GBMError as error:
            session.source.refused[_UPLOAD] = Refused(name, for_the_page(error))
            session.notify()
        else:
            self.bring(together(drafts))

    def correct(self, option: str, value: str) -> None:
        """A model has no table to correct, so there the corrections wait for the next one."""
        session, source = self._session, self._session.source
        if source.pending or source.draft.content or not session.experiment.potential:
            self.bring((source.pending or self._on_show).corrected(option, value))
        else:
            source.draft = source.draft.corrected(option, value)
            session.notify()

    def renumber(self, numbers: Sequence[int | None]) -> None:
        """Give the lines of the spectrum on show these numbers, or with none their own."""
        self.bring(replace(self.draft, numbers=numbers))

    def clear(self) -> None:
        """Put the page's levels in the editor."""
        session, source = self._session, self._session.source
        source.refused.pop(_UPLOAD, None)
        if source.pending:
            session.set_aside(source.pending)
            source.pending = None
        elif source.draft.is_own:
            session.set_aside(source.draft)
            source.draft = Draft()
        session.notify()

    def undo(self) -> None:
        """Bring back the last table that was replaced; the one on show takes its place."""
        if self._session.replaced:
            self.bring(self._session.replaced.pop())

    @property
    def _on_show(self) -> Draft:
        """The table behind the page's levels. Where nobody brought one, the page writes it."""
        levels, draft = self._session.experiment.given, self._session.source.draft
        if draft.content:
            return draft
        if self._written[0] is not levels:
            text = format_levels(levels) if levels.measurements else ""
            self._written = levels, Draft(text, borrowed=True)
        return self._written[1]

    def _with_waiting_corrections(self, new: Draft) -> Draft:
        """Those typed for no table go to the next. Of an example's, only a mass that it lacks."""
        old = self.draft
        if not old.content:
            return replace(new, options=old.options)
        if old.borrowed and old.options.mass:
            read = new.outcome.source
            if read is None or "reduced mass" in read.units.assumed:
                return new.corrected("mass", old.options.mass)
        return new

    def bring(self, draft: Draft) -> None:
        """Go to what the draft holds. If it is refused, it waits with the source on show."""
        session, origin, new = self._session, self._session.source, draft.outcome.source
        origin.refused.pop(_UPLOAD, None)
        if origin.pending and not draft.continues(origin.pending):
            session.set_aside(origin.pending)
        origin.pending = draft if new is None else None
        if new is None:
            session.notify()
            return
        changes = self._changes_for(new, is_edit=draft.continues(self._on_show))
        if not origin.draft.content:  # Its waiting corrections have found their table.
            origin.draft = Draft()
        choice = "Levels" if isinstance(new, Levels) else "Table"
        choice = session.choice if draft.borrowed else choice
        old = session.sources[choice].draft if choice in session.sources else Draft()
        is_same_kind = (draft.is_file, len(draft.parts)) == (old.is_file, len(old.parts))
        if not (is_same_kind and draft.continues(old)):
            session.set_aside(old)
        session.show(session.experiment.change(**changes), choice, draft)

    def _changes_for(self, new: Levels | Potential, is_edit: bool) -> dict[str, Any]:
        """Levels that are off stay so in the same table. New lines call for the fit."""
        experiment, changes = self._session.experiment, UNTOUCHED | {"source": new}
        if not isinstance(new, Levels):
            return changes
        if is_edit or same_table(_values(experiment.given), _values(new)):
            off = set(experiment.off) & set(new.states)
            return changes | {"off": off, "isotopologue": experiment.isotopologue}
        return changes | {"method": suited_method(new, experiment.method)}


def _values(levels: Levels) -> set[float]:
    return {measurement.value for measurement in levels.measurements}
