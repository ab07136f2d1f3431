"""While the hand rests, the next notch of a slider is computed."""

import asyncio
import threading

import ipywidgets
import numpy as np
import pytest

from gbm_core import Experiment, model
from gbm_widgets import Controls
from gbm_widgets.kernel import cpu_queue
from gbm_widgets.state import ahead
from tests.support.driving import find


@pytest.mark.parametrize("is_busy", [False, True])
def test_the_next_notch_is_the_full_result_unless_the_server_is_busy(
    is_busy, tmp_path, monkeypatch
):
    monkeypatch.setenv(cpu_queue.FOLDER, str(tmp_path))
    monkeypatch.setattr(cpu_queue, "_at_once", lambda: 1)
    monkeypatch.setattr(ahead, "_SLOW", 100)
    controls, other_page = Controls(model("cornell")), cpu_queue.Turns(threading.Event())
    if is_busy:
        other_page.give_way()

    async def step_and_rest():
        find(controls, "a", ipywidgets.FloatSlider).value = 1.05
        await asyncio.sleep(2 * ahead._REST)

    asyncio.run(step_and_rest())
    other_page.leave()
    notch = model("cornell", a=1.1)
    found = controls.session.experiment.change(source=notch).finished("gbm")
    if is_busy:
        assert found is None
    else:
        np.testing.assert_array_equal(found.potential, Experiment(notch).result.potential)
