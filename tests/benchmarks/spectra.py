"""How the time and memory of assigning a spectrum grow with its points."""

import io
import time
import tracemalloc

import numpy as np

from gbm_core import InputError, ReadOptions
from gbm_core.export import Table
from gbm_core.spectra import MOST_POINTS, parse_spectrum
from tests.support.spectra import as_text, simulated

SPAN = 1850, 5850


def _file(points):
    width = 4 * (SPAN[1] - SPAN[0]) / points
    amounts, bands = {"HCl": 1, "DCl": 1}, {1: 1, 2: 0.1}
    return as_text(simulated(span=SPAN, width=width, amounts=amounts, bands=bands)[0]).encode()


def _assigned(data):
    try:
        return len(parse_spectrum(data, ReadOptions(molecule="HCl")).lines)
    except InputError:
        return "refused"


def _timed(work, data):
    start = time.process_time()
    return work(data), time.process_time() - start


def measure() -> list[Table]:
    rows = []
    _assigned(_file(10_000))
    for points in (100_000, MOST_POINTS, 2 * MOST_POINTS):
        data = _file(points)
        lines, seconds = _timed(_assigned, data)
        floor = _timed(lambda data: np.loadtxt(io.BytesIO(data), delimiter=",", skiprows=1), data)[
            1
        ]
        tracemalloc.start()
        _assigned(data)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append(
            (f"{points:,}", lines, round(seconds, 2), round(seconds / floor, 1), round(peak))
        )
    method = (
        "Processor time and peak allocation from the bytes of a file to assigned lines, for eight "
        "bands of HCl and DCl with four points to a width. The floor is `numpy.loadtxt` on the "
        "same file. The aim is at most ten times as much for ten times the points."
    )
    columns = "points", "lines", "time (s)", "in floors", "memory (MB)"
    return [Table("spectra", "Assigning a spectrum", columns, rows, method)]
