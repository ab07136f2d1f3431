"""The spectral fit: a free-form V(r), with a 95% band, from any set of levels or lines.

It is independent of the paper's moment ladder. `pipeline` shows the whole way:

- `preparing` scales the measurements into `data`, and `dunham` sketches a molecule's;
- `forward/` gives the levels of a trial curve, and `starts/` the first guesses;
- `bayes/` is one linear step, in which the smooth priors are weighed;
- `iterate/` repeats it down to a solution, and finds outliers and slips;
- `band/` says how far the true V(r) may lie from that solution;
- `output/` makes the `Fit`: its verdict, constants, states and predictions.

`following` is the short way from a finished fit to levels that have moved.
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
