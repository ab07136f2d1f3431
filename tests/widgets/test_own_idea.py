"""The notebook that works one idea through runs, and states the figures that it computes."""

import re

import nbformat
import pytest

from gbm_core import Experiment
from gbm_core.paper import STIFF_FACTOR, culprit, error_budget
from gbm_widgets.server.serve import NOTEBOOKS


def test_the_notebook_states_what_it_finds():
    cells, names = nbformat.read(NOTEBOOKS / "own-idea.ipynb", 4).cells, {}
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    board, rivals = names["board"], ("the paper's", "for stiff wells")
    runs = [Experiment(names["wells"]["a molecule"], names["rivals"][name]) for name in rivals]
    ours, ground = runs[1], runs[1].spectrum.ground
    assert ours.change(factor=STIFF_FACTOR).score == pytest.approx(ours.score)
    assert culprit(error_budget(ours.result, ours.potential, ground)) == "Padé"
    assert not any(trial.trusted or trial.good for trial in board.of(rivals[1], "molecular"))

    found = [100 * (run.result.rms_radius**2 / ground.moments(2) - 1) for run in runs]
    found.append(ours.score.shape)
    for kind in ("hyperbolic well", "molecular", "confining", "all random"):
        found += [board.median(name, kind).shape for name in rivals]
    text = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for stated, value in zip(re.findall(r"\*\*([\d.]+)\*\*", text), found, strict=True):
        assert float(stated) == pytest.approx(value, abs=0.6 * 10.0 ** -len(stated.split(".")[1]))
