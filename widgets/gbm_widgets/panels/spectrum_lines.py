"""Under the spectrum: the chosen line with what can be done to it, and what the fit says."""

from collections.abc import Callable, Iterator
from functools import partial

import ipywidgets

from gbm_core.export import format_measured
from gbm_core.fit import Fit
from gbm_core.levels import Measured
from gbm_core.reading import format_levels
from gbm_core.spectra import Assignment, SpectralLine

from ..plots.chart import heading
from ..plots.spectrum import WAVENUMBER, formula
from ..state.editing import Editing
from ..state.jobs import Job
from ..state.session import Session
from ..state.spectrum import SpectrumView
from ..style.notation import Display, Unit, minus
from ..style.theme import column, html, row, sentences, table
from ..style.wording import for_the_page
from .base import Panel, disable, set_options
from .export import download

_CONSTANTS = {"r_e": "rₑ", "omega_e": "ωₑ", "omega_e_x_e": "ωₑxₑ", "B_e": "Bₑ", "alpha_e": "αₑ"}


class LinePanel(Panel):
    css = "gbm-spectrum-notes"

    def __init__(self, session: Session, view: SpectrumView) -> None:
        self._view = view
        super().__init__(session)

    def build(self) -> list[ipywidgets.Widget]:
        self._chooser = self.control(
            ipywidgets.Dropdown, "Line", lambda at: self._view.choose(at or None), self._chosen,
            options=list(self._options()), css="gbm-line",
        )  # fmt: skip
        self._drop = self._edit("Drop", lambda found, line: found.toggled(line.position))
        self._shifts = [
            self._edit(minus(f"Branch {by:+}"), partial(_shifted, by)) for by in (-1, 1)
        ]
        self._reset = self.button("As found", partial(Editing(self.session).renumber, ()))
        self._about, self._remarks, self._constants = html(), html(), html()
        tools = row(self._chooser, self._drop, *self._shifts, self._reset, css="gbm-options")
        return [
            column(tools, self._about, self._remarks, css="gbm-card gbm-text"),
            column(self._constants, css="gbm-card gbm-text"),
        ]

    def jobs(self) -> list[Job]:
        return [self.session.fit_job]

    def refresh(self) -> None:
        view, assignment = self._view, self._view.assignment
        lines = self._numbered
        set_options(self._chooser, self._options())
        why_not = "" if view.labelled else "The assignment is not on show."
        why_not = why_not or ("" if self._line else "Choose a line first.")
        for button in self._shifts:
            disable(button, why_not, "Add this to m for every line of the branch")
        disable(self._drop, why_not)
        self._drop.description = "Restore" if (self._line, None) in lines else "Drop"
        changed = any(line.m != m for line, m in lines)
        disable(self._reset, "" if changed else "Nothing has been changed.")
        fit = self.session.fit if view.labelled else None
        self._about.value = sentences([peak_in_words(view, self.session.display)], "gbm-lead")
        self._remarks.value = self._said(assignment, fit) if assignment and view.labelled else ""
        self._constants.value = self._numbers(fit) if fit else ""

    @property
    def _numbered(self) -> list[tuple[SpectralLine, int | None]]:
        return self._view.assignment.numbered if self._view.assignment else []

    @property
    def _line(self) -> SpectralLine | None:
        """The chosen one, as it was found."""
        return next(
            (line for line, _ in self._numbered if line.position == self._view.chosen), None
        )

    def _chosen(self) -> float:
        return self._line.position if self._line else 0.0

    def _options(self) -> Iterator[tuple[str, float]]:
        yield "none", 0.0
        for line, m in self._numbered:
            name = f"{formula(line.band)} {line._replace(m=m).label if m else 'dropped'}"
            hidden = _position(line.position, self.session.display)
            yield name if self._view.labelled else hidden, line.position

    def _edit(
        self, label: str, change: Callable[[Assignment, SpectralLine], Assignment]
    ) -> ipywidgets.Button:
        def edit() -> None:
            if (assignment := self._view.assignment) and self._line:
                Editing(self.session).renumber(change(assignment, self._line).numbers)

        return self.button(label, edit)

    def _said(self, assignment: Assignment, fit: Fit | None) -> str:
        doubts = fit.reasons if fit else assignment.levels.doubts
        lines = format_levels(assignment.levels).encode()
        count = (
            f"{len(assignment.lines):,} lines in {len(assignment.bands)} bands, and "
            f"{len(assignment.unassigned):,} other peaks. {assignment.spectrum.title}"
        )
        return (
            sentences(map(for_the_page, [*doubts, *assignment.warnings]), "gbm-caution-text")
            + sentences([count], "gbm-note")
            + download("Assigned lines (CSV)", "lines.csv", "text/csv", lines)
        )

    def _numbers(self, fit: Fit) -> str:
        units, display = fit.levels.units, self.session.display
        (across, length), (up, energy) = (
            display.convert(Unit(name)) for name in (units.length, units.energy)
        )
        rows = [
            (
                formula(one.name),
                *(_brief(known[name], across if name == "r_e" else up) for name in _CONSTANTS),
            )
            for one in sorted(fit.isotopologues, key=lambda one: one.mass)
            if one.well and (known := one.well.known())
        ]
        caption = f"In {length} and {energy}, with 1σ of the last digits in brackets."
        return heading("The constants", caption) + table(("", *_CONSTANTS.values()), rows)


def peak_in_words(view: SpectrumView, display: Display) -> str:
    if not view.peak:
        return "Point at a peak to read its position."
    at, line = _position(view.peak, display), view.line
    if not view.labelled:
        return f"A peak at {at}."
    if not line:
        return f"An unassigned peak at {at}."
    sigma = display.write(line.sigma, WAVENUMBER.name, ".2g")
    return f"{formula(line.band)} {line.label}, m = {minus(str(line.m))}: {at} ± {sigma}."


def _position(wavenumber: float, display: Display) -> str:
    return display.write(wavenumber, WAVENUMBER.name, "#.6g")


def _shifted(by: int, assignment: Assignment, line: SpectralLine) -> Assignment:
    return assignment.renumbered(by, line)


def _brief(measured: Measured, factor: float) -> str:
    """
    >>> _brief(Measured(2990.946, 0.52), 1)
    '2990.95(52)'
    """
    value, sigma = format_measured(factor * measured.value, factor * measured.uncertainty)
    digits = sigma.partition("e")[0].replace(".", "").lstrip("0")
    return minus(f"{value}({digits})")
