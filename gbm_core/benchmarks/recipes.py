"""The two recipes: other readings of the paper, potentials never tuned on, and rounding."""

from collections.abc import Callable

from ..experiment import Experiment
from ..export import Cell, Table
from ..paper import RECIPES, Settings, rising_orders
from ..potentials import model
from .paper import experiment
from .rows import ROWS
from .scoreboard import SEED, compare
from .suite import KINDS

DIGITS = 50

#: The paper's recipe, and then each of its open choices made otherwise.
_READINGS: dict[str, dict[str, object]] = {
    "ours": {},
    "equal weights": {"averaging": "plain"},
    "no strict filter": {"strict_filter": False},
    "equal weights, no strict filter": {"averaging": "plain", "strict_filter": False},
    "orders up to 17": {"admissible": "all"},
}


def measure_recipes(progress: Callable[[str, float], None], count: int = 100) -> list[Table]:
    untuned = _untuned(progress, count)
    progress("rounding", 0.8)
    return [_readings(), untuned, _rounding(), _rising()]


def _readings() -> Table:
    runs = [experiment(row, "paper") for row in ROWS]
    rows: list[tuple[Cell, ...]] = [("the paper's Table 1", *(row.paper_gbm for row in ROWS))]
    for name, changes in _READINGS.items():
        scores = (run.change(**changes).score for run in runs)
        rows.append((name, *(score.relative if score else None for score in scores)))
    columns = ("reading", *(row.name for row in ROWS))
    method = "Relative L² of the paper's recipe, with the paper's closure for each row."
    return Table("readings", "Readings of the paper", columns, rows, method)


def _untuned(progress: Callable[[str, float], None], count: int) -> Table:
    recipes = {recipe: Settings.from_recipe(recipe) for recipe in RECIPES}
    board = compare(recipes, count, lambda share: progress("untuned potentials", 0.8 * share))
    rows: list[tuple[Cell, ...]] = []
    for kind in ("all random", *KINDS):
        for recipe in RECIPES:
            trials = board.of(recipe, kind)
            trusted = [trial.score.shape for trial in trials if trial.trusted]
            counts = sum(bool(trial.failure) for trial in trials), len(trusted)
            medians, worst = board.median(recipe, kind), max(trusted, default=None)
            rows.append((kind.removesuffix(" random"), recipe, *medians, *counts, worst))
    columns = (
        "kind", "recipe", "median L²", "median shape", "no curve", "trusted",
        "worst trusted shape",
    )  # fmt: skip
    method = (
        f"{count} random potentials outside the catalogue, seed {SEED}, with up to 21 exact levels "
        "and the automatic closure. A case with no curve counts as an infinite error."
    )
    return Table("untuned", "Potentials that nothing was tuned on", columns, rows, method)


def _rounding() -> Table:
    rows: list[tuple[Cell, ...]] = []
    for row in ROWS:
        runs = (experiment(row, recipe).change(digits=DIGITS) for recipe in RECIPES)
        found = (run.result.rounding for run in runs)
        rows.append((row.name, *(rounding.shape if rounding else None for rounding in found)))
    method = f"The distance between V in doubles and with {DIGITS} digits, as a shape error."
    return Table("rounding", "Rounding", ("potential", *RECIPES), rows, method)


def _rising() -> Table:
    run = Experiment(model("oscillator"), Settings(closure="max-entropy", digits=DIGITS))
    rows: list[tuple[Cell, ...]] = []
    for raised in rising_orders(run.result):
        scores = (run.score_of(curves.potential) for curves in (raised.curves, raised.precise))
        errors = (score.shape if score else None for score in (*scores, raised.rounding))
        rows.append(("P({},{})".format(*raised.table.by_hand or ()), raised.table.label, *errors))
    columns = ("orders", "doubles resolve", "error in doubles", f"with {DIGITS} digits", "rounding")
    method = "Shape errors of the oscillator, with maximum entropy and the filter off."
    return Table("rising_orders", "Rounding as the orders rise", columns, rows, method)
