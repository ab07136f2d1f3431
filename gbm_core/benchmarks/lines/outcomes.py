"""One set, fitted and only then held against its molecule."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import GBMError
from ...fit import Fit, fit_levels
from ...levels import Levels
from ...units import ENERGY_UNITS, LENGTH_UNITS
from ..everyday import compare
from ..everyday_sets import Everyday
from ..wells import true_well
from .dunham import dunham_constants
from .sets import Case

CONSTANTS = {"r_e": "r_e", "omega_e": "ω_e", "omega_e_x_e": "ω_e x_e"}


class Outcome(NamedTuple):
    """`met`: the curve gives the data back within three times their σ.

    `pulls` are the errors of the `CONSTANTS` in their own σ, and `ratios` in those of the Dunham
    fit. `named` tells whether the slip was found, where there is one.
    """

    trustworthy: bool = False
    wrong: bool = True
    met: bool = False
    named: bool = False
    shape: float = math.inf
    pulls: dict[str, float] = {}  # noqa: RUF012
    ratios: tuple[float, ...] = ()


def outcome(case: Case) -> Outcome:
    try:
        return judge(fit_levels(case.brought.levels), case)
    except GBMError:
        return Outcome()


def judge(fit: Fit, case: Case) -> Outcome:
    system, (levels, zero, *_) = case.molecule.system, case.brought
    shifted = system._replace(potential=lambda r: system.potential(r) - zero)
    window = system.solve([(0, 0)])[1]
    found = compare(fit, Everyday("molecular", shifted, case.kind, levels, window))
    r_e, _, omega_e, omega_e_x_e, *_ = true_well(system.potential, window, system.units.kinetic)
    true = dict(zip(CONSTANTS, (r_e, omega_e, omega_e_x_e), strict=True))
    fitted = {name: getattr(fit.well, name) for name in CONSTANTS} if fit.well else {}
    errors = {name: abs(each.value - true[name]) for name, each in fitted.items()}
    sigma = float(np.median([m.sigma for m in levels.measurements]))
    return Outcome(
        fit.trustworthy,
        found.wrong or max(found.well_pulls, default=0) > 5,
        fit.model_error < 3 * sigma and len(fit.outliers) <= 0.1 * len(levels.measurements),
        _names_the_slip(fit, case),
        found.shape,
        {name: errors[name] / each.uncertainty for name, each in fitted.items()},
        tuple(
            errors.get(name, math.inf) / abs(value - true[name])
            for name, value in dunham_constants(levels).items()
        ),
    )


def _names_the_slip(fit: Fit, case: Case) -> bool:
    if branch := case.brought.misnumbered:
        return any(re.search(rf"\b{branch} branch", reason) for reason in fit.reasons)
    named = {((each.n_r, each.l), each.lower) for each in fit.outliers}
    return named == {(typo.upper, typo.lower) for typo in case.brought.typos}


def verdict_turns(case: Case, trustworthy: bool) -> bool:
    """Whether the same data get another verdict in other units, order and zero."""
    try:
        return fit_levels(restated(case.brought.levels)).trustworthy != trustworthy
    except GBMError:
        return trustworthy


def restated(levels: Levels) -> Levels:
    """In meV and pm, in reverse, and where there are levels from another zero."""
    energy = ENERGY_UNITS[levels.units.energy] / ENERGY_UNITS["meV"]
    length = LENGTH_UNITS[levels.units.length] / LENGTH_UNITS["pm"]
    zero = 0 if all(m.lower for m in levels.measurements) else -4321.0
    measurements = [
        m._replace(
            value=energy * m.value - (0 if m.lower else zero),
            uncertainty=m.uncertainty and energy * m.uncertainty,
            last_digit=energy * (m.last_digit or 0),
        )
        for m in reversed(levels.measurements)
    ]
    return Levels(
        units=replace(levels.units, energy="meV", length="pm"),
        measurements=measurements,
        threshold=None if levels.threshold is None else energy * levels.threshold - zero,
        bond_length=levels.bond_length and [length * x for x in levels.bond_length],
    )
