"""What the search hands to the band and the verdict."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Array
from ...measurements import Measurement
from ..bayes.evidence import Hypothesis, Linearised
from ..bayes.linearise import linearise, noise_for
from ..bayes.mixture import Component, model_error
from ..bayes.prior import Prior
from ..data import Data
from ..forward.trial import Trial
from ..work import Work
from .unknowns import Unknowns

#: Outliers and broad states together are at most this share of the measurements.
_MOST_ASIDE = 0.2


class Misnumbered(NamedTuple):
    """Some `lines` are met once these steps are added to their v′, their v″, and both their J.

    They are those of one `band` (v′, v″) and one `branch` J′ − J″. None stands for all.
    """

    lines: tuple[Measurement, ...]
    band: tuple[int, int] | None
    branch: int | None
    upper_v: int
    lower_v: int
    j: int

    def mended(self, line: Measurement) -> Measurement:
        assert line.lower
        (upper_v, upper_j), (lower_v, lower_j) = line.upper, line.lower
        return line._replace(
            upper=(upper_v + self.upper_v, upper_j + self.j),
            lower=(lower_v + self.lower_v, lower_j + self.j),
        )


class Contradicted(NamedTuple):
    """The measurements are met without this statement. They ask for the value `instead`, in the
    user's units, where they give one."""

    statement: Literal["bond length", "threshold"]
    instead: float | None = None


@dataclass(frozen=True)
class Solution:
    """Where a descent ended: the potential, and the mixture of priors that it is the mean of.

    data: says what was set aside.
    looseness: above zero if the descent stalled short of the tolerance that the evidence asks for.
    converged: whether any stage settled.
    cut_short: whether the search gave up before it had tried all that it could.
    taken_as_exact: the trial meets short values exactly, and all else keeps their rounding.
    slips: any one of them would explain the misfit.
    sample: where only some measurements were fitted, the solution that gave the curve.
    """

    data: Data
    trial: Trial
    prior: Prior
    components: list[Component]
    log_evidence: float
    looseness: float
    converged: bool = True
    cut_short: bool = False
    taken_as_exact: bool = False
    slips: tuple[Misnumbered | Contradicted, ...] = ()
    sample: "Solution | None" = None

    @property
    def seeds(self) -> list[Hypothesis]:
        heaviest = sorted(self.components, key=lambda component: -component.weight)
        return [component.hypothesis for component in heaviest[:6]]

    @property
    def model_error(self) -> float:
        """What the evidence asks for, or after a stall, what the levels are still missed by."""
        found = model_error(self.components)
        if not (self.looseness or self.cut_short):
            return found
        excess = (self.residuals**2 - self.data.sigma**2)[~self.data.aside]
        return max(found, math.sqrt(max(excess.mean(), 0)))

    @property
    def failed(self) -> bool:
        """Whether the misfit is the search's own, and says nothing about the physics.

        One curve meets a molecule's levels to about mₑ/μ of their rotation. A descent that stalled
        further off, where the evidence asked for no such model error, has merely lost its way. So
        has any search that was cut short there, or whose curve leaves many levels unbound.
        """
        data = self.data
        if not self.converged or data.aside.sum() > 2 + _MOST_ASIDE * len(data):
            return True
        asked = max(model_error(self.components), float(np.median(data.sigma)))
        harmless = max(3 * asked, data.electron * np.mean(self.trial.given.centrifugal))
        return bool((data.electron or self.cut_short) and self.model_error > harmless)

    @property
    def least_model_error(self) -> float:
        """What nine tenths of the mixture ask for."""
        return self.model_error if self.looseness else model_error(self.components, 0.1)

    @cached_property
    def unknowns(self) -> Unknowns:
        noise = noise_for(self.data, self.trial, self.looseness)
        return Unknowns(self.data, self.trial, noise.size(model_error(self.components)))

    @property
    def residuals(self) -> Array:
        """Given minus computed."""
        return self.unknowns.residuals

    def problem(self, work: Work) -> Linearised:
        if self.sample:
            return self.sample.problem(work)
        noise = noise_for(self.data, self.trial, self.looseness)
        return linearise(self.data, self.trial, self.prior, noise, work)
