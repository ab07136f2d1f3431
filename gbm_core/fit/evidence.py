"""Weigh the prior's settings and the size of the model error by their marginal likelihood.

Near a trial potential the levels are linear in V, δE = ∫χ² δV dr, so each hypothesis is a
linear Gaussian model whose evidence has a closed form. One singular value decomposition gives it
for all amplitudes and singular terms at once.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .gaussian import Gaussian, limited, measured, triangular_factor
from .prior import SHAPE, Prior, Setting

#: The model errors that are tried, as fractions of the span of the levels.
MODEL_ERRORS = np.concatenate([[0], 10.0 ** np.arange(-10.5, -0.4, 1 / 3)])


class Hypothesis(NamedTuple):
    """A setting of the prior, and an index into `MODEL_ERRORS`."""

    setting: Setting
    error: int


@dataclass
class Linearised:
    """The problem `target` = `jacobian` V + noise, where the noise is `sigma` and a model error.

    It is as likely beforehand that there is no model error as that there is one large enough to
    notice, and then each order of magnitude is as likely as the next.
    """

    prior: Prior
    jacobian: Array
    target: Array
    sigma: Array
    limits: tuple[Array, Array]
    tick: Callable[[], None]
    scores: dict[Hypothesis, Array] = field(default_factory=dict)
    totals: dict[Hypothesis, float] = field(default_factory=dict)
    vetted: set[Hypothesis] = field(default_factory=set)

    def __post_init__(self) -> None:
        # Model errors far below every sigma cannot be told from none, and are merged with it.
        self._least = min(
            int(np.searchsorted(MODEL_ERRORS, self.sigma.min() / 2)), len(MODEL_ERRORS) - 1
        )

    @property
    def errors(self) -> list[int]:
        return [0, *range(self._least, len(MODEL_ERRORS))]

    def noise(self, error: int) -> Array:
        return np.hypot(self.sigma, MODEL_ERRORS[error])

    def response(self, setting: Setting) -> Array:
        """How the levels move with each coefficient of the smooth part."""
        return (self.jacobian * self.prior.envelope(setting)) @ self.prior.waves(setting)

    def condition(
        self, hypothesis: Hypothesis, amplitude: int, terms: int
    ) -> tuple[Array, Gaussian, float]:
        """The prior's columns, the posterior of their coefficients, and ln P(`limits` hold)."""
        self.tick()
        prior, setting, noise = self.prior, hypothesis.setting, self.noise(hypothesis.error)
        envelope = prior.amplitudes[amplitude] * prior.envelope(setting)
        basis = np.hstack(
            [prior.singular(setting)[:, :terms], envelope[:, None] * prior.waves(setting)]
        )
        coefficients = measured(self.jacobian @ basis / noise[:, None], self.target / noise)
        points, limits = self.limits
        return basis, *limited(coefficients, basis[points], limits)

    def vet(self, hypotheses: Iterable[Hypothesis]) -> bool:
        """Mark down hypotheses whose curves would not bind the levels; say if any was new."""
        new = [h for h in dict.fromkeys(hypotheses) if h not in self.vetted]
        for hypothesis in new:
            scores = self.scores[hypothesis]
            amplitude, terms = divmod(int(scores.argmax()), scores.shape[1])
            penalty = self.condition(hypothesis, amplitude, terms + 1)[2]
            scores += penalty
            self.totals[hypothesis] += penalty
        self.vetted.update(new)
        return bool(new)

    def ranking(self) -> list[Hypothesis]:
        return sorted(self.totals, key=self.totals.__getitem__, reverse=True)

    def weigh(self, hypotheses: Iterable[Hypothesis]) -> None:
        """Add the log posterior odds of each hypothesis to `scores`, by amplitude and terms."""
        merged = (Hypothesis(s, e if e >= self._least else 0) for s, e in hypotheses)
        new = [h for h in dict.fromkeys(merged) if h not in self.scores]
        size = max(4, 1000 // len(self.target))
        for first in range(0, len(new), size):
            self.tick()
            batch = new[first : first + size]
            scores = self._log_evidence(batch) + self.prior.log_odds
            scores += np.array([self._log_error_odds(h.error) for h in batch])[:, None, None]
            peak = scores.max(axis=(1, 2))
            totals = peak + np.log(np.exp(scores - peak[:, None, None]).sum(axis=(1, 2)))
            self.scores.update(zip(batch, scores, strict=True))
            self.totals.update(zip(batch, totals.tolist(), strict=True))

    def _log_error_odds(self, error: int) -> float:
        return math.log(0.5 / (len(MODEL_ERRORS) - self._least) if error else 0.5)

    def _log_evidence(self, batch: list[Hypothesis]) -> Array:
        count = len(self.target)
        noise = np.array([self.noise(h.error) for h in batch])
        spread, rotated = np.zeros((len(batch), count)), np.empty((4, len(batch), count))
        for i, hypothesis in enumerate(batch):
            response = self.response(hypothesis.setting) / noise[i, :, None]
            if response.shape[1] > count:
                response = triangular_factor(response.T).T
            directions, values, _ = np.linalg.svd(response)
            spread[i, : len(values)] = values
            singular = self.jacobian @ self.prior.singular(hypothesis.setting)
            known = np.column_stack([singular, self.target])
            rotated[:, i] = (known / noise[i, :, None]).T @ directions
        variance = 1 + (self.prior.amplitudes[:, None] * spread[:, None]) ** 2
        total = -np.log(variance).sum(axis=2) / 2 - np.log(noise).sum(axis=1)[:, None]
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

    def neighbours(self, hypothesis: Hypothesis) -> Iterator[Hypothesis]:
        setting, error = hypothesis
        for axis, shift in itertools.product(range(len(SHAPE)), (-1, 1)):
            moved = list(setting)
            moved[axis] += shift
            if 0 <= moved[axis] < SHAPE[axis] and Setting(*moved).is_distinct():
                yield Hypothesis(Setting(*moved), error)
        for other in (0, max(error + 1, self._least), error - 1):
            if 0 <= other < len(MODEL_ERRORS):
                yield Hypothesis(setting, other)
