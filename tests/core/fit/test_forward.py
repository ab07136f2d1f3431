"""The fit's own forward problem."""

import numpy as np
import pytest

from gbm_core.fit.forward.lattice import Lattice
from gbm_core.fit.forward.spectrum import nodes, solve
from gbm_core.fit.work import Work


def test_the_inner_nodes_of_a_rydberg_state_count():
    r = np.geomspace(1e-2, 2e4, 200)
    lattice = Lattice.resolving(1e-2, 2e4, r, np.sqrt(np.maximum(2 * r - (r / 80) ** 2, 0)))
    found = solve(lattice, -1 / lattice.r, [(79, 0), (78, 1)], Work())
    assert found.energy == pytest.approx(-0.5 / 80**2, rel=1e-8)
    assert nodes(lattice, found.amplitudes).tolist() == [79, 78]


def test_a_steep_wall_is_as_exact_between_the_points_as_on_them():
    def potential(r):
        return 3 * np.expm1(-0.12 * (r - 16)) ** 2

    r = np.geomspace(6, 40, 200)
    lattice = Lattice.resolving(8, 32, r, np.where(r < 14, 12, 25))
    between = np.linspace(10, 25, 300)
    found = lattice.interpolate_potential(potential(lattice.r), between)
    assert found == pytest.approx(potential(between), abs=1e-8)
