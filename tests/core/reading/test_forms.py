"""ExoMol states, matrices, constants, and tables whose columns have to be named."""

import bz2
import gzip
import lzma
import pickle

import pytest

from gbm_core import InputError, ReadOptions, parse_levels
from gbm_core.potentials import parse_potential
from gbm_core.reading import Ambiguous, UnclearColumns, format_levels


def read(data, **options):
    return parse_levels(data, ReadOptions(**options)).levels


def energies(data, **options):
    return {level.state: level.energy for level in read(data, **options)}


def states_file(layout, states=(("X1Sigma+", 0),), spin=0):
    rows = [(s, v, J, top + 1000 * v + 2 * J * (J + 1)) for s, top in states for J, v in PAIRS]
    return "".join(
        f"{i:12} {E:12.6f} {2 * J + 1:6} {J + spin:7} {layout.format(state=state, v=v)}\n"
        for i, (state, v, J, E) in enumerate(rows, 1)
    )


PAIRS = [(J, v) for J in range(3) for v in range(3)]
ROTOR = {(v, J): 1000 * v + 2 * J * (J + 1) for J, v in PAIRS}
DUO = "0.001000 1.0000E-02 0.000000 + e {state} {v} 0 0 0 Ma"


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(
    ("layout", "uncertainty"), [("{v} e", None), ("1.5000E-02 {v}", None), (DUO, 0.001)]
)
def test_exomol(pack, layout, uncertainty):
    levels = read(pack(states_file(layout).encode()), mass="H2")
    assert levels.rows == tuple((*state, E, uncertainty) for state, E in ROTOR.items())


def test_exomol_asks_for_the_electronic_state():
    text = states_file(DUO, [("X1Sigma+", 0), ("A1Sigma+", 20_000)])
    with pytest.raises(Ambiguous, match=r'electronic_state="X1Sigma\+"') as caught:
        read(text, mass="H2")
    assert list(caught.value.choices) == ["X1Sigma+", "A1Sigma+"]
    assert energies(text, mass="H2", electronic_state="X") == ROTOR
    assert read("# electronic state: a1sigma+\n" + text, mass="H2")[1, 0] == 21_000


def test_a_table_with_a_column_of_electronic_states():
    text = "state,v,J,E (cm-1)\nX,0,0,0\nX,0,1,4\nA,0,0,900\nA,0,1,903\n"
    assert energies(text, electronic_state="A") == {(0, 0): 900, (0, 1): 903}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (states_file(DUO, spin=0.5), "half-integer.*spin"),
        (states_file(DUO, [("X3Sigma-", 0), ("X3Sigma-", 2)]), "spin components"),
        (gzip.compress(b"0" * 6_000_000), "unpacked.*5 MB"),
        (bz2.compress(states_file(DUO).encode())[:-9], "cut short"),
    ],
    ids=range(4),
)
def test_exomol_faults(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, mass="H2")


@pytest.mark.parametrize(
    "text",
    [
        "n_r,l=0,l=1\n0,1.5,2.5\n1,3.5,",
        "l;n = 0;n = 1\n0;1,5;3,5\n1;2,5",
        "v\\J 0 1\n0 1.5 2.5\n1 3.5 -",
        "\tJ=0\tJ=1\nv=0\t1.5\t2.5\nv=1\t3.5\t",
        "      l = 0  l = 1\nn=0   1.5    2.5\nn=1   3.5",
        "n_r,E(l=0),E(l=1),remark\n0,1.5,2.5,a\n1,3.5,,b",
        "n,s,p\n1,1.5,2.5\n2,3.5",
        "l   n=1   n=2   n=3\ns   1.5   3.5\np         2.5",
    ],
)
def test_matrices(text):
    options = {"n_column": "principal"} if "n=3" in text else {}
    assert energies(text, **options) == {(0, 0): 1.5, (1, 0): 3.5, (0, 1): 2.5}


@pytest.mark.parametrize(
    "text",
    [
        "we,wexe,Be,alpha_e,De\n2000,10,2,0.02,8e-6",
        "State;ωe;ωexe;Be;αe;10⁶ De;re\nX;2000;10;2;0,02;8;1,1",
        "omega_e (cm-1)\tomega_e x_e\tB_e (MHz)\talpha_e\tD_e (10^-6 cm-1)\n"
        "2000\t10\t59958.4916\t0.02\t8",
        "CO\nω_e = 2000 cm-1\nω_e x_e = 10 cm-1\nB_e = 2\nα_e = 0.02\nD_e = 8e-6",
        "we,wexe,Be,ae,De\ncm-1,cm-1,MHz,cm-1,cm-1\n2000,10,59958.4916,0.02,8e-6",
        "we,xe,Be,ae,De\n2000,0.005,2,0.02,8e-6",
        "we=2000\nwexe=10\nBe=2\nae=0.02\nDe=8e-6",
        "constant,value,unit\nwe,2000,cm-1\nwexe,10,cm-1\nBe,2,cm-1\nalphae,0.02,cm-1\nDe,8e-6,cm-1",
        "Y10 2000\nY20 -10\nY01 2\nY11 -0.02\nY02 -8e-6",
        "v,G,B,D\n0,997.5,1.99,8e-6\n1,2977.5,1.97,8e-6",
        "v  Gv (cm-1)  Bv  Dv×10^6\n0  997.5  1.99  8\n1  2977.5  1.97  8",
    ],
)
def test_constants(text):
    levels = read(text, mass="CO")
    assert levels[1, 3] == pytest.approx(2977.5 + 1.97 * 12 - 8e-6 * 144, abs=1e-6)
    assert levels.units.energy == "cm^-1" and "levels were made from" in levels.notes[0]
    assert read(format_levels(levels)) == levels


def test_constants_in_a_greek_code_page():
    text = "ωe,2000\nωexe,10\nαe,0.02\nBe,2\nq,0.1"
    reading = parse_levels(text.encode("cp1253"), ReadOptions(mass="CO"))
    assert reading.levels[1, 1] == pytest.approx(2977.5 + 2 * 1.97)
    assert [row for row, _ in reading.left_out] == [5]


def test_whole_numbers_may_have_a_point():
    assert energies("n_r,l,2j,E\n0.0,1.0,3.0,3\n0.0,1.0,1.0,6") == {(0, 1): 4}
    assert energies("n_r,l=0,l=1\n0.0,1.5,2.5") == {(0, 0): 1.5, (0, 1): 2.5}


def test_what_else_a_handbook_gives():
    levels = read("mass: 12C 16O\nwe = 2000\nwexe = 10\nDe = 11 eV\nre = 112.8 pm")
    assert levels.threshold == pytest.approx(88721, abs=1)
    assert levels.bond_length.value == pytest.approx(1.128)
    assert {level.l for level in levels} == {0} and levels.units.mass_unit == "u"
    two = "state,we,Be\nX,2000,2\nA,1500,1.6"
    assert read(two, electronic_state="A", mass="CO")[0, 1] == pytest.approx(750, abs=4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("we,wexe\n2000,1000", "ω_e x_e must be far smaller"),
        ("we,Be,De\n2000,2,8", "D is 8.*factor"),
        ("v,G,B\n0,1000,57000\n1,3000,56000", "B is 57000.*unit"),
        ("v,G,B\n0,1000,2\n1,3000,1970", "Row 3: B is 1970"),
        ("v,G,B\n0,1000,2", "two vibrations"),
        ("state,we,Be\nX,2000,2\nA,1500,1.6", 'electronic_state="X"'),
    ],
)
def test_faulty_constants(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "分子,振动,转动,能量\nCO,0,0,1.5\nCO,0,1,2.5\nCO,1,0,3.5",
        "Nr;Wert;a;b\n1;1,5;0;0\n2;2,5;0;1\n3;3,5;1;0".replace("Nr", "Zeile"),
        "   0  1    2\n0  0  0  1.5\n1  0  1  2.5\n2  1  0  3.5",
        "1.5 0 0\n2.5 0 1\n3.5 1 0",
        "1 0 0 1.5\n2 0 1 2.5\n3 1 0 3.5",
        "v,J,E\n0,0,1.5,7\n0,1,2.5,7\n1,0,3.5,7",
    ],
)
def test_the_likeliest_answer_to_the_question(text):
    with pytest.raises(UnclearColumns) as caught:
        read(text)
    likeliest = pickle.loads(pickle.dumps(caught.value)).preview.roles
    assert energies(text, columns=likeliest) == {(0, 0): 1.5, (0, 1): 2.5, (1, 0): 3.5}


def test_unnamed_lines_are_asked_about():
    with pytest.raises(UnclearColumns, match='"v_upper,J_upper,v_lower,J_lower,energy"'):
        read("v,J,v,J,E\n1,1,0,0,2147.08\n1,0,0,1,2139.43")


def test_two_columns_of_energies_are_a_question_unless_they_agree():
    text = "n_r,l,E_calc,E_obs (eV)\n0,0,1.4,1.5"
    with pytest.raises(UnclearColumns) as caught:
        read(text)
    assert set(caught.value.choices) == {"n_r,l,energy,skip", "n_r,l,skip,energy"}
    assert energies(text, columns="n_r,l,energy,skip") == {(0, 0): 1.4}
    assert energies("n_r,l,E (eV),E (cm-1)\n0,0,1.5,12098.3") == {(0, 0): 1.5}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("v,J", "no energy"), ("v,J,Wert", "'Wert' is nothing"), ("v,J,E,E", "table has 3")],
)
def test_a_faulty_answer_is_asked_again(columns, cause):
    with pytest.raises(UnclearColumns, match=cause):
        read("a,b,c\n0,0,1.5\n0,1,2.5", columns=columns)


def test_a_scaled_column_does_not_pass_for_its_unit():
    with pytest.raises(InputError, match="unknown"):
        read("a,b,Wert (10^3 cm-1)\n0,0,1.5", columns="v,J,energy")


@pytest.mark.parametrize(
    "text",
    [
        "state,JP,mass\n1S,1-,1.5\n1P,1+,2.5",
        "v,J,T (cm-1),m,branch\n0,0,1.5,0,none\n0,1,2.5,1,none",
        "v',J',E\n0,0,1.5\n0,1,2.5",
        "n_r,l,E,lower,upper\n0,0,1.5,1,2\n0,1,2.5,2,3",
        "n_r,l,m,wavenumber\n0,0,0,1.5\n0,1,1,2.5",
    ],
)
def test_levels_that_only_look_like_lines(text):
    assert energies(text) == {(0, 0): 1.5, (0, 1): 2.5}


def test_the_columns_of_a_potential():
    text = "Abstand (pm);X (eV);A (eV)\n" + "".join(f"{r};{r}.5;{2 * r}.5\n" for r in range(1, 6))
    with pytest.raises(UnclearColumns, match=r'"r,V,skip" .*"r,skip,V" '):
        parse_potential(text)
    curve = parse_potential(text, ReadOptions(columns="r,skip,V"))
    assert (float(curve(2)), curve.units.length, curve.units.energy) == (4.5, "pm", "eV")


@pytest.mark.parametrize(
    "text",
    [
        "level,wavenumber,m\n1S,100.5,1\n1P,191.5,2",
        "line wavenumber\n1S 100.5\n1P 191.5",
        "v,N,E,B\n0,0,100.5,0.1\n0,1,191.5,0.2",
        "state,E,B,V\n1S,100.5,0.1,2.5\n1P,191.5,0.2,3.5",
        "n_r,l,E,JP\n0,0,100.5,0+\n0,1,191.5,1-",
        "we = 2169.8\nBe = 1.9\nstate,E\n1S,100.5\n1P,191.5",
        "# threshold: 1e-8\n# bond length: 2 cells\nn_r,l,E\n0,0,100.5\n0,1,191.5",
    ],
)
def test_words_of_the_other_forms_do_not_spoil_a_table_of_levels(text):
    assert energies(text) == {(0, 0): 100.5, (0, 1): 191.5}


def test_an_impossible_threshold_is_a_warning_in_a_comment_and_a_fault_in_an_option():
    text = "n_r,l,E\n0,0,100.5\n0,1,191.5"
    reading = parse_levels("# threshold: 0\n" + text)
    assert reading.levels.threshold is None and "threshold was not used" in reading.warnings[0]
    with pytest.raises(InputError, match="not above the lowest level"):
        read(text, threshold=0)


def test_a_matrix_under_unknown_names_is_offered():
    text = "n,first,second\n0,1.5,2.5\n1,3.5,NaN"
    with pytest.raises(UnclearColumns, match='"n,l=0,l=1" for a matrix') as caught:
        read(text)
    assert "l=1" in caught.value.preview.offered
    assert energies(text, columns="n,l=0,l=1") == {(0, 0): 1.5, (0, 1): 2.5, (1, 0): 3.5}


def test_a_column_of_constants_for_each_molecule():
    text = "constant,HCl,error,DCl\nwe,2990.9,2.0,2145.2\nwexe,52.8,,27.2"
    assert read(text).of("2H 35Cl") == read(text, electronic_state="DCl")
    assert read(text, electronic_state="DCl")[0, 0] == pytest.approx(2145.2 / 2 - 27.2 / 4)
    assert read(text).rows[0].uncertainty == pytest.approx(2.0 / 2 * 5**0.5, abs=0.05)


def test_constants_under_other_names():
    assert read("a,b\n2000.0,10.0", columns="we,wexe", mass="CO")[0, 0] == 997.5
    bands = read("v E(v) B(v) -D(v)\n0 997.5 2.0 -8e-6\n1 2977.5 1.9 -8e-6", mass="CO")
    assert bands[0, 1] == pytest.approx(997.5 + 4 - 32e-6, abs=1e-9)


def test_exomol_is_told_by_its_weights_and_keeps_its_unit_under_named_columns():
    named = read(states_file("{v}"), columns="skip,energy,skip,l,n_r")
    assert (named.units.energy, named[1, 1]) == ("cm^-1", 1004)
    with pytest.raises(UnclearColumns):  # a count, E, l, n and 2l + 1
        read("1 1.5 0 0 1\n2 2.5 1 0 3\n3 3.5 0 1 1\n4 4.5 1 1 3", mass="H2")


def test_a_matrix_with_n_in_its_last_column():
    assert energies("l=1,l=0,n\n2,1,0\n4,3,1") == {(0, 0): 1, (0, 1): 2, (1, 0): 3, (1, 1): 4}


def test_exomol_saved_as_floats():
    text = "1.0,0.0,1.0,0.0,0.0\n2.0,4.5,3.0,1.0,0.0\n3.0,1000.5,1.0,0.0,1.0"
    assert read(text, mass="H2").rows == ((0, 0, 0, None), (1, 0, 1000.5, None), (0, 1, 4.5, None))


def test_of_too_many_exomol_states_the_lowest_are_read():
    pairs = [(J, v) for J in range(101) for v in range(100)]
    rows = (f"{i} {1000 * v + J}.5 {2 * J + 1} {J} {v}" for i, (J, v) in enumerate(pairs, 1))
    reading = parse_levels("\n".join(rows), ReadOptions(mass="CO"))
    assert len(reading.levels) == 10_000 and "lowest 10,000 of 10,100" in reading.warnings[0]
    assert (99, 0) in reading.levels and (99, 1) not in reading.levels


def test_exomol_with_both_parities():
    text = "1 0.5 3 1 0 e\n2 0.6 3 1 0 f\n3 1000.5 3 1 1 e\n4 1000.6 3 1 1 f"
    assert energies(text, mass="CO") == {(0, 1): 0.5, (1, 1): 1000.5}


def test_band_constants_with_uncertainties():
    levels = read("v,G,error,B,error\n0,997.5,0.3,2.0,0.2\n1,2977.5,0.3,1.9,0.2", mass="CO")
    band = [level.uncertainty for level in levels if level.n_r == 0]
    assert band[:2] == pytest.approx([0.3 * len(band) ** 0.5, 0.5 * len(band) ** 0.5], rel=0.03)


def test_a_bond_length_is_in_the_unit_of_whoever_states_it():
    text = "# length unit: pm\n# bond length: 167(2)\nv,J,E (eV)\n0,0,0.5"
    assert read(text, length_unit="nm").bond_length == pytest.approx((0.167, 0.002))
    assert read(text, length_unit="nm", bond_length="0.2(1)").bond_length == (0.2, 0.1)
    with pytest.raises(InputError, match="must be positive"):
        read(text, bond_length="-1")
