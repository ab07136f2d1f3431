"""Files that invite a misreading. Their numbers are computed from the constants of CO and HCl."""

import json
from pathlib import Path

import pytest

from gbm_core import InputError, ReadOptions, fit_levels, parse_levels, read_potential, solve
from gbm_core.reading import Ambiguous, Report, UnclearColumns, format_levels, parse_points
from gbm_widgets.commands.cli import main
from tests.support.asking import answered, values

FILES = Path(__file__).parents[2] / "files" / "hard"
ENDS = "v_upper,J_upper,v_lower,J_lower"
R0 = {(1, 1, 0, 0): 2147.081}
#: The questions that a file raises, with their answers; its unit; its count; one of its values.
RIGHT = {
    "bands_minus_half.dat": (
        {"columns": "n_r,energy,B_v", "mass": "CO"}, "cm^-1", 24, {(1, 0): 3224.857},
    ),
    "bands_two_blocks.txt": ({}, "cm^-1", 40, {}),
    "bands_with_J.txt": ({}, "cm^-1", 30, {(5, 10): 11735.528}),
    "blocks.4": ({}, "cm^-1", 18, R0),
    "co_one.par": ({}, "cm^-1", 18, R0),
    "comment_header.dat": ({}, "K", 18, {(0, 1): 5.5321}),
    "handbook_footnote.tsv": ({}, "cm^-1", 25, {(4, 0): 4.5 * 214.502 - 4.5**2 * 0.614}),
    "handbook_letter.tsv": ({}, "cm^-1", 25, {(0, 0): 2358.57 / 2 - 14.324 / 4}),
    "heh_bq.states": ({"mass": "HeH+"}, "cm^-1", 48, {(5, 0): 6028.72}),
    "i2_bands_cm.csv": ({"fit_state": "upper"}, "cm^-1", 16, {(18, 0, 0, 0): 17714.3}),
    "i2_bands_nm.csv": (
        {"wavelengths": "vacuum", "fit_state": "upper"}, "cm^-1", 16, {(18, 0, 0, 0): 1e7 / 564.52},
    ),
    "lines_dE.csv": ({"columns": f"{ENDS},energy,skip"}, "K", 18, {(1, 1, 0, 0): 3089.1707}),
    "lines_ecsv.ecsv": ({"mass": "CO"}, "GHz", 18, {(1, 1, 0, 0): 64367.874}),
    "lines_two_states.csv": ({"electronic_state": "X"}, "cm^-1", 4, {(1, 1, 0, 0): 2147.08}),
    "marvel_lines.txt": (
        {"columns": f"energy,uncertainty,skip,{ENDS},skip", "mass": "CO"}, "cm^-1", 17, R0,
    ),
    "mgo.states": ({"electronic_state": "X1Sigma+", "mass": "MgO"}, "cm^-1", 48, {}),
    "rotor.cat": (
        {
            "columns": "energy,uncertainty" + ",skip" * 6 + ",J_upper,J_lower", "band": "0-0",
            "mass": "CO", "energy_unit": "MHz",
        },
        "MHz", 8, {(0, 1, 0, 0): 115271.2048},
    ),
    "sections.dat": (
        {"rows": "8-13", "columns": "skip,energy,skip,J", "mass": "CO"}, "cm^-1", 6,
        {(0, 5): 57.670},
    ),
    "stamp_row.dat": ({}, "cm^-1", 18, {(1, 2): 2154.701}),
    "tail_remark.dat": ({}, "cm^-1", 5, {(1, 0): 2143.2711}),
    "two_isotopes.csv": ({"band": "1-0"}, "cm^-1", 40, {}),
}  # fmt: skip


def read(name, **options):
    return parse_levels(FILES / name, ReadOptions(**options))


@pytest.mark.parametrize("name", RIGHT)
def test_the_questions_lead_to_the_right_values(name):
    answers, unit, count, some = RIGHT[name]
    levels = answered(FILES / name, **answers).levels
    assert (levels.units.energy, len(levels.measurements)) == (unit, count)
    assert {key: values(levels)[key] for key in some} == pytest.approx(some, abs=1e-3)
    assert parse_levels(format_levels(levels)).levels == levels


@pytest.mark.parametrize("name", ["lines_dE.csv", "marvel_lines.txt", "rotor.cat"])
def test_only_the_right_columns_are_offered(name):
    with pytest.raises(UnclearColumns) as caught:
        read(name)
    assert list(caught.value.choices) == [RIGHT[name][0]["columns"]]


@pytest.mark.parametrize(
    ("name", "options", "state", "uncertainty"),
    [
        ("lines_two_errors.csv", {}, (1, 1), 0.01),
        ("mgo.states", {"mass": "MgO", "electronic_state": "A"}, (0, 1), None),
        ("unc_es.states", {"mass": "MgO"}, (1, 0), 0.011),
    ],
)
def test_the_uncertainty_is_that_of_the_energy(name, options, state, uncertainty):
    measurements = read(name, **options).levels.measurements
    assert {m.uncertainty for m in measurements if m.upper == state} == {uncertainty}


def test_each_isotopologue_keeps_its_own_values():
    bands, lines = read("bands_two_blocks.txt").levels, read("two_isotopes.csv", band="1-0").levels
    assert (bands.of("12C 16O")[0, 0], bands.of("13C 16O")[0, 0]) == (1081.586, 1057.5487)
    assert [values(lines.of(f"1H {n}Cl"))[1, 9, 0, 10] for n in (35, 37)] == [2651.72, 2649.96]


def test_a_named_column_keeps_its_sign():
    levels = read("bands_with_J.txt", columns="v,skip,energy,B_v,D_v").levels
    assert levels[5, 10] == pytest.approx(11735.528, abs=1e-3)


def test_what_is_lost_or_doubtful_is_named():
    assert "footnote" in read("handbook_footnote.tsv").warnings[0]
    [warning] = answered(FILES / "marvel_lines.txt", **RIGHT["marvel_lines.txt"][0]).warnings
    assert "Row 5 was left out" in warning


def test_constants_that_share_a_name():
    assert read("de_both.txt").levels.threshold == 37200
    J = 3 * 4
    B_0 = 10.5934 - 0.3072 / 2
    levels = read("de_both.txt").levels
    assert levels[0, 3] - levels[0, 0] == pytest.approx(B_0 * J - 5.3194e-4 * J**2)
    assert fit_levels(read("morse_a.txt").levels).well.r_e.value == pytest.approx(1.275, abs=2e-3)
    assert read("factor_in_unit.txt").levels.bond_length.value == pytest.approx(1.128)
    assert read("ion.txt").levels.units.mass == pytest.approx(0.6715, abs=1e-4)


def test_constants_come_back_no_surer_than_they_went_in():
    well = fit_levels(read("constants_with_errors.txt").levels).well
    assert well.B_e.uncertainty >= 0.02 and well.omega_e.uncertainty >= 0.1
    assert abs(well.alpha_e.value - 0.0175) < well.alpha_e.uncertainty


@pytest.mark.parametrize("name", ["scan_good.csv", "scan_etot.txt", "scan_zero.csv"])
def test_scans(name, recwarn):
    spectrum = solve(read_potential(FILES / name, mass="HCl"), [(0, 0), (1, 0)])
    gap = (spectrum.levels[1, 0] - spectrum.levels[0, 0]) * 219474.63
    assert gap == pytest.approx(2876.5, abs=0.5) and not spectrum.beyond
    assert ["Row 15" in str(w.message) for w in recwarn] == [True] * (name == "scan_zero.csv")


def test_scans_that_end_too_soon():
    assert "beyond the table" in solve(read_potential(FILES / "scan_short.csv")).caveat
    with pytest.raises(InputError, match="ends before its minimum"):
        read_potential(FILES / "scan_stops_early.csv")


@pytest.mark.parametrize(
    ("length", "energy", "option", "choice"),
    [(100, 1, "length_unit", "pm"), (1, 219474.63, "energy_unit", "cm^-1")],
)
def test_a_scan_in_other_units_is_asked_about(length, energy, option, choice):
    points = [map(float, row.split()) for row in (FILES / "scan_bare.dat").read_text().splitlines()]
    text = "".join(f"{r * length} {V * energy}\n" for r, V in points)
    with pytest.raises(Ambiguous) as caught:
        parse_points(text, ReadOptions(mass="HCl"), Report())
    assert caught.value.option == option and choice in caught.value.choices


def test_faults_of_a_scan_are_named_for_what_they_are():
    text = (FILES / "scan_good.csv").read_text()
    rows = text.split("hartree)\n")[1].split()
    with pytest.raises(InputError, match="has failed"):
        parse_points(f"{text}9,-999", ReadOptions(), Report())
    with pytest.raises(InputError, match="starts another table"):
        parse_points(text + "".join(f"{row}1\n" for row in rows), ReadOptions(), Report())
    parse_points(text, ReadOptions(length_unit="pm"), report := Report())
    assert "Check the unit of r" in report.warnings[-1]


def test_a_step_in_a_scan_is_named():
    head, rows = (FILES / "scan_good.csv").read_text().split("hartree)\n")
    points = [map(float, row.split(",")) for row in rows.split()]
    text = "".join(f"{r},{V + 0.05 * (r > 2.05)}\n" for r, V in points)
    parse_points(f"{head}hartree)\n{text}", ReadOptions(), report := Report())
    assert "step between rows 15 and 16" in report.warnings[0]


@pytest.mark.parametrize("method", ["fit", "gbm"])
def test_a_bare_scan_is_not_trusted_until_its_units_are_said(method, capsys):
    command = ["reconstruct", "--table", str(FILES / "scan_bare.dat"), "--mass", "HCl", "--json"]
    assert main([*command, "--method", method]) == 0
    result = json.loads(capsys.readouterr().out)
    assert not result["trustworthy"] and "--length-unit" in " ".join(result["warnings"])
    if method == "fit":
        main([*command, "--method", method, "--length-unit", "Å", "--energy-unit", "hartree"])
        assert json.loads(capsys.readouterr().out)["trustworthy"]
