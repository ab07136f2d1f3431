"""Whether the spectral fit can be believed on everyday levels, with each target beside it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import ReconstructionError
from ..export import Cell, Table
from ..fit import Fit, fit_levels
from ..levels import Levels
from ..scoring import score
from .everyday_sets import FEWEST, MOST, Everyday, Function, everyday_sets
from .fit import FAILURE
from .wells import true_well

#: No setting of the fit was tuned on this seed.
SEED = 1618
#: A shape error below this is a good curve, which should be trusted.
GOOD = 0.02


class Outcome(NamedTuple):
    """One fit against the truth.

    `window` and `reach` are the shares that the band holds, and `caution` its half-width over the
    error. `pulls` are the errors of the predictions in their own standard deviations, and
    `well_pulls` those of a molecule's constants. `bond` is the relative error of its bond length.
    """

    trustworthy: bool
    shape: float
    window: float
    reach: float
    caution: float
    pulls: tuple[float, ...] = ()
    unbound: int = 0
    well_pulls: tuple[float, ...] = ()
    bond: float = np.inf

    @property
    def wrong(self) -> bool:
        return self.window < 0.5 or max(self.pulls, default=0) > 5


def measure_everyday(
    progress: Callable[[str, float], None], count: int = 300, seed: int = SEED
) -> list[Table]:
    """`progress` gets the name of the step and the fraction of the whole that is done."""
    results = []
    for index, case in enumerate(everyday_sets(count, seed)):
        progress("spectral fit: everyday levels", index / count)
        results.append((case, outcome(case)))
    progress("spectral fit: everyday levels", 1.0)
    return [_figures(results, seed), _groups(results)]


def outcome(case: Everyday) -> Outcome:
    """Fit the levels, and only then compare with the system."""
    try:
        return compare(fit_levels(case.levels), case)
    except ReconstructionError:
        return Outcome(trustworthy=False, shape=np.inf, window=0, reach=0, caution=np.nan)


def compare(fit: Fit, case: Everyday) -> Outcome:
    truth, r = case.system.potential, np.linspace(*case.window, 400)
    low, high = fit.band_at(r)
    energies = case.system.solve(level.state for level in fit.predicted)[0] if fit.predicted else {}
    found = Outcome(
        fit.trustworthy,
        score(fit.potential_at, truth, case.window).shape,
        _held(fit, truth, r),
        _held(fit, truth, np.linspace(*fit.reach, 400)),
        float(np.linalg.norm(high - low) / 2 / np.linalg.norm(fit.potential_at(r) - truth(r))),
        tuple(
            abs(energy - energies[n_r, l]) / sigma
            for n_r, l, energy, sigma in fit.predicted
            if sigma and (n_r, l) in energies
        ),
        len({level.state for level in fit.predicted} - fit.doubtful - energies.keys()),
    )
    if case.family != "molecular" or not fit.well:
        return found
    true = true_well(truth, case.window, case.system.units.kinetic)
    pulls = (
        abs(got.value - x) / got.uncertainty for got, x in zip(fit.well, true, strict=False) if got
    )
    return found._replace(well_pulls=tuple(pulls), bond=abs(fit.well.r_e.value / true[0] - 1))


def _held(fit: Fit, truth: Function, r: Array) -> float:
    low, high = fit.band_at(r)
    return float(np.mean((low <= truth(r)) & (truth(r) <= high)))


def _bond_floor(levels: Levels) -> float:
    """σ(rₑ)/rₑ from the steps J = 0 → 1, which go as 1/rₑ², if all else about V were known."""
    variance = {
        row.state: (row.uncertainty or levels.last_digit(row.state) / 12**0.5) ** 2
        for row in levels
    }
    information = sum(
        4 * (levels[v, 1] - levels[v, 0]) ** 2 / (variance[v, 0] + variance[v, 1])
        for v, j in levels.states
        if j and (v, 0) in levels
    )
    return float(max(information, 1) ** -0.5)


def _figures(results: list[tuple[Everyday, Outcome]], seed: int) -> Table:
    outcomes = [each for _, each in results]
    _, trusted, wrong, beyond, window, reach, good = _shares(outcomes)
    caution = float(np.nanmedian([each.caution for each in outcomes]))
    sigma = 1 / float(np.median([pull for each in outcomes for pull in each.pulls]))
    bonds = [
        (100 * each.bond, 100 * _bond_floor(case.levels))
        for case, each in results
        if (case.family, case.selection) == ("molecular", "J = 0 and 1")
    ] or [(np.nan, np.nan)]
    bond, floor = np.median(bonds, axis=0).tolist()
    close = [error < 0.1 for error, _ in bonds]
    precise = [error < 0.1 for error, least in bonds if least < 0.05]
    constants = _percent(pull < 2 for each in outcomes for pull in each.well_pulls)
    misshapen = sum(each.trustworthy and each.shape > FAILURE for each in outcomes)
    rows: list[tuple[str, Cell, str | None, bool | None]] = [
        ("trusted (%)", trusted, None, None),
        ("trusted, but wrong (% of the trusted)", wrong, "< 2", wrong < 2),
        (f"trusted, with a shape error over {FAILURE}", misshapen, None, None),
        ("predictions beyond 3σ (%)", beyond, "< 3", beyond < 3),
        ("window inside the band, mean (%)", window, "90–99", 90 <= window <= 99),
        ("reach inside the band, mean (%)", reach, "90–99", 90 <= reach <= 99),
        (f"trusted among shape errors under {GOOD} (%)", good, "> 70", good > 70),
        ("band half-width / error, median", caution, "< 10", caution < 10),
        ("predicted σ / error, median", sigma, "< 10", sigma < 10),
        ("bond length from J = 0 and 1: median error (%)", bond, "< 0.1", bond < 0.1),
        ("  the least σ that their digits allow, median (%)", floor, None, None),
        ("  within 0.1%", f"{sum(close)} of {len(close)}", None, None),
        (
            "  the same, where that σ is under 0.05%",
            f"{sum(precise)} of {len(precise)}",
            None,
            None,
        ),
        ("constants of a molecule within 2σ (%)", constants, "about 95", 90 <= constants <= 99),
        ("unbound states predicted without doubt", sum(o.unbound for o in outcomes), None, None),
    ]
    return Table(
        "fit_everyday",
        "Spectral fit: everyday levels",
        ("figure", "measured", "target", "met"),
        [(*row, None if met is None else "yes" if met else "NO") for *row, met in rows],
        f"{len(outcomes)} computed sets from seed {seed}, not used for tuning: {FEWEST} to "
        f"{MOST} levels, rounded to 3 to 8 digits or with stated noise. A fit is wrong if its band "
        "holds under half of the true window, or a prediction is more than 5σ off. Every "
        "prediction of a truly bound state counts, doubtful or not, whatever the verdict.",
    )


def _groups(results: list[tuple[Everyday, Outcome]]) -> Table:
    groups: dict[str, list[Outcome]] = {}
    for key in (lambda case: case.family, lambda case: case.selection):
        for case, each in results:
            groups.setdefault(key(case), []).append(each)
    shares = "trusted", "of these, wrong", "beyond 3σ", "window", "reach", "good, and trusted"
    return Table(
        "fit_everyday_groups",
        "Spectral fit: everyday levels by family and by selection",
        ("group", "sets", *shares),
        [(name, *_shares(outcomes)) for name, outcomes in groups.items()],
        "The same figures, in per cent.",
    )


def _shares(outcomes: list[Outcome]) -> tuple[float, ...]:
    return (
        len(outcomes),
        _percent(each.trustworthy for each in outcomes),
        _percent(each.wrong for each in outcomes if each.trustworthy),
        _percent(pull > 3 for each in outcomes for pull in each.pulls),
        _percent(each.window for each in outcomes),
        _percent(each.reach for each in outcomes),
        _percent(each.trustworthy for each in outcomes if each.shape < GOOD),
    )


def _percent(shares: Iterable[float]) -> float:
    return 100 * float(np.mean(list(shares) or [np.nan]))
