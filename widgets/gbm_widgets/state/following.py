"""What to show of the fit while the full one is still to come."""

from typing import NamedTuple

from gbm_core import Experiment
from gbm_core.fit import Fit


class Seen(NamedTuple):
    """A fit, and the experiment that it belongs to."""

    fit: Fit
    experiment: Experiment


class Follower:
    """Takes a few steps from the last fit to each new set of levels.

    No experiment learns of these steps, so a full fit never depends on the way to its levels.
    """

    def __init__(self) -> None:
        self.last: Seen | None = None
        self._tried: object = None

    def forget(self) -> None:
        self.last = self._tried = None

    def fit_of(self, experiment: Experiment) -> Fit | None:
        """The full fit if it is finished, or else a provisional one if there is a quick way."""
        inputs = experiment.inputs("fit")
        fit = experiment.finished("fit")
        if not fit and self.last and inputs != self._tried and not experiment.why_not("fit"):
            fit = self.last.fit.follow(experiment.levels)
        self._tried = inputs
        if fit:
            self.last = Seen(fit, experiment)
        return self.last.fit if self.last and self.last.experiment.inputs("fit") == inputs else None
