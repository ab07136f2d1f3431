"""Tables as people save them give the same levels as a clean file."""

import io
import zipfile

import openpyxl
import pytest
from scipy import constants

from gbm_core.errors import InputError
from gbm_core.levels import Levels
from gbm_core.reading import Ambiguous, ReadOptions, parse_levels, read_levels
from gbm_core.units import Units

UNITS = "# energy unit: MeV\n# reduced mass: 2400 MeV\n"
ROWS = "0,0,9460.40,0.10\n1,0,10023.4,0.5\n0,1,9899.87,0.17\n"
CLEAN = UNITS + "n_r,l,energy,uncertainty\n" + ROWS
MASS = "# reduced mass: 2400 MeV\n"
EXPECTED = Levels(
    [(0, 0, 9460.4, 0.1), (1, 0, 10023.4, 0.5), (0, 1, 9899.87, 0.17)], Units("MeV", 2400, "MeV")
)


def read(text, **options):
    return parse_levels(text, ReadOptions(**options))


def states(text, **options):
    """The states in the order of their energies."""
    return [x.state for x in sorted(read(text, **options).levels, key=lambda x: x.energy)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_a_clean_file_needs_no_remark():
    reading = read(CLEAN)
    assert reading.levels == EXPECTED
    assert reading.left_out == reading.assumptions == reading.warnings == ()


FORMS = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "padded": CLEAN.replace(",", " , "),
    "aligned with tabs": CLEAN.replace(",", "\t\t").replace("\t\t10023", "\t10023"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing cells": CLEAN.replace("\n", ",,\n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "title and footer": "Table 1, energy of each state\n" + CLEAN + "Source: PDG 2026\n",
    "header in a comment": UNITS + "# n_r l energy sigma\n" + ROWS.replace(",", " "),
    "no header": UNITS + ROWS,
    "remarks": CLEAN.replace("0.5\n", "0.5  # 2S, well known\n"),
    "settings in cells": "Energy unit,MeV\nReduced mass,2400,MeV/c^2\nnr,L,E,dE\n" + ROWS,
    "quoted comments": '"# energy unit: MeV",,\n"# mass = 2400 MeV",,\nv,J,E,σ\n' + ROWS,
    "unit row": MASS + "n_r,l,energy,error\n,,(MeV),(MeV)\n" + ROWS,
    "unit in a title": "Masses in MeV\n" + MASS + "n_r,l,mass,error\n" + ROWS,
    "two-line header": MASS + 'n_r,l,"Energy\n(MeV)",error\n' + ROWS,
    "spaced header": MASS + "n_r l Energy (MeV) sigma (MeV)\n" + ROWS.replace(",", " "),
    "order and extras": MASS + "Sigma,ref,E_MeV,L,NR\n.1,a,9460.4,0,0\n.5,b,10023.4,0,1\n"
    '.17,"c, d",9899.87,1,0',
    "markdown": MASS + "| state | E / MeV |\n|---|--:|\n| 1S | 9460.40(10) |\n"
    "| 2S | 10023.4 ± 0.5 |\n| χb(1P) | 9.89987(17)e3 |",
    "Fortran": UNITS + "n l E err\n1 0 9.4604D+03 1.0D-1\n2. 0. 1.00234d4 5E-1\n1 1 9899.87 .17",
    "unit in cells": MASS + "n_r l E\n0 0 9460.4 +/- 0.1 MeV\n1 s 10023.4(5) MeV\n"
    "0 p 9899.87(17) MeV",
    "lines saved as single cells": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "a mark saved as text": "ï»¿" + CLEAN,
    "full-width digits": CLEAN.replace("9460.40", "９４６０．４０"),
    "two statements on a line": "// unit: MeV (whole masses), reduced mass: 2400 MeV\nv,N,E,dE\n"
    + ROWS,
    "mass in a sentence": "# The reduced mass is 2400 MeV.\n# energy: MeV\nv,J,E,dE\n" + ROWS,
    "units in brackets": "Masses (units: MeV), mass: 2400 (MeV)\nv,J,Ev,dE\n" + ROWS,
    "mass unit apart": "# mass unit: MeV\n# mass: 2400\nv,J,T (MeV),dE\n" + ROWS,
    "an unnamed extra column": CLEAN.replace("0.5\n", "0.5,2024\n").replace(",", ";"),
    "LaTeX": MASS
    + r"""state & $M$ (MeV) \\ \hline
    1S & $9460.40 \pm 0.10$ \\
    2S & 1.00234e4(5) \\
    1P & 9899.87(17) \\""",
    "thousands": UNITS + "n_r;l;E;±\n0;0;9.460,40;0,1\n1;0;10 023,4;0,5\n0;1;9'899,87;±0,17",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert read(FORMS[form]).levels == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    levels = read(("# note: Hulthén ±\n" + CLEAN).encode(encoding)).levels
    assert (levels, levels.notes) == (EXPECTED, ("Hulthén ±",))


@pytest.mark.parametrize("cell", ["−0.5", "–0,5", "-5.0D-1", "-5×10⁻¹", "- .5", "'-0.5", "-0,500"])
def test_numbers(cell):
    assert read(f"n_r;l;E\n0;0;{cell}").levels[0, 0] == -0.5


def test_a_greek_code_page_keeps_its_sigma():
    assert read((UNITS + "n_r,l,E,σ\n" + ROWS).encode("cp1253")).levels == EXPECTED


def test_the_table_settles_the_comma_in_its_mass():
    assert read("# reduced mass: 1,008 u\nv;J;E\n0;0;1,5").levels.units.mass == 1.008


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("1;0;1\n1;1;2", "counts from 1"),
        ("0;0;1\n1;0;3\n2;0;2", "row 4 has more nodes"),
        ("0;0;1;0.1", "column without a name"),
    ],
)
def test_doubtful_tables_are_read_with_a_warning(rows, doubt):
    assert doubt in read("n_r;l;E (Ha)\n" + rows).warnings[0]


def test_a_comma_before_three_digits():
    assert read('n_r,l,E\n0,0,"9,460"\n1,0,"10,023.4"').levels[0, 0] == 9460
    assert read("n_r\tl\tE\n0\t0\t9,460\n1\t0\t10,02").levels[0, 0] == 9.46
    assert "decimal mark" in read("n_r\tl\tE\n0\t0\t9,460").warnings[0]
    with pytest.raises(InputError, match=r"Row 2.*decimals or thousands"):
        read('n_r,l,E\n0,0,"9,460"')


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Energy (meV)", "meV"),
        ("ENERGY [MeV]", "MeV"),
        ("Energy..meV.", "meV"),
        ("MeV", "MeV"),
        ("Wavenumber", "cm^-1"),
        ("E (cm⁻¹)", "cm^-1"),
        ("E/cm-1", "cm^-1"),
        ("energy in 1/cm", "cm^-1"),
        ("E_exp (EV)", "eV"),
        ("E (calc.) (Ry)", "rydberg"),
        ("Energy (a.u.)", "hartree"),
        ("Mass (GeV/c²)", "GeV"),
    ],
)
def test_units_in_headers(name, unit):
    assert read(f"n_r,l,{name}\n0,0,1").levels.units.energy == unit


def test_an_uncertainty_in_another_unit_is_converted():
    (level,) = read("n_r,l,E (eV),Energy error (meV)\n0,0,-13.6,2").levels
    assert level.uncertainty == pytest.approx(0.002)


def test_options_override_the_file_and_convert_nothing():
    reading = read(CLEAN, energy_unit="GeV", mass="1.5 amu", length_unit="Å")
    assert reading.levels == Levels(EXPECTED, Units("GeV", 1.5, "u", "angstrom"))
    assert "not converted" in reading.warnings[0]


def test_defaults_are_reported():
    assert "hartree" in read("n_r,l,E\n0,0,1").warnings[0]
    assert "1 m_e" in read("n_r,l,E (MeV)\n0,0,1").warnings[0]


def test_rows_left_out_are_listed():
    reading = read("My levels\n" + CLEAN + "2,0,,\n0,0,9460.4,0.1\nend")
    assert reading.levels == EXPECTED
    assert [row for row, _ in reading.left_out] == [1, 8, 9, 10]
    assert reading.warnings == ("Row 8 was left out: it has no energy.",)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("state,E\n1s,1\n2p,2\n2s,3", [(0, 0), (0, 1), (1, 0)]),
        ("state,E\n1S,1\n2P,2\n3D,3", [(0, 0), (0, 1), (0, 2)]),
        ("state,E\n1S,-4\n2S,-1\n2P,-0.999", [(0, 0), (1, 0), (0, 1)]),
        ("state,E\n1S,1\n1P,2\n2P,3", [(0, 0), (0, 1), (1, 1)]),
        ("1s 1\n1p 2\n1d 3", [(0, 0), (0, 1), (0, 2)]),
        ("level,E\n0s,1\n0p,2\n1s,3", [(0, 0), (0, 1), (1, 0)]),
        ("n,l,E\n0,0,1\n0,1,2", [(0, 0), (0, 1)]),
        ("n,l,E\n1,0,1\n1,1,2", [(0, 0), (0, 1)]),
        ("n,l,E\n1,0,1\n2,1,2\n3,2,3", [(0, 0), (0, 1), (0, 2)]),
    ],
)
def test_conventions_that_the_table_settles(table, expected):
    assert states(table) == expected


@pytest.mark.parametrize(
    ("table", "option", "choice", "expected"),
    [
        ("state,E\n1S,1\n2S,2\n2P,3", "labels", "spectroscopic", [(0, 0), (1, 0), (1, 1)]),
        ("state,E\n1S,1\n2S,2\n2P,3", "labels", "atomic", [(0, 0), (1, 0), (0, 1)]),
        ("state,E\n3s,1\n3p,2\n4s,3", "labels", "valence", [(0, 0), (0, 1), (1, 0)]),
        ("n,l,E\n1,0,1\n2,1,2", "n_column", "principal", [(0, 0), (0, 1)]),
        ("n,l,E\n1,0,1\n2,1,2", "n_column", "from-one", [(0, 0), (1, 1)]),
        ("N,l,E\n0,0,1\n1,1,2\n2,0,3", "n_column", "oscillator", [(0, 0), (0, 1), (1, 0)]),
        ("n_r,l,E\n0,0,13.6\n0,1,3.4", "energy_sign", "binding", [(0, 0), (0, 1)]),
        ("n_r,l,E (mev)\n0,0,1", "energy_unit", "meV", [(0, 0)]),
    ],
)
def test_questions_and_both_ways_to_answer(table, option, choice, expected):
    with pytest.raises(Ambiguous, match=f"{option}=") as caught:
        read(table)
    assert caught.value.option == option and choice in caught.value.choices
    assert states(table, **{option: choice}) == expected
    assert states(f"# {option.replace('_', ' ')}: {choice}\n{table}") == expected


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_header_that_says_binding_settles_the_sign(sign):
    levels = read(f"state,Binding energy (eV)\n1s,{sign}13.6\n2s,{sign}3.4").levels
    assert [level.energy for level in levels] == [-13.6, -3.4]


@pytest.mark.parametrize(
    "table",
    [
        "state,E\n1s1/2,0\n2p1/2,3\n2p3/2,6",
        "n_r,l,j,E\n0,0,1/2,0\n0,1,0.5,3\n0,1,3/2,6",
        "state,E\n1³S₁,0\n1³P₀,0\n1^3P_1,5\n1 3P2,6",
        "state,E\nΥ(1S),0\nχb0(1P),0\nchi_b1(1P),5\nχ_{b2}(1P),6\nh_b(1P),5",
    ],
)
def test_fine_structure_is_averaged(table):
    assert read(table).levels[0, 1] == pytest.approx(5)


def test_the_sheet_with_the_table_is_found():
    rows = [["Υ"], ["# reduced mass:", "2400 MeV"], [], [None, "n_r", "l", "E (MeV)", "sigma"]]
    rows += [[None, *level] for level in EXPECTED]
    reading = read(workbook(about=[["Read me"]], levels=rows, old=[["v", "J", "E"], [0, 0, 1]]))
    assert reading.levels == EXPECTED
    assert "'levels'" in reading.warnings[0]


def test_numeric_cells_keep_their_value_beside_decimal_commas():
    energy = constants.value("Hartree energy in eV")
    rows = [["n_r", "l", "E"], [0, 0, 1.234], [0, 1, "2,5"], [0, 2, energy]]
    assert [level.energy for level in read(workbook(a=rows)).levels] == [1.234, 2.5, energy]


def test_a_workbook_that_unpacks_to_too_much():
    data = io.BytesIO(workbook(a=[["v", "J", "E"], [0, 0, 1]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(6_000_000))
    with pytest.raises(InputError, match=r"unpacked.*5 MB"):
        read(data.getvalue())


HEAD = "n_r,l,energy\n0,0,-0.5\n"
FAULTS = [
    (b"", "empty"),
    (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
    (b"PK\x03\x04 cut short", "workbook"),
    (b"0" * 6_000_000, "5 MB"),
    ("Dear colleague", "No table"),
    ("n_r,l,energy", "no levels"),
    ("n_r,energy\n0,1", "no column for l"),
    ("l,nodez,foo\n0,0,1", "Row 1 looks like a header"),
    ("n_r,l,E,E\n0,0,1,2", "two columns"),
    (HEAD + "1,0,NaN", "Row 3.*not finite"),
    (HEAD + "1,0,1e999", "Row 3.*too large"),
    (HEAD + "1,0,abc", "Row 3.*not a number"),
    (HEAD + "1,0,1.2.3", "Row 3.*not a number"),
    (HEAD + "1,0,10²", "Row 3.*not a number"),
    (HEAD + "0,0,-0.4", "Rows 2 and 3.*two different energies"),
    (HEAD + "-1,0,1", "Row 3.*whole number"),
    (HEAD + "0,1.5,1", "Row 3.*whole number"),
    (HEAD + "0,1,1\n,2,2", "Row 4.*missing"),
    (HEAD + "#REF!,0,1", "Row 3.*#REF!"),
    ("n_r,l,E/1000 (eV)\n0,0,1", "Row 1.*E/1000.*unknown"),
    ("# energy unit: eV (times 1000)\n" + HEAD, "Row 1.*times 1000.*unknown"),
    ("Energies in kHz\n" + HEAD, "Row 1.*kHz.*unknown"),
    (HEAD + "0;1;1", "Row 3"),
    (HEAD + "1,0,-0.6", "Row 3.*below the ground state"),
    ("n,l,E,sigma\n0,0,-13,6\n1,0,-3,4", "Row 2.*decimal comma"),
    (HEAD + "1,0,-0,125", "Row 3 has 4 cells"),
    (HEAD + '1,0,"-0.1\n2,0,-0.05"', "Row 3.*quotation"),
    (HEAD + "n_r,l,energy (eV)\n1,0,2", "Row 3.*another table"),
    ("n_r,l,E\n0,0,1 meV\n1,0,2 MeV", "one unit"),
    ("n_r,l,E,sigma\n0,0,1,-1", "Row 2.*negative"),
    ("n_r,l,E,error (%)\n0,0,1,1", "Row 1 .* per cent"),
    ("state,E\n1s,1\n2z,2", "Row 3.*label"),
    ("n_r,l,E (J/mol)\n0,0,1", "Row 1.*unknown"),
    ("n_r,l,E_kHz\n0,0,1", "Row 1.*unknown"),
    ("# energy unit: furlong\n" + HEAD, "Row 1.*unknown"),
    ("# units: furlong\n" + HEAD, "Row 1.*unknown"),
    ("# energy unit: meV\nn_r,l,E (MeV)\n0,0,1", "meV, but row 2 as MeV"),
    ("# reduced mass: 0 u\n" + HEAD, "Row 1.*positive"),
    ("# mass: -1 u\n" + HEAD, "Row 1.*positive"),
    ("# reduced mass: 5 meV\n" + HEAD, "mass unit"),
    ("# labels: atomic\nstate,E\n1S,1\n1P,2", "Row 4.*no state"),
    ("n_r,l,E\n" + "".join(f"{n},0,{n}\n" for n in range(10_001)), "10,000"),
]


@pytest.mark.parametrize(("data", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_faults_name_the_row_and_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_an_unknown_choice_is_refused():
    with pytest.raises(InputError, match="atomic, spectroscopic"):
        ReadOptions(labels="nuclear")


def test_files(tmp_path):
    path = tmp_path / "misnamed.xlsx"
    with pytest.raises(InputError, match="does not exist"):
        read_levels(path)
    with pytest.raises(InputError, match="folder"):
        read_levels(tmp_path)
    path.write_text(CLEAN)
    assert read_levels(path, mass="2400 MeV") == EXPECTED


def test_a_molecules_n_is_its_rotation_where_j_includes_spin():
    levels = read("v,N,J,E (cm-1)\n0,0,1/2,0\n0,1,1/2,3\n0,1,3/2,6\n1,0,1/2,90", mass="CO").levels
    assert [level[:3] for level in levels] == [(0, 0, 0), (1, 0, 90), (0, 1, 5)]
