"""Tables in the shapes that NIST exports, with invented energies."""

import csv
import io

import pytest
from scipy import constants

from gbm_core.errors import InputError
from gbm_core.reading import ReadOptions, parse_levels

HEADER = ["Configuration", "Term", "J", "Prefix", "Level (eV)", "Suffix"]
ALKALI = [
    ["3p6.4s", "2S", "1/2", "", "0.000", ""],
    ["3p6.4p", "2P*", "1/2", "", "1.500", ""],
    ["3p6.4p", "2P*", "3/2", "", "1.800", ""],
    ["3p6.3d", "2D", "5/2", "[", "2.500", "]"],
    ["3p6.3d", "2D", "3/2", "(", "2.750", ")"],
    ["3p6.(1S).6s", "2S", "1/2", "", "3.25", ""],
    ["3p6.5f", "2F*", "5/2,7/2", "", "3.5", ""],
    ["3p6.7s", "2S", "1/2", "", "3.6", "+x"],
    ["3p6.8s", "2S", "1/2", "", "", ""],
    ["3p5.4s2", "2P*", "3/2", "", "3.9", ""],
    ["K II (3p6 1S<0>)", "Limit", "---", "", "4.", ""],
    ["K II (3p5.4s 3P*<2>)", "Limit", "---", "", "24", ""],
]


def tabs(rows, header=HEADER):
    lines = ["".join(f'"{cell}"\t' for cell in row) for row in rows]
    return "\n".join(["\t".join(header), *lines])


def commas(rows, wrap="{}"):
    csv.writer(out := io.StringIO()).writerows([HEADER, *([*map(wrap.format, r)] for r in rows)])
    return out.getvalue()


def spreadsheet(rows):
    return commas(rows, '="{}"')


def ascii_table(rows):
    lines, previous = ["-" * 60, "Configuration | Term | J | Level (eV) |", "-----|---|--"], None
    for configuration, term, j, *level in rows:
        if configuration == previous:
            lines.append(f"{'':20}|{'':6}| {j} | {''.join(level)} |")
        else:
            lines += [
                "    |   |   |   |",
                f"{configuration:20}| {term:5}| {j} | {''.join(level)} |",
            ]
        previous = configuration
    return "\n".join(lines)


def decimal_commas(rows):
    return tabs([[*row[:4], row[4].replace(".", ","), row[5]] for row in rows])


def energies(reading):
    return {level.state: level.energy for level in reading.levels}


@pytest.mark.parametrize("form", [tabs, commas, spreadsheet, ascii_table, decimal_commas])
def test_every_form_gives_term_averages_below_the_first_limit(form):
    reading = parse_levels(form(ALKALI))
    # 5s and 4f are missing from the table, and still count.
    expected = {(0, 0): -4, (2, 0): -0.75, (0, 1): -2.3, (0, 2): -1.4, (1, 3): -0.5}
    assert energies(reading) == pytest.approx(expected)
    assert reading.levels.units.energy == "eV"
    assert 1 - reading.levels.units.mass == pytest.approx(constants.m_e / constants.m_u / 39, 1e-3)
    reasons = ["offset", "no energy", "core", "higher"]
    assert all(w in row.why for w, row in zip(reasons, reading.left_out, strict=True))
    assert reading.warnings == ()


@pytest.mark.parametrize(
    ("core", "shells"),
    [
        ("1s2.", "2s 2p 3d 4f"),
        ("4p6.", "5s 5p 4d 4f"),
        ("5p6.", "6s 6p 5d 4f"),
        ("3d10.", "4s 4p 4d 4f"),
        ("5d10.", "6s 6p 6d 5f"),
        ("", "4s 4p 3d 4f"),
    ],
)
def test_the_first_shell_outside_the_core_has_no_node(core, shells):
    rows = [[core + shell, "", "", "", str(i), ""] for i, shell in enumerate(shells.split())]
    reading = parse_levels(tabs(rows))
    assert list(energies(reading)) == [(0, 0), (0, 1), (0, 2), (0, 3)]
    assert "no ionisation limit" in reading.warnings[0]


@pytest.mark.parametrize(
    ("nucleus", "charge"), [("proton", 1), ("deuteron", 1), ("alpha particle", 2)]
)
def test_a_bare_nucleus_is_identified_by_its_limit(nucleus, charge):
    mass = 1 / (1 + 1 / constants.value(f"{nucleus}-electron mass ratio"))
    limit = mass * charge**2 * (1 + (charge * constants.alpha) ** 2 / 4)
    rows = [
        ["1s", "2S", "1/2", "", "0", ""],
        ["2", "", "", "", str(0.75 * limit), ""],
        ["", "Limit", "---", "(", str(limit), ")"],
    ]
    table = tabs(rows, [name.replace("eV", "Ry") for name in HEADER])
    reading = parse_levels(table)
    assert energies(reading) == {(0, 0): -limit}
    assert reading.levels.units.mass == pytest.approx(mass, rel=1e-9)
    assert "n alone" in reading.left_out[0].why
    assert parse_levels(table, ReadOptions(mass="2 m_e")).levels.units.mass == 2


def test_questionable_and_incomplete_terms_are_pointed_out():
    reading = parse_levels(tabs([*ALKALI, ["3p6.5p", "2P*", "3/2", "", "3.1", "?"]]))
    assert energies(reading)[1, 1] == pytest.approx(-0.9)
    assert len(reading.warnings) == 2 and all("5p" in warning for warning in reading.warnings)


@pytest.mark.parametrize("ground", ["1s2.2s2", "1s2", "2s2.2p2", "3d5.4s"])
def test_other_atoms_are_refused(ground):
    rows = [[ground, "1S", "0", "", "0", ""], ["1s2.2s.2p", "3P*", "0", "", "6", ""]]
    with pytest.raises(InputError, match="not an atom with one valence electron"):
        parse_levels(ascii_table(rows))


def test_a_fraction_that_became_a_date_is_refused():
    with pytest.raises(InputError, match=r"Row 2.*spreadsheet"):
        parse_levels(commas(ALKALI).replace(",1/2,", ",2-Jan,"))


@pytest.mark.parametrize("form", [tabs, ascii_table])
def test_a_row_without_a_configuration_is_another_term(form):
    reading = parse_levels(form([*ALKALI[:3], ["", "*", "3/2", "", "1.9", ""], *ALKALI[3:]]))
    assert energies(reading) == energies(parse_levels(form(ALKALI)))
    assert "no configuration" in reading.left_out[0].why


@pytest.mark.parametrize(("rydberg", "unit"), [(13.606, "eV"), (4 * 109737, "cm^-1")])
def test_without_a_header_the_rydberg_series_tells_the_unit(rydberg, unit):
    text = "".join(
        f"3p6.{n}s | 1/2 | {rydberg * (1.8**-2 - (n - 2.2) ** -2):.5f} | L12\n"
        for n in range(4, 14)
    )
    levels = parse_levels(text).levels
    assert (len(levels), levels.units.energy) == (10, unit)


def test_a_p_ground_state_needs_every_shell_counted():
    table = tabs([["3s2.3p", "2P*", "", "", "0", ""], ["3s2.4s", "2S", "", "", "3.1", ""]])
    with pytest.raises(InputError, match=r'ground state is .3s2\.3p.*labels="atomic"'):
        parse_levels(table)
    assert energies(parse_levels(table, ReadOptions(labels="atomic"))) == {(1, 1): 0, (3, 0): 3.1}


def test_many_rows_left_out_make_one_remark():
    reading = parse_levels(tabs([*ALKALI, *[["3p5.4s2", "2P*", "3/2", "", "3.9", ""]] * 200]))
    assert ["204 rows" in r for r in reading.remarks if "left out" in r] == [True]
