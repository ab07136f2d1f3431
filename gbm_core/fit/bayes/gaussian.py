"""Condition standard normal coefficients on measurements, and on lower limits."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array
from ..work import Work


class Gaussian(NamedTuple):
    """The distribution of mean + factor z for standard normal z."""

    mean: Array
    factor: Array


def triangular_factor(matrix: Array) -> Array:
    """R of the QR decomposition of a matrix with at least as many rows as columns."""
    return np.triu(lapack.dgeqrf(matrix, lwork=32 * matrix.shape[1])[0][: matrix.shape[1]])


def compressed(rows: Array, work: Work) -> Array:
    """At most as many rows as columns, with the same least-squares problem."""
    count = rows.shape[1]
    if len(rows) <= count:
        return rows
    triangle = np.zeros((count, count), order="F")
    for first in range(0, len(rows), 1000):
        work.add()
        triangle = lapack.dtpqrt(0, 32, triangle, rows[first : first + 1000], overwrite_a=True)[0]
    return triangle


def measured(design: Array, values: Array) -> Gaussian:
    """Coefficients c given design c = values ± 1, by QR: the normal equations would lose half
    of the digits."""
    count = design.shape[1]
    system = np.vstack([np.column_stack([design, values]), np.eye(count, count + 1)])
    triangle = triangular_factor(system)
    factor, _ = lapack.dtrtri(triangle[:count, :count])
    mean, _ = lapack.dtrtrs(triangle[:count, :count], triangle[:count, count])
    return Gaussian(mean, factor)


def limited(gaussian: Gaussian, rows: Array, limits: Array) -> tuple[Gaussian, float]:
    """Match the moments of c given rows c ≥ limits, row by row; also return ln P(limits hold)."""
    (mean, factor), log_probability = gaussian, 0.0
    for row, limit in zip(rows, limits, strict=True):
        direction = row @ factor
        size = np.linalg.norm(direction)
        margin = float((row @ mean - limit) / size)
        if not margin < 8:
            continue
        log_tail, shift, variance = _truncated_normal(margin)
        along = factor @ direction / size
        mean = mean + shift * along
        factor = factor - (1 - math.sqrt(variance)) * np.outer(along, direction / size)
        log_probability += log_tail
    return Gaussian(mean, factor), log_probability


def _truncated_normal(margin: float) -> tuple[float, float, float]:
    """ln P(z > −margin), and the mean and the variance of such z."""
    log_density = -margin * margin / 2 - math.log(2 * math.pi) / 2
    if margin < -25:
        return log_density - math.log(-margin), -margin - 1 / margin, 1 / (margin * margin)
    log_tail = math.log(math.erfc(-margin / math.sqrt(2)) / 2)
    shift = math.exp(log_density - log_tail)
    return log_tail, shift, 1 - shift * (shift + margin)
