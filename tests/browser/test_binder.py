"""An environment built from binder/ by repo2docker's steps, without Docker, serves the page."""

import os
import shutil

from playwright.sync_api import expect

from tests.support import harness, installing
from tests.support.visitor import visit

#: What repo2docker's base image holds before it reads binder/, with its older kernel.
BASE_IMAGE = "jupyterlab", "notebook", "ipywidgets", "ipykernel==7.0.1"


def test_binder_serves_the_explorer_and_mathematics_under_a_prefix(page, tmp_path):
    home = installing.repository(tmp_path / "home")
    commands = installing.environment(tmp_path / "environment")
    if installing.FRESH:
        installing.pip(commands, "install", *BASE_IMAGE)
    installing.pip(commands, "install", "-r", "binder/requirements.txt", cwd=home)
    for source in ("gbm_core", "widgets"):
        shutil.rmtree(home / source)  # Only what was installed may count.
    (home / "notebooks/lessons").mkdir(exist_ok=True)
    harness.write_notebook(home / "notebooks/lessons/formula.ipynb", "# $E_0$")
    harness.write_notebook(home / "widget.ipynb", "import ipywidgets; ipywidgets.Text()")

    prefix = "/user/ada/"
    start = [home / "binder/start", "python", "-m", "jupyterlab", "--no-browser", "--allow-root"]
    flags = ["--ip=127.0.0.1", "--port=0", f"--ServerApp.base_url={prefix}"]
    env = {"PATH": f"{commands}{os.pathsep}{os.environ['PATH']}", "OPENBLAS_NUM_THREADS": "2"}
    with harness.jupyter(start + flags, prefix, env | installing.ISOLATED, cwd=home) as server:
        page.goto(server.url.replace("/lab?", "/voila/render/notebooks/explorer.ipynb?"))
        curve = page.locator(".gbm-potential path.line[d]").first
        before = curve.get_attribute("d")
        page.locator(".gbm-parameter [role=slider]").first.press("ArrowRight")
        expect(curve).not_to_have_attribute("d", before, timeout=60_000)
        assert [kernel.environ()["OPENBLAS_NUM_THREADS"] for kernel in server.kernels()] == ["1"]

        page.evaluate("location.href = 'lessons/formula.ipynb'")
        page.locator("h1 mjx-container").wait_for()
        assert page.url.endswith(f"{prefix}voila/render/notebooks/lessons/formula.ipynb")

        with visit(server.url.replace("/lab?", "/voila/render/widget.ipynb?")) as visitor:
            assert not visitor.is_rate_limited(server)
