"""Small files of the kinds that people have, as they are and as other programs would save them."""

import json
import re
from pathlib import Path

import pytest

from gbm_core import InputError, ReadOptions, fit_levels, parse_levels, read_potential, solve
from gbm_core.reading import UnclearColumns
from gbm_widgets.commands.cli import main

FILES = Path(__file__).parents[2] / "files"
HYDROGEN = {(0, 0): -13.6, (1, 0): -3.4, (0, 1): -3.4, (0, 2): -1.51}
SPRING = {(n, l): 2 * n + l + 1.5 for n in range(3) for l in range(3)}
CO = {(0, 0): 0, (0, 1): 3.845033, (1, 0): 2143.23696, (2, 2): 4271.222199}
#: The options that a file needs, how many levels it holds, their unit, and some of them.
RIGHT = {
    "tab_empty_energy.tsv": ({}, 4, "eV", HYDROGEN),
    "pandas_default_header.csv": ({}, 4, "hartree", {(0, 0): 1.5, (0, 1): 2.5, (1, 0): 3.5}),
    "exomol.states": ({"mass": "12C 16O"}, 9, "cm^-1", CO),
    "marvel.txt": ({"columns": "v,J,E (cm-1),uncertainty,-", "mass": "CO"}, 9, "cm^-1", CO),
    "level_fort7.txt": ({}, 3, "hartree", {(0, 0): -800, (1, 0): -500, (0, 1): -797.9}),
    "theory_experiment.txt": ({"columns": "Expt"}, 4, "MeV", {(1, 0): 3674, (0, 2): 3773}),
    "column_per_parameter.txt": (
        {"columns": ["state", None, "energy"]}, 5, "hartree", {(0, 2): -0.0327532},
    ),
    "german.csv": ({"columns": "state,energy,uncertainty"}, 4, "eV", HYDROGEN),
    "french.csv": ({}, 7, "eV", {(0, 0): -13.6057, (0, 3): -0.8504}),
    "hypernuclear_letters.csv": ({"columns": "l,binding"}, 5, "MeV", {(0, 0): -26.9, (0, 4): -7.2}),
    "matrix_n_l.txt": ({}, 9, "hartree", SPRING),
    "blank_repeated_n.csv": ({}, 6, "hartree", {s: e for s, e in SPRING.items() if s[0] < 2}),
    "column_2j.csv": ({}, 2, "MeV", {(0, 0): -41, (0, 1): -37}),
    "pandas_print.txt": ({}, 7, "hartree", {(0, 0): -0.5, (1, 1): -0.055556, (0, 3): -0.03125}),
    "comment_no_space.txt": ({}, 4, "hartree", {(0, 0): 1.5, (1, 0): 3.5}),
    "rowcolor.tex": ({}, 3, "GeV", {(0, 0): 3.068, (0, 1): 3.525, (1, 0): 3.674}),
    "unit_GHz.csv": ({}, 9, "GHz", {(0, 0): 32425.0939, (0, 1): 32540.3651}),
    "v_G_B.csv": ({}, 20, "cm^-1", {(0, 0): 1081.5847, (1, 2): 3224.8217 + 6 * 1.905024}),
    "dunham.csv": ({"mass": "CO"}, 25, "cm^-1", {(0, 0): 1081.58471, (1, 0): 3224.82167}),
    "pdg_names.csv": ({}, 3, "MeV", {(0, 0): (2984.1 + 3 * 3096.9) / 4}),
    "nist_blank_configuration.tsv": ({}, 4, "cm^-1", {(0, 1): 29282, (1, 0): 54304}),
}  # fmt: skip


def read(name, **options):
    return parse_levels((FILES / name).read_bytes(), ReadOptions(**options))


def saved_otherwise(name):
    text = (FILES / name).read_text(encoding="utf-8")
    yield from (text.replace("\n", "\r\n").encode(e) for e in ("utf-8-sig", "utf-16", "cp1252"))
    if "MeV" not in text:  # only its case tells it from meV
        yield from (text.upper(), text.lower())
    if name.endswith(".csv") and ";" not in text:
        yield from (text.replace(",", separator) for separator in (";", "\t", " | "))
        yield text.replace(",", ";").replace(".", ",")
    if name in ("exomol.states", "marvel.txt", "matrix_n_l.txt", "column_per_parameter.txt"):
        yield from (re.sub(" +", separator, text) for separator in ",;\t")


@pytest.mark.parametrize("name", RIGHT)
def test_levels(name):
    options, count, unit, some = RIGHT[name]
    levels = read(name, **options).levels
    assert (len(levels), levels.units.energy) == (count, unit)
    assert {state: levels[state] for state in some} == pytest.approx(some, rel=1e-8)
    for data in saved_otherwise(name):
        assert parse_levels(data, ReadOptions(**options)).levels == levels, data


@pytest.mark.parametrize("name", [name for name in RIGHT if "columns" in RIGHT[name][0]])
def test_the_refusal_shows_the_rows_and_a_flag_that_reads_them(name, capsys):
    assert main(["reconstruct", str(FILES / name)]) == 2
    refusal = capsys.readouterr().err
    assert re.split("[ ,;]+", (FILES / name).read_text().splitlines()[2])[1] in refusal
    answers = [read(name, columns=flag).levels for flag in re.findall(r"--columns (\S+)", refusal)]
    right = read(name, **RIGHT[name][0]).levels
    assert [levels.rows for levels in answers].count(right.rows) == 1
    with pytest.raises(UnclearColumns):
        read(name)


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("tab_empty_energy.tsv", "Row 6 was left out: it has no energy."),
        ("pdg_names.csv", "'psi(3770)' has no label"),
    ],
)
def test_a_row_that_is_lost_is_named(name, warning):
    assert warning in read(name).warnings[0]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("decimal_comma.csv", "Row 3: -13,6 may be one number"),
        ("exomol.states", "mass="),
        ("p_ground_state.csv", "l > 0 is never the lowest.*lower s shells"),
    ],
)
def test_refusals(name, cause):
    with pytest.raises(InputError, match=cause):
        read(name)


def test_transitions_are_not_levels():
    levels = read("line_list.csv").levels
    assert len(levels.lines) == 8 and levels.lines[1][:3] == ((1, 2), (0, 1), 2150.8219)
    assert (1, 2) not in levels and levels[1, 1] == 2147.047
    fit = fit_levels(levels)
    assert fit.state(1, 2).energy - fit.state(0, 0).energy == pytest.approx(2154.667, abs=0.002)


@pytest.mark.parametrize("name", ["v_G_B.csv", "dunham.csv"])
def test_constants_give_the_bond_length(name):
    r_e = fit_levels(read(name, mass="12C 16O").levels).well.r_e
    assert r_e.value == pytest.approx(1.1283, abs=1e-4)


def test_a_molecules_curve_is_solved_in_its_own_units():
    units = {"energy_unit": "cm-1", "length_unit": "Å", "mass": "12C 16O"}
    for curve in (
        read_potential(FILES / "table_molecule.dat"),
        read_potential(FILES / "table_no_units.dat", **units),
    ):
        assert solve(curve, [(0, 0)]).levels[0, 0] == pytest.approx(1078.7, abs=0.05)
    with pytest.warns(UserWarning) as caught:
        read_potential(FILES / "table_no_units.dat")
    assert re.search("hartree.*bohr.*1 m_e", " ".join(str(w.message) for w in caught))


@pytest.mark.parametrize(
    "source",
    [["--table", str(FILES / "table_no_units.dat")], ["--formula=9e4*(1-exp(-2.3*(r-1.128)))^2"]],
)
def test_the_command_gives_a_potential_its_units(source, capsys):
    units = ["--energy-unit", "cm-1", "--length-unit", "angstrom", "--mass", "12C 16O"]
    assert main(["reconstruct", *source, *units, "--method", "fit", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["units"] == {"energy": "cm^-1", "length": "angstrom"}
    assert result["levels"][0]["energy"] == pytest.approx(1078.7, abs=0.05)
    assert result["well"]["r_e"]["value"] == pytest.approx(1.128, abs=2e-4)
