"""How much of the error is rounding? These take seconds, so `diagnose` leaves them out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...errors import ReconstructionError
from ..pipeline import Reconstruction, reconstruct
from ..settings import MAX_ORDER
from .diagnostics import Check

_VISIBLE = 1e-5  # as a share of the variation of V


def rounding(result: Reconstruction) -> Check:
    """V(r) in double precision against V(r) with the settings' `digits`."""
    name = "Rounding does not show in V(r)"
    if not result.settings.digits:
        return Check(name, None, "Choose a number of digits to measure it.")
    if not result.rounding:
        return Check(name, None, "There is no V(r) in the window, so no rounding to measure.")
    return Check(name, result.rounding.shape < _VISIBLE, str(result.rounding))


def rising_orders(result: Reconstruction) -> Iterator[Reconstruction]:
    """The same run at P(0, k), P(1, k + 1), …, each with its `rounding` measured.

    It keeps the result's closure and its k = D − N. The filter is off, and orders that cannot be
    formed are skipped.
    """
    n, d = result.table.terms[0].candidate.orders
    excess = max(d - n, 1)
    settings = replace(result.settings.keeping_closure(result.table.closure), pole_filter=False)
    for top in range(MAX_ORDER - excess + 1):
        raised = reconstruct(result.levels, replace(settings, pade=(top, top + excess)))
        with suppress(ReconstructionError):
            if raised.rounding:
                yield raised
