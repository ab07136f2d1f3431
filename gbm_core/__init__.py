"""What potential V(r) lies behind these few energy levels?

>>> import gbm_core as gbm
>>> result = gbm.reconstruct(gbm.example("bottomonium"))
>>> r, V = result.r, result.potential
>>> round(result.rms_radius, 3), result.levels.units.length
(0.226, 'fm')

The names below are the public interface; docs/python.md describes them.
"""

from . import aliases
from .baseline import BoxSpectra, LSQSettings, box_spectra, least_squares
from .benchmarks import compare
from .errors import GBMError, InputError, ReconstructionError
from .experiment import Experiment
from .export import read_record, write_record
from .fit import fit_levels
from .levels import Levels
from .paper import Settings, bootstrap, reconstruct
from .potentials import model, parse_formula, parse_table, read_potential, tabulated
from .reading import ReadOptions, example, parse_levels, read_levels
from .scoring import score
from .solver import solve
from .spectra import read_spectrum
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
    "compare",
    "example",
    "fit_levels",
    "least_squares",
    "model",
    "parse_formula",
    "parse_levels",
    "parse_table",
    "read_levels",
    "read_potential",
    "read_record",
    "read_spectrum",
    "reconstruct",
    "score",
    "solve",
    "tabulated",
    "write_record",
]

aliases.install()
