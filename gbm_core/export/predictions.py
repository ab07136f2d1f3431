"""The levels that a fit predicts, as a level file."""

from collections.abc import Iterable

from ..fit import Fit
from ..reading import comment_line


def write_predictions(
    fit: Fit, mass: str | float | None = None, caveats: Iterable[str] = ()
) -> str:
    """For the fitted mass, the levels that were not given. For another `mass`, the given too."""
    units, other = fit.levels.units, None if mass is None else fit.for_mass(mass)
    found, weight = other or fit, other.mass if other else units.mass_in_u
    unsure = ", ".join(f"({n_r},{l})" for n_r, l in sorted(found.doubtful))
    remarks = [
        ("note", f"Predicted, not measured: from the spectral fit of {fit.levels.summary}."),
        ("note", unsure and f"These states may not be bound: {unsure}."),
        *(("warning", warning) for warning in (*caveats, *fit.reasons)),
        ("energy unit", units.energy),
        ("reduced mass", f"{weight!r} u"),
    ]
    lines = [comment_line(key, text) for key, text in remarks if text]
    rows = [",".join(map(repr, level)) for level in found.predicted]
    return "\n".join([*lines, "n_r,l,energy,uncertainty", *rows, ""])
