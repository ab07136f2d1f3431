"""A session that opens on a spectrum, and what of the spectrum is in view."""

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gbm_core import InputError, ReadOptions
from gbm_core.reading import read_bytes
from gbm_core.spectra import MAX_SPECTRUM_BYTES, Assignment, SpectralLine, Spectrum, simulated_lab

from .draft import Draft
from .editing import Editing
from .session import Session

SHOW_ASSIGNMENT = "Show the assignment"
_FEWEST_POINTS = 8

Limits = tuple[float, float]


def simulated_draft() -> Draft:
    return Draft(simulated_lab(), ReadOptions(molecule="HCl"), "HCl and DCl, simulated")


def open_spectrum(
    path: str | os.PathLike[str] | None = None, molecule: str = "HCl", *, labels: bool = True
) -> Session:
    """For `Explorer`. Without a `path` it is a simulated spectrum of HCl and DCl.

    Without `labels` the assignment stays hidden until it is asked for, as suits an exercise.
    """
    draft = simulated_draft()
    if path is not None:
        content = read_bytes(path, MAX_SPECTRUM_BYTES)
        draft = Draft(content, ReadOptions(molecule=molecule), Path(path).name)
    if not draft.outcome.assignment:
        raise draft.outcome.refusal or InputError("The file holds no spectrum. Choose another.")
    session = Session()
    session.view[SHOW_ASSIGNMENT] = labels
    Editing(session).bring(draft)
    return session


class SpectrumView:
    """Which part of the spectrum is in view, and which peak is chosen or under the pointer.

    All but the pointer is held in the session's `view`, and holds for one spectrum alone.
    """

    def __init__(self, session: Session) -> None:
        self._session, self._editing = session, Editing(session)
        self._pointed: float | None = None
        self.watchers: list[Callable[[], None]] = []  # of the pointer

    @property
    def spectrum(self) -> Spectrum | None:
        return self._editing.draft.spectrum

    @property
    def assignment(self) -> Assignment | None:
        return self._editing.draft.outcome.assignment

    @property
    def labelled(self) -> bool:
        return bool(self.assignment and self._session.view.get(SHOW_ASSIGNMENT, True))

    @property
    def peaks(self) -> list[float]:
        found = self.assignment
        return [*found.other_peaks, *(line.position for line in found.found)] if found else []

    @property
    def band_spans(self) -> dict[str, Limits]:
        found = self.assignment.found if self.assignment else ()
        spans = {}
        for name in dict.fromkeys(line.band for line in found):
            low, *_, high = sorted(line.position for line in found if line.band == name)
            spans[name] = low - 0.03 * (high - low), high + 0.05 * (high - low)
        return spans

    @property
    def span(self) -> Limits | None:
        """None for the whole spectrum. At first it is the first band."""
        span = self._kept.get("span", next(iter(self.band_spans.values()), None))
        return (span[0], span[1]) if span else None

    @property
    def chosen(self) -> float | None:
        return self._kept.get("peak")

    @property
    def peak(self) -> float | None:
        """The one that the figures speak of."""
        return self._pointed or self.chosen

    @property
    def line(self) -> SpectralLine | None:
        """That peak's line as it stands."""
        lines = self.assignment.lines if self.assignment else ()
        return next((line for line in lines if line.position == self.peak), None)

    def point(self, peak: float | None) -> None:
        self._pointed = peak
        for watcher in self.watchers:
            watcher()

    def choose(self, peak: float | None) -> None:
        """The view follows it."""
        low, high = self.span or (0, math.inf)
        if peak and not low < peak < high:
            self.show((peak - (high - low) / 2, peak + (high - low) / 2))
        self._keep(peak=peak)

    def show(self, span: Limits | None) -> None:
        """No less than a few points, and no more than there is."""
        if span and self.spectrum:
            x = self.spectrum.wavenumber
            first, last = x.searchsorted(span).tolist()
            if last - first < _FEWEST_POINTS:
                return
            span = None if last - first == len(x) else (max(span[0], x[0]), min(span[1], x[-1]))
        self._keep(span=span and list(map(float, span)))

    @property
    def _subject(self) -> list[float]:
        spectrum = self.spectrum
        return [float(spectrum.wavenumber[0]), float(spectrum.absorbance.sum())] if spectrum else []

    @property
    def _kept(self) -> dict[str, Any]:
        kept = self._session.view.get("spectrum", {})
        return kept if kept.get("of") == self._subject else {"of": self._subject}

    def _keep(self, **changes: object) -> None:
        self._pointed = None
        self._session.set_view("spectrum", self._kept | changes)
