import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gbm_core.errors import InputError
from gbm_core.formula import FUNCTIONS, parse_formula
from gbm_core.potentials import MODELS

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
        ("-e^(-lambda*r)/r", -np.exp(-r) / r),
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
