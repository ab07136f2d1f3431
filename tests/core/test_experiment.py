"""One state, three methods, and one kind of answer."""

import gc
import pickle
import weakref

import numpy as np
import pytest

from gbm_core import Experiment, InputError, LSQSettings, example, model, read_record, write_record
from gbm_core.experiment import METHODS
from gbm_core.export import write_curves, write_snippet


def oscillator(**changes):
    return Experiment(model("oscillator"), lsq=LSQSettings(10, 100)).change(**changes)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_answers_alike(method):
    run = oscillator(method=method)
    answer = run.answer()
    assert answer.potential == pytest.approx(answer.potential_at(answer.r), nan_ok=True)
    assert answer.potential_at(np.mean(answer.window)) == pytest.approx(0.86, abs=0.02)
    assert answer.trustworthy and run.answer() is answer
    assert f"V_{method} (hartree)" in write_curves(run)
    exec(write_snippet(run), scope := {})
    assert scope["V"] == pytest.approx(answer.potential, nan_ok=True)


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        ({"closure": "interpolation"}, {"fit", "lsq"}),
        ({"off": [(0, 3)]}, {"lsq"}),
        ({"box": (0.1, 2)}, {"gbm", "fit"}),
        ({"source": model("coulomb")}, set()),
    ],
)
def test_a_change_outdates_only_the_answers_that_depend_on_it(change, kept):
    run = oscillator(depth=3)
    changed = run.change(**change)
    assert run.result and run.fit and run.baseline
    assert {name for name in METHODS if changed.finished(name)} == kept


def test_an_answer_is_found_again_by_any_way_and_the_store_stays_bounded():
    run = oscillator()
    first, seen = weakref.ref(run.result), []
    run = run.change(depth=2).change(depth=10)
    assert run.finished("gbm") is first()
    assert read_record(write_record(run)).beside(run).result is first()
    for seed in range(2 * METHODS["gbm"].kept):
        run = run.change(depth=1, noise=1e-3, seed=seed)
        seen.append(weakref.ref(run.result))
    gc.collect()
    assert first() is None and sum(bool(ref()) for ref in seen) == METHODS["gbm"].kept


def test_an_experiment_with_answers_can_be_pickled():
    run = Experiment(example("charmonium"))
    assert run.result and pickle.loads(pickle.dumps(run)).result.window == run.result.window


def test_levels_need_no_method():
    run = oscillator()
    assert len(run.levels) == 21 and not any(map(run.finished, METHODS))


def test_measured_levels_have_no_baseline():
    with pytest.raises(InputError, match="true potential"):
        Experiment(example("charmonium")).answer("lsq")
