"""How close the spectral fit comes, and how honest its band is, with each target beside it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..errors import ReconstructionError
from ..export import Cell, Table
from ..fit import Fit, fit_levels
from ..levels import Levels, State
from ..reading import example
from ..scoring import score
from ..units import LENGTH_UNITS
from .rows import ROWS
from .suite import KINDS, Case, cases, with_noise

Progress = Callable[[str, float], None]

#: No setting of the fit was tuned on this seed.
SEED = 2718
NOISE = 1e-3
#: A shape error above this is a failure, which the fit must report.
FAILURE = 5e-2
_FIGURES = ("figure", "measured", "target", "met")


class Outcome(NamedTuple):
    """One fit against the truth. `half_width` is the band's, in the measure of `shape`."""

    kind: str
    shape: float
    half_width: float
    coverage: float
    trustworthy: bool


def measure_fit(progress: Progress, count: int = 100) -> list[Table]:
    """The six rows, `count` random potentials without and with noise, and the measured systems.

    `progress` gets the name of the step and the fraction of the whole that is done.
    """
    progress("spectral fit: the six rows", 0.0)
    rows = _rows_table()
    exact, noisy = [], []
    for index, case in enumerate(cases(count, SEED)):
        progress("spectral fit: random potentials", (index + 3) / (count + 8))
        exact.append(outcome(case, case.levels))
        random = np.random.default_rng([SEED, index, 1])
        noisy.append(outcome(case, with_noise(case.levels, NOISE, random)))
    progress("spectral fit: measured levels", (count + 3) / (count + 8))
    tables = [rows, _exact_table(exact), _noisy_table(noisy), _kinds_table(exact, noisy)]
    tables.append(_measured_table())
    progress("spectral fit", 1.0)
    return tables


def outcome(case: Case, levels: Levels) -> Outcome:
    """Fit `levels`, and only then compare with the potential of `case`."""
    try:
        fit = fit_levels(levels)
    except ReconstructionError:
        return Outcome(case.potential.name, np.inf, np.inf, 0.0, trustworthy=False)
    r = np.linspace(*case.window, 400)
    truth, (low, high) = case.potential(r), fit.band_at(r)
    return Outcome(
        case.potential.name,
        score(fit.potential_at, case.potential, case.window).shape,
        float(np.linalg.norm(high - low) / 2 / np.linalg.norm(truth - truth.mean())),
        float(np.mean((low <= truth) & (truth <= high))),
        fit.trustworthy,
    )


def _rows_table() -> Table:
    rows: list[tuple[Cell, ...]] = []
    for row in ROWS:
        spectrum = row.spectrum()
        fit = fit_levels(spectrum.levels)
        errors = score(fit.potential_at, row.potential, spectrum.ground.window)
        target = row.paper_gbm / 100
        met = _met(errors.relative <= target)
        rows.append((row.name, len(spectrum.levels), row.paper_gbm, target, *errors, met))
    return Table(
        "fit_rows",
        "Spectral fit: the six rows",
        ("row", "levels", "paper's GBM", "target", "relative L²", "shape error", "met"),
        rows,
        "The fit gets the ladder's levels and nothing else. The target is a hundredth of the "
        "paper's relative L². The prior has explicit 1/r and 1/r² terms and power-law envelopes, "
        "which suit these potentials: the random suite is the fairer test.",
    )


def _exact_table(outcomes: list[Outcome]) -> Table:
    shapes = [each.shape for each in outcomes]
    median, close = float(np.median(shapes)), _percent(shape < FAILURE for shape in shapes)
    silent = _silent(outcomes)
    return Table(
        "fit_exact",
        "Spectral fit: random potentials, exact levels",
        _FIGURES,
        [
            ("median shape error", median, "≤ 1e-4", _met(median <= 1e-4)),
            ("shape error under 5e-2 (%)", close, "≥ 95", _met(close >= 95)),
            ("failures that were called trustworthy", silent, "0", _met(silent == 0)),
            ("largest shape error", max(shapes), None, None),
            ("window inside the 95% band, mean (%)", _coverage(outcomes), None, None),
            ("band half-width / actual error, median", _caution(outcomes), None, None),
            ("fits not called trustworthy", sum(not o.trustworthy for o in outcomes), None, None),
        ],
        f"{len(outcomes)} potentials of {len(KINDS)} kinds from seed {SEED}, which was not used "
        "for tuning. Each gives the bound ones among the ladder's 21 levels, computed with finite "
        "elements; the fit uses finite differences on a grid of its own. A failure is a shape "
        "error of 5e-2 or more.",
    )


def _noisy_table(outcomes: list[Outcome]) -> Table:
    coverage, caution = _coverage(outcomes), _caution(outcomes)
    within = _percent(each.half_width <= 10 * each.shape for each in outcomes)
    return Table(
        "fit_noisy",
        "Spectral fit: random potentials, noisy levels",
        _FIGURES,
        [
            ("window inside the 95% band, mean (%)", coverage, "90–99", _met(90 <= coverage <= 99)),
            ("band half-width / actual error, median", caution, "≤ 10", _met(caution <= 10)),
            ("fits with that ratio at most 10 (%)", within, None, None),
            ("fits with under half covered", sum(o.coverage < 0.5 for o in outcomes), None, None),
            ("median shape error", float(np.median([o.shape for o in outcomes])), None, None),
            (f"trusted, with a shape error over {FAILURE}", _silent(outcomes), None, None),
        ],
        f"The same potentials, with Gaussian noise of {NOISE:g} of the first gap added to each "
        "level and stated as its uncertainty. Half-width and error are root mean squares over the "
        "true window.",
    )


def _kinds_table(exact: list[Outcome], noisy: list[Outcome]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for kind in dict.fromkeys(each.kind for each in exact):
        cells: list[Cell] = [kind]
        for outcomes in (exact, noisy):
            own = [each for each in outcomes if each.kind == kind]
            cells += [float(np.median([each.shape for each in own])), _coverage(own)]
        rows.append(tuple(cells))
    return Table(
        "fit_kinds",
        "Spectral fit: random potentials by kind",
        ("kind", "shape, exact", "covered, exact (%)", "shape, noisy", "covered, noisy (%)"),
        rows,
        "Median shape error, and the mean share of the window inside the band.",
    )


def _measured_table() -> Table:
    molecule, quarks = example("h2_molecule"), example("bottomonium")
    low_lying = fit_levels(molecule.only((v, j) for v in range(6) for j in range(6)))
    vibration = _miss(low_lying, molecule, (6, 0))
    r = np.linspace(*low_lying.window, 4001)
    bohr = LENGTH_UNITS[molecule.units.length]
    bond = float(r[low_lying.potential_at(r).argmin()] * bohr)
    meson = _miss(fit_levels(quarks.without([(1, 1)])), quarks, (1, 1))
    hyperon = fit_levels(example("lambda_in_lead"))
    depth = -float(np.average(hyperon.potential, weights=hyperon.density * np.gradient(hyperon.r)))
    sodium = fit_levels(example("sodium"))
    says_so = any("No local potential" in warning for warning in sodium.warnings)
    return Table(
        "fit_measured",
        "Spectral fit: published levels",
        _FIGURES,
        [
            ("H₂: error in (6,0) (cm⁻¹)", vibration, "within 5", _met(abs(vibration) <= 5)),
            ("H₂: minimum (bohr)", f"{bond:.4f}", "1.401 ± 0.003", _met(abs(bond - 1.401) <= 3e-3)),
            ("bottomonium: error in 2P (MeV)", meson, "within 20", _met(abs(meson) <= 20)),
            ("Λ in lead: depth (MeV)", depth, "30 ± 3", _met(abs(depth - 30) <= 3)),
            ("sodium: model error (cm⁻¹)", sodium.model_error, "no local V fits", _met(says_so)),
        ],
        "H₂ is fitted to v, J ≤ 5, and bottomonium without its 2P level; errors are predicted "
        "minus published. The Λ's depth is −V averaged over its ground state. These systems were "
        "in view while the fit was developed, so they are checks and not blind predictions.",
    )


def _miss(fit: Fit, published: Levels, state: State) -> float:
    predicted = {level.state: level.energy for level in fit.predicted}
    return predicted.get(state, np.nan) - published[state]


def _silent(outcomes: list[Outcome]) -> int:
    return sum(each.trustworthy and each.shape >= FAILURE for each in outcomes)


def _coverage(outcomes: list[Outcome]) -> float:
    return _percent(each.coverage for each in outcomes)


def _caution(outcomes: list[Outcome]) -> float:
    return float(np.nanmedian([each.half_width / each.shape for each in outcomes]))


def _percent(shares: Iterable[float]) -> float:
    return 100 * float(np.mean(list(shares)))


def _met(holds: bool) -> str:
    return "yes" if holds else "NO"
