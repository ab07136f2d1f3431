"""Several isotopologues, in one file or in several, and lines to another electronic state."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gbm_core import InputError, Levels, ReadOptions, Units, parse_levels
from gbm_core.measurements import FarEnd, Isotopologue, Measurement
from gbm_core.reading import format_levels, isotopologue_named, isotopologues_of, joined
from gbm_widgets.commands.cli import main
from tests.support.asking import answered, values

LIGHT = {(1, 1, 0, 0): 2906.24, (1, 0, 0, 1): 2865.1, (1, 2, 0, 1): 2925.9}
HEAVY = {(1, 1, 0, 0): 2904.11, (1, 0, 0, 1): 2863.02, (1, 2, 0, 1): 2923.73}
LIGHT_ROWS, HEAVY_ROWS = "1,2906.24\n-1,2865.1\n2,2925.9\n", "1,2904.11\n-1,2863.02\n2,2923.73\n"


def with_column(name, light, heavy):
    rows = [f"{light},{x}" for x in LIGHT_ROWS.split()] + [
        f"{heavy},{x}" for x in HEAVY_ROWS.split()
    ]
    return "\n".join([f"{name},m,nu", *rows])


FORMS = {
    "column": with_column("isotopologue", "1H 35Cl", "H37Cl"),
    "column of any name": with_column("sample", "H³⁵Cl", "H³⁷Cl"),
    "spelled in two ways": with_column("species", "HCl", "37Cl 1H").replace("37Cl 1H", "H37Cl", 1),
    "mass numbers": "# molecule: HCl\n" + with_column("isotope", 35, "37Cl"),
    "statements": f"# isotopologue: HCl\nm,nu\n{LIGHT_ROWS}# isotopologue: 1H 37Cl\n{HEAVY_ROWS}",
    "headings": f"H35Cl lines\nm,nu\n{LIGHT_ROWS}H37Cl\nm,nu\n{HEAVY_ROWS}",
    "a column each": "m,H35Cl,nu (H37Cl)\n1,2906.24,2904.11\n-1,2865.1,2863.02\n2,2925.9,2923.73",
    "above the header": ",H35Cl,,H37Cl\nJ,P,R,P,R\n0,,2906.24,,2904.11\n"
    "1,2865.1,2925.9,2863.02,2923.73",
    "branches of each": "# molecule: HCl\nJ,P 35Cl,R 35Cl,P Cl-37,R Cl-37\n0,-,2906.24,-,2904.11\n"
    "1,2865.1,2925.9,2863.02,2923.73",
}


def read(text, **options):
    return parse_levels(text, ReadOptions(band="1-0", **options))


def by_name(levels):
    return {one.name: values(levels.of(one.name)) for one in levels.isotopologues}


def test_names():
    assert len({isotopologue_named(name) for name in ("2H 35Cl", "DCl", "D35Cl", "²H³⁵Cl")}) == 1
    shares = {one.name: share for one, share in isotopologues_of("Cl2").items()}
    assert shares == pytest.approx(
        {"35Cl 35Cl": 0.574, "35Cl 37Cl": 0.367, "37Cl 37Cl": 0.059}, abs=2e-3
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_forms(form, separator):
    reading = read(FORMS[form].replace(",", separator))
    assert by_name(reading.levels) == {"1H 35Cl": LIGHT, "1H 37Cl": HEAVY}
    assert reading.levels.units.mass == isotopologue_named("HCl").mass and not reading.warnings


def test_a_skipped_column_of_isotopologues_still_tells_them_apart():
    assert len(read(FORMS["column"], columns="skip,m,energy").levels.isotopologues) == 2
    heavy = read(FORMS["a column each"], columns="m,skip,energy").levels
    assert by_name(heavy) == {"1H 37Cl": HEAVY}


def test_the_mass_puts_one_first_and_overrides_only_a_single_one():
    assert read(FORMS["column"], mass="H37Cl").levels.isotopologues[0].name == "1H 37Cl"
    single = read(f"# isotopologue: HCl\nm,nu\n{LIGHT_ROWS}", mass="1 u").levels
    assert (single.isotopologues, single.units.mass) == ((), 1)


def test_questions():
    text = with_column("isotope", 35, 37)
    assert len(answered(text, {"band": "1-0"}, molecule="HCl").levels.isotopologues) == 2
    two = answered(with_column("molecule", "HCl", "HBr"), {"band": "1-0"}, molecule="HCl")
    assert by_name(two.levels) == {"1H 35Cl": LIGHT}
    unnamed = answered(
        with_column("x", "a", "b"), {"band": "1-0", "mass": "HCl"}, electronic_state="b"
    )
    assert values(unnamed.levels) == HEAVY
    tags = answered(
        with_column("iso", 15, 17), {"band": "1-0", "mass": "HCl"}, electronic_state="17"
    )
    assert values(tags.levels) == HEAVY


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_column("isotopologue", "HCl", "1H 99Cl"), "Row 5.*99Cl, which is no known nuclide"),
        (with_column("isotopologue", "HCl", "water"), "Row 5: 'water' is no isotopologue"),
        (with_column("isotopologue", "HCl", "HBr"), "HCl and HBr. Different molecules"),
        (
            f"# mass: HCl\nm,nu\n{LIGHT_ROWS}3,2944.9\n{HEAVY_ROWS}3,2942.7",
            "two values for one line",
        ),
    ],
)
def test_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_files_join_in_the_units_of_the_first():
    light = read(f"# mass: HCl\nm,nu\n{LIGHT_ROWS}")
    heavy = read("# mass: 0.981077 u\nm,nu (THz)\n1,87.06303\n-1,85.83118")
    both = joined({"a": light, "b": heavy, "a again": light}).levels
    assert len(both.measurements) == 5 and by_name(both)["1H 35Cl"] == LIGHT
    assert by_name(both)["1H 37Cl"][1, 1, 0, 0] == pytest.approx(2904.11, abs=1e-3)
    with pytest.raises(InputError, match="'a' is of HCl, but 'b' of CO"):
        joined({"a": light, "b": read("# mass: CO\nm,nu\n1,2147.08")})


def test_the_command_joins_files_and_names_the_one_at_fault(tmp_path, capsys):
    files = {
        "a.csv": f"# mass: H35Cl\nm,nu\n{LIGHT_ROWS}",
        "b.csv": f"# mass: H37Cl\nm,nu\n{HEAVY_ROWS}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    command = ["reconstruct", *(str(tmp_path / name) for name in files), "--method", "fit"]
    assert main(command) == 2
    assert "a.csv: The lines do not say which band" in capsys.readouterr().err
    assert main([*command, "--band", "1-0", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["isotopologues"]
    assert [(one["name"], one["count"]) for one in found] == [("1H 35Cl", 3), ("1H 37Cl", 3)]


NAMED_STATES = (
    "# mass: I2\nstate',state'',v',v'',nu\n"
    "B,X,20,0,17902.0\nB,X,20,1,17688.7\nB,X,21,0,17993.2\nX,X,1,0,213.3\n"
)


@pytest.mark.parametrize(
    ("state", "far", "count"),
    [("upper", FarEnd("lower", "X"), 3), ("lower", FarEnd("upper", "B"), 4)],
)
def test_lines_between_named_states(state, far, count):
    lines = answered(NAMED_STATES, fit_state=state).levels.measurements
    assert (lines[0].far, len(lines)) == (far, count)


def test_a_deslandres_table():
    text = "# mass: I2\nv',v''=0,v''=1\n20,17902.0,17688.7\n21,17993.2,17779.9\n22,18082.6,"
    bands = values(answered(text, fit_state="upper").levels)
    assert len(bands) == 5 and bands[21, 0, 1, 0] == 17779.9


def test_wavelengths_do_not_pass_for_wavenumbers():
    rows = "".join(f"{v},0,{620 - 3 * v}.5\n" for v in range(18, 28))
    with pytest.raises(InputError, match=r"must rise.*their unit"):
        read("v',v'',position\n" + rows, mass="I2", fit_state="upper")


def test_repeated_measurements_may_scatter():
    rows = LIGHT_ROWS + "3,2944.9\n1,2906.5\n-1,2864.8\n2,2926.2\n3,2944.6"
    reading = read("m,nu\n" + rows, mass="HCl")
    assert len(reading.levels.lines) == 8 and not reading.warnings


def test_a_band_between_two_states_may_lead_down_in_v():
    text = "# mass: I2\n# band: 0-2\nline,nu\nR(0),15300.06\nR(1),15300.10\nP(1),15299.93"
    assert answered(text, fit_state="upper").levels.measurements[0][:2] == ((0, 1), (2, 0))


states = st.tuples(st.integers(0, 3), st.integers(0, 3))
whose = st.sampled_from([*isotopologues_of("HCl"), Isotopologue('=odd, "one"', 1.25)])
far_ends = st.none() | st.builds(
    FarEnd, st.sampled_from(["upper", "lower"]), st.sampled_from(["other", "B 0u+", "=A,1"])
)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    st.lists(
        st.tuples(states, st.none() | states, whose, far_ends, st.none() | st.just(0.01)),
        min_size=1,
        max_size=8,
    ),
    st.booleans(),
)
def test_every_kind_of_measurement_reads_back(drawn, named):
    def energy(state):
        return 2900.125 * state[0] + 10.5 * state[1] * (state[1] + 1) if state else 0

    measurements = [
        Measurement(
            upper,
            lower,
            energy(upper) - energy(lower) + (2e4 if lower and far else 0),
            spread,
            None,
            one if named else None,
            lower and far,
        )
        for upper, lower, one, far, spread in drawn
        if upper != lower and (not lower or upper > lower)
    ] or [Measurement((0, 0), None, 0.0)]
    levels = Levels(units=Units("cm^-1", 0.98, "u"), measurements=measurements, doubts=["A doubt."])
    back = parse_levels(format_levels(levels)).levels
    assert back == levels
