"""The spectral fit: a free-form V(r), with a 95% band, from any set of levels.

It is independent of the paper's moment ladder. `pipeline` shows the whole way, and the modules
follow its steps: `data`, `start` (from a `power_law` or one of the `wells`), `descent`, `predict`,
`verdict` and `result`. The descent solves each `trial` on a `lattice` for its `spectrum`, and
weighs the `prior` by its `evidence` in a `search`, to form the `posterior`.
"""

from .pipeline import fit_levels
from .result import Fit, NextLevel, Residual

__all__ = ["Fit", "NextLevel", "Residual", "fit_levels"]
