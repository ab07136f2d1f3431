"""Installed outside the checkout in each way that the README names, each command works."""

import json
import re
import shutil
from urllib.parse import urljoin

import numpy as np
import pytest

from tests.support import harness, installing
from tests.support.visitor import fetch, visit

pytestmark = pytest.mark.slow

NOTEBOOKS = installing.CHECKOUT / "notebooks"
#: uvx can borrow no dependency, so it is left to `make test-install`.
WAYS = ["archive", "git", "uvx"] if installing.FRESH else ["archive", "git"]


@pytest.fixture(scope="module", params=WAYS)
def command(request, tmp_path_factory):
    """The installed `gbm-explorer`. What pip installed it from is gone."""
    folder = tmp_path_factory.mktemp(request.param)
    source = installing.repository(folder / "source")
    commands = installing.environment(folder / "environment")
    if request.param == "uvx":
        return installing.through_uvx(commands, f"git+{source.as_uri()}")
    if request.param == "archive":  # as a code host offers it, for those without git
        installing.run("git", "archive", "--prefix=repo/", "-o", "HEAD.zip", "HEAD", cwd=source)
        installing.pip(commands, "install", (source / "HEAD.zip").as_uri())
    else:
        installing.pip(commands, "install", f"git+{source.as_uri()}")
    shutil.rmtree(source)
    where = (
        "import gbm_core, gbm_widgets; print(gbm_core.__file__, gbm_widgets.__file__, sep='\\n')"
    )
    for file in installing.run(commands / "python", "-c", where, cwd=folder).splitlines():
        assert file.startswith(str(commands.parent))
    return str(commands / "gbm-explorer")


def test_dashboard(command):
    with (
        harness.dashboard("--spare", "0", command=command, env=installing.ISOLATED) as server,
        visit(server.url) as visitor,
    ):
        assert visitor.find("gbm-potential")
        assert visitor.find("gbm-parameter")
        assert "gbm-loading" in visitor.page.text
        assets = re.findall(r'<(?:script|link)[^>]* (?:src|href)="(/[^"]+)"', visitor.page.text)
        assert {fetch(urljoin(server.url, asset)).status for asset in assets} == {200}
        assert "Traceback" not in server.log


def test_lab_copies_the_notebooks_and_overwrites_nothing(command, tmp_path):
    (tmp_path / "explorer.ipynb").write_text("my work")
    with harness.lab(tmp_path, command, installing.ISOLATED) as server:
        assert "<title>JupyterLab</title>" in fetch(server.url).text
        contents = server.url.replace("/lab?", "/api/contents/lessons/index.ipynb?")
        assert json.loads(fetch(contents).text)["content"]["cells"]
        assert fetch(contents.partition("?")[0]).status == 403  # without the token
    assert (tmp_path / "explorer.ipynb").read_text() == "my work"
    for lesson in NOTEBOOKS.glob("lessons/*.ipynb"):
        assert (tmp_path / "lessons" / lesson.name).read_bytes() == lesson.read_bytes()


def test_reconstruct(command, tmp_path):
    shutil.copy(installing.CHECKOUT / "gbm_core/data/hydrogen.csv", tmp_path)
    flags = "--json", "--length-unit", "bohr"
    result = json.loads(
        installing.run(command, "reconstruct", "hydrogen.csv", *flags, cwd=tmp_path)
    )
    hartree = 219474.63  # in cm⁻¹, the file's unit
    r = np.array([1.0, 2.0])
    assert np.interp(r, result["r"], result["potential"]) == pytest.approx(-hartree / r, rel=1e-2)
