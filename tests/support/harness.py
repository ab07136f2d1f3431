"""Real servers and a real browser, for the tests and the benchmarks."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit, urlunsplit

import nbformat
import psutil

COMMAND = str(Path(sysconfig.get_path("scripts"), "gbm-explorer"))
NO_CHROMIUM = (
    "No Chromium on PATH. Install one (Debian: apt-get install chromium; macOS: brew install "
    "--cask chromium), or set GBM_CHROMIUM to the path of Chromium or Chrome."
)
#: A dashboard's own goodbye is lost when its whole browser context closes.
END_KERNEL = """async () => {
    const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").text);
    if (kernelId) await fetch(`${baseUrl}voila/api/shutdown/${kernelId}`, { method: "POST" });
}"""


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log_file: Path

    @property
    def log(self):
        """All that it has printed. The dashboard's includes every traceback of its pages."""
        return self.log_file.read_text(errors="replace")

    def kernels(self):
        """The processes of its kernels, spare ones included."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                if "ipykernel_launcher" in child.cmdline():
                    found.append(child)
        return found

    def kernel_of(self, page):
        """The process behind a browser's page."""
        name = kernel_id(page)
        return next(kernel for kernel in self.kernels() if name in " ".join(kernel.cmdline()))


def wait_until(condition, what, seconds=90):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listening(*processes):
    """The addresses at which these processes take connections."""
    found = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found |= {c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"}
    return found


def kernel_id(page):
    return json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]


def _listens(url):
    """Jupyter prints its address a moment before it opens the port."""
    parts = urlsplit(url)
    with socket.socket() as probe:
        return probe.connect_ex((parts.hostname, parts.port)) == 0


@contextmanager
def server(command, env=None, cwd=None, url=None):
    """Run `command` until the block ends. It prints its loopback address, or listens at `url`."""
    with tempfile.TemporaryDirectory() as scratch:
        private = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
        env = os.environ | {name: f"{scratch}/{name.lower()}" for name in private} | (env or {})
        log_file = Path(scratch, "log")
        with log_file.open("w") as log:
            process = subprocess.Popen(
                command, env=env, cwd=cwd or scratch, stdin=subprocess.DEVNULL, stdout=log,
                stderr=subprocess.STDOUT,
            )  # fmt: skip
        running = Server(url, process, log_file)

        def ready():
            if process.poll() is not None:
                raise RuntimeError(f"The server ended at once:\n{running.log}")
            if not url and (found := re.search(r"(http://127\.0\.0\.\d:\d+/\S*)\n", running.log)):
                running.url = found[1]
            return running.url and _listens(running.url)

        try:
            wait_until(ready, "the server to listen")
            yield running
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
                raise


def dashboard(*flags, command=COMMAND, env=None):
    """`gbm-explorer` on a free port."""
    return server([command, "--port", "0", "--no-browser", *flags], env)


def dashboard_command(notebooks, first="pass", port=0, **options):
    """A Python that runs the code `first`, and then `serve.dashboard` with these options."""
    code = (
        f"{first}; from pathlib import Path; from gbm_widgets.serve import dashboard; "
        f"dashboard({port}, open_browser=False, notebooks=Path({str(notebooks)!r}), **{options!r})"
    )
    return [sys.executable, "-c", code]


def dashboard_of(notebooks, env=None, **options):
    """The same server on another folder of notebooks, with any options of `dashboard_command`."""
    return server(dashboard_command(notebooks, **options), env)


@contextmanager
def jupyter(command, base_url="/", env=None, cwd=None):
    """A Jupyter server that `command` starts. Its `url` is JupyterLab's, with the token."""
    token = secrets.token_hex(16)
    with server(command, {"JUPYTER_TOKEN": token} | (env or {}), cwd) as running:
        running.url = f"http://{urlsplit(running.url).netloc}{base_url}lab?token={token}"
        yield running


def lab(folder, command=COMMAND, env=None):
    """`gbm-explorer lab FOLDER` on a free port."""
    return jupyter([command, "lab", str(folder), "--port", "0", "--no-browser"], env=env)


def write_notebook(path, *cells):
    """A notebook of code cells; one that starts with "# " becomes Markdown."""
    v4 = nbformat.v4
    made = [(v4.new_markdown_cell if c.startswith("# ") else v4.new_code_cell)(c) for c in cells]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(v4.new_notebook(cells=made, metadata={"kernelspec": kernel}), path)


def find_chromium():
    names = os.environ.get("GBM_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    """Playwright's handle on the Chromium of `find_chromium`. `asyncio.run` fails meanwhile."""
    from playwright.sync_api import sync_playwright

    if not find_chromium():
        raise RuntimeError(NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-gpu", "--disable-quic"]
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def firefox(path):
    """The same for a Firefox as it is installed. Firefox 153 needs Playwright 1.60, not 1.66."""
    from playwright.sync_api import sync_playwright

    # The driver cannot close the system's file dialog, and an open one bars the next.
    no_dialog = {"widget.disable_file_pickers": True}
    with (
        sync_playwright() as playwright,
        playwright.firefox.launch(
            channel="moz-firefox", executable_path=path, firefox_user_prefs=no_dialog
        ) as browser,
    ):
        yield browser


@contextmanager
def offline_page(browser, width=1440, height=900, **options):
    """A page with an empty cache, which fails at the end if it asked any other host."""
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    context.set_default_timeout(60_000)
    foreign = []

    def refuse(route):
        foreign.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), refuse)
    try:
        yield context.new_page()
    finally:
        for page in context.pages:
            with suppress(Exception):
                page.evaluate(END_KERNEL)
        context.close()
    assert not foreign, f"The page asked other hosts for {foreign}"


def run_in_lab(page, lab_url, notebook="explorer.ipynb"):
    """Open `notebook` in JupyterLab and run all its cells."""
    parts = urlsplit(lab_url)
    path = f"{parts.path}/workspaces/{secrets.token_hex(4)}/tree/{notebook}"
    page.goto(urlunsplit(parts._replace(path=path)))
    page.locator(".jp-Notebook .jp-Cell").first.wait_for()
    page.locator("#jp-main-statusbar", has_text="| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    page.locator(".jp-CodeCell .jp-InputPrompt", has_text=re.compile(r"\[\d+\]")).first.wait_for(
        state="attached"
    )
