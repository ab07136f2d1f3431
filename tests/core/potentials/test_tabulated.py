"""Tables of r and V: how they are read, continued beyond their ends, and solved."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from gbm_core.errors import GBMError, InputError
from gbm_core.potentials.table import parse_table, tabulated
from gbm_core.solver import solve

EXPECTED = (0.5, 1.0, 2.0, 4.0), (-2.0, -1.0, -0.5, -0.25)
ROWS = "0.5,-2\n1,-1\n2,-0.5\n4,-0.25\n"
CLEAN = "r,V\n" + ROWS


def saved_by_numpy():
    np.savetxt(text := io.StringIO(), np.transpose(EXPECTED), header="r V(r)")
    return text.getvalue()


def saved_by_a_spreadsheet():
    book = openpyxl.Workbook()
    for row in [["Coulomb"], [], ["Radius", "Potential"], *zip(*EXPECTED, strict=True)]:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


FORMS = {
    "clean": CLEAN,
    "no header": ROWS,
    "spaces and decimal commas": ROWS.replace(",", " ").replace(".", ","),
    "semicolons and Unicode minus": CLEAN.replace(",", ";").replace(".", ",").replace("-", "−"),
    "UTF-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "title and footer": "Coulomb potential\n\n" + CLEAN + "\nThe end",
    "order and extras": "V(r),note,R\n-0.25,a,4\n-2,b,0.5\n-1,,1\n-.5,c,2",
    "an index column": ",r,V\n0,0.5,-2\n1,1,-1\n2,2,-0.5\n3,4,-0.25",
    "Fortran": " 5.0D-01 -2.0D+00\n 1.0D+00 -1.0D+00\n 2.0D+00 -5.0D-01\n 4.0D+00 -2.5D-01",
    "a singular origin": "r,V\n0,-inf\n" + ROWS,
    "a spreadsheet's origin": "r,V\n0,#DIV/0!\n" + ROWS,
    "a repeated row": CLEAN + "1,-1",
    "numpy": saved_by_numpy(),
    "workbook": saved_by_a_spreadsheet(),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert parse_table(FORMS[form]) == EXPECTED


@pytest.mark.parametrize(
    "head",
    ["r (Å),V (eV)", "r/angstrom,E/eV", "r,V\nÅ,eV", "# length unit: Å\n# energy unit: eV\nr,V"],
)
def test_units_are_converted(head):
    r, V = parse_table(f"{head}\n{ROWS}")
    assert r[1] == pytest.approx(1e-10 / constants.value("Bohr radius"))
    assert V[1] == pytest.approx(-1 / constants.value("Hartree energy in eV"))


FAULTS = [
    (b"", "empty"),
    (b"\x89PNG\r\n\x1a\n\x00", "binary"),
    (b"1" * 6_000_000, "5 MB"),
    ("r\n1\n2\n3\n4", "No table"),
    ("r,V\n1,2\n2,3", "too few"),
    (CLEAN + "5,NaN", "Row 6.*not finite"),
    (CLEAN + "5,", "Row 6.*not a number"),
    (CLEAN + "#REF!,1", "Row 6.*#REF!"),
    (CLEAN + "-1,1", "Row 6.*negative"),
    (CLEAN + "1,7", "Rows 3 and 6.*two values"),
    (CLEAN + "5,-0,2", "Row 6.*more columns"),
    ("r,V,U\n" + ROWS, "both 'V' and 'U'"),
    ("r,V (eV)\n" + ROWS, "r has no unit"),
    ("r (fm),V\n" + ROWS, "V has no unit"),
    ("r (fm),V (mev)\n" + ROWS, "meV or MeV"),
    ("r (mile),V (eV)\n" + ROWS, "Row 1.*unknown"),
    ("# reduced mass: 2 m_e\n" + CLEAN, "2 m_e.*read_potential"),
]


@pytest.mark.parametrize(("data", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_faults_name_the_row_and_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(data)


@pytest.mark.parametrize(
    ("r", "V", "cause"),
    [
        ([1, 2, 3, 4], [1, 2, 3], "equally long"),
        ([1, 2, 3, 4], [1, 2, 3, np.nan], "not finite"),
        ([-1, 2, 3, 4], [1, 2, 3, 4], "radius"),
        ([1, 2, 2, 4], [1, 2, 3, 4], "twice"),
    ],
)
def test_bad_arrays_are_refused(r, V, cause):
    with pytest.raises(InputError, match=cause):
        tabulated(r, V)


def morse_level(n_r, l):
    quanta = n_r + 0.5
    return np.sqrt(20) * quanta - quanta**2 / 2 - 10


@pytest.mark.parametrize(
    ("r", "potential", "exact", "top_l"),
    [
        (np.linspace(0.1, 20, 200), lambda r: -1 / r, lambda n, l: -0.5 / (n + l + 1) ** 2, 2),
        (np.linspace(0, 4, 41), lambda r: r**2 / 2, lambda n, l: 2 * n + l + 1.5, 2),
        (np.linspace(2, 20, 600), lambda r: 10 * (np.expm1(4 - r) ** 2 - 1), morse_level, 0),
    ],
    ids=["Coulomb", "oscillator", "Morse"],
)
def test_a_table_gives_the_levels_of_its_potential(r, potential, exact, top_l):
    text = "".join(f"{at:.12g} {potential(at):.12g}\n" for at in r)
    states = [(n_r, l) for n_r in range(3) for l in range(top_l + 1)]
    levels = solve(tabulated(*parse_table(text)), states).levels
    assert [levels[s] for s in states] == pytest.approx([exact(*s) for s in states], rel=1e-6)


def test_a_step_does_not_overshoot():
    r = np.linspace(0.1, 6, 60)
    values = tabulated(r, -5.0 * (r < 2))(np.geomspace(1e-3, 1e3, 2000))
    assert (values.min(), values.max()) == pytest.approx((-5, 0), abs=1e-9)


seeded = settings(derandomize=True, deadline=None, database=None, max_examples=40)


@seeded
@given(st.dictionaries(st.floats(0, 1e9), st.floats(-1e9, 1e9), min_size=4, max_size=8))
def test_a_written_table_reads_back_the_same(points):
    text = "r,V\n" + "".join(f"{r!r},{V!r}\n" for r, V in points.items())
    assert list(zip(*parse_table(text), strict=True)) == sorted(points.items())


@seeded
@given(st.dictionaries(st.integers(0, 60), st.integers(-50, 50), min_size=4, max_size=8))
def test_any_table_is_interpolated_and_gives_a_level_or_a_sentence(points):
    r, V = np.array(list(points)) / 10, list(points.values())
    potential = tabulated(r, V)
    assert potential(r) == pytest.approx(V, abs=1e-9)
    try:
        ground = solve(potential, [(0, 0)]).levels[0, 0]
    except GBMError as error:
        assert str(error).endswith(".")
    else:
        assert ground > potential(np.geomspace(1e-9, 1e3, 10_000)).min()
