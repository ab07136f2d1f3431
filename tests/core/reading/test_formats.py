"""HITRAN, dPotFit and large ExoMol files, wavelengths, and rows that a user points at."""

import gzip

import pytest

from gbm_core import InputError, ReadOptions, parse_levels, read_levels
from gbm_core.measurements import FarEnd
from gbm_core.reading import MAX_BYTES, vacuum_wavelength
from tests.support.asking import answered, values


def read(data, **options):
    return parse_levels(data, ReadOptions(**options))


def hitran(code, position, branch, J, error=4, intensity=1e-20, F=""):
    return (
        f"{code:>3}{position:12.6f}{intensity:10.3E} 1.500E+01.07000.075   80.73540.75-.002500"
        f"{1:15}{0:15}{'':15}{branch:>6}{J:3} {F:>5}{error}66665 1 1 1 1 1 1    11.0   13.0\n"
    )


def test_hitran_has_every_isotopologue_and_leaves_other_molecules():
    records = [
        hitran(151, 2906.2468, "R", 0, intensity=3e-20, F="1.5"),
        hitran(151, 2906.2472, "R", 0, F="0.5"),
        hitran(152, 2863.0231, "P", 1, error=3),
        hitran(153, 2101.6199, "R", 0, error=0),
        hitran(11, 3000.0, "R", 0),
    ]
    assert {len(record) for record in records} == {161}
    reading = read("".join(records))
    assert [(m.isotopologue.name, *m[:4]) for m in reading.levels.measurements] == [
        ("1H 35Cl", (1, 1), (0, 0), 2906.2469, 3e-4),
        ("1H 37Cl", (1, 0), (0, 1), 2863.0231, 3e-3),
        ("2H 35Cl", (1, 1), (0, 0), 2101.6199, 3),
    ]
    assert [row for row, _ in reading.left_out] == [5]
    both = "".join([*records, hitran(51, 2147.0811, "R", 0)])
    assert values(answered(both, molecule="CO").levels) == {(1, 1, 0, 0): 2147.0811}
    with pytest.raises(InputError, match="electron spin"):
        read(hitran(81, 1876.0, "R", 0))


END = "-1 -1 -1 -1 -1.d0 -1.d0\n\n"
BAND = "1 0 '1X' '1X' {} % a band\n1 +1 0 +1 347.6d0 1.D-2 % and a line\n" + END
SERIES = "5 9 'FS' '1X' 7 7\n0 1 8 1 -15000.5 0.01\n1 1 10 1 -14628.5 0.01\n" + END


def test_dpotfit_with_series_and_blocks_that_are_no_lines():
    reading = read(
        BAND.format("7 6") + SERIES + SERIES + "0 0 'PA' '1X' 7 7\n9 1 0 1 2.5 0.1\n" + END
    )
    band, *series = reading.levels.measurements
    assert (band.isotopologue.name, *band[:4], band.far) == (
        "6Li 7Li",
        (1, 1),
        (0, 0),
        347.6,
        0.01,
        None,
    )
    assert [line[:3] for line in series[:2]] == [
        ((5, 9), (0, 8), 15000.5),
        ((5, 9), (1, 10), 14628.5),
    ]
    assert {line.far.end for line in series} == {"upper"}
    assert len({line.terms[0] for line in series}) == 2  # each series has its own origin
    assert "'PA', holds no lines" in reading.warnings[0]


def test_dpotfit_asks_for_what_it_does_not_say():
    assert answered(BAND.format("40 1"), molecule="CaH").levels.isotopologues[0].name == "40Ca 1H"
    text = BAND.format("7 7") + "0 0 'A' '1X' 7 7\n1 1 0 1 14021.3 0.01\n" + END
    assert answered(text, fit_state="lower").levels.measurements[1].far == FarEnd("upper", "A")


def test_a_large_exomol_file_is_streamed(tmp_path):
    pairs = [(s, v, J) for J in range(60) for s in ("X1Sigma+", "A1Sigma+") for v in range(400)]
    rows = (
        f"{i:12} {2000 * v + 2 * J * (J + 1) + 0.25:12.6f} {2 * J + 1:6} {J:7} 0.001000 "
        f"{'':50} + e {s} {v}\n"
        for i, (s, v, J) in enumerate(pairs, 1)
    )
    content = "".join(rows).encode()
    (path := tmp_path / "large.states.gz").write_bytes(gzip.compress(content, 1))
    assert len(content) > MAX_BYTES
    with pytest.warns(UserWarning, match="lowest 10,000 of 24,000"):
        levels = read_levels(path, mass="CO", electronic_state="X")
    assert len(levels) == 10_000 and levels[1, 1] == 2004.25 and levels.rows[0].uncertainty == 0.001


@pytest.mark.parametrize(
    ("name", "cell", "options"),
    [
        ("wavelength (nm)", "588.99509", {"wavelengths": "air"}),
        ("λ_air (Å)", "5889.9509", {}),
        ("Vacuum wavelength / µm", "0.58915833", {}),
        ("position (nm)", "589.15833", {"wavelengths": "vacuum"}),
        ("lambda", "5891.5833", {"energy_unit": "angstrom", "wavelengths": "vacuum"}),
    ],
)
def test_the_yellow_line_of_sodium(name, cell, options):
    text = f"# labels: valence\nupper;lower;{name}\n3p;3s;{cell}"
    levels = answered(text, **options).levels
    assert (levels.units.energy, levels[0, 1]) == ("cm^-1", pytest.approx(16973.366, abs=2e-3))


def test_wavelengths_keep_their_precision_and_coarse_ones_need_no_medium():
    [line] = read("upper,lower,wavelength (nm),error\n3d,2p,656,1", labels="atomic").levels.lines
    assert line.uncertainty / line.energy == pytest.approx(1 / 656)
    lyman = read("upper,lower,wavelength (nm)\n2p,1s,121.567").levels
    assert lyman[0, 1] == pytest.approx(1e7 / 121.567) and vacuum_wavelength(500.0) > 500.13


TWO_TABLES = "# energy unit: eV\nn_r,l,E\n0,0,1.5\n0,1,2.5\n1,0,3.5\nl,n_r,E\n0,0,11.5\n1,0,12.5\n"


def test_rows_keep_the_header_and_the_statements_above_them():
    assert values(read(TWO_TABLES, rows="3,5").levels) == {(0, 0): 1.5, (1, 0): 3.5}
    second = read(TWO_TABLES, rows="7-").levels
    assert (values(second), second.units.energy) == ({(0, 0): 11.5, (0, 1): 12.5}, "eV")
    assert len(read("A long preface.\n" * 600 + TWO_TABLES, rows="602-605").levels) == 3


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (TWO_TABLES, {}, 'Row 6 starts another table.*rows="1-5"'),
        (TWO_TABLES, {"rows": "9-3"}, "no range of rows"),
        (TWO_TABLES, {"rows": "90-99"}, "hold nothing"),
        ("A long preface.\n" * 600 + TWO_TABLES, {}, "by row 500, where the search ends.*rows="),
        ("n_r,l,E" + ",x" * 98 + "\n0,0,1.5" + ",1" * 98, {}, "more than 100 columns"),
        ("n_r,l,E\n0,0,1." + "5" * 400, {}, "Row 2: the energy has 402 characters"),
        ("v J E 0 0 0.0 0 1 3.8 0 2 11.5 1 0 2143.3", {}, "All numbers stand in row 1"),
        ("2147.08, 2150.86, 2154.60, 2158.30, 2161.97, 2165.60, 2169.20, 2172.76", {}, "row 1"),
        ("n,m,E (meV)\n0,0,5.1\n0,1,10.2\n0,-1,10.2\n1,0,15.3", {}, "quantum dot.*three dim"),
        (
            "n_r,l,E\n"
            + "".join(
                f"{n},{l},{(7 * n + 3 * l) % 5 + (n + l > 0)}\n" for n in range(4) for l in range(4)
            ),
            {},
            "must rise with n_r and with l.*from row",
        ),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_real_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_an_assumed_unit_must_give_a_molecule():
    text = "v,J,E\n0,0,0\n0,1,3.845\n1,0,2143.27"
    assert answered(text, mass="CO", energy_unit="cm^-1").levels.units.energy == "cm^-1"
    model = read("v,J,E\n0,0,1.5\n0,1,2.5\n1,0,3.5").levels
    assert "neither a unit nor a mass" in model.doubts[0]
    assert not read(text.replace("v,J", "n_r,l")).levels.doubts
    assert "bond of" in read(text, mass="CO", energy_unit="eV").warnings[0]


def test_v_and_j_in_the_other_order_are_asked_about():
    rows = [f"{J} {v} {2143.27 * v + 1.92 * J * (J + 1):.2f}" for v in range(2) for J in range(4)]
    levels = answered(
        "\n".join(rows), {"mass": "CO", "energy_unit": "cm-1"}, columns="l,n,energy"
    ).levels
    assert levels[0, 1] == 3.84


def test_each_of_two_uncertainties_is_offered():
    text = "n_r,l,E,error,sigma\n0,0,1.5,0.01,0.02\n0,1,2.5,0.01,0.02\n1,0,3.5,0.01,0.02"
    assert (
        answered(text, columns="n_r,l,energy,skip,uncertainty").levels.rows[0].uncertainty == 0.02
    )


def test_the_uncertainty_of_an_intensity_is_not_that_of_the_line():
    text = "m,nu,intensity,error\n1,2147.08,0.9,0.2\n-1,2139.43,0.9,0.2"
    assert read(text, band="1-0", molecule="CO").levels.lines[0].uncertainty is None
    with pytest.raises(InputError, match="two columns that could hold the uncertainty"):
        read("sigma,intensity,error,nu,m\n0.2,0.9,0.01,2147.08,1", band="1-0")


def test_a_spectrum_is_no_table_of_levels():
    text = "".join(f"{2600 + k / 8},{k % 7 / 10}\n" for k in range(400))
    for data in (text, "##TITLE=HCl\n##JCAMP-DX=4.24\n2600 1 2 3"):
        with pytest.raises(InputError, match="spectrometer's record"):
            read(data)


def test_a_dots_m_that_is_called_l_stays_in_doubt():
    text = "n,m,E (meV)\n0,0,5.1\n0,1,10.2\n1,0,15.3"
    assert "three dimensions" in read(text, columns="n_r,l,energy").levels.doubts[0]


def test_fifteen_thousand_lines():
    rows = [(v + 1, J + 1, v, J, 3000 - 10 * v + 0.2 * J) for v in range(100) for J in range(150)]
    text = "v',J',v'',J'',nu\n" + "\n".join(",".join(map(str, row)) for row in rows)
    assert len(read(text, mass="CO").levels.measurements) == 15_000
