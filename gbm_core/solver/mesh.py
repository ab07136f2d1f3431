"""Gauss–Lobatto finite elements in x = ln r: a banded kinetic matrix and diagonal potentials."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Array
from .survey import STEP, X

DEGREE = 12
DECAY = 17.0  # e-folds of amplitude after which a state is left out of the mesh
_PHASE = 9.0  # radians of a wave for each element


class Element(NamedTuple):
    """The reference element [−1, 1]."""

    nodes: Array
    weights: Array
    stiffness: Array
    to_legendre: Array
    check_nodes: Array  # a finer Gauss rule, for error estimates
    check_weights: Array
    to_check: Array


@cache
def element() -> Element:
    top = legendre.Legendre.basis(DEGREE)
    nodes = np.concatenate([[-1], top.deriv().roots().real, [1]])
    weights = 2 / (DEGREE * (DEGREE + 1) * top(nodes) ** 2)
    to_legendre = np.linalg.inv(legendre.legvander(nodes, DEGREE))
    slope = legendre.legvander(nodes, DEGREE - 1) @ legendre.legder(to_legendre)
    check_nodes, check_weights = legendre.leggauss(DEGREE + 4)
    to_check = legendre.legvander(check_nodes, DEGREE) @ to_legendre
    stiffness = slope.T @ (weights[:, None] * slope)
    return Element(nodes, weights, stiffness, to_legendre, check_nodes, check_weights, to_check)


@dataclass(frozen=True)
class Mesh:
    """Elements between `edges`; neighbours share a node."""

    edges: Array

    @classmethod
    def around(cls, k2: Array, decay: Array) -> "Mesh":
        """Share out elements by the local wavenumber of the states that `tunnelling` describes."""
        columns = np.flatnonzero(decay.min(axis=0) < DECAY)
        inside = slice(max(columns[0] - 1, 0), columns[-1] + 2)
        k2, decay = np.clip(k2[:, inside], -1e4, None), decay[:, inside]
        airy = np.cbrt(np.abs(np.gradient(k2, STEP, axis=1)))  # the scale at a turning point
        demand = (np.sqrt(np.abs(k2)) + 1.5 * airy) * np.exp(-decay / DEGREE) * (decay < DECAY)
        count = np.cumsum(demand.max(axis=0) / _PHASE + 0.1) * STEP
        marks = np.linspace(count[0], count[-1], max(int(count[-1]) + 2, 5))
        return cls(np.interp(marks, count, X[inside]))

    def split(self, chosen: Array) -> "Mesh":
        middles = self.edges[:-1] + self.halves
        return Mesh(np.sort(np.concatenate([self.edges, middles[chosen]])))

    @cached_property
    def halves(self) -> Array:
        return np.diff(self.edges) / 2

    @cached_property
    def members(self) -> Array:
        """The indices of each element's nodes."""
        return DEGREE * np.arange(len(self.halves))[:, None] + np.arange(DEGREE + 1)

    def place(self, local: Array) -> Array:
        """x at the points `local` of every element."""
        return self.edges[:-1, None] + self.halves[:, None] * (local + 1)

    @cached_property
    def r(self) -> Array:
        return np.exp(np.append(self.place(element().nodes[:-1]), self.edges[-1]))

    @cached_property
    def weights(self) -> Array:
        """Quadrature weights for ∫ dx."""
        shares = self.halves[:, None] * element().weights
        return np.bincount(self.members.ravel(), shares.ravel())

    @cached_property
    def kinetic(self) -> Array:
        """∫ w′²/2 dx in LAPACK's general band storage, with room for pivoting."""
        size, rows = len(self.r), 3 * DEGREE + 1
        offset = 2 * DEGREE + np.subtract.outer(np.arange(DEGREE + 1), np.arange(DEGREE + 1))
        position = self.members[:, None, :] * rows + offset
        blocks = element().stiffness / (2 * self.halves[:, None, None])
        return np.bincount(position.ravel(), blocks.ravel(), size * rows).reshape(size, rows).T

    def dense_kinetic(self) -> Array:
        matrix = np.zeros((len(self.r), len(self.r)))
        blocks = element().stiffness / (2 * self.halves[:, None, None])
        np.add.at(matrix, (self.members[:, :, None], self.members[:, None, :]), blocks)
        return matrix

    def interpolate(self, values: Array, x: Array) -> Array:
        """The piecewise polynomial through `values` at the nodes; zero outside the mesh."""
        inside = np.clip(x, self.edges[0], self.edges[-1])
        index = np.clip(np.searchsorted(self.edges, inside) - 1, 0, len(self.halves) - 1)
        local = (inside - self.edges[index]) / self.halves[index] - 1
        series = (values[self.members] @ element().to_legendre.T)[index]
        return legendre.legval(local, np.moveaxis(series, -1, 0), tensor=False) * (x == inside)
