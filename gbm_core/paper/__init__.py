"""The paper's method. `pipeline` shows the whole way, and the other files are its steps in order:

`factor` and `ladder`, `closures`, `pade`, `candidates`, `selection`, `inversion`, `recovery` and
`verdict`. `digits` repeats them in extended precision.
"""

from .averages import AVERAGES
from .candidates import FILTER_RULES, STRICT_RULE, Candidate
from .checks.budget import Share, culprit, error_budget, exact_ladder, moment_rows
from .checks.diagnostics import Check, diagnose
from .checks.rounding import rising_orders, rounding
from .checks.theorems import conditions, theorems
from .closures import CLOSURES
from .factor import PAPER_FACTOR, STIFF_FACTOR
from .inversion import INVERSIONS
from .ladder import Ladder
from .noise import DRAWS, Bands, bootstrap, perturb
from .orders import ADMISSIBLE, TABLE
from .pade import Orders
from .pipeline import Reconstruction, reconstruct
from .recovery import DERIVATIVES
from .settings import MAX_DEPTH, MAX_ORDER, RECIPES, Settings, expand_recipe, require_settings

__all__ = [
    "ADMISSIBLE",
    "AVERAGES",
    "CLOSURES",
    "DERIVATIVES",
    "DRAWS",
    "FILTER_RULES",
    "INVERSIONS",
    "MAX_DEPTH",
    "MAX_ORDER",
    "PAPER_FACTOR",
    "RECIPES",
    "STIFF_FACTOR",
    "STRICT_RULE",
    "TABLE",
    "Bands",
    "Candidate",
    "Check",
    "Ladder",
    "Orders",
    "Reconstruction",
    "Settings",
    "Share",
    "bootstrap",
    "conditions",
    "culprit",
    "diagnose",
    "error_budget",
    "exact_ladder",
    "expand_recipe",
    "moment_rows",
    "perturb",
    "reconstruct",
    "require_settings",
    "rising_orders",
    "rounding",
    "theorems",
]
