import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gbm_core.errors import GBMError, InputError
from gbm_core.potentials import MODELS
from gbm_core.potentials.formula import FUNCTIONS, parse_formula
from gbm_core.solver import solve

r = np.array([0.3, 1.0, 2.5])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-a/r + b*r", r - 1 / r),
        ("r^2/2", r**2 / 2),
        ("V(r) = −1/r", -1 / r),
        ("-r**2", -(r**2)),
        ("2^-r", 2.0**-r),
        ("r^2^3", r**8),
        ("r-1-2", r - 3),
        ("r/2/4", r / 8),
        ("ω²r²/2 + r⁻¹", r**2 / 2 + 1 / r),
        ("2r + 3 r^2 + 2(r+1)(r-1)", 2 * r + 5 * r**2 - 2),
        ("-e^(-lambda*r)/r + r", r - np.exp(-r) / r),
        ("1e-1×r·π", 0.1 * np.pi * r),
        ("min(r, 1) - 5 step(2 - r)", np.minimum(r, 1) - 5 * (r < 2)),
        ("Exp[-r] √(r)", np.exp(-r) * np.sqrt(r)),
        ("coth(r)^2 - csch(r)^2 + sech(r)^2 + tanh(r)^2", 2),
        ("+".join("r" * 250), 250 * r),
    ],
)
def test_notation(text, expected):
    assert parse_formula(text)(r) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["coulomb", "oscillator", "cornell", "morse", "woods-saxon"])
def test_a_catalogue_formula_can_be_typed(name):
    known = MODELS[name]
    assert parse_formula(known.formula).with_values(**known.values)(r) == pytest.approx(known(r))


def test_free_names_become_sliders_in_order():
    potential = parse_formula("V₀ exp(-λr) + lambda/r + R")
    assert [(p.name, p.symbol) for p in potential.parameters] == [
        ("V0", ""),
        ("lambda", "λ"),
        ("R", ""),
    ]
    assert all(p.low < p.value == 1 < p.high for p in potential.parameters)
    assert potential.with_values(V0=0, R=3, **{"lambda": 2})(r) == pytest.approx(2 / r + 3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "empty"),
        ("r+" * 250 + "r", "500 characters"),
        ("9**9**9", "not finite"),
        ("r + 1/0", "not finite"),
        ("r * nan", "not finite"),
        ("1e999 r", "not finite"),
        ("(" * 200 + "r" + ")" * 200, "nested"),
        ("-" * 400 + "r", "nested"),
        ("r^" * 200 + "r", "nested"),
        ("r+" + "+".join(f"a{i}" for i in range(13)), "13 free names"),
        ("x^2", "does not contain r"),
        ("1/2r", "could mean"),
        ("2^2r", "could mean"),
        ("-1/r + br", r"b\*r"),
        ("-e^2/r", "charge"),
        ("1.0D-3*r", "power of ten"),
        ("0,5*r", "decimal point"),
        ("(r", "missing"),
        ("sin r", "brackets"),
        ("open(r)", "not a function"),
        ("__import__('os')", "'_'"),
        ("r.real", "'.'"),
        ("lambda: r", "':'"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(text)


@pytest.mark.parametrize(
    "text",
    [
        "-a/r + b*r",
        "D*(1-exp(-a*(r-r0)))^2",
        "-V0/(1+exp((r-R)/a))",
        "-A*exp(-r^2/w^2)",
        "-g*exp(-mu*r)/r",
        "A/r^12 - B/r^6",
        "-a/r - b/r^2",
    ],
)
def test_the_starting_values_bind_two_rungs(text):
    potential = parse_formula(text)
    rungs = [(0, 0), (0, 1), (1, 0), (0, 2), (2, 0)]
    assert len(solve(potential, rungs).levels) == 5
    assert all(p.low < p.value < p.high for p in potential.parameters)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a/r", "no bound state"),
        ("-exp(-r^2)", "no bound state"),
        ("-a/r^2", "falls to the centre"),
        ("-1/r - 1/r^3", "falls to the centre"),
        ("sqrt(1 - r)", "not a finite number at r = 1.0"),
        ("r/(r - r)", "not a finite number"),
        ("r^2 - r^3/100", "falls without limit at large r"),
        ("r^2 + 1/(r - 2)", "singular at r = 2,"),
        ("-1/abs(r - 3)", "singular at r = 3,"),
        ("sin(r)", "oscillating"),
        ("sin(r)/r", "oscillating"),
        ("r^2 + 1e20", "rounding"),
        ("tan(r)", "oscillating"),
        ("r^(1e6*(r - 1))", "too narrow|rounding"),
    ],
)
def test_a_formula_without_levels_says_why(text, cause):
    with pytest.raises(GBMError, match=cause):
        solve(parse_formula(text))


def test_a_deep_but_finite_cusp_is_no_pole():
    potential = parse_formula("-1/sqrt((r - 3)^2 + 0.01)")
    assert -10 < solve(potential, [(0, 0)]).levels[0, 0] < -1


formulas = st.recursive(
    st.sampled_from(["r", "a", "2", "0.5", "1e6", "(r-1)", "(1/r)"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(sorted({*FUNCTIONS} - {"min", "max"})), inner)
    ),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(formulas, st.sampled_from(["+r", "-1/r", "*r"]))
def test_any_formula_gives_levels_or_a_sentence(text, ending):
    try:
        levels = solve(parse_formula(text + ending), [(0, 0), (0, 1)]).levels
    except GBMError as error:
        assert str(error).endswith(".")
    else:
        assert np.isfinite(levels[0, 0])


PIECES = [*FUNCTIONS, *"rrrrae0129.+-*/^(())[], ²λ", "**", "1e308"]


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_a_potential_or_an_input_error(text):
    try:
        values = parse_formula(text)(r)
    except InputError as error:
        assert "formula" in str(error)
    else:
        assert values.shape == r.shape and values.dtype == float
