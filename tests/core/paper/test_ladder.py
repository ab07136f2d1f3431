import numpy as np
import pytest
from scipy.special import gamma

from gbm_core import Levels, ReconstructionError, model, solve
from gbm_core.benchmarks.verdict import sweep
from gbm_core.paper.checks.budget import moment_rows
from gbm_core.paper.closures import CLOSURES
from gbm_core.paper.ladder import climb, feasible_depth
from gbm_core.solver import ladder_states

COULOMB = Levels({(n, l): -0.5 / (n + l + 1) ** 2 for n, l in ladder_states()})
OSCILLATOR = Levels({(n, l): 2 * n + l + 1.5 for n, l in ladder_states()})


def coulomb_moments(n):
    return gamma(n + 3) / 2.0 ** (n + 1)


def oscillator_moments(n):
    return gamma((n + 3) / 2) / gamma(1.5)


EXACT = [(COULOMB, coulomb_moments), (OSCILLATOR, oscillator_moments)]


@pytest.mark.parametrize(("levels", "exact"), EXACT)
@pytest.mark.parametrize("depth", [1, 2, 10])
def test_the_ladder_is_exact_for_coulomb_and_the_oscillator(levels, exact, depth):
    ladder, n = climb(levels, depth), 2 * np.arange(depth + 1)
    assert ladder.moments * ladder.rms_radius**n == pytest.approx(exact(n), rel=1e-12)


def test_no_true_moment_exceeds_its_bound():
    checked = 0
    for run in sweep(2, seed=3):
        if run.result.reached("ladder"):
            for *_, bound, exact in moment_rows(run.result.ladder, run.spectrum.ground):
                assert exact <= bound * (1 + 1e-7)
                checked += 1
    assert checked > 100


def test_without_its_radial_level_a_rung_takes_the_bound():
    ladder = climb(COULOMB.without([(1, 0)]))
    assert ladder.rms_radius**2 == pytest.approx(4)
    assert [rung.corrected for rung in ladder.rungs[:2]] == [False, True]
    assert all(rung.moment == pytest.approx(rung.bound) for rung in climb(COULOMB, 5, False).rungs)


def test_without_its_yrast_level_the_ladder_stops_below():
    assert len(climb(COULOMB.without([(0, 4)])).rungs) == 3
    with pytest.raises(ReconstructionError, match=r"E\(0,1\)"):
        climb(COULOMB.without([(0, 1)]))


def test_a_stiff_molecule_has_impossible_moments_at_rung_two():
    ladder = climb(solve(model("morse", D=50, alpha=2, a=4)).levels)
    assert ladder.depth == 1
    assert "Rung 2" in ladder.obstacle


def test_hankel_matrices_find_the_first_impossible_moment():
    assert feasible_depth(np.array([1, 1, 2, 6, 24.0])) == 4
    assert feasible_depth(np.array([1, 1, 2, 3.9, 24.0])) == 2


@pytest.mark.parametrize(
    ("closure", "levels", "exact"),
    [
        ("pade-complete", *EXACT[0]),
        ("max-entropy", *EXACT[1]),
        *(("interpolation", *e) for e in EXACT),
    ],
)
def test_each_closure_is_exact_where_it_claims_to_be(closure, levels, exact):
    ladder, n = climb(levels), np.arange(4)
    moments = CLOSURES[closure].complete(ladder, [(0, 3)]).moments[0, 3]
    assert moments * ladder.rms_radius**n == pytest.approx(exact(n), rel=1e-8)


def test_pade_complete_keeps_the_even_moments_that_it_was_given():
    ladder = climb(solve(model("kratzer")).levels)
    moments = CLOSURES["pade-complete"].complete(ladder, [(1, 5), (6, 11)]).moments
    assert list(moments) == [(1, 5)]
    assert moments[1, 5][:13:2] == pytest.approx(ladder.moments[:7], rel=1e-8)
