"""The fit's numbers as markup: the well's constants, one state, and the predictions."""

from collections.abc import Iterable
from html import escape

import numpy as np

from gbm_core import Experiment, InputError
from gbm_core.export import format_cell, format_measured
from gbm_core.fit import Fit, FittedIsotopologue, FittedState, Well
from gbm_core.levels import State

from ..style.glossary import explained, term
from ..style.notation import Display, Letters, Unit, minus
from ..style.theme import sentences, table
from ..style.verdicts import NO_NEXT_LEVEL
from ..style.wording import for_the_page

#: The symbol and the meaning of each field of a `Well`.
_CONSTANTS = {
    "r_e": ("r<sub>e</sub>", "Where V(r) is lowest: in a molecule, the bond length."),
    "V_min": ("V<sub>min</sub>", "The bottom of the well, on the levels' scale."),
    "omega_e": ("ω<sub>e</sub>", "The spacing that the levels would have in a harmonic well."),
    "omega_e_x_e": (
        "ω<sub>e</sub>x<sub>e</sub>",
        "Each spacing is less than the last by twice this.",
    ),
    "B_e": ("B<sub>e</sub>", "The rotational constant, ħ² / 2mr², at the minimum."),
    "alpha_e": ("α<sub>e</sub>", "How far the rotational constant falls with each vibration."),
    "centrifugal_D": ("D", "Rotation stretches the bond, and lowers a level by D J²(J + 1)²."),
    "force_constant": ("k", "The force constant: the second derivative of V at the minimum."),
    "D_e": ("D<sub>e</sub>", "The depth of the well below the threshold."),
    "D_0": ("D<sub>0</sub>", "The energy that it takes to break up the ground state."),
}
_LIMIT = (
    "Where the gaps between vibrations would shrink to zero, on the levels' scale. It is an "
    "extrapolation: see the Birge–Sponer figure."
)
_MOST_DENSITIES = 4
_ORIGIN = "The square of the radial wavefunction at r = 0, which sets decay widths."
_CORRECTED = (
    "The electrons do not quite follow the nuclei. Where the data demand it, an isotopologue's "
    "vibration and rotation may differ by these shares from what its mass alone gives."
)
_MOST_LISTED = 60


class Findings:
    """Of several isotopologues it speaks of the one named, and otherwise of the first."""

    def __init__(self, fit: Fit, display: Display, isotopologue: str = "") -> None:
        self._fit, self._display, self._letters = fit, display, Letters.of(fit.levels)
        self._energy, self._length = Unit(fit.levels.units.energy), Unit(fit.levels.units.length)
        named = {one.name: one for one in fit.isotopologues}
        self._part: Fit | FittedIsotopologue = named.get(isotopologue, fit)
        #: Empty unless there are several.
        self.name = "" if len(named) < 2 else getattr(self._part, "name", next(iter(named)))

    def constants(self) -> str:
        fit, well = self._fit, self._part.well
        rows = self._constants(well, _CONSTANTS)
        if fit.limit:
            rows.append((term("limit, extrapolated", _LIMIT), self.measured(fit.limit)))
        for n_r, value, sigma in () if fit.provisional else fit.origin_densities[:_MOST_DENSITIES]:
            name = f"{term('|R(0)|²', _ORIGIN)} of {self._letters.name((n_r, 0))}"
            rows.append((name, self.measured((value, sigma), self._length._replace(power=-3))))
        no_well = sentences([] if well else ["The levels show no minimum of V(r)."], "gbm-note")
        return no_well + _quantities(rows)

    def state(self, chosen: State | None, drawn: FittedState | None) -> str:
        """`drawn` is the chosen state of the first isotopologue."""
        if not chosen:
            return ""
        head = f"<h4>The level {self._letters.name(chosen)}</h4>"
        is_first = not isinstance(self._part, FittedIsotopologue)
        state = drawn if is_first else self._state(chosen, self.name)
        if not state:
            return head + sentences(["The fitted V(r) does not bind it."], "gbm-note")
        quick, length = self._fit.provisional, self._length
        ends = (0, 0) if quick else state.turning_point_uncertainties
        rows = [("energy", self.measured((state.energy, state.uncertainty)))]
        for side, r, sigma in zip(("inner", "outer"), state.turning_points, ends, strict=True):
            if r:
                rows.append((f"{side} turning point", self.measured((r, sigma), length)))
        for n, name in ((1, "⟨r⟩"), (2, "⟨r²⟩")):
            moment = state.moment(n), 0 if quick else state.moment_uncertainty(n)
            rows.append((name, self.measured(moment, length._replace(power=n))))
        return head + _quantities(rows)

    def with_mass(self, other: FittedIsotopologue, chosen: State) -> str:
        """The chosen level and the main constants for a mass that shares the curve."""
        state, ground = (self._state(each, other.name) for each in (chosen, (0, 0)))
        name = self._letters.name
        if not (state and ground):
            return sentences([f"With this mass, {name(chosen)} is not bound."])
        rows = [("energy", self.measured((state.energy, state.uncertainty)))]
        if chosen != (0, 0):
            gap = self._display.write(state.energy - ground.energy, self._energy.name, ".6g")
            rows.append((f"above {name((0, 0))}", gap))
        return _quantities(rows + self._constants(other.well, ("omega_e", "omega_e_x_e", "B_e")))

    def remarks(self, experiment: Experiment, said: int = 0) -> str:
        """All but the first warnings, of which the header has `said` so many."""
        fit, write = self._fit, self._display.write
        source = fit.levels.summary.partition(" of ")[0]
        reach = " to ".join(write(r, self._length.name) for r in fit.reach)
        facts = list(fit.warnings[said:])
        if fit.model_error and not any("model error" in fact for fact in fit.warnings):
            facts.append(f"The model error is {fit.model_error:.2g} {self._energy.name}.")
        if fit.next_level or fit.predicted:
            facts.append(str(fit.next_level or NO_NEXT_LEVEL))
        facts = [self._display.restate(self._letters.restate(f), fit.levels.units) for f in facts]
        facts.insert(0, f"Fitted from {source}, which reach from {reach}.")
        text = self._outliers() + "".join(f"<p>{explained(for_the_page(f))}</p>" for f in facts)
        if not experiment.shifts and (errors := experiment.score_of(fit.potential_at)):
            rows = [("fit", *errors), ("GBM", *(experiment.score or (None, None)))]
            text += table(("", "relative L²", "shape error"), rows)
        return text

    def predictions(self, other: FittedIsotopologue | None = None) -> str:
        part = other or self._part
        lowest = sorted(part.predicted, key=lambda level: level.energy)[:_MOST_LISTED]
        if not lowest:
            return sentences(["The fitted V(r) binds no neighbouring level."], "gbm-note")
        doubt = f" <i>{explained('maybe unbound')}</i>"
        listed = _quantities(
            (
                self._letters.name(level.state) + (doubt if level.state in part.doubtful else ""),
                self.measured((level.energy, level.uncertainty or 0)),
            )
            for level in lowest
        )
        return listed + _cut_short(len(part.predicted))

    def other_levels(self) -> str:
        levels = self._part.other_levels
        several = len({level.electronic for level in levels}) > 1
        listed = _quantities(
            (
                escape(f"{electronic}: " if several else "") + self._letters.name((n_r, l)),
                self.measured((energy, sigma)),
            )
            for n_r, l, energy, sigma, electronic in levels[:_MOST_LISTED]
        )
        return listed + _cut_short(len(levels))

    def isotopologues(self) -> str:
        """A row for each, and beneath them any corrections for the mass."""
        factor, unit = self._display.convert(self._energy)
        rows, corrections = [], []
        for one in self._fit.isotopologues:
            constants = [value for _, value in self._constants(one.well, ("omega_e", "B_e"))]
            rows.append((one.name, one.count, one.rms and factor * one.rms, *constants))
            corrections += [
                (escape(f"{one.name}, {motion}"), self.measured(1e6 * np.array(share), Unit("ppm")))
                for motion, share in one.corrections.items()
            ]
        text = table(("", "data", f"rms ({unit})", "ωₑ", "Bₑ"), rows)
        if not corrections:
            return text + sentences(["The masses alone explain their differences."], "gbm-note")
        head = f"<h4>{term('Corrections for the mass', _CORRECTED)}</h4>"
        return text + head + _quantities(corrections)

    def measured(self, measured: Iterable[float], unit: Unit | None = None) -> str:
        """A value and its σ, by default an energy. A provisional fit knows no σ worth quoting."""
        factor, shown = self._display.convert(unit or self._energy)
        value, sigma = (factor * float(number) for number in measured)
        if self._fit.provisional:
            return f"≈ {minus(format_cell(value))} {shown}"
        return f"{minus(' ± '.join(format_measured(value, sigma)))} {shown}"

    def _constants(self, well: Well | None, names: Iterable[str]) -> list[tuple[str, str]]:
        known = well.known() if well else {}
        units = {"r_e": self._length, "force_constant": Unit("N/m")}
        return [
            (term(*_CONSTANTS[name]), self.measured(known[name], units.get(name)))
            for name in names
            if name in known
        ]

    def _state(self, state: State, mass: str) -> FittedState | None:
        try:
            return self._fit.state(*state, mass=mass)
        except InputError:
            return None

    def _outliers(self) -> str:
        if not (outliers := [row for row in self._fit.comparison if row.outlier]):
            return ""
        write, several = self._display.write, bool(self.name)
        rows = [
            (
                escape(self._letters.of_measurement(row.measurement, several)),
                f"{write(-row.residual, self._energy.name, '+.4g')} off",
            )
            for row in outliers[:_MOST_LISTED]
        ]
        return f'<h4 class="gbm-alert">Set aside as {explained("outliers")}</h4>{_quantities(rows)}'


def _cut_short(count: int) -> str:
    cut = [f"These are the first {_MOST_LISTED} of {count:,}."] if count > _MOST_LISTED else []
    return sentences(cut, "gbm-note")


def _quantities(rows: Iterable[tuple[str, str]]) -> str:
    """Each row is a name in markup, and a value in plain text."""
    body = "".join(f"<tr><th>{name}</th><td>{escape(value)}</td></tr>" for name, value in rows)
    return f'<table class="gbm-table gbm-quantities">{body}</table>'
