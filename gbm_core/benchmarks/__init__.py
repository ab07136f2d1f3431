"""Measured accuracy, for `gbm-explorer benchmark` and for the views that use the true potential."""

from .baseline import measure_baseline
from .comparison import METRICS, gbm_column, lsq_column, run_baseline, why_no_baseline
from .everyday import measure_everyday
from .fit import measure_fit
from .inputs import Curves, error_curves
from .lines import measure_lines
from .paper import measure_paper
from .recipes import measure_recipes
from .scoreboard import ABOUT_RIGHT, Scoreboard, compare
from .spectra import measure_spectra
from .verdict import measure_verdict

__all__ = [
    "ABOUT_RIGHT",
    "METRICS",
    "Curves",
    "Scoreboard",
    "compare",
    "error_curves",
    "gbm_column",
    "lsq_column",
    "measure_baseline",
    "measure_everyday",
    "measure_fit",
    "measure_lines",
    "measure_paper",
    "measure_recipes",
    "measure_spectra",
    "measure_verdict",
    "run_baseline",
    "why_no_baseline",
]
