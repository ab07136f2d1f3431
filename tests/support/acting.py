"""What a visitor does on the dashboard, for the tests of its servers."""

import json
import shutil
import time
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

from gbm_core.export import from_data
from gbm_widgets.state.saving import unpack
from tests.support.harness import wait_until

expect.set_options(timeout=30_000)

LEVELS = b"n_r,l,E (eV)\n0,0,1.5\n0,1,2.5\n1,0,3.5\n"


def wait_for_curves(page):
    page.locator(".gbm-potential path.line[d]").first.wait_for(state="attached")


def shown(page):
    """The values that the page shows for the potential's parameters, and its verdict."""
    values = page.locator(".gbm-parameter [role=slider]").evaluate_all(
        "all => all.map(handle => handle.getAttribute('aria-valuenow'))"
    )
    return values, page.locator(".gbm-headline").inner_text()


def eventually(check):
    """What `check()` gives once its assertions hold. A page is redrawn piece by piece."""
    deadline = time.monotonic() + 30
    while time.monotonic() < deadline:
        with suppress(AssertionError, KeyError):
            return check()
        time.sleep(0.05)
    return check()


def expect_shown(page, state):
    def check():
        assert shown(page) == state, f"{shown(page)} is not {state}"

    eventually(check)


def move_a_slider(page):
    lines = page.locator(".gbm-potential path.line[d]")
    headline = page.locator(".gbm-headline")

    def drawn():
        return lines.evaluate_all("all => all.map(line => line.getAttribute('d'))")

    before, said = drawn(), headline.inner_text()
    page.locator(".gbm-parameter [role=slider]").first.press("ArrowRight")
    wait_until(lambda: drawn() != before and headline.inner_text() != said, "a new V(r)", 30)


def choose(page, potential):
    said = page.locator(".gbm-headline").inner_text()
    page.get_by_label("Potential", exact=True).select_option(label=potential)
    expect(page.locator(".gbm-headline")).not_to_have_text(said, use_inner_text=True)


def grasp(page, figure, level):
    """Press the mouse on a level's marker, and say where that is."""
    page.get_by_label("Level", exact=True).select_option(label=level)
    halo = page.locator(f".gbm-{figure} .dot[style*=-chosen-]")

    def pointed_at():
        box = halo.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.wait_for_timeout(200)
        return page.locator(".gbm-readout", has_text=level.split(" = ")[0]).count() and (x, y)

    point = wait_until(pointed_at, f"the marker of {level}", 30)
    page.mouse.down()
    return point


def open_tab(page, title):
    page.get_by_role("tab", name=title).click()


def upload(page, folder, content):
    path = folder / "levels.csv"
    path.write_bytes(content)
    with page.expect_file_chooser() as choosing:
        page.locator(".gbm-upload-levels").click()
    choosing.value.set_files(path)


def download(page, label, folder):
    """Click a link, and move the file that the browser saves into `folder`."""
    with page.expect_download() as saving:
        page.get_by_role("link", name=label).click()
    name, saved = saving.value.suggested_filename, Path(saving.value.path())
    # Firefox keeps the file's own name, where its driver expects another.
    return Path(shutil.move(saved if saved.exists() else saved.with_name(name), folder / name))


def tap(locator, **position):
    """Firefox's driver sends no event for a touch, so there it is a click."""
    in_chromium = locator.page.context.browser.browser_type.name == "chromium"
    (locator.tap if in_chromium else locator.click)(position=position)


def wait_until_kept(page):
    """Until the tab holds the source on show: levels, or a potential with the sliders' values."""

    def check():
        stored = page.evaluate("() => ({ ...sessionStorage })")
        states = [json.loads(text) for key, text in stored.items() if key.endswith(" state")]
        assert states
        saved = unpack(states[0])[0]
        kept = from_data(saved["sources"][saved["choice"]]["experiment"], "state").potential
        values = [each.value for each in kept.parameters] if kept else []
        readouts = page.locator(".gbm-parameter .widget-readout").all_inner_texts()
        assert values == pytest.approx([float(text.replace("−", "-")) for text in readouts])
        assert values or not kept

    eventually(check)


def wait_until_restored(page):
    expect(page.locator("#gbm-kept")).to_contain_text("as you left it", timeout=90_000)
