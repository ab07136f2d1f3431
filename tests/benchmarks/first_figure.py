"""From the request for the page to its first figure, against a page with nothing to compute."""

import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from gbm_core.export.table import Table
from gbm_widgets.server import serve
from tests.support import harness

FLOOR = """
import bqplot, ipywidgets, numpy

def figure(number):
    x = numpy.linspace(0, 1, 300)
    scales = {"x": bqplot.LinearScale(min=0, max=1), "y": bqplot.LinearScale(min=-1, max=1)}
    lines = bqplot.Lines(x=x, y=numpy.sin(numpy.outer([1, 2, 3], x) + number), scales=scales)
    axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
    return bqplot.Figure(marks=[lines], axes=axes, layout={"width": "auto", "height": "380px"})

ipywidgets.GridBox(list(map(figure, range(6))), layout={"grid_template_columns": "1fr 1fr 1fr"})
"""

#: Milliseconds since the request, in the first frame that shows a curve and no loading text.
FIGURE = """() => !document.getElementById("gbm-loading")
    && [...document.querySelectorAll("path.line")].some(line => line.getAttribute("d"))
    && performance.now()"""
TEXT = "() => performance.getEntriesByName('first-contentful-paint')[0]?.startTime"


def measure(repeats: int = 7) -> list[Table]:
    rows = []
    with tempfile.TemporaryDirectory() as floor, harness.chromium() as browser:
        harness.write_notebook(Path(floor, serve.EXPLORER), FLOOR)
        for case, spare in [("built ahead (the default)", 1), ("built on request", 0)]:
            with (
                harness.dashboard_of(serve.NOTEBOOKS, spare=spare) as ours,
                harness.dashboard_of(floor, spare=spare) as bare,
            ):
                loads = {ours.url: [], bare.url: []}
                for url in [ours.url, bare.url] * repeats:
                    _wait_for_rest([ours, bare], spare)
                    loads[url].append(_load(browser, url))
            (text, figure), (_, least) = (
                map(statistics.median, zip(*times, strict=True)) for times in loads.values()
            )
            rows.append(
                (case, *(round(value, 2) for value in (text, figure, least, figure / least)))
            )
    columns = "page", "text to read (s)", "first figure (s)", "floor (s)", "ratio (aim: ≤ 1.3)"
    method = (
        f"Medians of {repeats} loads of each page in turn, in headless Chromium at 1440 × 900 with "
        "an empty cache, over loopback. The clock runs from the request to the first text, "
        "and to the first frame with a curve. The floor is six bqplot figures of three lines each, "
        "with nothing to compute, from the same server with the same settings."
    )
    return [Table("first_figure", "From the request to the first figure", columns, rows, method)]


def _load(browser, url):
    """Seconds to the first text and to the first figure."""
    with harness.offline_page(browser) as page:
        page.goto(url, wait_until="commit")
        figure = page.wait_for_function(FIGURE).json_value()
        return page.wait_for_function(TEXT).json_value() / 1000, figure / 1000


def _wait_for_rest(servers, spare):
    """Until the last visitor's kernel has ended, and the spare pages are built."""

    def processor_time():
        total = 0.0
        for server in servers:
            for process in [psutil.Process(server.process.pid), *server.kernels()]:
                with suppress(psutil.Error):
                    total += sum(process.cpu_times()[:2])
        return total

    def resting():
        if any(len(server.kernels()) != spare for server in servers):
            return False
        before = processor_time()
        time.sleep(1.5)
        return abs(processor_time() - before) < 0.03

    harness.wait_until(resting, "the servers to come to rest", 200)
