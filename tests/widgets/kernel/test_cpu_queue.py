"""Long jobs on one server take turns. Threads stand in for the kernels, with locks of their own."""

import asyncio
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import pytest

from gbm_core.store import Slot
from gbm_widgets.kernel import cpu_queue
from gbm_widgets.state import jobs
from gbm_widgets.state.jobs import Job, Run


@pytest.fixture(autouse=True)
def one_core_to_spare(tmp_path, monkeypatch):
    monkeypatch.setenv(cpu_queue.FOLDER, str(tmp_path))
    monkeypatch.setattr(cpu_queue, "_at_once", lambda: 1)
    monkeypatch.setattr(cpu_queue, "_TURN", 0.0)
    monkeypatch.setattr(cpu_queue, "_POLL", 0.001)


def test_one_job_works_at_a_time_and_none_waits_for_anothers_end():
    working, steps = [], []
    together = threading.Barrier(3)

    def work(name, report):
        together.wait()
        for _ in range(10):
            report(0.5)
            working.append(name)
            time.sleep(0.01)
            steps.append((name, len(working)))
            working.remove(name)

    slots = [Slot(name) for name in "abc"]
    with ThreadPoolExecutor(3) as pool:
        pool.map(lambda slot: Run().execute(lambda report: work(slot.inputs, report), slot), slots)
    assert all(slot.filled for slot in slots)
    assert {company for _, company in steps} == {1}
    assert len(list(groupby(name for name, _ in steps))) > 3


def test_a_new_job_waits_at_its_first_report_and_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(cpu_queue, "_TURN", 3600)
    monkeypatch.setattr(cpu_queue, "_PATIENCE", 3600)
    holder, run, slot = cpu_queue.Turns(threading.Event()), Run(), Slot()
    holder.give_way()
    waiting = threading.Thread(
        target=run.execute, args=[lambda report: report(0.5), slot], daemon=True
    )
    waiting.start()
    waiting.join(0.2)
    assert waiting.is_alive()
    run.stop.set()
    waiting.join(30)
    assert not waiting.is_alive()
    assert not slot.filled


def test_a_stuck_job_does_not_hold_up_the_others_for_ever(monkeypatch):
    monkeypatch.setattr(cpu_queue, "_PATIENCE", 0.05)
    stuck, slot = cpu_queue.Turns(threading.Event()), Slot()
    stuck.give_way()
    Run().execute(lambda report: report(0.5), slot)
    assert slot.filled


def test_a_waiting_job_is_not_redrawn(monkeypatch):
    monkeypatch.setattr(jobs, "_SETTLE", 0)
    monkeypatch.setattr(jobs, "_POLL", 0.001)
    holder, job, seen = cpu_queue.Turns(threading.Event()), Job(), []
    job.watchers.append(lambda: seen.append((job.progress, job.status)))

    async def until_shown(state):
        while state not in seen:
            await asyncio.sleep(0.01)

    async def wait_and_finish():
        holder.give_way()
        job.aim(Slot(), lambda report: report(0.5))
        job.start()
        await until_shown((0.5, "running"))
        await asyncio.sleep(0.1)
        holder.leave()
        await until_shown((0.5, "done"))

    asyncio.run(asyncio.wait_for(wait_and_finish(), 30))
    assert seen.count((0.5, "running")) == 1
