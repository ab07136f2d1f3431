"""The least-squares baseline: its spectra, its gradient and what it recovers."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gbm_core.baseline.box import BoxSpectra, eigenpairs, eigenvalues
from gbm_core.baseline.lsq import (
    WEIGHTS,
    LSQSettings,
    box_spectra,
    least_squares,
    objective,
    table_two,
)
from gbm_core.errors import Cancelled, InputError
from gbm_core.experiment import Experiment
from gbm_core.export import write_curves
from gbm_core.potentials import model
from gbm_core.scoring import score

SMALL = LSQSettings(eigenvalues=12, cells=60, iterations=40)
OSCILLATOR, WINDOW = model("oscillator"), (0.24, 2.382)


def smooth(r):
    """V on the box [0, 1], where q = 2V; it is not symmetric, so one spectrum would not do."""
    return 15 * r**2 * np.sin(7 * r) - 20 * np.exp(-(((r - 0.4) / 0.1) ** 2))


def galerkin_spectra(potential, count):
    """Another solver: the free eigenfunctions as a basis, with Gauss–Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(700)
    x = (nodes + 1) / 2
    spectra = []
    for first in (1, 0.5):
        k = np.pi * (first + np.arange(250))
        basis = np.sin(np.outer(k, x))
        matrix = np.diag(k**2) + (basis * weights * 2 * potential(x)) @ basis.T
        spectra.append(np.linalg.eigvalsh(matrix)[:count])
    return BoxSpectra((0, 1), *spectra)


def test_a_flat_box_has_the_free_spectra_shifted():
    spectra = box_spectra(lambda r: 0.25, (1, 3))
    n = np.arange(1, 61)
    np.testing.assert_allclose(spectra.dirichlet, (n * np.pi) ** 2 + 2, atol=1e-7)
    np.testing.assert_allclose(spectra.neumann, ((n - 0.5) * np.pi) ** 2 + 2, atol=1e-7)


def test_a_wide_box_holds_the_oscillators_levels():
    spectra = box_spectra(OSCILLATOR, (0, 8), LSQSettings(eigenvalues=3))
    np.testing.assert_allclose(spectra.both / (2 * 8**2), [[1.5, 3.5, 5.5]] * 2, rtol=1e-5)


def test_even_the_highest_eigenvalues_agree_with_another_solver():
    assert abs(box_spectra(smooth, (0, 1)).both - galerkin_spectra(smooth, 60).both).max() < 1e-4


def test_the_two_diagonalisations_agree():
    q = 50 * np.random.default_rng(1).normal(size=90)
    values, squares = eigenpairs(q, 25)
    np.testing.assert_allclose(values, eigenvalues(q, 25), atol=1e-8)
    np.testing.assert_allclose(squares.mean(axis=2), 1)


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("penalty", [0, 1e-3])
def test_gradient_matches_finite_differences(weights, penalty):
    settings = replace(SMALL, weights=weights, penalty=penalty)
    spectra = box_spectra(smooth, (0, 1), settings)
    q = 5 * np.random.default_rng(0).normal(size=settings.cells)
    differences = [
        objective(q + step, spectra, settings).value - objective(q - step, spectra, settings).value
        for step in 1e-2 * np.eye(len(q))
    ]
    gradient = objective(q, spectra, settings).gradient
    np.testing.assert_allclose(
        np.array(differences) / 2e-2 * len(q), gradient, atol=1e-6 * abs(gradient).max()
    )


def test_recovers_a_smooth_potential_from_another_solvers_spectra():
    spectra = galerkin_spectra(smooth, 60)
    fit = least_squares(spectra)
    assert score(fit.potential_at, smooth, (0, 1)).shape < 3e-3
    assert (np.diff(fit.history) < 0).all()
    assert fit.history[-1] == pytest.approx(((fit.fitted.both - spectra.both) ** 2).sum())


def test_a_small_penalty_cures_the_ringing_at_the_inner_wall():
    coulomb, window = model("coulomb"), (0.218, 4.203)
    spectra = box_spectra(coulomb, window)
    plain, smoothed = (
        least_squares(spectra, LSQSettings(penalty=penalty, iterations=60)) for penalty in (0, 1e-6)
    )
    assert score(plain.potential_at, coulomb, window).relative > 0.2
    assert score(smoothed.potential_at, coulomb, window).relative < 0.05


def test_only_the_papers_form_depends_on_the_zero_of_energy():
    def errors(shift):
        run = Experiment(lambda r: OSCILLATOR(r) + shift, lsq=replace(SMALL, iterations=150))
        return [run.score_of(run.answer(m).potential_at).shape for m in ("lsq", "lsq-improved")]

    (plain, improved), (plain_shifted, improved_shifted) = errors(0), errors(5)
    assert plain_shifted > 20 * plain
    assert improved_shifted == pytest.approx(improved, rel=0.05) and improved < 0.03


def test_matching_every_eigenvalue_earns_no_trust_while_the_curve_rings():
    run = Experiment(model("coulomb"))
    plain, improved = run.baseline, run.answer("lsq-improved")
    assert abs(plain.fitted.both - plain.spectra.both).max() < 1e-6
    assert not plain.trustworthy and "Ripples" in plain.warnings[0]
    assert improved.trustworthy and run.score_of(improved.potential_at).relative < 0.035
    assert "V_lsq (hartree),V_lsq-improved (hartree)" in write_curves(run)


def test_an_unfinished_fit_is_doubted_and_a_flat_one_is_not():
    stopped = least_squares(box_spectra(smooth, (0, 1), SMALL), replace(SMALL, iterations=1))
    assert "still misses" in stopped.warnings[0]
    assert least_squares(box_spectra(np.zeros_like, (0, 1), SMALL), SMALL).trustworthy


def test_the_fit_stops_at_the_first_f_below_the_tolerance():
    fit = least_squares(box_spectra(OSCILLATOR, WINDOW, SMALL), replace(SMALL, tolerance=1e-3))
    assert fit.history[-1] < 1e-3 <= fit.history[-2]
    assert fit.stop == "F fell below the tolerance of 0.001."


def test_progress_sees_every_iteration_and_may_cancel():
    spectra, seen = box_spectra(OSCILLATOR, WINDOW, SMALL), []
    fit = least_squares(spectra, replace(SMALL, iterations=5), seen.append)
    assert [(part.iterations, part.stop) for part in seen] == [(n, "") for n in range(1, 6)]
    assert "limit of 5" in fit.stop
    assert not np.array_equal(seen[0].potential, fit.potential)

    def cancel(partial):
        raise Cancelled

    with pytest.raises(Cancelled):
        least_squares(spectra, SMALL, cancel)


def test_a_start_that_already_fits_stops_at_once():
    settings = replace(SMALL, refinement=1)
    spectra = box_spectra(np.zeros_like, (0, 1), settings)
    fit = least_squares(spectra, settings)
    assert (fit.iterations, fit.stop) == (0, "The eigenvalues match to rounding error.")
    assert "the same 60 cells" in spectra.origin
    assert "480 cells, not" in box_spectra(np.zeros_like, (0, 1), SMALL).origin
    np.testing.assert_array_equal(fit.potential_at([-0.1, 0, 1, 1.1]), [np.nan, 0, 0, np.nan])


def test_table_two_of_a_shifted_curve_is_the_shift():
    spectra = box_spectra(OSCILLATOR, (1, 3), SMALL)
    row = table_two(lambda r: OSCILLATOR(r) + 0.5, OSCILLATOR, spectra, SMALL)
    assert row == pytest.approx([4.0] * 4)


@pytest.mark.parametrize("gap", [np.nan, np.inf, 1e300])
def test_table_two_of_a_curve_with_a_gap_is_nan(gap):
    spectra = box_spectra(OSCILLATOR, WINDOW, SMALL)
    assert np.isnan(table_two(lambda r: np.where(r > 2, gap, r), OSCILLATOR, spectra, SMALL)).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: LSQSettings(eigenvalues=0), "from 1 to 300"),
        (lambda: LSQSettings(cells=2.5), "whole number"),
        (lambda: LSQSettings(eigenvalues=200), "at least 400 cells"),
        (lambda: LSQSettings(penalty=math.nan), "penalty"),
        (lambda: LSQSettings(tolerance=-1), "from 0 up"),
        (lambda: LSQSettings(start="mean"), "zero or shift"),
        (lambda: LSQSettings(weights="heavy"), "uniform"),
        (lambda: box_spectra(OSCILLATOR, (2, 1)), "0 ≤ a < b"),
        (lambda: box_spectra(OSCILLATOR, (0, math.inf)), "finite ends"),
        (lambda: box_spectra(lambda r: np.sqrt(r - 1), (0, 2)), "leaves this radius out"),
        (lambda: BoxSpectra((0, 1), [1, 2], [1]), "equally many"),
        (lambda: BoxSpectra((0, 1), [2, 1], [1, 2]), "rising order"),
    ],
)
def test_bad_input_names_the_way_out(call, words):
    with pytest.raises(InputError, match=words):
        call()
