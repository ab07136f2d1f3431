"""How far the levels may lie from those of the curve."""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array

#: The model errors that are tried, as fractions of the span of the levels.
MODEL_ERRORS = np.concatenate([[0], 10.0 ** np.arange(-10.5, -0.4, 1 / 3)])


@dataclass(frozen=True)
class Noise:
    """Each measurement's own `sigma`, a model error common to all, and the descent's `slack`.

    `slack` is a covariance matrix, or None. An `error` is an index into `MODEL_ERRORS`.
    """

    sigma: Array
    slack: Array | None = None
    _factors: dict[int, Array] = field(default_factory=dict, init=False)

    def size(self, error: int) -> Array:
        own = np.hypot(self.sigma, MODEL_ERRORS[error])
        return own if self.slack is None else np.sqrt(own**2 + self.slack.diagonal())

    def whiten(self, error: int, values: Array, transposed: bool = False) -> Array:
        """Turn rows with this noise into rows with independent noise of size 1."""
        if self.slack is None:
            return (values.T / self.size(error)).T
        factor = self._inverse_factor(error)
        return (factor.T if transposed else factor) @ values

    def precision(self, error: int) -> Array:
        """The diagonal of the inverse covariance."""
        if self.slack is None:
            return self.size(error) ** -2
        return np.sum(self._inverse_factor(error) ** 2, axis=0)

    def log_volume(self, error: int) -> float:
        """Half the logarithm of the covariance's determinant."""
        if self.slack is None:
            return float(np.log(self.size(error)).sum())
        return -float(np.log(self._inverse_factor(error).diagonal()).sum())

    def _inverse_factor(self, error: int) -> Array:
        assert self.slack is not None
        if error not in self._factors:
            covariance = self.slack + np.diag(self.sigma**2 + MODEL_ERRORS[error] ** 2)
            self._factors[error] = lapack.dtrtri(np.linalg.cholesky(covariance), lower=True)[0]
        return self._factors[error]
