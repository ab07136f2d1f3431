"""A class in which some start a fit at the same moment, while the others keep moving sliders."""

import random
import sys
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import numpy as np

from gbm_core.export.table import Table
from gbm_widgets.server import serve
from tests.benchmarks.classroom import Slider
from tests.support import harness
from tests.support.visitor import visit

#: What is fitted, a round at a time. In the first, every fitter's tab has yet to be built.
SOURCES = ("Hulthén", "Kratzer", "bottomonium", "H₂", "sodium")
PASSES = 2
PATIENCE = 600  # seconds for one round's fits


def measure(
    visitors: int = 30, fitters: int = 10, calm_seconds: float = 10, interval: float = 5
) -> list[Table]:
    with (
        harness.dashboard_of(serve.NOTEBOOKS, spare=0, max_pages=visitors) as server,
        ThreadPoolExecutor(visitors) as pool,
        ExitStack() as stack,
    ):
        greeting = server.log
        room = list(pool.map(lambda _: stack.enter_context(visit(server.url)), range(visitors)))
        sliders = [Slider(visitor, random.Random(n)) for n, visitor in enumerate(room[fitters:])]
        rounds = defaultdict(list)
        for source in SOURCES * PASSES:
            list(pool.map(partial(_prepare, source), room[:fitters]))
            _, calm = _amid(pool, sliders, interval, partial(time.sleep, calm_seconds))
            fits, rush = _amid(pool, sliders, interval, partial(_fit_all, pool, room[:fitters]))
            rounds[source].append((fits, calm, rush))
        complaints = server.log.removeprefix(greeting)
    print(complaints, end="", file=sys.stderr)

    rounds["all rounds"] = [measured for source in SOURCES for measured in rounds[source]]
    columns = (
        *("fit of", "fits finished", "last after (s)", "responses meanwhile"),
        *("95th percentile (ms)", "in a calm room (ms)", "ratio (aim: ≤ 3)"),
    )
    method = (
        f"{visitors} websocket clients on one server, over loopback, with {PASSES} rounds for each "
        f"row. In a round, {fitters} open the Spectral fit tab at the same moment. The others each "
        f"move a slider every {interval:g} s on average, and their responses count until the last "
        f"fit is on show. The calm room is the {calm_seconds:g} s before each round, in which the "
        "fitters rest. A visitor's error ends the benchmark. Lines of errors in the server's log: "
        f"{len(complaints.splitlines())}."
    )
    rows = [_row(name, measured) for name, measured in rounds.items()]
    return [Table("rush", f"{fitters} of {visitors} start a fit at once", columns, rows, method)]


def _row(name, rounds):
    fits, calm, rush = map(np.concatenate, zip(*rounds, strict=True))
    finished = f"{np.isfinite(fits).sum()} of {len(fits)}"
    busy, quiet = (1000 * float(np.percentile(times, 95)) for times in (rush, calm))
    last = round(float(np.max(fits)), 1)
    return name, finished, last, len(rush), round(busy), round(quiet), round(busy / quiet, 2)


def _amid(pool, sliders, interval, action):
    """The result of `action()`, and the response times of the sliders that moved meanwhile."""
    over = threading.Event()

    def keep_moving(slider):
        responses, pause = [], slider.chance.uniform(0, interval)
        while not over.wait(pause):
            responses.append(slider.move())
            pause = slider.chance.uniform(0.5, 1.5) * interval - responses[-1]
        return responses

    moving = [pool.submit(keep_moving, slider) for slider in sliders]
    try:
        result = action()
    finally:
        over.set()
    return result, [response for job in moving for response in job.result()]


def _prepare(source, visitor):
    _open_tab(visitor, "Pipeline")
    (chooser,) = visitor.find("gbm-source")
    labels = [label.lower() for label in visitor.widgets[chooser]["_options_labels"]]
    visitor.set(chooser, index=next(n for n, label in enumerate(labels) if source.lower() in label))
    visitor.catch_up()


def _fit_all(pool, visitors):
    return list(pool.map(_fit, visitors))


def _fit(visitor):
    """Seconds until the fit is on show, or infinity if it failed."""

    def status():
        return "".join(visitor.widgets[bar]["value"] for bar in visitor.find("gbm-status"))

    start = time.monotonic()
    _open_tab(visitor, "Spectral fit")
    while "<progress" not in status():
        visitor.listen(PATIENCE)
    while "<progress" in status():
        visitor.listen(PATIENCE)
    visitor.catch_up()
    return np.inf if "gbm-alert" in status() else time.monotonic() - start


def _open_tab(visitor, title):
    for widget, state in list(visitor.widgets.items()):
        if title in state.get("titles", ()):
            visitor.set(widget, selected_index=state["titles"].index(title))
