"""Rival settings of the paper's method, side by side on the paper's rows and the random suite."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ..display import Shown
from ..errors import InputError
from ..export import Cell, Table
from ..paper import Settings, reconstruct, require_settings
from ..scoring import Score, score
from .rows import ROWS, Row
from .suite import Case, cases

SEED = 1
ABOUT_RIGHT = 0.1  # the shape error up to which a curve deserves to be trusted
MAX_COUNT = 10_000
_NO_CURVE = Score(np.inf, np.inf)


class Trial(NamedTuple):
    """One run on one potential. `kind` is the name of a row of the paper, or of a random kind."""

    kind: str
    score: Score
    trusted: bool
    failure: str

    @property
    def good(self) -> bool:
        return self.score.shape <= ABOUT_RIGHT


@dataclass(frozen=True, repr=False)
class Scoreboard(Shown):
    """`trials` holds the runs of each name, on the same potentials in the same order."""

    trials: dict[str, tuple[Trial, ...]]

    _figures = "gbm_widgets.plots.scoreboard"

    @property
    def kinds(self) -> list[str]:
        """The paper's rows, the kinds of the random suite, and "all random"."""
        return [*dict.fromkeys(t.kind for t in next(iter(self.trials.values()))), "all random"]

    def of(self, name: str, kind: str) -> list[Trial]:
        if name not in self.trials or kind not in self.kinds:
            raise InputError(f"Choose a name of {list(self.trials)} and a kind of {self.kinds}.")
        trials = self.trials[name]
        if kind == "all random":
            return list(trials[len(ROWS) :])
        return [trial for trial in trials if trial.kind == kind]

    def median(self, name: str, kind: str = "all random") -> Score:
        """A run with no curve counts as an infinite error."""
        return Score(*np.median([trial.score for trial in self.of(name, kind)], axis=0).tolist())

    def outcomes(self, name: str) -> dict[str, int]:
        """How often each verdict met each result. The first two are the right verdicts."""
        counts = Counter((trial.trusted, trial.good) for trial in self.trials[name])
        return {
            "trusted, good": counts[True, True],
            "warned, poor": counts[False, False],
            "warned, but good": counts[False, True],
            "trusted, but poor": counts[True, False],
        }

    @property
    def errors(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for kind in self.kinds:
            relative, shape = zip(*(self.median(name, kind) for name in self.trials), strict=True)
            rows.append((kind, len(self.of(next(iter(self.trials)), kind)), *shape, *relative))
        heads = [f"{name}: {error}" for error in ("shape", "L²") for name in self.trials]
        method = (
            f"Medians, on exact levels: the paper's six rows, and random potentials of seed {SEED}."
            " A run with no curve counts as an infinite error, which shows as a dash."
        )
        return Table(
            "errors", "Errors by kind of potential", ("kind", "cases", *heads), rows, method
        )

    @property
    def verdicts(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        notes = [f"Good means a shape error up to {ABOUT_RIGHT}. No curve counts as poor."]
        for name, trials in self.trials.items():
            right = np.mean([trial.trusted == trial.good for trial in trials])
            failures = Counter(trial.failure for trial in trials if trial.failure)
            outcomes = self.outcomes(name)
            rows.append((name, f"{right:.0%}", *outcomes.values(), failures.total()))
            for failure, _ in failures.most_common(1):
                notes.append(f"One reason why “{name}” gave no curve: {failure}")
        columns = ("settings", "right", *outcomes, "no curve")
        return Table("verdicts", "How often the verdict was right", columns, rows, " ".join(notes))

    def __repr__(self) -> str:
        return f"{self.errors}\n{self.verdicts}"


def compare(
    rivals: Mapping[str, Settings],
    count: int = 100,
    progress: Callable[[float], None] | None = None,
) -> Scoreboard:
    """Run each of the named settings on the paper's six rows and on `count` random potentials.

    `progress` gets the share done. Without it, a notebook or a terminal shows a line of progress.

    >>> board = compare({"corrected": Settings(), "bare": Settings(correction=False)}, count=5)
    >>> board.median("corrected", "Coulomb").shape < 1e-9 < board.median("bare", "Coulomb").shape
    True
    """
    if not (isinstance(rivals, Mapping) and rivals):
        raise InputError('Give named settings, as in compare({"mine": Settings(factor="1")}).')
    for settings in rivals.values():
        require_settings(settings)
    if not (isinstance(count, Integral) and 1 <= count <= MAX_COUNT):
        raise InputError(f"The count is {count!r}. Give a whole number from 1 to {MAX_COUNT:,}.")
    progress = progress or _show_progress
    trials: dict[str, list[Trial]] = {str(name): [] for name in rivals}
    for done, case in enumerate(chain(map(_as_case, ROWS), cases(count, SEED)), 1):
        for name, settings in rivals.items():
            trials[str(name)].append(_trial(case, settings))
        progress(done / (len(ROWS) + count))
    return Scoreboard({name: tuple(found) for name, found in trials.items()})


def _as_case(row: Row) -> Case:
    spectrum = row.spectrum()
    return Case(replace(row.potential, name=row.name), spectrum.levels, spectrum.ground.window)


def _trial(case: Case, settings: Settings) -> Trial:
    result, kind = reconstruct(case.levels, settings), case.potential.name
    if result.failure:
        return Trial(kind, _NO_CURVE, False, str(result.failure))
    found = score(result.curves.potential, case.potential, case.window)
    return Trial(kind, found, result.trustworthy, "")


def _show_progress(share: float) -> None:
    if "ipykernel" in sys.modules or sys.stdout.isatty():
        line = f"Comparing… {share:.0%}" if share < 1 else ""
        print(f"\r{line:16}\r", end="", flush=True)
