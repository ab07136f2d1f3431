"""Potentials whose levels can be computed: models, formulas and tables."""

from .arithmetic import FUNCTIONS, Arithmetic, Grammar
from .formula import parse_formula
from .models import MODELS, Parameter, Potential, as_potential, model
from .table import parse_potential, parse_table, read_potential, tabulated

__all__ = [
    "FUNCTIONS",
    "MODELS",
    "Arithmetic",
    "Grammar",
    "Parameter",
    "Potential",
    "as_potential",
    "model",
    "parse_formula",
    "parse_potential",
    "parse_table",
    "read_potential",
    "tabulated",
]
