"""Lists of spectral lines, in the forms of papers and of teaching labs."""

import pytest

from gbm_core import Experiment, InputError, Levels, ReadOptions, example, parse_levels
from gbm_core.export import read_link, read_record, write_link, write_record, write_snippet
from gbm_core.reading import Ambiguous, format_levels

LINES = {((1, 1), (0, 0), 2147.08), ((1, 0), (0, 1), 2139.43), ((1, 2), (0, 1), 2150.86)}
ROWS = "1,1,0,0,2147.08\n1,0,0,1,2139.43\n1,2,0,1,2150.86\n"
BRANCHES = "J,P(J),R(J)\n0,,2147.08\n1,2139.43,2150.86\n"
FORMS = {
    "primes": "v',J',v'',J'',wavenumber\n" + ROWS,
    "quotes": "v',J',v\",J\",nu (cm-1)\n" + ROWS,
    "typeset": "v′,J′,v″,J″,ν/cm⁻¹\n" + ROWS,
    "words": "v_upper,J_upper,v_lower,J_lower,energy\n" + ROWS,
    "short": "vu,Ju,vl,Jl,Position\n" + ROWS,
    "emission": "vf,Jf,vi,Ji,E\n0,0,1,1,2147.08\n0,1,1,0,2139.43\n0,1,1,2,2150.86\n",
    "branches": "# band: 1-0\n" + BRANCHES.replace(",,", ",-,"),
    "band in a title": "# CO fundamental\n" + BRANCHES.replace(",,", ",-,"),
    "labels": "# band: 0→1\nline,wavenumber\nR(0),2147.08\nP1,2139.43\nR(1),2150.86\n",
    "branch column": "band,branch,J,E\n1-0,R,0,2147.08\n1-0,P,1,2139.43\n1-0,R,1,2150.86\n",
    "band as two numbers": "# v' = 1 to v'' = 0\n" + BRANCHES.replace(",,", ",-,"),
    "band in the names": "J,P(1-0),R(1-0)\n0,-,2147.08\n1,2139.43,2150.86\n",
    "symbols": "# band: 1-0\nJ,nu_P,nu_R\n0,NaN,2147.08\n1,2139.43,2150.86\n",
    "peaks": "# band: 1-0\nassignment,peak (cm-1)\nR(0),2147.08\nP1,2139.43\nR(1),2150.86\n",
    "side by side": "# band: 1-0\nline,nu,line,nu\nP(1),2139.43,R(0),2147.08\n-,-,R(1),2150.86\n",
    "headings beside": "# band: 1-0\nP branch,,R branch\nJ,wavenumber,J,wavenumber\n"
    "1,2139.43,0,2147.08\n-,-,1,2150.86\n",
    "headings above": "# band: 1-0\nP branch\nJ,wavenumber\n1,2139.43\nR branch\nJ,wavenumber\n"
    "0,2147.08\n1,2150.86\n",
    "m": "# band: 1-0\nm,wavenumber\n1,2147.08\n-1,2139.43\n2,2150.86\n",
}


def lines(data, mass="CO", **options):
    return {line[:3] for line in parse_levels(data, ReadOptions(mass=mass, **options)).levels.lines}


@pytest.mark.parametrize("form", FORMS)
def test_forms_in_any_separator_case_and_encoding(form):
    text = FORMS[form]
    for variant in (
        *(text.replace(",", separator) for separator in (",", ";", "\t", " ", " | ")),
        text.replace(",", ";").replace(".", ","),
        text.upper(),
        text.lower(),
        text.replace("\n", "\r\n").encode("utf-16"),
    ):
        assert lines(variant) == LINES, variant
        assert parse_levels(variant, ReadOptions(mass="CO")).levels.units.energy == "cm^-1"


def test_the_band_is_asked_for():
    with pytest.raises(Ambiguous, match='band="1-0"'):
        lines(BRANCHES)
    assert lines(BRANCHES, band="1-0") == LINES


def test_each_band_holds_until_the_next():
    text = f"# band: 1-0\n{BRANCHES}# band: 2-0\n{BRANCHES.splitlines()[0]}\n0,,4263.84\n"
    assert lines(text) == LINES | {((2, 1), (0, 0), 4263.84)}


@pytest.mark.parametrize(
    "text",
    [
        "upper,lower,E (eV)\n2p,1s,10.2\n3d,2p,1.89\n",
        "transition,E (eV)\n2p-1s,10.2\n3d → 2p,1.89\n",
        "n',l',n'',l'',E (eV)\n2,1,1,0,10.2\n3,2,2,1,1.89\n",
    ],
)
def test_lines_of_an_atom(text):
    assert lines(text, None) == {((0, 1), (0, 0), 10.2), ((0, 2), (0, 1), 1.89)}


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("J,P,R,P,R\n0,,2147.08,,2100.1\n1,2139.43,2150.86,2092.4,2103.3", "J,P,R,skip,skip"),
        ("v,J,v0,J0,E\n1,1,0,0,2147.08\n1,0,0,1,2139.43\n1,2,0,1,2150.86", "v_upper,J_upper"),
        ("m,nu (calc),nu (obs)\n1,2147.08,2147.1\n-1,2139.43,2139.4\n2,2150.86,2150.9", "m,energy"),
        ("R(0) 2147.08\nP(1) 2139.43\nR(1) 2150.86", "branch,energy"),
        ("Zweig;J;Wert\nR;0;2147,08\nP;1;2139,43\nR;1;2150,86", "branch,J,energy"),
        ("v',v'',J',J'',dE\n1,0,1,0,2147.08\n1,0,0,1,2139.43\n1,0,2,1,2150.86", "v_upper,v_lower"),
        ("v',J',v'',J'',E_upper\n" + ROWS, "v_upper,J_upper"),
    ],
)
def test_unclear_lines_are_asked_about(text, flag):
    with pytest.raises(Ambiguous, match=f'columns="{flag}') as caught:
        lines(text, band="1-0")
    assert lines(text, band="1-0", columns=caught.value.preview.roles) == LINES


@pytest.mark.parametrize(
    ("text", "upper", "lower"),
    [
        ("# band: 0-0\nJ,S branch\n1,5.5", (0, 3), (0, 1)),
        ("# band: 1-0\nv',J',J'',nu\n2,1,0,5.5", (2, 1), (0, 0)),
        ("v,J',J'',nu\n1,2,1,5.5", (1, 2), (1, 1)),
        ("# band: 0-0\ntransition,frequency\n2-1,5.5", (0, 2), (0, 1)),
        ("# band: 1-0\nbranch,J',nu\nP,2,5.5", (1, 2), (0, 3)),
        ("v',v'',nu\n2,1,5.5", (2, 0), (1, 0)),
    ],
)
def test_lines_that_give_only_some_of_their_numbers(text, upper, lower):
    assert lines(text, None) == {(upper, lower, 5.5)}


def test_a_named_column_keeps_its_unit():
    options = ReadOptions(mass="CO", columns="v',J',v'',J'',frequency")
    assert parse_levels("a,b,c,d,Wert (GHz)\n" + ROWS, options).levels.units.energy == "GHz"


def test_only_chained_levels_are_given_and_the_ladder_names_the_rest():
    co = example("co")
    assert (len(co.lines), co[0, 0], co[1, 1]) == (62, 0, 2147.08)
    assert co[0, 2] == pytest.approx(11.535, abs=0.01) and (0, 1) not in co
    assert "E(0,1), E(1,0), E(0,3)" in str(Experiment(co).result.failure)
    joined = Levels([], co.units, lines=[*co.lines, ((0, 1), (0, 0), 3.845)])
    assert joined[1, 0] == pytest.approx(2143.27, abs=0.01)
    assert Experiment(joined).result.reached("ladder")


@pytest.mark.parametrize(("slip", "trusted"), [(0, True), (2e-5, True), (0.02, False)])
def test_the_papers_method_says_when_lines_contradict_one_another(slip, trusted):
    lyman = [((n, l), (0, 0), 0.5 - 0.5 / (n + l + 1) ** 2) for n in range(4) for l in range(4)]
    balmer = (0, 2), (0, 1), 5 / 72 + slip, 1e-5
    result = Experiment(Levels([], lines=[*((*line, 1e-6) for line in lyman[1:]), balmer])).result
    assert result.trustworthy == trusted
    assert any("(0,2) ← (0,1) is 0.02 hartree" in text for text in result.warnings) != trusted


def test_lines_travel():
    run = Experiment(example("co"))
    assert parse_levels(format_levels(run.source)).levels == run.source
    assert read_record(write_record(run)) == read_link(write_link(run)) == run
    exec(write_snippet(run).split("result =")[0], scope := {})
    assert scope["run"] == run


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# band: 1-0\nline,wavenumber\nP(0),2143", "Row 3.*J = -1"),
        ("v',J',v'',J'',E\n1,1,0,0,15900\n0,1,1,2,15500", "Row 3.*two electronic states"),
        ("v',J',v'',J'',E\n1,1.5,0,0.5,1876", "Row 2.*half-integer"),
        ("# band: blue\n" + BRANCHES, "Row 1.*1-0"),
    ],
)
def test_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        lines(text)


@pytest.mark.parametrize(
    ("header", "vs", "columns"),
    [
        ("v,ΔG (cm-1)", "0 1 2", None),
        ("v+1/2,Delta G", "0.5 1.5 2.5", None),
        ("v,ΔG(v-1/2)", "1 2 3", None),
        ("n,spacing", "1/2 3/2 5/2", "v,dG"),
    ],
)
def test_vibrational_gaps_are_lines_between_neighbours(header, vs, columns):
    rows = map("{},{}".format, vs.split(), (4161.14, 3925.98, 3695.24))
    text = "\n".join(["# mass: H2", header, *rows])
    reading = parse_levels(text, ReadOptions(columns=columns))
    assert [row.energy for row in reading.levels] == pytest.approx([0, 4161.14, 8087.12, 11782.36])
    assert reading.levels.units.energy == "cm^-1" and not reading.warnings


def test_gaps_that_start_at_1_may_be_counted_by_their_upper_level():
    (warning,) = parse_levels("# mass: H2\nv,ΔG\n1,4161.14\n2,3925.98\n3,3695.24").warnings
    assert "from v = 1 to 2" in warning
