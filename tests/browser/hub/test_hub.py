"""A class on a real JupyterHub behind nginx, both started on loopback from the files in deploy/."""

import json
import random
import sys
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest
from playwright.sync_api import expect

from gbm_core import Experiment, InputError, Levels
from gbm_core.export import write_link
from tests.support import acting, harness, installing

DEPLOY = installing.CHECKOUT / "deploy"
STUDENTS = "ada", "ben"
NOTEBOOK = "voila/render/notebooks/explorer.ipynb"
#: Notes a banner even if it goes again.
SENTRY = """new MutationObserver(() => {
    if (document.getElementById("gbm-lost")) window.sawBanner = true;
}).observe(document, { childList: true, subtree: true })"""


@contextmanager
def nginx(folder, upstream, leave_out=None):
    """deploy/nginx.conf on a free port, with a certificate that is made here."""
    address = f"127.0.0.1:{harness.free_port()}"
    installing.run(
        "openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1",
        "-keyout", folder / "privkey.pem", "-out", folder / "fullchain.pem",
    )  # fmt: skip
    site = (DEPLOY / "nginx.conf").read_text()
    changes = {
        "listen 443": f"listen {address}",
        "/etc/ssl/gbm": str(folder),
        "http://127.0.0.1:8000": upstream.rstrip("/"),
    }
    for shipped, ours in (changes | ({leave_out: ""} if leave_out else {})).items():
        assert shipped in site
        site = site.replace(shipped, ours)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    scratch = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; {scratch}\n{site}}}"
    )
    command = ["nginx", "-e", "stderr", "-c", folder / "nginx.conf"]
    with harness.server(command, url=f"https://{address}/") as running:
        yield running.url


@contextmanager
def hub_in(folder, names):
    """The hub of deploy/ for these students. Its database stays in `folder`."""
    (folder / "students.txt").write_text("\n".join(names))
    public, private, api = (f"http://127.0.0.1:{harness.free_port()}" for _ in range(3))
    command = [
        *(sys.executable, "-m", "jupyterhub", "-f", DEPLOY / "jupyterhub_config.py"),
        "--JupyterHub.authenticator_class=dummy",
        "--DummyAuthenticator.allow_all=False",
        "--JupyterHub.spawner_class=simple",
        f"--SimpleLocalProcessSpawner.home_dir_template={folder}/{{username}}",
        "--Spawner.env_keep=PATH",
        "--Spawner.env_keep=PYTHONPATH",  # which may name the checkout under test
        f"--JupyterHub.bind_url={public}",
        f"--JupyterHub.hub_bind_url={private}",
        f"--ConfigurableHTTPProxy.api_url={api}",
    ]
    with harness.server(command, cwd=folder, url=public) as running:
        harness.wait_until(lambda: "JupyterHub is now running" in running.log, "the hub")
        yield running


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hub")
    for name in STUDENTS:  # The simple spawner stays with our account, which in CI is root.
        settings = folder / name / ".jupyter" / "jupyter_server_config.json"
        settings.parent.mkdir(parents=True)
        settings.write_text(json.dumps({"ServerApp": {"allow_root": True}}))
    for homework in ("ada/random.py", "ada/notebooks/random.py", "ada/notebooks/operator.py"):
        (folder / homework).parent.mkdir(exist_ok=True)
        (folder / homework).write_text("raise SystemExit('This file was imported.')")
    with (
        hub_in(folder, STUDENTS) as running,
        nginx(tmp_path_factory.mktemp("nginx"), running.url) as running.url,
    ):
        yield running
        print(running.log)


def log_in(page, name):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill("anything")
    page.keyboard.press("Enter")


@pytest.fixture(scope="module")
def students(browser, hub):
    """Each one's page, after logging in at the hub's own address."""
    with ExitStack() as stack:
        pages = {}
        for name in STUDENTS:
            page = stack.enter_context(harness.offline_page(browser, ignore_https_errors=True))
            page.context.add_init_script(SENTRY)
            page.goto(hub.url)
            log_in(page, name)
            pages[name] = page
        for name, page in pages.items():
            acting.wait_for_curves(page)
            assert page.url.startswith(f"{hub.url}user/{name}/{NOTEBOOK}")
        yield pages


def test_two_students_work_and_open_each_others_link(students, hub, tmp_path):
    links, states = {}, {}
    for steps, (name, page) in enumerate(students.items(), 1):
        for _ in range(steps):
            acting.move_a_slider(page)
        acting.wait_until_kept(page)
        states[name] = acting.shown(page)
        acting.open_tab(page, "Data and export")
        links[name] = page.locator(".gbm-address").inner_text()
        assert links[name].startswith(f"{hub.url}hub/user-redirect/{NOTEBOOK}?state=")

        acting.upload(page, tmp_path, acting.LEVELS)
        expect(page.locator(".gbm-understood")).to_contain_text("3 levels")
        record = json.loads(acting.download(page, "Run record", tmp_path).read_text())
        assert len(record["report"]["levels"]) == 3
    assert links["ada"] != links["ben"]

    for name, other in (STUDENTS, STUDENTS[::-1]):
        tab = students[name].context.new_page()
        tab.goto(links[other])
        acting.wait_for_curves(tab)
        assert tab.url.startswith(f"{hub.url}user/{name}/")
        acting.expect_shown(tab, states[other])
        tab.close()


def test_each_opens_a_lesson(students, hub):
    for name, page in students.items():
        with page.expect_popup() as opening:
            page.get_by_role("link", name="Lessons").click()
        lesson = opening.value
        lesson.locator("a[href*='1-gaps']").click()
        lesson.locator(".gbm-parameter").first.wait_for()
        assert lesson.url.startswith(f"{hub.url}user/{name}/voila/render/notebooks/lessons/1-gaps")
        lesson.close()


def test_no_healthy_page_has_shown_a_banner(students):
    for page in students.values():
        for _ in range(2):  # The banner takes two failures.
            with page.expect_response("**/api/kernels/*no_track_activity*") as poll:
                page.evaluate("dispatchEvent(new Event('focus'))")
            assert poll.value.status == 200
        assert not page.evaluate("window.sawBanner")


def test_each_has_jupyterlab_and_a_server_that_reclaims_closed_tabs(students, hub):
    for name, page in students.items():
        reply = page.request.get(f"{hub.url}hub/user-redirect/lab")
        assert reply.url.startswith(f"{hub.url}user/{name}/lab")
        assert "<title>JupyterLab</title>" in reply.text()
    assert hub.log.count("Culling kernels with idle durations > 600 seconds") == len(students)


def test_a_killed_kernel_is_announced_though_jupyter_restarts_it(students, hub):
    page = students["ada"]
    acting.open_tab(page, "Pipeline")
    acting.choose(page, "Kratzer")
    acting.move_a_slider(page)
    acting.wait_until_kept(page)
    before = acting.shown(page)
    kernel = hub.kernel_of(page)
    assert kernel.environ()["OPENBLAS_NUM_THREADS"] == "1"
    kernel.kill()
    expect(page.locator("#gbm-lost")).to_be_attached(timeout=10_000)
    page.locator("#gbm-lost button").click()
    acting.wait_until_restored(page)
    acting.expect_shown(page, before)


def test_leaving_a_page_ends_its_kernel(students, hub):
    page = students["ben"]
    kernel = hub.kernel_of(page)
    page.reload()
    acting.wait_until_restored(page)
    harness.wait_until(lambda: not kernel.is_running(), "the end of the first kernel", 20)


def longest_link(page_url):
    """With as many levels as a link has room for, and how many those are."""
    chance = random.Random(0)
    rows = [(n, l, 2 * n + l + chance.random() / 9) for n in range(50) for l in range(50)]
    for count in range(len(rows), 0, -50):
        with suppress(InputError):
            return write_link(Experiment(Levels(rows[:count])), page_url), count


def test_the_longest_link_survives_a_login(browser, students, hub):
    link, count = longest_link(f"{hub.url}hub/user-redirect/{NOTEBOOK}")
    assert len(link) > 28_000
    with harness.offline_page(browser, ignore_https_errors=True) as page:
        page.goto(link)
        log_in(page, "ben")
        expect(page.locator(".gbm-controls")).to_contain_text(f"{count:,} levels")


def test_a_stranger_cannot_log_in(browser, hub):
    with harness.offline_page(browser, ignore_https_errors=True) as page:
        page.goto(hub.url)
        log_in(page, "eve")
        expect(page.get_by_text("Invalid username or password")).to_be_visible()


def test_a_student_who_is_taken_off_the_list_is_logged_out_and_stays_out(browser, tmp_path):
    with harness.offline_page(browser) as staying, harness.offline_page(browser) as leaving:
        pages = dict(zip(STUDENTS, (staying, leaving), strict=True))
        with hub_in(tmp_path, STUDENTS) as hub:
            for name, page in pages.items():
                page.goto(f"{hub.url}/hub/home")
                log_in(page, name)
                expect(page.get_by_text("Start My Server")).to_be_visible()
        with hub_in(tmp_path, STUDENTS[:1]) as hub:
            for page in pages.values():
                page.goto(f"{hub.url}/hub/home")
            expect(staying.get_by_text("Start My Server")).to_be_visible()
            log_in(leaving, STUDENTS[1])
            expect(leaving.get_by_text("Invalid username or password")).to_be_visible()


def test_all_of_it_listens_on_loopback_only(students, hub):
    top = psutil.Process(hub.process.pid)
    assert harness.listening(top, *top.children(recursive=True)) == {"127.0.0.1"}


def test_the_dashboard_needs_no_proxy_to_tell_it_of_https(browser, tmp_path):
    header = "proxy_set_header X-Forwarded-Proto $scheme;"
    with (
        harness.dashboard("--spare", "0") as dashboard,
        nginx(tmp_path, dashboard.url, leave_out=header) as url,
        harness.offline_page(browser, ignore_https_errors=True) as page,
    ):
        page.goto(url)
        lessons = page.get_by_role("link", name="Lessons").evaluate("link => link.href")
        assert lessons == f"{url}voila/render/lessons/index.ipynb"
        acting.open_tab(page, "Data and export")
        expect(page.locator(".gbm-address")).to_contain_text(f"{url}voila/render/explorer.ipynb?")
