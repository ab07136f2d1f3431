"""The six benchmark potentials. The paper gives no parameters, so these are ours, and fixed."""

from typing import NamedTuple

from ..potentials import Potential, model
from ..solver import Spectrum, ladder_states, solve


class Row(NamedTuple):
    """A potential, the closure that the paper uses for it, and the paper's Table 1 figures."""

    name: str
    potential: Potential
    depth: int  # ten rungs, or the last whose two levels are bound; the paper's three for Coulomb
    closure: str
    paper_inputs: int
    paper_gbm: float
    paper_lsq: float

    def spectrum(self) -> Spectrum:
        return solve(self.potential, ladder_states(self.depth))


_WEAK_CORE = model("kratzer", D=25, a=0.02)  # −1/r + 0.01/r²

ROWS = (
    Row("Coulomb", model("coulomb"), 3, "pade-complete", 7, 1.91e-3, 1.40e-1),
    Row("oscillator", model("oscillator"), 10, "max-entropy", 22, 7.10e-3, 3.29e-2),
    Row("Hulthén", model("hulthen"), 4, "pade-complete", 22, 8.95e-3, 1.68e-1),
    Row("Kratzer, weak core", _WEAK_CORE, 10, "pade-complete", 22, 4.94e-3, 3.75e-1),
    Row("Kratzer", model("kratzer"), 10, "pade-complete", 22, 4.94e-3, 3.75e-1),
    Row("hyperbolic well", model("hyperbolic"), 10, "max-entropy", 22, 2.00e-1, 5.40e-1),
)
