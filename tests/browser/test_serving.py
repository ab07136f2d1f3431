"""What only a browser shows about the server: links, uploads, loading, leaving and the prefix."""

import re
import sys
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from gbm_widgets.server import serve
from tests.support import acting, harness
from tests.support.visitor import visit

PAGE = """
import os
import ipywidgets

upload, size = ipywidgets.FileUpload(), ipywidgets.Label()
upload.observe(lambda _: setattr(size, "value", f"{len(upload.value[0].content)} bytes"), "value")
link = ipywidgets.HTML('<a href="lessons/index.ipynb">Lessons</a>')
ipywidgets.VBox([upload, size, link, ipywidgets.Label(f"process {os.getpid()}")])
"""
LARGE = 11 * 2**20  # Tornado's own limit is 10 MiB.


@pytest.fixture(scope="module")
def notebooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    (folder / "lessons").mkdir()
    harness.write_notebook(folder / "explorer.ipynb", PAGE)
    harness.write_notebook(folder / "lessons/index.ipynb", "# Index\n[Gaps](1-gaps.ipynb)")
    harness.write_notebook(folder / "lessons/1-gaps.ipynb", "# $E_0$\n[Back](../explorer.ipynb)")
    return folder


@pytest.fixture(scope="module")
def server(notebooks):
    with harness.dashboard_of(notebooks, base_url="/user/ada/", spare=1) as running:
        yield running


def upload(page, file, size):
    with file.open("wb") as zeros:
        zeros.truncate(size)
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(file)


def test_links_lead_to_the_lessons_and_back_and_leaving_ends_the_kernel(page, server):
    page.goto(server.url)
    kernel = psutil.Process(int(page.get_by_text("process").inner_text().split()[1]))
    for link, notebook in [
        ("Lessons", "lessons/index.ipynb"),
        ("Gaps", "lessons/1-gaps.ipynb"),
        ("Back", "explorer.ipynb"),
    ]:
        page.locator("#gbm-loading").wait_for(state="detached")
        if link == "Back":
            page.locator("h1 mjx-container").wait_for()  # Mathematics needs no other host either.
        page.get_by_role("link", name=link).click()
        page.wait_for_url(f"{server.url}voila/render/{notebook}")
    assert page.get_by_text("process").inner_text() != f"process {kernel.pid}"
    # The server's own patience is 120 s, so only the page's goodbye can do this.
    harness.wait_until(lambda: not kernel.is_running(), "the end of the first kernel", 60)
    assert "ERROR" not in server.log


def test_a_visitor_who_finds_the_room_full_comes_in_when_another_leaves(page, notebooks):
    with harness.dashboard_of(notebooks, spare=0, max_pages=1) as server:
        with visit(server.url) as inside:
            page.goto(server.url)
            expect(page.get_by_role("heading")).to_have_text("The room is full")
            inside.leave()
        expect(page.get_by_text("process")).to_be_visible(timeout=60_000)


def test_plain_voila_has_lessons_and_refuses_a_large_file_unsent(page, tmp_path):
    url = f"http://127.0.0.1:{harness.free_port()}/"
    flags = "--no-browser", "--Voila.ip=127.0.0.1", f"--port={urlsplit(url).port}"
    command = [sys.executable, "-m", "voila", serve.NOTEBOOKS / serve.EXPLORER, *flags]
    # Voila's own template wants its icons from another host.
    page.context.route(re.compile("font-?awesome"), lambda route: route.abort())
    with harness.server(command, url=url):
        page.goto(url)
        expect_a_large_file_to_be_refused(page, tmp_path)

        for link in (page.get_by_role("link", name="Lessons"), page.locator("a[href*='1-gaps']")):
            page.goto(link.evaluate("link => link.href"))  # Each would open another tab.
        page.locator(".gbm-chart path.line").first.wait_for(state="attached")
        expect(page.locator(".gbm-explorer")).to_have_count(1)
        expect(page.locator("summary").first).to_be_visible()


def test_plain_jupyterlab_refuses_a_large_file_unsent(page, tmp_path):
    serve.copy_notebooks(tmp_path)
    flags = "--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={harness.free_port()}"
    offline = (
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    )
    command = [sys.executable, "-m", "jupyterlab", *flags, *offline]
    with harness.jupyter(command, cwd=tmp_path) as server:
        page.set_viewport_size({"width": 1700, "height": 1200})
        harness.run_in_lab(page, server.url)
        expect_a_large_file_to_be_refused(page, tmp_path)


def expect_a_large_file_to_be_refused(page, folder):
    acting.open_tab(page, "Data and export")
    acting.upload(page, folder, bytes(12 * 10**6))
    expect(page.locator(".gbm-trouble")).to_contain_text("so nothing was sent")
    acting.upload(page, folder, acting.LEVELS)
    expect(page.locator(".gbm-understood")).to_contain_text("3 levels")


def test_lab_takes_a_large_upload(page, lab_folder, run_in_lab):
    harness.write_notebook(lab_folder / "upload.ipynb", PAGE)
    run_in_lab("upload.ipynb")
    upload(page, lab_folder / "large.csv", LARGE)
    expect(page.get_by_text(f"{LARGE} bytes")).to_be_visible(timeout=60_000)


def test_the_explorer_loads_under_a_prefix_with_text_to_read_meanwhile(page):
    with harness.dashboard("--base-url", "/user/ada/", "--spare", "0") as server:
        requested, held = [], []
        page.on("request", lambda request: requested.append(request.url))
        page.route(re.compile(r"/voila\.js"), lambda route: held.append(route))
        page.goto(server.url, wait_until="commit")
        loading = page.locator("#gbm-loading")
        expect(loading).to_contain_text("What potential", timeout=60_000)
        expect(loading).to_be_visible()
        harness.wait_until(lambda: page.wait_for_timeout(50) or held, "the request for Voila")
        held[0].continue_()

        page.locator(".gbm-potential path.line").first.wait_for(state="attached")
        expect(loading).to_have_count(0)
        assert [u for u in requested if not u.startswith((server.url, "data:", "blob:"))] == []
        assert "Traceback" not in server.log
