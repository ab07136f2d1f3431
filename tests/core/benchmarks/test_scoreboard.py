import pytest

from gbm_core import Experiment, InputError, Settings, compare, model


def broken(even):
    raise KeyError("<b>")


@pytest.fixture(scope="module")
def board():
    rivals = {"default": Settings(), "_$<i>": Settings(closure=broken)}
    return compare(rivals, 5, SHARES.append)


SHARES = []


def test_it_scores_as_an_experiment_does_and_reports_progress(board):
    assert board.median("default", "Kratzer") == pytest.approx(Experiment(model("kratzer")).score)
    assert len(board.kinds) == 12 and len(board.of("default", "all random")) == 5
    assert sorted(SHARES) == SHARES and SHARES[-1] == 1


def test_a_verdict_is_right_where_it_trusts_just_the_good_curves(board):
    coulomb, *_, hyperbolic = board.trials["default"][:6]
    assert coulomb.trusted and coulomb.good and not hyperbolic.trusted and not hyperbolic.good
    _, right, *outcomes, no_curve = board.verdicts.rows[0]
    assert sum(outcomes) == 11 and no_curve == 0 and right == f"{sum(outcomes[:2]) / 11:.0%}"


def test_it_shows_itself_with_the_reason_of_a_failure_and_names_stay_text(board):
    html = board._repr_html_()
    assert "Your closure broken raised KeyError" in html and "<img" in html
    assert "<i>" not in html and "<b>" not in html


@pytest.mark.parametrize("arguments", [({},), (Settings(),), ({"a": "1"},), ({"a": Settings()}, 0)])
def test_bad_arguments_get_a_sentence(arguments):
    with pytest.raises(InputError):
        compare(*arguments)
