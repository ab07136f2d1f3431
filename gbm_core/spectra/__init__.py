"""From a spectrometer's file to assigned lines. `pipeline.py` shows the whole way."""

from .assignment import Assignment, SpectralLine
from .pipeline import assign, parse_spectrum, read_spectrum
from .simulate import simulated_lab
from .spectrum import MAX_SPECTRUM_BYTES, MOST_POINTS, Spectrum, holds_spectrum, spectra_in

__all__ = [
    "MAX_SPECTRUM_BYTES",
    "MOST_POINTS",
    "Assignment",
    "SpectralLine",
    "Spectrum",
    "assign",
    "holds_spectrum",
    "parse_spectrum",
    "read_spectrum",
    "simulated_lab",
    "spectra_in",
]
