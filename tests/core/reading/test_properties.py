"""A written table reads back the same, and no input gives anything but levels or our own error."""

import csv
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from gbm_core.errors import InputError
from gbm_core.levels import Levels
from gbm_core.potentials.table import parse_table
from gbm_core.reading import comment_line, format_levels, parse_levels
from gbm_core.reading.text.comments import one_line
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS, MASS_UNITS, Units

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
awkward = st.text() | st.text(alphabet=",;=+-@\"' \n\r\t#a1:")
texts = (awkward | st.sampled_from(["a,n_r,l,energy", "energy unit: K"])).map(one_line)
units = st.builds(
    Units,
    st.sampled_from(list(ENERGY_UNITS)),
    st.floats(1e-20, 1e20),
    st.sampled_from(list(MASS_UNITS)),
    st.sampled_from(list(LENGTH_UNITS)),
)


@st.composite
def level_sets(draw):
    values = st.tuples(st.floats(-1e90, 1e90), st.none() | st.floats(0, 1e90))
    states = st.tuples(st.integers(0, 3), st.integers(0, 3))
    rows = draw(st.dictionaries(states, values, min_size=1, max_size=6))
    if (0, 0) in rows:
        rows[0, 0] = min(rows.values(), key=lambda value: value[0])
    notes = draw(st.lists(texts.filter(bool), max_size=2))
    return Levels([(*s, *v) for s, v in rows.items()], draw(units), draw(texts), notes, draw(texts))


@seeded
@given(level_sets())
def test_a_written_table_reads_back_the_same(levels):
    reading = parse_levels(format_levels(levels).encode())
    back = reading.levels
    assert (back, back.system, back.notes) == (levels, levels.system, levels.notes)
    assert (back.source, reading.left_out) == (levels.source, ())
    assert all(re.search("no potential allows|not small", warning) for warning in reading.warnings)


@seeded
@given(awkward)
def test_a_comment_stays_one_line_of_text_in_a_spreadsheet(text):
    line = comment_line("note", text)
    assert line.splitlines() == [line] and line.startswith("# note:")
    for delimiter in ",;\t":
        cells, following = csv.reader([line, "next"], delimiter=delimiter)
        assert following == ["next"]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


SAMPLES = [
    "# energy unit: eV\n# mass: 1 u\nn,l,E,sigma\n1,0,-1.5(2),0.1\n2,0,-1e-1,\n1,1,-0.5,1",
    "state Binding (eV)\n1s 13,6\n2p1/2 3,4\n2p3/2 3,3",
    "Configuration|Term|J|Level (eV)\n1s|2S|1/2|0\n2p|2P*|1/2|[10.2]\n||3/2|10.2\n|Limit|---|13.6",
    "# band: 1-0\nJ,P(J),R(J)\n0,,2147.08\n1,2139.43,2150.86",
    "1 0.000 1 0 0 e\n2 3.845 3 1 0 e\n3 2143.2 1 0 1 e",
    "n   l=0   l=1\n0   1.5   2.5\n1   3.5",
    "v,G,B,10^6 D\n0,997.5,1.99,8\n1,2977.5,1.97,8",
    "we = 2000\nwexe = 10\nBe = 2\nre = 1.1",
    "r (bohr);V\n0;-inf\n1;-1\n2;-0,5\n3;-0,3\n4;-0,25",
]
PIECES = [*'\n\t ,;|"#()-.09se²٣', "", "nan", "1e400", "mev", "Limit", "energy", "\n\n"]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(PIECES)) + text[at + draw(st.integers(0, 3)) :]
    return text


@settings(seeded, max_examples=400)
@given(damaged() | st.text() | st.binary() | st.binary().map(b"PK\x03\x04".__add__))
def test_any_input_gives_a_result_or_a_sentence(data):
    for read in (lambda: parse_levels(data).levels, lambda: parse_table(data)[0]):
        try:
            assert len(read()) > 0
        except InputError as error:
            assert str(error).endswith(".") and "\n" not in str(error)


@st.composite
def tables_with_gaps(draw):
    """Known levels in some delimiter and layout. Returns the text and the levels that it shows."""
    names = ["n_r", "l", "E (eV)", "sigma", *draw(st.sampled_from([[], ["ref"], ["g"]]))]
    names = draw(st.permutations(names))
    mark = draw(st.sampled_from(".,"))
    rows, shown = [names], set()
    for n, l in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 2), (10, 0)]:
        energy, sigma = -13.5 + 2.25 * n + l, draw(st.sampled_from([0.01, 0.25]))
        cells = {"n_r": n, "l": l, "E (eV)": energy, "sigma": sigma, "ref": "Smith", "g": 2 * l + 1}
        cells |= dict.fromkeys(draw(st.sets(st.sampled_from(names[:4]), max_size=2)), "")
        cells |= {"n_r": n, "l": l} if draw(st.integers(0, 9)) else {}
        rows.append([str(cells[name]).replace(".", mark) for name in names])
        if cells["E (eV)"] != "":
            shown.add((n, l, energy, cells["sigma"] or None))
    separator = draw(st.sampled_from(["\t", ";", "|", " & ", " ", "  ", *[","] * (mark == ".")]))
    pad = draw(st.sampled_from([lambda cell, width: cell, str.ljust, str.rjust]))
    lines = [separator.join(pad(cell, 7) for cell in row) for row in rows]
    return "\n".join(lines), shown


@settings(seeded, max_examples=400)
@given(tables_with_gaps())
def test_empty_cells_never_move_a_number(table):
    text, shown = table
    try:
        levels = parse_levels(text).levels
    except InputError:
        assert " " in text.replace("E (eV)", "") or has_blank_state(text) or not shown
    else:
        assert set(levels) == shown


def has_blank_state(text):
    header, *rows = (
        re.split("[\t;|]" if re.search("[\t;|]", text) else ",", x) for x in text.split("\n")
    )
    return not all(row[header.index(name)] for row in rows for name in ("n_r", "l"))
