"""What was understood of a table, as markup: its units, the reader's remarks, and its rows."""

from gbm_core import Levels
from gbm_core.measurements import Measurement
from gbm_core.reading import Reading

from ..style.notation import Letters, minus, typeset
from ..style.theme import sentences, table
from ..style.wording import for_the_page

_MOST_ROWS = 200


def account(reading: Reading) -> str:
    levels = reading.levels
    credits = [*levels.notes[:20], levels.source and f"Source: {levels.source}"]
    warnings = dict.fromkeys(map(for_the_page, (*reading.warnings, *levels.doubts)))
    is_cut = len(levels.measurements) > _MOST_ROWS
    return (
        sentences([typeset(" ".join(_summary(levels)))], "gbm-lead")
        + sentences(warnings, "gbm-caution-text")
        + sentences(dict.fromkeys([*map(for_the_page, reading.remarks), *credits]), "gbm-note")
        + _tables(levels)
        + sentences(["The list is cut short."] if is_cut else [], "gbm-note")
    )


def _summary(levels: Levels) -> list[str]:
    units, bond = levels.units, levels.bond_length
    mass = f"a reduced mass of {units.mass:.10g} {units.mass_unit}"
    if len(levels.isotopologues) > 1:
        mass = "the masses of " + ", ".join(one.name for one in levels.isotopologues)
    said = [f"{levels.summary}, in {units.energy}, with {mass} and lengths in {units.length}."]
    if levels.threshold is not None:
        said.append(_threshold(levels, levels.threshold))
    if bond:
        said.append(f"The bond length is {bond.value:.8g} ± {bond.uncertainty:.2g}.")
    return said


def _threshold(levels: Levels, threshold: float) -> str:
    """A tabulated dissociation energy counts from the lowest level, which need not be at zero."""
    unit = levels.units.energy
    said = f"The threshold is {minus(f'{threshold:.10g}')} {unit}"
    lowest = min((level.energy for level in levels), default=0)
    if not lowest:
        return f"{said} above the lowest level."
    return (
        f"{said}, counted from the same zero as the levels. The lowest is at "
        f"{minus(f'{lowest:.8g}')}, so it takes {threshold - lowest:.8g} {unit} to get from there "
        "to the threshold."
    )


def _tables(levels: Levels) -> str:
    """One of levels and one of lines, where there are any."""
    letters, shown = Letters.of(levels), levels.measurements[:_MOST_ROWS]
    whose = ["of"] if len(levels.isotopologues) > 1 else []

    def cells(each: Measurement, *where: str | int) -> tuple:
        name = [each.isotopologue.name] if whose and each.isotopologue else []
        sigma = each.uncertainty and f"{each.uncertainty:.3g}"
        return *where, *name, f"{each.value:.12g}", sigma

    text = ""
    if rows := [cells(each, *each.upper) for each in shown if not each.lower]:
        text += table((letters.n_r, letters.l, *whose, "energy", "σ"), rows)
    if rows := [cells(each, letters.line(each.upper, each.lower)) for each in shown if each.lower]:
        text += table(("line", *whose, "gap", "σ"), rows)
    return text
