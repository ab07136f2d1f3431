"""The spectral fit: a free-form V(r), with a 95% band, from any set of levels.

It is independent of the paper's moment ladder. The modules follow its steps: `data`, `start`,
`descent` (which solves each `trial` on a `lattice` for its `spectrum`, and weighs the `prior` by
its `evidence` to form the `posterior`), `predict`, `verdict` and `result`.
"""

from .pipeline import fit_levels
from .result import Fit, NextLevel, Residual

__all__ = ["Fit", "NextLevel", "Residual", "fit_levels"]
