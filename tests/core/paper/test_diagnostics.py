"""The checks, Appendix A, the error budget and the noise bands."""

from types import SimpleNamespace

import numpy as np
import pytest

from gbm_core import (
    Experiment,
    Levels,
    ReconstructionError,
    Settings,
    bootstrap,
    example,
    model,
    reconstruct,
)
from gbm_core.benchmarks.verdict import sweep
from gbm_core.paper.checks.budget import culprit, error_budget
from gbm_core.paper.checks.diagnostics import (
    alternation,
    diagnose,
    feasibility,
    gap_bound,
    gaps_back,
    last_rung,
    stieltjes,
)
from gbm_core.paper.checks.theorems import conditions, theorems
from gbm_core.paper.consistency import implied_gaps
from gbm_core.paper.noise import perturb
from gbm_core.potentials import MODELS


def appendix(source):
    run = Experiment(source)
    premises = conditions(run.potential, run.spectrum)
    return [check.holds for check in premises], [c.holds for c in theorems(run.spectrum, premises)]


def test_coulomb_passes_every_check():
    assert [check.holds for check in diagnose(Experiment(model("coulomb")).result)] == [True] * 6


def result_of(name, settings=None, **values):
    return Experiment(model(name, **values), settings or Settings()).result


def forced(orders):
    return Settings(closure="max-entropy", pade=orders, pole_filter=False)


ZIGZAG = Levels({(0, l): energy for l, energy in enumerate([0, 1, 1.2, 5, 5.1])})
#: For each check in the order of `diagnose`, results that fail it. test_digits has the rounding.
FAILING = {
    feasibility: lambda: [result_of("hyperbolic")],
    alternation: lambda: [reconstruct(ZIGZAG)],
    last_rung: lambda: [result_of("hyperbolic"), result_of("woods-saxon")],
    gap_bound: lambda: [result_of("oscillator", forced(orders)) for orders in ((0, 3), (0, 6))],
    gaps_back: lambda: [result_of("kratzer")],
    stieltjes: lambda: [result_of("kratzer", D=10, a=0.47)],
}


@pytest.mark.parametrize("place", range(6), ids=[check.__name__ for check in FAILING])
def test_each_check_can_fail(place):
    for result in list(FAILING.values())[place]():
        assert diagnose(result)[place].holds is False


@pytest.mark.parametrize("name", ["hulthen", "kratzer", "cornell", "gaussian"])
def test_the_rung_that_is_dropped_is_the_last_that_shapes_the_result(name):
    chosen = result_of(name).table
    run = Experiment(
        model(name), Settings(closure=chosen.closure, pade=chosen.terms[0].candidate.orders)
    )
    last, r = chosen.rungs_used, np.linspace(*run.result.window, 20)

    def moved_by(l):
        nudged = run.change(shifts={(0, l): 1e-7}).result
        return abs(nudged.potential_at(r) - run.result.potential_at(r)).max()

    assert moved_by(last) > 1e-9 and moved_by(last + 1) < 1e-10
    assert f"without rung {last};" in last_rung(run.result).detail


@pytest.mark.parametrize("name", MODELS)
def test_a_true_density_gives_its_gaps_back(name):
    run = Experiment(model(name))
    ground, levels = run.spectrum.ground, run.levels
    size = float(ground.moments(2)) ** 0.5
    gaps = implied_gaps(lambda r, _: ground.density(size * r)[None], [(0, 1), (1, 0), (0, 2)])
    for state, gap in gaps.items():
        assert gap / size**2 == pytest.approx(levels[state] - levels[0, 0], rel=1e-4)


@pytest.mark.parametrize("inversion", ["residues", "talbot", "de-hoog"])
def test_coulomb_gives_its_gaps_back(inversion):
    check = gaps_back(result_of("coulomb", Settings(inversion=inversion)))
    assert check.detail.count("+0.0%") == 3


@pytest.mark.parametrize(
    ("source", "premises", "statements"),
    [
        (model("coulomb"), [True, True, True], [True, True, True, None]),
        (model("oscillator"), [True, True, False], [True] * 4),
        (model("cornell"), [True, True, True], [True] * 4),
        (model("hulthen"), [False, True, True], [True, None, True, None]),
        (lambda r: r**4, [True, False, False], [True, None, True, None]),
        (lambda r: 1 / r + r, [False, False, False], [True, None, True, None]),
    ],
)
def test_appendix_a(source, premises, statements):
    assert appendix(source) == (premises, statements)


@pytest.mark.parametrize(
    ("place", "state", "factor"),
    [(0, (0, 1), 0.1), (1, (1, 0), 0.1), (2, (0, 0), 2), (3, (0, 1), 9)],
)
def test_each_theorem_fails_on_a_wrong_size(place, state, factor):
    """No potential breaks a theorem, so the solver's ⟨r²⟩ is falsified."""
    run = Experiment(model("cornell"))
    sizes = dict(run.spectrum.mean_squares)
    sizes[state] *= factor
    wrong = SimpleNamespace(levels=run.spectrum.levels, mean_squares=sizes)
    assert theorems(wrong, conditions(run.potential, run.spectrum))[place].holds is False


def test_no_theorem_fails_where_it_applies():
    verdicts = [v for run in sweep(2, seed=4) if run.spectrum for v in appendix(run.source)[1]]
    assert False not in verdicts
    assert verdicts.count(True) > 40


@pytest.mark.parametrize(
    ("name", "stage"), [("kratzer", "ladder's f(l)"), ("oscillator", "Padé"), ("coulomb", "")]
)
def test_the_budget_blames_the_right_stage(name, stage):
    run = Experiment(model(name))
    assert culprit(error_budget(run.result, run.potential, run.spectrum.ground)) == stage


def test_the_budget_blames_a_closure_without_a_cusp():
    run = Experiment(model("coulomb"), Settings(closure="max-entropy"))
    assert culprit(error_budget(run.result, run.potential, run.spectrum.ground)) == "closure"


def test_noise_is_seeded_has_its_size_and_ignores_the_switches():
    levels = Levels({(n, l): 2.0 * n + l for n in range(20) for l in range(20)})
    noisy = perturb(levels, 0.01, seed=5)
    assert np.std([noisy[v.state] - v.energy for v in levels]) == pytest.approx(0.01, rel=0.1)
    assert perturb(levels.without([(3, 0)]), 0.01, seed=5) == noisy.without([(3, 0)])
    assert perturb(levels, 0.01, seed=6) != noisy


def test_a_band_is_as_wide_as_the_scatter_that_the_noise_causes():
    noisy = Experiment(model("hulthen"), Settings(closure="pade-complete"), noise=1e-5)
    bands = bootstrap(noisy.result)
    r, (low, high) = bands.r[20:150], bands.potential[:, 20:150]
    scatter = np.std([noisy.change(seed=s).result.curves.potential(r) for s in range(80)], axis=0)
    assert (high - low) / 2 == pytest.approx(1.96 * scatter, rel=0.3)


def test_bands_use_a_files_own_uncertainties_and_count_failures():
    bands = bootstrap(reconstruct(example("bottomonium")), draws=20)
    assert (bands.draws, bands.failed) == (20, 0)
    assert np.all(bands.density[0] < bands.density[1])
    fragile = Experiment(
        model("hulthen"), Settings(closure="interpolation", pade=(0, 4)), noise=1e-3
    )
    run = next(r for r in (fragile.change(seed=seed) for seed in range(20)) if r.score)
    assert 0 < bootstrap(run.result, draws=40).failed < 40
    with pytest.raises(ReconstructionError, match="no uncertainties"):
        bootstrap(Experiment(model("hulthen")).result)
