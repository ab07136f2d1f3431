"""Each method's error against the number of its inputs."""

import pytest

from gbm_core import Experiment, LSQSettings, Settings, model
from gbm_core.benchmarks import error_curves
from gbm_core.errors import Cancelled


def test_seven_levels_of_hulthen_beat_120_eigenvalues():
    run = Experiment(model("hulthen"), lsq=LSQSettings(iterations=30))
    curves = {name: dict(points) for name, points in error_curves(run).items()}
    assert list(curves["gbm"])[:3] == list(curves["fit"])[:3] == [3, 5, 7]
    assert list(curves["lsq"]) == list(curves["lsq-improved"]) == [4, 8, 16, 30, 60, 120]
    assert max(curves["gbm"][7].shape, curves["fit"][7].shape) < curves["lsq-improved"][120].shape
    assert curves["lsq"][120] == run.score_of(run.baseline.potential_at)
    assert curves["lsq"][120].shape < curves["lsq"][4].shape


def test_the_curves_take_exact_levels_and_skip_what_cannot_be_formed():
    run = Experiment(model("cornell"), Settings(closure="pade-complete"))
    curves = error_curves(run, ["gbm"])
    assert curves["gbm"][0].inputs == 7 and curves["gbm"][-1] == (21, run.score)
    assert error_curves(run.change(noise=0.01, off=[(0, 2)], depth=2), ["gbm"]) == curves


def test_the_curves_can_be_cancelled_inside_a_fit():
    seen = []

    def report(share, so_far):
        seen.append(share)
        if len(seen) == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        error_curves(Experiment(model("coulomb")), ["lsq"], report)
    assert seen == [0, 0]
