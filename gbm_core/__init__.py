"""What potential V(r) lies behind these few energy levels?

>>> import gbm_core as gbm
>>> result = gbm.reconstruct(gbm.example("bottomonium"))
>>> r, V = result.r, result.potential
>>> round(result.rms_radius, 3), result.levels.units.length
(0.226, 'fm')

The names below are the public interface; docs/python.md describes them.
"""

from .baseline.lsq import BoxSpectra, LSQSettings, box_spectra, least_squares
from .errors import GBMError, InputError, ReconstructionError
from .examples import example
from .experiment import Experiment
from .export.record import read_record, write_record
from .fit import fit_levels
from .formula import parse_formula
from .levels import Levels
from .noise import bootstrap
from .pipeline import reconstruct
from .potentials import model
from .reading import ReadOptions, parse_levels, read_levels
from .scoring import score
from .settings import Settings
from .solver import solve
from .tabulated import parse_table, tabulated
from .units import Units

__all__ = [
    "BoxSpectra",
    "Experiment",
    "GBMError",
    "InputError",
    "LSQSettings",
    "Levels",
    "ReadOptions",
    "ReconstructionError",
    "Settings",
    "Units",
    "bootstrap",
    "box_spectra",
    "example",
    "fit_levels",
    "least_squares",
    "model",
    "parse_formula",
    "parse_levels",
    "parse_table",
    "read_levels",
    "read_record",
    "reconstruct",
    "score",
    "solve",
    "tabulated",
    "write_record",
]
