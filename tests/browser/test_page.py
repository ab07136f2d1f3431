"""Each kind of control moves the drawn curves, under Voila and in JupyterLab."""

import io
import json
import re
from contextlib import contextmanager
from functools import partial

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from tests.support.acting import download
from tests.support.harness import wait_until

expect.set_options(timeout=30_000)

LESSONS = "1-gaps", "2-moments", "3-limits", "4-real-levels", "5-bond", "6-hcl", "7-iodine"


def curves(page, name):
    marks = page.locator(f".gbm-{name} path.line, .gbm-{name} .object_grp")
    return marks.evaluate_all(
        "all => all.map(m => m.getAttribute('d') || m.getAttribute('transform'))"
    )


def shows_blue(page, name):
    pixels = imread(io.BytesIO(page.locator(f".gbm-{name}").screenshot()))
    return (abs(pixels[..., :3] - (0, 0.447, 0.698)).max(axis=-1) < 0.1).sum() > 20


@contextmanager
def redrawn(page, *names):
    before = {name: curves(page, name) for name in names or ["potential"]}
    yield
    for name, old in before.items():
        wait_until(lambda name=name, old=old: curves(page, name) != old, f"a new {name}", 30)


def headline(page):
    return expect(page.locator(".gbm-headline"))


def choose(page, label, option):
    page.get_by_label(label, exact=True).select_option(label=option)


def open_tab(page, title):
    page.get_by_role("tab", name=title).click()


def upload(page, path):
    with page.expect_file_chooser() as choosing:
        page.locator(".gbm-upload-levels").click()
    choosing.value.set_files(path)


@pytest.fixture
def dashboard(page, dashboard_server):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard_server.url)
    page.locator(".gbm-potential path.line").first.wait_for(state="attached")
    yield page
    assert not errors
    assert "Traceback" not in dashboard_server.log


@pytest.fixture
def lab(page, run_in_lab):
    page.set_viewport_size({"width": 1700, "height": 1200})
    run_in_lab("explorer.ipynb")
    page.locator(".gbm-potential path.line").first.wait_for(state="attached")
    return page


@pytest.mark.parametrize("host", ["dashboard", "lab"])
def test_every_kind_of_control_moves_the_curves(host, request):
    page = request.getfixturevalue(host)
    headline(page).to_contain_text("21 levels → P(2,5)")
    for name in ("laplace", "poles", "density", "potential"):
        wait_until(partial(shows_blue, page, name), f"GBM's colour in the {name} figure", 30)
    with redrawn(page, "laplace", "poles", "density", "potential"):
        page.locator(".gbm-parameter .noUi-handle").nth(1).press("ArrowRight")
    with redrawn(page):
        page.locator(".gbm-gap-1-0").click()
    headline(page).not_to_contain_text("trustworthy")
    with redrawn(page):
        choose(page, "Potential", "Oscillator")
    headline(page).to_contain_text("21 levels → P(6,9)")
    for recipe in ("as in the paper", "refined"):
        with redrawn(page):
            choose(page, "Recipe", recipe)
    with redrawn(page):
        choose(page, "Average", "plain mean")
    with redrawn(page, "poles"):
        page.get_by_label("Pole filter").click()
    with redrawn(page):
        page.locator(".gbm-pade").get_by_role("button", name="1,4").click()
    headline(page).to_contain_text("P(1,4)")
    with redrawn(page):
        choose(page, "D", "5")
    with redrawn(page):
        choose(page, "Closure", "Padé-complete")
    with redrawn(page):
        page.get_by_label("auto", exact=True).click()
    with redrawn(page):
        page.locator(".gbm-levels .dot").nth(1).click()
    headline(page).to_contain_text("The ladder stage failed")

    with redrawn(page):
        choose(page, "Potential", "Levels: Bottomonium")
    choose(page, "Closure", "auto")
    headline(page).to_contain_text("rms radius 0.2259 fm")
    page.get_by_role("button", name="Advanced", exact=True).click()
    with redrawn(page):
        choose(page, "Noise", "1% of the first gap")
    with redrawn(page, "density"):
        page.get_by_label("Noise bands").click()
    expect(page.locator(".gbm-bands")).to_contain_text("of 200 draws")
    with redrawn(page, "fit-potential"):
        open_tab(page, "Spectral fit")
    expect(page.locator(".gbm-fit-summary")).to_contain_text("from 8 levels")


def test_ticks_keep_their_own_labels_when_the_axes_move(dashboard):
    ticks = dashboard.locator(".gbm-chart:not(.gbm-beneath) .tick")

    def labelled_rightly():
        pairs = ticks.evaluate_all("all => all.map(t => [t.__data__, t.textContent])")
        return pairs and all(float(s.replace("−", "-")) == pytest.approx(x) for x, s in pairs)

    for name in ("Oscillator", "Kratzer", "Levels: Bottomonium"):
        with redrawn(dashboard):
            choose(dashboard, "Potential", name)
        dashboard.wait_for_timeout(500)  # a wrong label arrives after the right one
        wait_until(labelled_rightly, f"the right tick labels for {name}", 10)


def test_a_fast_drag_settles_on_the_last_value(dashboard):
    page, handle = dashboard, dashboard.locator(".gbm-parameter .noUi-handle").nth(1)
    start = handle.bounding_box()
    handle.hover()
    page.mouse.down()
    page.mouse.move(start["x"] + 300, start["y"], steps=60)
    page.mouse.up()
    open_tab(page, "Data and export")
    expect(page.locator(".gbm-snippet")).to_contain_text("a=1.0, b=3.0")


def test_lsq_grows_while_the_page_stays_live_and_can_be_cancelled(dashboard):
    page, status = dashboard, dashboard.locator(".gbm-status")
    choose(page, "Potential", "Hyperbolic well")
    open_tab(page, "LSQ comparison")
    page.get_by_label("Iterations").fill("10000")
    page.get_by_label("Box from").fill("0.2")
    page.keyboard.press("Enter")
    expect(status).to_contain_text("Running: the paper's form")
    for _ in range(2):
        with redrawn(page, "convergence"):
            page.wait_for_timeout(50)
    page.locator(".gbm-gap-0-3").click()
    headline(page).to_contain_text("5 levels")
    page.get_by_role("button", name="Cancel").click()
    expect(status).to_contain_text("Cancelled")
    page.locator(".gbm-parameter .noUi-handle").first.press("ArrowRight")
    expect(status).to_contain_text("Running")


def test_upload_edit_download_and_reopen(dashboard, tmp_path):
    page, levels = dashboard, tmp_path / "levels.csv"
    levels.write_text("State;E (eV)\n1s;−13,6\n2s;−3,4\n2p;−3,4\n", encoding="utf-16")
    open_tab(page, "Data and export")
    upload(page, levels)
    expect(page.locator(".gbm-understood")).to_contain_text("3 levels, in eV")
    editor = page.locator(".gbm-editor textarea")
    editor.fill(editor.input_value() + "0,2,-1.51\n2,0,-1.52\n")
    page.get_by_role("button", name="Use this text").click()
    headline(page).to_contain_text("No reduced mass")
    page.get_by_label("Mass", exact=True).fill("0.9995 m_e")
    page.keyboard.press("Enter")
    choose(page, "Closure", "maximum entropy")
    expect(page.locator(".gbm-snippet")).to_contain_text("max-entropy")
    headline(page).to_contain_text("5 levels")
    state, link = (
        page.locator(".gbm-headline").inner_text(),
        page.locator(".gbm-address").inner_text(),
    )

    record = download(page, "Run record", tmp_path)
    assert json.loads(record.read_text())["report"]["closure"] == "max-entropy"
    assert "V_gbm (eV)" in download(page, "Curves", tmp_path).read_text()
    assert "<svg" in download(page, "SVG", tmp_path).read_text()
    assert download(page, "PNG", tmp_path).read_bytes().startswith(b"\x89PNG")

    choose(page, "Potential", "Coulomb")
    headline(page).to_contain_text("21 levels")
    levels.write_bytes(bytes(11 * 2**20))
    upload(page, levels)
    expect(page.locator(".gbm-trouble")).to_contain_text("5 MB")
    upload(page, record)
    headline(page).to_have_text(state, use_inner_text=True)
    page.goto(link)
    headline(page).to_have_text(state, use_inner_text=True)


def test_the_first_tab_fits_the_window_and_tabs_answer_the_keyboard(dashboard):
    page = dashboard
    for width, height in ((1440, 900), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        for part in (".gbm-controls", ".gbm-beneath"):
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.get_by_role("tab", name="Pipeline").press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Run LSQ")).to_be_visible()
    page.get_by_role("button", name="Advanced").press("Enter")
    expect(page.get_by_label("Inversion")).to_be_visible()


def test_every_lesson_opens_from_the_index_under_voila(page, dashboard_url):
    page.goto(f"{dashboard_url}voila/render/lessons/index.ipynb?theme=dark")
    page.get_by_role("link", name="The full explorer").focus()
    expect(page.locator("a:focus")).to_have_attribute("href", re.compile("theme=dark"))
    links = (page.locator(f"a[href*='{lesson}']") for lesson in LESSONS)
    for address in [link.evaluate("link => link.href") for link in links]:
        page.goto(address)
        page.locator(".gbm-chart path.line").first.wait_for(state="attached")
        page.locator(".gbm-explorer").evaluate("explorer => explorer.scrollIntoView()")
        page.get_by_role("button", name="Next task").click()
        expect(page.locator("#gbm-task")).to_contain_text(re.compile(r"^2\. "))
        page.locator("summary").first.click()
        expect(page.locator("details strong").first).to_be_visible()


def test_a_lesson_runs_in_jupyterlab(page, run_in_lab):
    page.set_viewport_size({"width": 1700, "height": 1600})
    run_in_lab("lessons/2-moments.ipynb")
    headline(page).to_contain_text("21 levels → P(0,3)")
