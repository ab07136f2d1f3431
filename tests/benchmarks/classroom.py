"""A class on one server: all open the link at once, work for a while, and leave."""

import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import psutil

from gbm_core.export.table import Table
from gbm_widgets.server import serve
from tests.support import harness
from tests.support.visitor import visit

SPARE = 2
MB = 1e6


@dataclass
class Student:
    number: int
    arrival: float = np.nan
    responses: list[float] = field(default_factory=list)
    failed: bool = False
    kernel: str = ""
    kept_own_value: bool = True
    last_value: float = np.nan
    last_curves: str = ""


class Slider:
    """The first parameter's slider on a visitor's page."""

    def __init__(self, visitor, chance):
        self.visitor, self.chance, self.id = visitor, chance, visitor.find("gbm-parameter")[0]
        self.state = state = visitor.widgets[self.id]
        self.asked = state["value"]
        notches = [state["value"] + notch * state["step"] for notch in range(-8, 9)]
        self.notches = [value for value in notches if state["min"] <= value <= state["max"]]

    def curves(self):
        return self.visitor.curves("gbm-potential")

    def move(self):
        """Go to another notch. Returns the seconds until the new V(r) has come."""
        self.visitor.catch_up()
        self.asked = self.chance.choice([n for n in self.notches if n != self.asked])
        before, sent = self.curves(), time.monotonic()
        self.visitor.set(self.id, value=self.asked)
        self.visitor.listen_until(lambda: self.curves() != before)
        return time.monotonic() - sent


def measure(
    visitors: int = 30, seconds: float = 120, interval: float = 5, grace: float = 120
) -> list[Table]:
    students = [Student(number) for number in range(visitors)]
    options = {"spare": SPARE, "grace": grace, "max_pages": visitors + SPARE}
    with harness.dashboard_of(serve.NOTEBOOKS, **options) as server:
        greeting = server.log
        memory = _attend(server, students, round(seconds / interval), interval)
        left = time.monotonic()
        with suppress(TimeoutError):
            harness.wait_until(
                lambda: len(server.kernels()) <= SPARE, "the kernels", 2 * grace + 30
            )
        reclaiming, remaining = time.monotonic() - left, max(0, len(server.kernels()) - SPARE)
        complaints = server.log.removeprefix(greeting)
    print(complaints, end="", file=sys.stderr)

    done = [student for student in students if not student.failed]
    responses = [1000 * response for student in students for response in student.responses]
    median, high, worst = np.percentile(responses or [np.nan], [50, 95, 100]).round().tolist()
    rows = [
        ("visitors who met an error", visitors - len(done), "0"),
        ("lines of errors in the server's log", len(complaints.splitlines()), "0"),
        ("visitors with a sign of shared state", sum(_shares(s, done) for s in done), "0"),
        ("until the last page was ready (s)", round(max(s.arrival for s in students), 1), None),
        ("changes answered", len(responses), str(visitors * round(seconds / interval))),
        ("response, median (ms)", median, None),
        ("response, 95th percentile (ms)", high, None),
        ("response, longest (ms)", worst, None),
        ("largest kernel, resident (MB)", round(memory["kernel"] / MB), "≤ 250"),
        ("server and all kernels, shared pages once (MB)", round(memory["total"] / MB), None),
        ("visitors' kernels never reclaimed", remaining, "0"),
        ("until the last was reclaimed (s)", round(reclaiming), None),
    ]
    method = (
        f"{visitors} visitors ask for the dashboard at the same moment, over loopback. Each then "
        f"moves a parameter slider to a random notch every {interval:g} s for {seconds:g} s. "
        "They are websocket clients on the server's machine, not browsers, so a response runs from "
        "sending the value to receiving the new V(r), without the drawing. A sign of shared state "
        "is another's kernel, the last curve of another who chose a different value, or a slider "
        "that did not keep its value. Half leave with the page's goodbye; half vanish, and the "
        f"server waits {grace:g} s for them."
    )
    return [Table("classroom", "A class on one server", ("measure", "value", "aim"), rows, method)]


def _attend(server, students, changes, interval):
    """Let the students work. Returns the peaks of the memory in use meanwhile, in bytes."""
    together = threading.Barrier(len(students))
    peak = {"kernel": 0, "total": 0}
    with ThreadPoolExecutor(len(students)) as pool:
        jobs = [pool.submit(_work, s, server.url, together, changes, interval) for s in students]
        while not all(job.done() for job in jobs):
            time.sleep(interval)
            with suppress(psutil.Error):  # A kernel may end at any moment.
                kernels = [kernel.memory_full_info() for kernel in server.kernels()]
                everything = [*kernels, psutil.Process(server.process.pid).memory_full_info()]
                peak["kernel"] = max([peak["kernel"], *(info.rss for info in kernels)])
                total = sum(getattr(info, "pss", info.rss) for info in everything)
                peak["total"] = max(peak["total"], total)
    return peak


def _work(student, url, together, changes, interval):
    start = time.monotonic()
    try:
        with visit(url) as visitor:
            student.arrival, student.kernel = time.monotonic() - start, visitor.kernel_id
            with suppress(threading.BrokenBarrierError):
                together.wait()
            _move_a_slider(student, visitor, changes, interval)
            if student.number % 2:
                visitor.leave()
    except Exception as error:
        student.failed = True
        together.abort()
        print(f"Visitor {student.number}: {error!r}", file=sys.stderr)


def _move_a_slider(student, visitor, changes, interval):
    slider = Slider(visitor, random.Random(student.number))
    first = time.monotonic() + slider.chance.uniform(0, interval)
    for change in range(changes):
        time.sleep(max(0, first + change * interval - time.monotonic()))
        student.responses.append(slider.move())
        student.kept_own_value &= slider.state["value"] == slider.asked
    visitor.catch_up()
    student.last_value, student.last_curves = slider.state["value"], repr(slider.curves())


def _shares(student, students):
    others = [other for other in students if other is not student]
    return not student.kept_own_value or any(
        other.kernel == student.kernel
        or (other.last_curves == student.last_curves and other.last_value != student.last_value)
        for other in others
    )
