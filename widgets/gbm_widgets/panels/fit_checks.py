"""The small figures beneath the well. They wait for the full fit, on the axes that they had."""

from dataclasses import replace
from typing import Any

from gbm_core.fit import Fit

from ..plots import lines, misfits
from ..plots.chart import Card
from ..plots.radial import Radial
from ..plots.spec import Axis, Plot
from ..state.session import Session

_FEWEST_VIBRATIONS = 3


class FitChecks:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._cards = {name: Card(name) for name in ("fit-error", "fit-residuals", "birge-sponer")}
        self._cards["sticks"] = Card("sticks", on_zoom=session.notify)
        self._plots: dict[str, Plot] = {}
        self._history: list[tuple[Any, Fit]] = []

    def show(self, along: Axis, waiting: str) -> list[Card]:
        """Draw those that the data call for. `along` is the well's axis of r."""
        session, fit, names = self._session, self._session.fit, self._wanted()
        for name in names:
            card = self._cards[name]
            card.prepare(session.choice, session.display)
            if fit or name not in self._plots:
                self._plots[name] = self._plot(name, along)
            plot = self._plots[name]
            card.show(plot if fit else replace(plot, series=(), message=waiting))
        return [self._cards[name] for name in names]

    def _wanted(self) -> list[str]:
        given, names = self._session.experiment.given, ["fit-error", "fit-residuals"]
        if any(each.lower for each in given.measurements):
            names.append("sticks")
        is_rotational = all(m.lower and m.lower[0] == m.upper[0] for m in given.measurements)
        vibrations = 0 if is_rotational else len({v for v, _ in given.states})
        if given.molecular and vibrations >= _FEWEST_VIBRATIONS:
            names.append("birge-sponer")
        return names

    def _plot(self, name: str, along: Axis) -> Plot:
        session, experiment = self._session, self._session.experiment
        fit, unit = session.fit, experiment.units.energy
        if name == "fit-residuals":
            return misfits.residuals(fit, unit)
        if name == "sticks":
            return lines.sticks(fit, unit, session.display, self._cards[name].detail)
        if name == "birge-sponer":
            return lines.birge_sponer(fit, unit)
        errors = Radial(experiment, fit=fit, along=along, paper=False).error(self._earlier(fit))
        if experiment.potential:
            return errors
        caption = "Switch levels off, and watch it widen."
        return replace(errors, title="Half-width of the band", caption=caption)

    def _earlier(self, fit: Fit | None) -> Fit | None:
        """The fit before this one, of the same source: its band is the one to compare with."""
        source = self._session.experiment.source
        kept = [(s, f) for s, f in self._history if s == source and f is not fit][-1:]
        self._history = kept + ([(source, fit)] if fit else [])
        return kept[0][1] if kept else None
