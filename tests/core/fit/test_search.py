"""The search on long series: that it finds them, and what it says when its work is spent."""

import numpy as np
import pytest

from gbm_core import Levels, fit_levels, solve
from gbm_core.fit import work
from gbm_core.fit.forward.spectrum import nodes
from gbm_core.fit.preparing import prepare
from gbm_core.fit.starts.trials import first_trials


def test_a_long_series_that_no_start_resembles_is_found_from_its_lowest_levels():
    def cage(r):
        return -1 / r - 0.35 * np.exp(-(((r - 5.5) / 1.5) ** 2))

    levels = solve(cage, [(n_r, l) for n_r in range(24) for l in range(3)]).levels
    fit = fit_levels(Levels([(*row[:3], 1e-7) for row in levels]))
    r = np.linspace(*fit.window, 50)
    assert fit.trustworthy and not fit.outliers
    assert fit.potential_at(r) == pytest.approx(cage(r), abs=0.01)


def test_a_start_resolves_states_with_hundreds_of_nodes():
    rows = [(n_r, l, 2 * n_r + l + 1.5, 1e-6) for n_r in range(250, 300, 7) for l in range(2)]
    for trial, _ in first_trials(prepare(Levels(rows)), work.Work()):
        assert nodes(trial.lattice, trial.amplitudes).tolist() == [n_r for n_r, _ in trial.states]


@pytest.mark.parametrize("allowed", [0, 2e4, 6e4])
@pytest.mark.parametrize("vibrations", [4, 15], ids=["at once", "from a sample"])
def test_a_search_that_is_cut_short_blames_neither_physics_nor_a_level(
    monkeypatch, allowed, vibrations
):
    rows = [(n_r, l) for n_r in range(vibrations) for l in range(7)]
    levels = solve(lambda r: 0.7 * np.log(r) + 0.1 * r, rows).levels
    monkeypatch.setattr(work, "_MOST", allowed)
    fit = fit_levels(levels)
    assert "did not converge" in fit.reasons[0] and not fit.outliers
    assert len(fit.residuals) == len(levels)
