"""The spectral fit: a free-form V(r), with a 95% band, from any set of levels or lines.

It is independent of the paper's moment ladder. `pipeline` shows the whole way:

- in: `data` and `lines`
- the forward problem: a `trial` curve under its `guard`, on a `lattice`, and its `spectrum`
- the inverse problem: `solving` takes a `start` (a `power_law`, a `molecule` or another of the
  `wells`) down a `descent`, which finds the `outliers`; `following` is its short form
- one step: `linearise` with some `noise`, `search` the `prior` by its `evidence`, and form the
  `posterior` of each `gaussian`, with the `roughness` that it would miss and the doubt of a `bond`
- out: `report` makes the `result` from the `curve`, its `minimum` and `constants`, its `states`,
  what they `predict`, and the `verdict`
"""

from .output.constants import Well
from .output.isotopologues import FittedIsotopologue
from .output.limit import BirgeSponer
from .output.result import Fit
from .output.rows import (
    Compared,
    LineResidual,
    NextLevel,
    OriginDensity,
    OtherLevel,
    Outlier,
    Residual,
    Span,
)
from .output.states import FittedState
from .pipeline import fit_levels

__all__ = [
    "BirgeSponer",
    "Compared",
    "Fit",
    "FittedIsotopologue",
    "FittedState",
    "LineResidual",
    "NextLevel",
    "OriginDensity",
    "OtherLevel",
    "Outlier",
    "Residual",
    "Span",
    "Well",
    "fit_levels",
]
