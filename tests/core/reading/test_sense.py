"""Small files of CS and HBr, from their handbook constants, that once led the reader astray."""

import pytest

from gbm_core import InputError, ReadOptions, parse_levels
from gbm_core.reading import Ambiguous, format_levels
from tests.support.asking import answered, values

STATES = [(v, J) for v in range(3) for J in range(5)]
HBR = {(1, 1, 0, 0): 2574.77, (1, 2, 0, 1): 2590.53, (1, 0, 0, 1): 2541.84, (1, 1, 0, 2): 2524.69}
LABELS = "R0", "R1", "P1", "P2"


def energy(v, J):
    return round(1272.16 * v - 6.46 * v * (v - 1) + (0.81708 - 0.0059 * v) * J * (J + 1), 3)


def rows(row):
    return "".join(row(v, J, energy(v, J)) + "\n" for v, J in STATES)


def choices(text, **options):
    with pytest.raises(Ambiguous) as caught:
        parse_levels(text, ReadOptions(**options))
    return list(caught.value.choices)


def test_small_intensities_are_no_uncertainties():
    text = rows(lambda v, J, E: f"{v} {J} {E} {(2 * J + 1) * 0.25**v / 41:.5f}")
    assert choices(text, mass="CS", energy_unit="cm-1") == ["n,l,energy,skip"]


@pytest.mark.parametrize("names", ["stat. error,syst. error", "err_stat,err_sys"])
def test_two_kinds_of_uncertainty_are_asked_about(names):
    text = f"v,J,E (cm-1),{names}\n" + rows(lambda v, J, E: f"{v},{J},{E},0.002,0.01")
    assert len(choices(text, mass="CS")) == 2


def test_an_impossible_molecule_is_doubted_until_its_unit_is_mended():
    text = "# mass: CS\nv,J,E (eV)\n" + rows(lambda v, J, E: f"{v},{J},{E}")
    levels = parse_levels(text).levels
    assert levels.doubts and parse_levels(format_levels(levels)).levels == levels
    assert not parse_levels(format_levels(levels), ReadOptions(energy_unit="cm-1")).levels.doubts


def test_kilohertz_for_an_uncertainty_and_a_constant():
    lines = "J',J'',Frequency (MHz),Uncertainty (kHz)\n1,0,48990.955,2\n2,1,97980.953,2"
    assert answered(lines, {"mass": "CS"}, band="0-0").levels.lines[0].uncertainty == 0.002
    levels = parse_levels("mass: CS\nwe = 1285.08\nBe = 0.82\nalpha_e = 0\nDe = 42.9 kHz").levels
    assert levels[0, 3] - levels[0, 0] == pytest.approx(0.82 * 12 - 1.431e-6 * 144, abs=1e-7)


def test_numbers_that_fill_their_fields():
    lines = {(0, J, 0, J - 1): round(48991.1 * J - 0.16 * J**3, 4) for J in range(1, 13)}
    text = "".join(f"{x:13.4f}  0.0050 101{J:2d}{J - 1:12d}\n" for (_, J, _, _), x in lines.items())
    columns = "energy,uncertainty,skip,J_upper,J_lower"
    reading = answered(text, {"mass": "CS"}, columns=columns, band="0-0", energy_unit="MHz")
    assert values(reading.levels) == lines


def test_vibrations_in_blocks_side_by_side():
    text = "v  G (cm-1)  v  G (cm-1)\n"
    text += "".join(f"{v}  {energy(v, 0)}  {v + 3}  {energy(v + 3, 0)}\n" for v in range(3))
    levels = answered(text, {"mass": "CS"}, columns="n_r,energy,n_r,energy").levels
    assert values(levels) == {(v, 0): energy(v, 0) for v in range(6)}


def test_counts_beside_the_ends_of_lines():
    text = "n nu nl E(cm-1) vu Ju vl Jl\n" + "".join(
        f"{n} {J + 20} {K + 1} {x} {v} {J} {w} {K}\n"
        for n, ((v, J, w, K), x) in enumerate(HBR.items(), 1)
    )
    columns = "skip,skip,skip,energy,v_upper,J_upper,v_lower,J_lower"
    assert values(answered(text, {"mass": "HBr"}, columns=columns).levels) == HBR


@pytest.mark.parametrize(("name", "codes"), [("iso", ["1", "2"]), ("A", ["79", "81"])])
def test_codes_tell_families_apart_but_name_no_nuclide(name, codes):
    text = f"{name},line,nu\n" + "".join(
        f"{code},{label},{x - 0.39 * at:.2f}\n"
        for at, code in enumerate(codes)
        for label, x in zip(LABELS, HBR.values(), strict=True)
    )
    reading = answered(text, {"mass": "HBr", "band": "1-0"}, electronic_state=codes[0])
    assert values(reading.levels) == HBR and "mass" in reading.warnings[0]


def test_branches_listed_by_the_upper_state():
    text = "# mass: HBr\n# band: 1-0\nJ',P,R\n0,2541.84,\n1,2524.69,2574.77\n2,,2590.53"
    assert values(parse_levels(text).levels) == HBR


@pytest.mark.parametrize(("first", "columns"), [(0, "J,R"), (1, "J_upper,R")])
def test_even_steps_in_j_are_lines_and_not_levels(first, columns):
    lines = {(0, J + 1, 0, J): round(1.63416 * (J + 1), 4) for J in range(5)}
    text = "J,wavenumber\n" + "".join(f"{J + first},{x}\n" for (*_, J), x in lines.items())
    assert choices(text, mass="CS") == [columns]
    assert values(answered(text, {"mass": "CS"}, columns=columns, band="0-0").levels) == lines


def test_g_is_an_energy_unless_it_is_whole():
    gaps = (f"{v},{energy(v, 0)},{energy(v + 1, 0) - energy(v, 0):.2f}\n" for v in range(5))
    assert choices("v,G(v),ΔG\n" + "".join(gaps), mass="CS")[0] == "n_r,energy,skip"


def test_a_p_branch_is_not_offered_as_pure_rotation():
    text = "line,nu\n" + "".join(f"{a},{b}\n" for a, b in zip(LABELS, HBR.values(), strict=True))
    assert choices(text, mass="HBr") == ["1-0", "2-0"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n_upper,n_lower,wavelength (nm)\n3,2,656.28\n4,2,486.13", "n but not l"),
        ("v',wavelength (nm)\n20,558.3\n21,555.6\n22,552.9", "v′ but not v″"),
        ("P(1) 2541.8 P(2) 2524.7 R(0) 2574.8 R(1) 2590.5 R(2) 2605.8", "stand in row 1"),
    ],
)
def test_the_refusal_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_levels(text)


@pytest.mark.parametrize(
    ("mass", "shifts", "warning"),
    [
        ("", [0], "no reduced mass"),
        ("# reduced mass: 0.995 u\n", [0, -0.39], "two values"),
        ("# reduced mass: 0.995 u\n", [15000], "two electronic states"),
    ],
)
def test_lines_that_were_once_exported_still_open(mass, shifts, warning):
    text = f"# energy unit: cm^-1\n{mass}# length unit: angstrom\n"
    text += "v_upper,J_upper,v_lower,J_lower,energy\n" + "".join(
        f"{v},{J},{w},{K},{x + shift:.2f}\n" for shift in shifts for (v, J, w, K), x in HBR.items()
    )
    reading = parse_levels(text)
    assert len(reading.levels.lines) == 4 * len(shifts) and warning in " ".join(reading.warnings)
