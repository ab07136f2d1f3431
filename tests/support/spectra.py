"""Small simulated spectra, and the files that instruments make of them."""

import numpy as np

from gbm_core.spectra import Spectrum
from gbm_core.spectra.simulate import HCL, Bond, absorbance, lines_of

CO = Bond("CO", 1.12832, 2169.81, 13.29, 0.0175)
HBR = Bond("HBr", 1.41444, 2648.98, 45.22, 0.2333)
HF = Bond("HF", 0.91681, 4138.32, 89.88, 0.798)


def simulated(bond=HCL, span=(2600, 3120), width=0.5, amounts=None, bands=None, foreign=()):
    """A spectrum with noise and a sloping baseline, and each true position by its label."""
    lines = list(lines_of(bond, amounts or {bond.molecule: 0.5}, bands or {1: 1}))
    axis = np.arange(*span, width / 4)
    signal = absorbance(axis, [*((line.position, top) for line, top in lines), *foreign], width)
    signal += np.linspace(0.02, 0.08, len(axis)) + np.random.default_rng(0).normal(
        0, 1e-3, len(axis)
    )
    return Spectrum(axis, signal), {line[2:]: line.position for line, _ in lines}


def as_text(spectrum, header="cm-1,A"):
    rows = zip(spectrum.wavenumber, spectrum.absorbance, strict=True)
    return "\n".join([header, *(f"{x:.3f},{y:.5f}" for x, y in rows)]) + "\n"
