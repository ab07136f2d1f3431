"""The forward solver against closed forms and published tables."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import gamma

from gbm_core.errors import InputError, ReconstructionError
from gbm_core.potentials import MODELS, model
from gbm_core.reading.examples import example
from gbm_core.solver import solve


def assert_levels(levels, closed_form, count):
    assert len(levels) == count
    for level in levels:
        assert level.energy == pytest.approx(closed_form(level.n_r, level.l), rel=1e-9, abs=0)


@pytest.mark.parametrize("core", [0, 0.01, 2.5, -0.1])
@pytest.mark.parametrize("charge", [1e-3, 1, 300])
def test_coulomb_with_any_inverse_square_core(charge, core):
    def closed_form(n_r, l):
        return -(charge**2) / (2 * (n_r + 0.5 + math.sqrt((l + 0.5) ** 2 + 2 * core)) ** 2)

    assert_levels(solve(lambda r: -charge / r + core / r**2).levels, closed_form, 21)


def test_oscillator_in_every_channel():
    states = [(n_r, l) for n_r in range(11) for l in range(11)]
    levels = solve(model("oscillator", omega=2), states).levels
    assert_levels(levels, lambda n_r, l: 2 * (2 * n_r + l + 1.5), 121)


@pytest.mark.parametrize(("delta", "count"), [(0.05, 6), (0.055, 6), (0.056, 5), (1.9, 1)])
def test_hulthen_s_waves_stop_where_binding_stops(delta, count):
    levels = solve(model("hulthen", delta=delta), [(n_r, 0) for n_r in range(11)]).levels
    assert_levels(levels, lambda n_r, _: -((1 / (n_r + 1) - (n_r + 1) * delta / 2) ** 2) / 2, count)


def test_hyperbolic_s_waves_follow_the_eckart_formula():
    depth, sigma, alpha = 10, 0.2, 0.1

    def closed_form(n_r, _):
        n = n_r + 0.5 + math.sqrt(0.25 + 2 * depth * sigma**2 / alpha**2)
        return -((2 * depth * sigma / (alpha * n) - alpha * n) ** 2) / 2

    assert_levels(solve(model("hyperbolic"), [(n, 0) for n in range(11)]).levels, closed_form, 11)


def woods_saxon(r):
    f = 1 / (1 + np.exp((r - 7) / 0.6))
    return -50 * f * (1 - 5 / 3 * (1 - f))


@pytest.mark.parametrize(
    ("potential", "published"),
    [
        (lambda r: r, {(0, 0): 2.3381074104, (9, 0): 12.828776753}),
        (lambda r: r**4, {(0, 0): 3.7996730298, (24, 0): 397.14132678}),
        (woods_saxon, {(0, 0): -49.457788728, (10, 0): -18.094688282}),
        (woods_saxon, {(0, 2): -48.349481052, (10, 2): -13.522303353}),
    ],
)
def test_pryce_values(potential, published):
    levels = solve(lambda r: potential(r) / 2, published).levels  # Pryce has no ½ before u″
    assert {state: 2 * levels[state] for state in published} == pytest.approx(published, rel=1e-9)


@pytest.mark.parametrize("delta", [0.025, 0.05])
def test_varshni_table_to_its_seven_decimals(delta):
    published = example(f"hulthen_{delta}")
    levels = solve(model("hulthen", delta=delta), [row.state for row in published]).levels
    for row in published:
        assert levels[row.state] == pytest.approx(row.energy, abs=1e-7)


def test_coulomb_ground_state():
    ground = solve(model("coulomb")).ground
    r, orders = np.linspace(0, 12, 50), np.arange(-1, 21)
    assert ground.density(r) == pytest.approx(4 * r**2 * np.exp(-2 * r), abs=1e-7)
    assert ground.moments(orders) == pytest.approx(gamma(orders + 3) / 2.0 ** (orders + 1), 1e-9)
    assert ground.laplace(r) == pytest.approx(8 / (r + 2) ** 3, rel=1e-8)
    assert ground.window == pytest.approx((0.218, 4.203), abs=1e-3)


def test_a_step_is_found_and_resolved():
    wavenumber = brentq(lambda k: k / math.tan(3 * k) + math.sqrt(20 - k * k), 0.6, 1.04)
    found = solve(lambda r: -10.0 * (r < 3), [(0, 0)]).levels[0, 0]
    assert found == pytest.approx(wavenumber**2 / 2 - 10, rel=1e-7)


def test_a_double_well_keeps_both_members_of_each_pair():
    levels = solve(lambda r: 60 * ((r - 4) ** 2 - 1) ** 2, [(n, 0) for n in range(4)]).levels
    gaps = np.diff([level.energy for level in levels])
    assert 0 < gaps[0] < gaps[2] < gaps[1] / 100


def test_a_function_of_single_numbers_will_do():
    scalar = solve(lambda r: -math.exp(-0.1 * r) / r, [(0, 0)]).levels[0, 0]
    assert scalar == pytest.approx(solve(model("yukawa", screening=0.1)).levels[0, 0], rel=1e-9)


@pytest.mark.parametrize(
    ("potential", "error", "words"),
    [
        (lambda r: -1.2 * (r < 1), ReconstructionError, "no bound state"),
        (lambda r: 1 / r, ReconstructionError, "no bound state"),
        (lambda r: -r, ReconstructionError, "no bound state"),
        (lambda r: 3.0, ReconstructionError, "no bound state"),
        (lambda r: -1 / (r - 1) ** 2, ReconstructionError, "singular"),
        (lambda r: -1 / r**3, InputError, "falls to the centre"),
        (lambda r: -0.2 / r**2, InputError, "falls to the centre"),
        (lambda r: np.sqrt(1 - r), InputError, "not a finite number"),
        (lambda r: np.log(r - 1), InputError, "not a finite number"),
        (lambda r: 1j * r, InputError, "real number"),
    ],
)
def test_hopeless_potentials_are_named(potential, error, words):
    with pytest.raises(error, match=words):
        solve(potential)


@pytest.mark.parametrize("name", MODELS)
def test_virial_theorem_across_the_sliders(name):
    """E = ⟨V + rV′/2⟩ ties the density to the energy, whatever the potential."""
    random = np.random.default_rng(1)
    checked = 0
    for _ in range(6):
        values = {p.name: random.uniform(p.low, p.high) for p in MODELS[name].parameters}
        potential = model(name, **values)
        try:
            spectrum = solve(potential)
        except ReconstructionError as error:
            assert "no bound state" in str(error)
            continue
        r = np.geomspace(1e-9, 1e3, 6000)
        virial = potential(r) + (potential(r * 1.00001) - potential(r * 0.99999)) / 4e-5
        mean = np.trapezoid(r * spectrum.ground.density(r) * virial, np.log(r))
        assert mean == pytest.approx(spectrum.levels[0, 0], rel=1e-5, abs=1e-6)
        checked += 1
    assert checked >= 3


@pytest.mark.parametrize("bond", np.geomspace(3, 3.12, 6))
def test_the_ground_state_of_a_well_that_is_narrower_than_the_survey(bond):
    ground = solve(lambda r: 3e4 * np.expm1(-1.24 * (r - bond)) ** 2, [(0, 0)]).ground
    width = (2 * 1.24 * math.sqrt(6e4)) ** -0.5
    assert ground.moments(0) == pytest.approx(1)
    assert ground.window == pytest.approx((bond - 2.33 * width, bond + 2.33 * width), abs=0.01)


def test_states_as_high_as_a_molecules_are_solved():
    states = [(150, 0), (0, 300), (80, 100)]
    levels = solve(lambda r: r**2 / 2, states).levels
    assert [levels[state] for state in states] == pytest.approx([301.5, 301.5, 261.5], rel=1e-8)
