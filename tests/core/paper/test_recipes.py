"""The paper as written, and the refined recipe."""

import json

import numpy as np
import pytest

from gbm_core import Experiment, InputError, Settings, model, read_record, write_record
from gbm_core.benchmarks import recipes
from gbm_core.benchmarks.rows import ROWS
from gbm_widgets.commands.cli import main

#: The refined recipe's relative L² on the six rows in the first release; Coulomb's is rounding.
RELEASED = (0, 1.29e-3, 1.73e-4, 3.93e-3, 6.25e-2, 1.088e-1)


def on(row, recipe):
    settings = Settings.from_recipe(recipe, depth=row.depth, closure=row.closure)
    return Experiment(row.potential, settings)


def test_the_default_is_the_refined_recipe_with_its_released_errors():
    assert Settings() == Settings.from_recipe("refined")
    errors = [on(row, "refined").score.relative for row in ROWS]
    assert errors == pytest.approx(RELEASED, rel=5e-3, abs=1e-10)


@pytest.mark.parametrize("name", ["Coulomb", "Hulthén"])
def test_the_papers_recipe_is_within_its_table_1(name):
    row = next(row for row in ROWS if row.name == name)
    assert on(row, "paper").score.relative < row.paper_gbm


@pytest.mark.parametrize("row", [row for row in ROWS if row.depth == 10], ids=lambda row: row.name)
def test_the_papers_recipe_averages_low_orders_and_enforces_the_origin(row):
    result = on(row, "paper").result
    assert len(result.table.terms) > 1
    for _, candidate, approximant in result.table.terms:
        assert 6 <= sum(candidate.orders) <= 10
        assert np.all(approximant.poles.real <= -0.4 * abs(approximant.poles))
    near = np.array([1e-6, 2e-6])
    assert result.curves.chi(near)[1] == pytest.approx(2 * result.curves.chi(near)[0], rel=1e-4)


def test_a_short_ladder_falls_back_to_lower_orders_and_says_so():
    result = on(ROWS[0], "paper").result
    assert result.table.label == "P(0,3)"
    assert any("lower ones serve" in note for note in result.verdict.notes)


def test_a_recipe_is_a_group_of_settings_that_a_record_keeps():
    run = Experiment(model("cornell"), Settings(depth=7, pade=(1, 4))).change(recipe="paper")
    assert (run.settings.recipe, run.settings.depth, run.settings.pade) == ("paper", 7, None)
    assert read_record(write_record(run)) == run
    assert run.change(averaging="plain").settings.recipe is None
    assert run.change(recipe="refined").settings == Settings(depth=7)
    with pytest.raises(InputError, match="refined, paper"):
        run.change(recipe="theirs")


def test_the_command_takes_a_recipe_and_digits(capsys):
    flags = ["--recipe", "paper", "--derivative", "exact", "--digits", "30", "--json"]
    assert main(["reconstruct", "hydrogen", *flags]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["recipe"] is None and data["rounding"]["shape"] < 1e-5
    assert main(["reconstruct", "hydrogen", "--recipe", "paper", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["recipe"] == "paper"


def test_the_benchmark_sets_the_recipes_side_by_side(monkeypatch):
    monkeypatch.setattr(recipes, "_rounding", list)  # slow, and test_digits has their figures
    monkeypatch.setattr(recipes, "_rising", list)
    readings, untuned, *_ = recipes.measure_recipes(lambda *_: None, count=5)
    theirs, ours, plain = (np.array(row[1:]) for row in readings.rows[:3])
    assert np.maximum(ours / theirs, 1).prod() < np.maximum(plain / theirs, 1).prod()
    assert [row[:2] for row in untuned.rows[:2]] == [("all", "refined"), ("all", "paper")]
    assert all(0 < row[2] < 1 for row in untuned.rows[:2])
