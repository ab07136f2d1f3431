"""The provisional fit, a few steps from a finished one."""

import numpy as np
import pytest

from gbm_core import Experiment, example, fit_levels, model


@pytest.mark.parametrize("name", ["oscillator", "cornell", "morse"])
def test_it_keeps_up_with_a_slider(name):
    run = Experiment(model(name))
    fit, (first, *_) = run.fit, run.potential.parameters
    for step in range(1, 6):
        value = first.value * (1 + step / 10)
        moved = run.change(source=run.potential.with_values(**{first.name: value}))
        fit = fit.follow(moved.levels)
    assert fit.provisional and not fit.trustworthy
    stayed = moved.score_of(run.fit.potential_at).shape
    assert moved.score_of(fit.potential_at).shape < stayed / 8


def test_it_bends_towards_a_moved_level_and_returns_with_it():
    levels = example("bottomonium")
    full = fit = fit_levels(levels)
    r, energies = np.linspace(*full.window), []
    for shift in (0, -20, -40, -60):
        fit = fit.follow(levels.shifted({(0, 1): shift}))
        energies.append(fit.state(0, 1).energy)
    assert np.diff(energies) == pytest.approx([np.diff(energies).mean()] * 3, rel=0.2)
    assert -60 < energies[-1] - energies[0] < -15
    bent = abs(fit.potential_at(r) - full.potential_at(r)).max()
    for shift in (-40, -20, 0):
        fit = fit.follow(levels.shifted({(0, 1): shift}))
    assert abs(fit.potential_at(r) - full.potential_at(r)).max() < bent / 300


def test_it_follows_lines_and_switches():
    lines = example("co")
    fit = fit_levels(lines)
    raised = fit.follow(lines.shifted({state: 50 for state in lines.states if state[0] == 2}))
    assert raised.state(0, 0).energy == pytest.approx(0, abs=0.5)
    assert raised.state(2, 0).energy - fit.state(2, 0).energy == pytest.approx(50, abs=15)
    assert (2, 3) not in [span[:2] for span in fit.follow(lines.without([(2, 3)])).spans]


def test_levels_in_other_units_have_no_quick_way():
    assert fit_levels(example("charmonium")).follow(example("bottomonium")) is None
