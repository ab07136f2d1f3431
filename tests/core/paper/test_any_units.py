"""One potential, written in other units and for another mass, gives the same physics."""

from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from gbm_core import Experiment, LSQSettings, Settings, Units, model
from gbm_core.baseline import table_two
from gbm_core.paper import (
    conditions,
    culprit,
    diagnose,
    error_budget,
    exact_ladder,
    moment_rows,
    theorems,
)
from gbm_core.potentials import Potential
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

POTENTIALS = {
    **{name: model(name) for name in ("coulomb", "cornell", "kratzer", "gaussian")},
    "faint repulsion": lambda r: 1e-4 / r + r**2,  # condition (i) fails by its limit alone
}
UNITS = st.builds(
    Units,
    st.sampled_from(list(ENERGY_UNITS)),
    st.floats(0.01, 100),
    st.sampled_from(["m_e", "u", "GeV"]),
    st.sampled_from(list(LENGTH_UNITS)),
)


@cache
def findings(name, recipe, units, bohr):
    """The words and the numbers of every stage, for V stretched so that 1 bohr becomes `bohr`."""
    hartree = units.kinetic / bohr**2
    potential = Potential(name, "", lambda r: hartree * POTENTIALS[name](r / bohr), units=units)
    lsq = LSQSettings(eigenvalues=8, cells=40, iterations=4, refinement=2)
    run = Experiment(potential, Settings.from_recipe(recipe, depth=5), lsq=lsq)
    result, ground = run.result, run.spectrum.ground
    premises = conditions(potential, run.spectrum)
    checks = [*diagnose(result), *premises, *theorems(run.spectrum, premises)]
    budget = error_budget(result, potential, ground)
    words = [result.table.label, result.verdict, culprit(budget), *(c.holds for c in checks)]

    r = np.linspace(*ground.window, 9)[1:-1]
    rows = np.array(moment_rows(result.ladder, ground))
    numbers = {
        "window": np.array(result.window) / bohr,
        "V": result.potential_at(r) / hartree,
        "L": result.laplace(np.arange(4) / bohr),
        "moments": rows[:, 2:] / bohr ** (2 * rows[:, :1]),
        "true f(l)": [rung.factor for rung in exact_ladder(result.ladder, ground).rungs],
        "budget": [share.score for share in budget],
    }
    for form in ("lsq", "lsq-improved"):
        fit = run.answer(form)
        words.append(fit.warnings)
        numbers[f"V of {form}"] = fit.potential_at(r) / hartree
        numbers[f"Table 2 of {form}"] = table_two(fit.potential_at, potential, fit.spectra, lsq)
    return words, numbers


def test_the_checks_state_their_numbers_in_the_length_asked_for():
    def details(units, length):
        strength = units.kinetic * LENGTH_UNITS[units.length]
        run = Experiment(Potential("", "", lambda r: -strength / r, units=units))
        premises = conditions(run.potential, run.spectrum, length)
        checks = premises + theorems(run.spectrum, premises, length)
        return [check.detail for check in checks + diagnose(run.result, length)[3::2]]

    in_bohr = details(Units(), "")
    assert details(Units("eV"), "bohr") == in_bohr and all("bohr" in text for text in in_bohr)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.sampled_from(list(POTENTIALS)), st.sampled_from(["refined", "paper"]), UNITS)
@example("coulomb", "refined", Units("eV"))
@example("cornell", "refined", Units(mass=2))
@example("faint repulsion", "refined", Units("GeV", 100, "GeV", "nm"))
def test_no_result_depends_on_the_units_or_the_mass(name, recipe, units):
    words, numbers = findings(name, recipe, Units(), 1.0)
    other_words, other_numbers = findings(name, recipe, units, 0.37)
    assert other_words == words
    for key, values in numbers.items():
        assert np.array(other_numbers[key]) == pytest.approx(np.array(values), 2e-3, 1e-7), key
