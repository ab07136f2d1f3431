"""Weigh the prior's settings and the size of the model error by their marginal likelihood.

Near a trial potential the levels are linear in V, δE = ∫χ² δV dr, so each hypothesis is a
linear Gaussian model whose evidence has a closed form. One singular value decomposition gives it
for all amplitudes and singular terms at once.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array
from ..work import Work
from .gaussian import Gaussian, compressed, limited, measured, triangular_factor
from .noise import MODEL_ERRORS, Noise
from .prior import MOST_COLUMNS, Prior, Setting


class Hypothesis(NamedTuple):
    """A setting of the prior, and one of the `MODEL_ERRORS`."""

    setting: Setting
    error: float


@dataclass
class Linearised:
    """Rows of [∂E/∂V, target] that V must meet: `measurements` to within the `noise`, and
    `anchors` to within 1.

    It is as likely beforehand that there is no model error as that there is one large enough to
    notice, and then each order of magnitude is as likely as the next.

    `log_odds` has each hypothesis that was scored, and `scores` the same by amplitude and by the
    number of singular terms.
    """

    prior: Prior
    measurements: Array
    anchors: Array
    noise: Noise
    limits: tuple[Array, Array]
    work: Work

    def __post_init__(self) -> None:
        self.scores: dict[Hypothesis, Array] = {}
        self.log_odds: dict[Hypothesis, float] = {}
        self._penalised: set[Hypothesis] = set()
        self._whitened: dict[float, Array] = {}
        self._conditioned: dict[tuple[Hypothesis, int, int], tuple[Array, Gaussian, float]] = {}
        # Model errors far below every sigma cannot be told from none, and are merged with it.
        finest = self.noise.precision(0).max() ** -0.5
        self._least = min(finest / 2, MODEL_ERRORS[-1])
        self.errors = [error for error in MODEL_ERRORS if not 0 < error < self._least]

    @property
    def best(self) -> Hypothesis:
        return max(self.log_odds, key=self.log_odds.__getitem__)

    @property
    def log_evidence(self) -> float:
        return float(np.logaddexp.reduce(list(self.log_odds.values())))

    def whitened(self, error: float) -> Array:
        """Rows of [∂E/∂V, target] with unit noise. More rows than columns are compressed."""
        if error not in self._whitened:
            rows = np.vstack([self.noise.whiten(error, self.measurements), self.anchors])
            self._whitened[error] = compressed(rows, self.work)
        return self._whitened[error]

    def condition(
        self, hypothesis: Hypothesis, amplitude: int, terms: int
    ) -> tuple[Array, Gaussian, float]:
        """The prior's columns, the posterior of their coefficients, and ln P(`limits` hold)."""
        key = hypothesis, amplitude, terms
        if key not in self._conditioned:
            basis = self.prior.basis(hypothesis.setting, amplitude, terms)
            rows, (points, limits) = self.whitened(hypothesis.error), self.limits
            self._count(rows, basis)
            coefficients = measured(rows[:, :-1] @ basis, rows[:, -1])
            self._conditioned[key] = basis, *limited(coefficients, basis[points], limits)
        return self._conditioned[key]

    def penalise_unbinding(self, hypotheses: Iterable[Hypothesis]) -> bool:
        """Mark down hypotheses whose curves would not bind the levels; say if any was new."""
        new = [h for h in dict.fromkeys(hypotheses) if h not in self._penalised]
        for hypothesis in new:
            penalty = self.condition(hypothesis, *self.likeliest(hypothesis))[2]
            self.scores[hypothesis] += penalty
            self.log_odds[hypothesis] += penalty
        self._penalised.update(new)
        return bool(new)

    def likeliest(self, hypothesis: Hypothesis) -> tuple[int, int]:
        """The amplitude and the number of singular terms that score best."""
        scores = self.scores[hypothesis]
        amplitude, terms = divmod(int(scores.argmax()), scores.shape[1])
        return amplitude, terms + 1

    def ranking(self) -> list[Hypothesis]:
        return sorted(self.log_odds, key=self.log_odds.__getitem__, reverse=True)

    def score(self, hypotheses: Iterable[Hypothesis]) -> None:
        """Find the log posterior odds of each hypothesis."""
        merged = (Hypothesis(s, e if e >= self._least else 0) for s, e in hypotheses)
        new = [
            h
            for h in dict.fromkeys(merged)
            if h not in self.scores and self.prior.allows(h.setting)
        ]
        size = max(4, 1000 // len(self.measurements))
        for first in range(0, len(new), size):
            batch = new[first : first + size]
            scores = self._log_likelihoods(batch) + self.prior.log_odds
            scores += np.array([self._log_error_odds(h.error) for h in batch])[:, None, None]
            peak = scores.max(axis=(1, 2))
            totals = peak + np.log(np.exp(scores - peak[:, None, None]).sum(axis=(1, 2)))
            self.scores.update(zip(batch, scores, strict=True))
            self.log_odds.update(zip(batch, totals.tolist(), strict=True))

    def _count(self, rows: Array, columns: Array) -> None:
        """The work of their product, and of decomposing it."""
        self.work.add((len(rows) + 50) * columns.shape[1] * (len(columns) + 1000) / 25_000)

    def _log_error_odds(self, error: float) -> float:
        return math.log(0.5 / (len(self.errors) - 1) if error else 0.5)

    def _log_likelihoods(self, batch: list[Hypothesis]) -> Array:
        strengths, rotated = self._diagonalised(batch)
        count = strengths.shape[1]
        variance = 1 + (self.prior.amplitudes[:, None] * strengths[:, None]) ** 2
        volumes = {error: self.noise.log_volume(error) for _, error in batch}
        total = -np.log(variance).sum(axis=2) / 2 - [[volumes[error]] for _, error in batch]
        # Gram-Schmidt takes out the singular terms one by one, each with its unit prior.
        columns = np.zeros((4, *variance.shape[:2], count + 3))
        columns[..., :count] = rotated[:, :, None] / np.sqrt(variance)
        evidence = np.empty((*total.shape, 3))
        for j in range(3):
            columns[j, ..., count + j] = 1
            square = np.vecdot(columns[j], columns[j])
            for later in columns[j + 1 :]:
                later -= (np.vecdot(later, columns[j]) / square)[..., None] * columns[j]
            total -= np.log(square) / 2
            evidence[..., j] = total - np.vecdot(columns[3], columns[3]) / 2
        return evidence

    def _diagonalised(self, batch: list[Hypothesis]) -> tuple[Array, Array]:
        """The singular values of the smooth part's response, and along their directions the three
        singular terms and the target."""
        count = min(len(self.whitened(batch[0].error)), MOST_COLUMNS + 4)
        strengths, rotated = np.zeros((len(batch), count)), np.zeros((4, len(batch), count))
        for i, (setting, error) in enumerate(batch):
            rows = self.whitened(error)
            self._count(rows, waves := self.prior.waves(setting))
            response = (rows[:, :-1] * self.prior.envelope(setting)) @ waves
            known = np.column_stack([rows[:, :-1] @ self.prior.singular(setting), rows[:, -1]])
            if len(rows) > response.shape[1] + 4:
                both = triangular_factor(np.hstack([response, known]))
                response, known = both[:, :-4], both[:, -4:]
            elif response.shape[1] > len(rows):
                response = triangular_factor(response.T).T
            directions, values, _, failed = lapack.dgesdd(response)
            if failed:
                raise np.linalg.LinAlgError
            strengths[i, : len(values)], rotated[:, i, : len(known)] = values, known.T @ directions
        return strengths, rotated

    def neighbours(self, hypothesis: Hypothesis) -> Iterator[Hypothesis]:
        setting, error = hypothesis
        yield from (Hypothesis(other, error) for other in setting.neighbours())
        here = self.errors.index(error)
        for other in (0, *self.errors[here + 1 :][:1], *self.errors[:here][-1:]):
            yield Hypothesis(setting, other)
