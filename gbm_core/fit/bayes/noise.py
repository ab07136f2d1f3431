"""How far the measurements may lie from those of the curve."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

from ...arrays import Array

#: The model errors that are tried, as fractions of the span of the levels.
MODEL_ERRORS = (0.0, *(10.0 ** np.arange(-10.5, -0.4, 1 / 3)).tolist())


class _Freedom(NamedTuple):
    """Orthonormal `directions` in which unknowns widen unit noise by the factors `growth`."""

    directions: Array | csr_array
    growth: Array

    @classmethod
    def of(cls, columns: Array | csr_array) -> "_Freedom":
        """Sparse columns must share no row, which makes them orthogonal as they are."""
        if not isinstance(columns, np.ndarray):
            sizes = np.sqrt((columns**2).sum(axis=0))
            return cls(csr_array(columns / np.where(sizes > 0, sizes, 1)), np.hypot(1, sizes))
        directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
        return cls(directions, np.hypot(1, sizes))

    def whiten(self, rows: Array) -> Array:
        along = self.directions.T @ rows
        return rows - self.directions @ (along.T * (1 - 1 / self.growth)).T


class _Whitener(NamedTuple):
    """W with W C Wᵀ = 1: a `factor` (a matrix, or a diagonal) and then each of the `freedoms`."""

    factor: Array
    freedoms: tuple[_Freedom, ...] = ()

    def apply(self, rows: Array) -> Array:
        rows = self.factor @ rows if self.factor.ndim == 2 else (rows.T * self.factor).T
        for freedom in self.freedoms:
            rows = freedom.whiten(rows)
        return rows

    def apply_transposed(self, rows: Array) -> Array:
        for freedom in reversed(self.freedoms):
            rows = freedom.whiten(rows)
        return self.factor.T @ rows if self.factor.ndim == 2 else (rows.T * self.factor).T

    def with_unknowns(self, columns: Array | csr_array) -> "_Whitener":
        if not columns.shape[1]:
            return self
        return self._replace(freedoms=(*self.freedoms, _Freedom.of(self.apply(columns))))


@dataclass(frozen=True)
class Noise:
    """Each measurement's own `sigma`, a model `error` times its `error_factor`, and the `slack`.

    The descent's `slack` is a covariance matrix, or None. `offsets` and `corrections` are the
    columns of linear unknowns with a standard normal prior. As noise, they are integrated out.
    """

    sigma: Array
    error_factor: Array
    offsets: csr_array
    corrections: Array
    slack: Array | None = None
    _whiteners: dict[float, _Whitener] = field(default_factory=dict, init=False)

    def size(self, error: float) -> Array:
        """Each measurement's standard deviation, were the unknowns known."""
        own = np.hypot(self.sigma, error * self.error_factor)
        return own if self.slack is None else np.sqrt(own**2 + self.slack.diagonal())

    def whiten(self, error: float, rows: Array) -> Array:
        """Turn rows with this noise into rows with independent noise of size 1."""
        return self._whitener(error).apply(rows)

    def solve(self, error: float, rows: Array) -> Array:
        """The inverse covariance times `rows`."""
        return self._whitener(error).apply_transposed(self.whiten(error, rows))

    def precision(self, error: float) -> Array:
        """The diagonal of the inverse covariance."""
        factor, freedoms = self._whitener(error)
        left = whole = np.sum(np.atleast_2d(factor) ** 2, axis=0)
        for count, (directions, growth) in enumerate(freedoms):
            taken = _Whitener(factor, freedoms[:count]).apply_transposed(directions)
            left = left - taken**2 @ (1 - growth**-2)
        return np.maximum(left, 1e-12 * whole)

    def log_volume(self, error: float) -> float:
        """Half the logarithm of the covariance's determinant."""
        factor, freedoms = self._whitener(error)
        diagonal = factor.diagonal() if factor.ndim == 2 else factor
        return float(sum(np.log(each.growth).sum() for each in freedoms) - np.log(diagonal).sum())

    def _whitener(self, error: float) -> _Whitener:
        if error not in self._whiteners:
            if self.slack is None:
                factor = 1 / self.size(error)
            else:
                covariance = self.slack + np.diag(self.sigma**2 + (error * self.error_factor) ** 2)
                factor = lapack.dtrtri(np.linalg.cholesky(covariance), lower=True)[0]
            whitener = _Whitener(factor).with_unknowns(self.offsets)
            self._whiteners[error] = whitener.with_unknowns(self.corrections)
        return self._whiteners[error]
