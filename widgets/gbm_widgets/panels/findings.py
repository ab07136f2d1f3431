"""The fit's numbers as markup: the well's constants, one state, and the predictions."""

from collections.abc import Iterable
from html import escape

from gbm_core import Experiment, GBMError, solve
from gbm_core.export import format_cell, format_measured
from gbm_core.fit import Fit, FittedState
from gbm_core.levels import State

from ..style.glossary import explained, term
from ..style.notation import Display, Letters, Unit, minus, typeset
from ..style.theme import sentences, table
from ..style.verdicts import NO_NEXT_LEVEL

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
    "D_e": ("D<sub>e</sub>", "The depth of the well below the threshold."),
    "D_0": ("D<sub>0</sub>", "The energy that it takes to break up the ground state."),
}
_MOST_LISTED = 60


class Findings:
    def __init__(self, fit: Fit, display: Display) -> None:
        self._fit, self._display, self._letters = fit, display, Letters.of(fit.levels)
        self._energy, self._length = fit.levels.units.energy, fit.levels.units.length

    def constants(self) -> str:
        if not self._fit.well:
            return sentences(["The levels show no minimum of V(r)."], "gbm-note")
        return _quantities(
            (
                term(*_CONSTANTS[name]),
                self._measured(each.value, each.uncertainty, self._unit_of(name)),
            )
            for name, each in self._fit.well._asdict().items()
            if each
        )

    def state(self, chosen: State | None, state: FittedState | None) -> str:
        if not chosen:
            return ""
        head = f"<h4>The level {self._letters.name(chosen)}</h4>"
        if not state:
            return head + sentences(["The fitted V(r) does not bind it."], "gbm-note")
        quick, length = self._fit.provisional, self._length
        ends = (0, 0) if quick else state.turning_point_uncertainties
        rows = [("energy", self._measured(state.energy, state.uncertainty, self._energy))]
        for side, r, sigma in zip(("inner", "outer"), state.turning_points, ends, strict=True):
            if r:
                rows.append((f"{side} turning point", self._measured(r, sigma, length)))
        for n, name in ((1, "⟨r⟩"), (2, "⟨r²⟩")):
            sigma = 0 if quick else state.moment_uncertainty(n)
            rows.append((name, self._measured(state.moment(n), sigma, length, n)))
        return head + _quantities(rows)

    def with_mass(self, mass: str, chosen: State) -> str:
        """The chosen level of an isotopologue, which shares the curve."""
        try:
            levels = solve(self._fit.to_potential(mass), [(0, 0), chosen]).levels
        except GBMError as error:
            return sentences([error], "gbm-alert")
        name = self._letters.name
        if chosen not in levels:
            return sentences([f"With this mass, {name(chosen)} is not bound."])
        rows = [("energy", levels[chosen])]
        if chosen != (0, 0):
            rows.append((f"above {name((0, 0))}", levels[chosen] - levels[0, 0]))
        return _quantities((k, self._display.write(e, self._energy, ".6g")) for k, e in rows)

    def remarks(self, experiment: Experiment) -> str:
        """All that the header has no room for."""
        fit, write = self._fit, self._display.write
        source = fit.levels.summary.partition(" of ")[0]
        reach = " to ".join(write(r, self._length) for r in fit.reach)
        facts = [f"Fitted from {source}, which reach from {reach}.", *fit.warnings]
        if fit.model_error and not any("model error" in fact for fact in facts):
            facts.append(f"The model error is {write(fit.model_error, self._energy, '.2g')}.")
        if advice := fit.next_level:
            written = "E({},{})".format(*advice)
            facts.append(str(advice).replace(written, self._letters.name(advice[:2])))
        elif fit.predicted:
            facts.append(NO_NEXT_LEVEL)
        text = self._outliers() + "".join(f"<p>{explained(typeset(f))}</p>" for f in facts)
        if not experiment.shifts and (errors := experiment.score_of(fit.potential_at)):
            rows = [("fit", *errors), ("GBM", *(experiment.score or (None, None)))]
            text += table(("", "relative L²", "shape error"), rows)
        return text

    def predictions(self) -> str:
        lowest = sorted(self._fit.predicted, key=lambda level: level.energy)[:_MOST_LISTED]
        if not lowest:
            return sentences(["The fitted V(r) binds no neighbouring level."], "gbm-note")
        doubt = f" <i>{explained('maybe unbound')}</i>"
        return _quantities(
            (
                self._letters.name(level.state)
                + (doubt if level.state in self._fit.doubtful else ""),
                self._measured(level.energy, level.uncertainty or 0, self._energy),
            )
            for level in lowest
        )

    def _outliers(self) -> str:
        if not (outliers := self._fit.outliers[:_MOST_LISTED]):
            return ""
        name, write = self._letters.name, self._display.write
        rows = [
            (
                self._letters.line((n_r, l), lower) if lower else name((n_r, l)),
                f"{write(-residual, self._energy, '+.4g')} off",
            )
            for n_r, l, residual, lower in outliers
        ]
        return f'<h4 class="gbm-alert">Set aside as {explained("outliers")}</h4>{_quantities(rows)}'

    def _unit_of(self, constant: str) -> str:
        return self._length if constant == "r_e" else self._energy

    def _measured(self, value: float, sigma: float, unit: str, power: int = 1) -> str:
        """A provisional fit knows no uncertainty worth quoting."""
        factor, shown = self._display.convert(Unit(unit, power))
        if self._fit.provisional:
            return f"≈ {minus(format_cell(factor * value))} {shown}"
        return f"{minus(' ± '.join(format_measured(factor * value, factor * sigma)))} {shown}"


def _quantities(rows: Iterable[tuple[str, str]]) -> str:
    """Each row is a name in markup, and a value in plain text."""
    body = "".join(f"<tr><th>{name}</th><td>{escape(value)}</td></tr>" for name, value in rows)
    return f'<table class="gbm-table gbm-quantities">{body}</table>'
