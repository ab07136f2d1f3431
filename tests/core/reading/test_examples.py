import pytest

from gbm_core.errors import InputError
from gbm_core.reading import parse_levels, read_levels
from gbm_core.reading.examples import EXAMPLES, example


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_complete_and_credited(name):
    reading = parse_levels(EXAMPLES[name].path.read_bytes())
    assert reading.left_out == ()
    assert all(said.startswith("The wavelengths were taken") for said in reading.assumptions)
    assert reading.levels.system and reading.levels.source and reading.levels.notes
    assert (0, 0) in reading.levels or all(m.far for m in reading.levels.measurements)
    assert len(EXAMPLES[name].look_for.splitlines()) == 2


def test_every_data_file_is_listed():
    assert {path.stem for path in EXAMPLES["hydrogen"].path.parent.iterdir()} == set(EXAMPLES)


def test_hydrogen_follows_bohr():
    levels = example("hydrogen")
    rydberg = 109737.316 * levels.units.mass
    for n_r, l, energy, _ in levels:
        assert energy == pytest.approx(-rydberg / (n_r + l + 1) ** 2, rel=2e-5)


@pytest.mark.parametrize("delta", [0.025, 0.05])
def test_hulthen_s_levels_follow_the_closed_form(delta):
    levels = example(f"hulthen_{delta}")
    for n in range(1, 7):
        assert levels[n - 1, 0] == pytest.approx(-((1 / n - n * delta / 2) ** 2) / 2, abs=1e-10)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match="charmonium"):
        example("helium")


def test_reading_a_file_warns_of_what_it_had_to_assume(tmp_path):
    (tmp_path / "levels.csv").write_text("n_r,l,energy\n0,0,1\n0,1,2\n")
    with pytest.warns(UserWarning, match="hartree was assumed"):
        read_levels(tmp_path / "levels.csv")
