"""The lines of simulated spectra get their true labels, or a doubt."""

import numpy as np
import pytest

from gbm_core import InputError, fit_levels
from gbm_core.benchmarks.spectra import cases, outcome
from gbm_core.spectra import Spectrum, assign
from gbm_core.spectra.simulate import HCL, Bond, absorbance
from tests.support.spectra import CO, HBR, HF, simulated

MADE_UP = Bond("BF", 1.4, 1250.0, 9.0, 0.012)
WATER = [(2877.0, 0.3), (2950.1, 0.1), (2712.3, 0.6)]
SPECTRA = {
    "both chlorines": (HCL, {"foreign": WATER}, {"1H 35Cl 1–0", "1H 37Cl 1–0"}),
    "low resolution": (HCL, {"width": 4}, {"1H 35Cl 1–0"}),
    "saturated": (HCL, {"amounts": {"HCl": 6}}, {"1H 35Cl 1–0", "1H 37Cl 1–0"}),
    "a line in the gap": (HCL, {"foreign": [(2885.98, 0.2)]}, {"1H 35Cl 1–0", "1H 37Cl 1–0"}),
    "the overtone alone": (
        HCL, {"span": (5350, 5850), "bands": {2: 1}}, {"1H 35Cl 2–0", "1H 37Cl 2–0"},
    ),
    "deuterated": (
        HCL, {"span": (1850, 2300), "amounts": {"DCl": 0.5}}, {"2H 35Cl 1–0", "2H 37Cl 1–0"},
    ),
    "deuterated, without a partner": (
        HF, {"span": (2600, 3200), "amounts": {"DF": 0.5}}, {"2H 19F 1–0"},
    ),
    "partners of one height": (
        HBR, {"span": (2300, 2750), "width": 0.1}, {"1H 79Br 1–0", "1H 81Br 1–0"},
    ),
    "not a hydride": (CO, {"span": (2060, 2250), "width": 1}, {"12C 16O 1–0"}),
    "made up": (MADE_UP, {"span": (1100, 1350), "width": 0.1}, {"10B 19F 1–0", "11B 19F 1–0"}),
}  # fmt: skip


@pytest.mark.parametrize("name", SPECTRA)
def test_every_line_gets_its_true_label(name):
    bond, how, bands = SPECTRA[name]
    spectrum, truth = simulated(bond, **how)
    found = assign(spectrum, bond.molecule)
    assert set(found.bands) == bands and not found.doubts
    assert all(len(lines) >= 15 for lines in found.bands.values())
    misses = [abs(line.position - truth[line[2:]]) / line.sigma for line in found.lines]
    assert max(misses) < 6 and np.median(misses) < 1.5


def test_foreign_peaks_stay_unassigned():
    found = assign(simulated(foreign=WATER)[0], "HCl")
    assert found.unassigned == pytest.approx(sorted(at for at, _ in WATER), abs=0.02)


def test_eight_bands_give_the_well():
    spectrum, _ = simulated(span=(1850, 5850), amounts={"HCl": 1, "DCl": 1}, bands={1: 1, 2: 0.1})
    found = assign(spectrum, "DCl")
    fit = fit_levels(found.levels)
    assert len(found.bands) == 8 and fit.trustworthy
    well = next(one.well for one in fit.isotopologues if one.name == "1H 35Cl")
    assert well.r_e.value == pytest.approx(HCL.r_e, abs=1e-4)
    assert well.omega_e.value == pytest.approx(HCL.omega_e, abs=1)


def test_blends_get_a_larger_sigma_and_a_warning():
    parted, blended = (assign(simulated(width=width)[0], "HCl") for width in (1, 4))
    assert min(line.sigma for line in blended.lines) > 0.2 > parted.lines[10].sigma
    assert "not parted" in blended.warnings[0] and not parted.warnings


@pytest.mark.parametrize("span", [(2600, 2850), (2915, 3120)])
def test_a_branch_without_its_gap_is_in_doubt_and_never_trusted(span):
    found = assign(simulated(span=span)[0], "HCl")
    assert "numbering is in doubt" in found.doubts[0] and "renumbered by" in found.doubts[0]
    fit = fit_levels(found.levels)
    assert not fit.trustworthy and found.doubts[0] in fit.reasons


def test_a_branch_with_its_gap_is_sure():
    spectrum, truth = simulated(span=(2600, 2895))
    found = assign(spectrum, "HCl")
    assert not found.doubts
    assert all(abs(line.position - truth[line[2:]]) < 0.3 for line in found.lines)


def test_renumbering_moves_one_branch_and_leaves_a_doubt():
    found = assign(simulated()[0], "HCl")
    last = found.bands["1H 35Cl 1–0"][-1]
    moved = found.renumbered(1, last)
    changed = set(moved.lines) - set(found.lines)
    assert {(line.band, line.branch) for line in changed} == {("1H 35Cl 1–0", "R")}
    assert min(changed).label == "R(1)" and moved.levels.doubts
    assert moved.renumbered(-2, last).renumbered(1, last).levels == found.levels
    assert moved.toggled(last.position).toggled(last.position).lines == moved.lines


def test_a_dropped_line_counts_as_unassigned():
    found = assign(simulated()[0], "HCl")
    fewer = found.toggled(found.lines[0].position)
    assert found.lines[0].position in fewer.unassigned and not fewer.levels.doubts
    assert len(fewer.levels.measurements) == len(found.lines) - 1


AXIS = np.arange(2000, 3000, 0.1)
DRAWN = np.random.default_rng(1)
NO_BANDS = {
    "flat": 0 * AXIS,
    "noise": DRAWN.normal(size=len(AXIS)),
    "fringes": np.sin(AXIS / 3) + DRAWN.normal(0, 0.01, len(AXIS)),
    "one hump": np.exp(-(((AXIS - 2500) / 80) ** 2)),
    "water": absorbance(AXIS, DRAWN.uniform([2000, 0], [3000, 1], (150, 2)), 0.5),
}


@pytest.mark.parametrize("name", NO_BANDS)
def test_a_spectrum_without_a_band_gets_a_sentence(name):
    with pytest.raises(InputError, match="P or R branch"):
        assign(Spectrum(AXIS, NO_BANDS[name]), "HCl")


@pytest.mark.parametrize(
    ("name", "words"), [("CO", "a bond of 0.48 Å"), ("N2", "no infrared"), ("Xy", "two atoms")]
)
def test_a_wrong_molecule_gets_a_sentence(name, words):
    with pytest.raises(InputError, match=words):
        assign(simulated()[0], name)


def test_the_benchmark_tells_right_labels_from_wrong():
    case = next(cases(1, seed=1))
    result = outcome(case)
    assert result.found > 0.9 * len(case.resolved) > 10 and not result.misnumbered
    shifted = [line._replace(m=line.m + 1) for line in case.lines]
    assert outcome(case._replace(lines=shifted)).misnumbered
