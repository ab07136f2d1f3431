"""The same state gives the same page, however it was reached, and every job ends."""

import asyncio
import os
import re
from functools import cache
from itertools import zip_longest
from operator import ne

import ipywidgets
import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from gbm_core import Experiment, LSQSettings, Settings, experiment, model, write_record
from gbm_widgets import Explorer
from gbm_widgets.explorer import TABS
from gbm_widgets.panels import export
from gbm_widgets.plots.chart import Chart
from gbm_widgets.state import jobs, studies
from gbm_widgets.state.saving import pack, restore, save, unpack
from tests.support.driving import FILES, TEXTS, find, on_show, open_tab, text_of, upload

#: Set GBM_PATHS for a longer search; from 100 on it takes new paths each time.
PATHS = int(os.environ.get("GBM_PATHS", 8))
SOURCES = "coulomb", "Formula", "charmonium", "co", "Levels", "Table"
CORRECTIONS = [(box, text) for box in ("Mass", "Threshold", "Bond", "Band") for text in TEXTS[box]]
DATA = "Data and export"
#: A measured time, and the grey band of the fit before: both are meant to tell of the way.
OF_THE_WAY = re.compile(
    r"<td>time \(s\).*?</tr>|<span><svg(?:(?!<span>).)*previous band</span>", re.DOTALL
)


def new_page():
    return Explorer(Experiment(model("coulomb"), Settings(depth=3), lsq=LSQSettings(6, 60, 0, 2)))


def digest(plot):
    drawn = [s for s in plot.series if s.label != "previous band"]
    return [
        (s.role, s.label, s.names, np.nansum(s.x), np.nansum(s.y[abs(s.y) < 1e99])) for s in drawn
    ]


def looks(page):
    """All that a visitor could tell two pages apart by."""
    seen = []
    for widget in on_show(page):
        if isinstance(widget, Chart):
            seen.append(repr(digest(widget.plot)))
        elif isinstance(widget, ipywidgets.HTML):
            seen.append(OF_THE_WAY.sub("", widget.value))
        else:
            traits = "description", "value", "options", "disabled", "selected_index", "cells"
            shown = [getattr(widget, trait, None) for trait in traits]
            seen.append(repr([*shown, sorted(widget._dom_classes)]))
    return seen


def where_they_part(*texts):
    place = next(k for k, pair in enumerate(zip_longest(*texts)) if ne(*pair))
    return [text[max(place - 60, 0) : place + 100] for text in texts]


async def settled(page):
    """Until no job is left. The page must not then say that one is."""
    async with asyncio.timeout(100):
        while len(asyncio.all_tasks()) > 1:
            await asyncio.sleep(0.005)
    busy = re.findall("at work|Fitting…|Running:|Drawing…|<progress", text_of(page))
    assert busy == []


class Visit(RuleBasedStateMachine):
    """Background work gets time only in `wait` and `reload`, so most steps interrupt some."""

    def __init__(self):
        super().__init__()
        self.runner = asyncio.Runner()
        self.page, self.records = new_page(), []

    def do(self, action, tab=None):
        async def act():
            if tab:
                open_tab(self.page, tab)
            action()

        self.runner.run(act())

    def set(self, label, value, tab=None):
        """Use a control, if the page offers it."""

        def put():
            widget = next((w for w in on_show(self.page) if is_called(w, label)), None)
            options = getattr(widget, "options", [value])
            offered = [each[1] if isinstance(each, tuple) else each for each in options]
            if widget and not widget.disabled and value in offered:
                widget.value = value

        self.do(put, tab)

    def press(self, label, tab=None):
        def click():
            for widget in list(on_show(self.page)):
                if is_called(widget, label) and not widget.disabled:
                    widget.click()

        self.do(click, tab)

    @rule(choice=st.sampled_from(SOURCES))
    def choose(self, choice):
        self.set("Potential", choice)

    @rule(title=st.sampled_from(list(TABS)))
    def switch_tab(self, title):
        self.do(lambda: None, title)

    @rule(value=st.sampled_from([1.0, 1.05, 3.0]))
    def slide(self, value):
        def put():
            for widget in on_show(self.page):
                if "gbm-parameter" in widget._dom_classes:
                    widget.value = value
                    break

        self.do(put)

    @rule(text=st.sampled_from(TEXTS["V(r) ="]))
    def type_a_formula(self, text):
        self.set("Potential", "Formula")
        self.set("V(r) =", text)

    @rule(text=st.sampled_from(TEXTS["Levels"]))
    def paste(self, text):
        self.set("Levels", text, DATA)

    @rule(content=st.sampled_from(FILES), button=st.sampled_from(["levels", "levels", "more"]))
    def upload_a_file(self, content, button):
        self.do(lambda: upload(find(self.page, f"gbm-upload-{button}"), content), DATA)

    @rule(correction=st.sampled_from(CORRECTIONS))
    def correct(self, correction):
        self.set(*correction, DATA)

    @rule(label=st.sampled_from(["Undo", "Current levels", "Use this text"]))
    def use_the_editor(self, label):
        self.press(label, DATA)

    @rule(label=st.sampled_from(["Raise", "Lower", "Off", "On", "Restore levels"]))
    def move(self, label):
        self.press(label)

    @rule(label=st.sampled_from(["Cancel", "Cancel", "Fit again", "Run LSQ"]))
    def stop_or_start(self, label):
        self.press(label)

    @rule(
        setting=st.sampled_from(
            [
                *(("Show energy in", "eV"), ("Level", (0, 1)), ("r axis", "log"), ("Rungs", 2)),
                *(("Advanced", True), ("Noise", 1e-3), ("Method", "lsq"), ("Figure", "levels")),
                *(("Reduced mass", "heavy"), ("Reduced mass", "2 m_e"), ("Box from", 0.5)),
            ]
        )
    )
    def adjust(self, setting):
        self.set(*setting)

    @rule(latest=st.booleans())
    def upload_a_record(self, latest):
        self.records.append(write_record(self.page.session.experiment).encode())
        record = self.records[-1 if latest else 0]
        self.do(lambda: upload(find(self.page, "gbm-upload-levels"), record), DATA)

    @rule()
    def wait(self):
        self.runner.run(settled(self.page))

    @rule()
    def reload(self):
        old = self.page
        old.session.notice = ""  # It answers the last thing tried, and is no state.
        self.do(old.session.notify)
        self.wait()
        state, self.page = unpack(pack(save(old.session))), new_page()
        self.do(lambda: restore(self.page.session, state))
        self.wait()
        pairs = zip_longest(looks(old), looks(self.page), fillvalue="")
        assert [where_they_part(*pair) for pair in pairs if ne(*pair)] == []

    def teardown(self):
        with self.runner:
            self.reload()


def is_called(widget, label):
    return getattr(widget, "description", None) == label


@pytest.fixture
def quick(monkeypatch):
    """No waiting, no image files, no curves of error but the paper's, and no fit made twice."""
    fit, curves = experiment.fit_levels, studies.error_curves
    fitted = cache(lambda levels, quoted, keep_all: fit(levels, keep_all=keep_all))
    monkeypatch.setattr(
        experiment,
        "fit_levels",
        lambda levels, progress, keep_all: fitted(
            levels, (levels.system, levels.units.assumed), keep_all
        ),
    )
    monkeypatch.setattr(
        studies, "error_curves", lambda run, methods, _: curves(run, {"gbm"} & {*methods})
    )
    monkeypatch.setattr(export, "draw", lambda plots, _: repr(digest(plots[0])).encode())
    monkeypatch.setattr(jobs, "_SETTLE", 0.01)


def test_the_page_equals_a_fresh_one_on_its_saved_state(quick, caplog):
    search = settings(
        max_examples=PATHS, stateful_step_count=14, derandomize=PATHS < 100, deadline=None,
        database=None, suppress_health_check=list(HealthCheck), phases=["generate"],
    )  # fmt: skip
    run_state_machine_as_test(Visit, settings=search)
    assert [record.exc_text for record in caplog.records if record.exc_info] == []
