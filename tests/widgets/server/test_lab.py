"""`gbm-explorer lab`, in a folder whose files have the names of Python's own modules."""

import json
import os

import pytest

from gbm_widgets.kernel import request
from tests.support import harness
from tests.support.visitor import visit

pytestmark = pytest.mark.slow

PAGE = """
import ipywidgets, numpy, mine
ipywidgets.Text(mine.WORD).add_class("word")
"""


def test_kernels_survive_the_folder_import_from_it_and_drop_no_message(tmp_path):
    for name in ("random", "operator", "pathlib", "numpy", "gbm_core"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('my homework')")
    (tmp_path / "mine.py").write_text("WORD = 'found'")
    harness.write_notebook(tmp_path / "page.ipynb", PAGE)
    command = [harness.COMMAND, "lab", ".", "--port", "0", "--no-browser"]
    with (
        harness.jupyter(command, cwd=tmp_path) as server,
        visit(server.url.replace("/lab?", "/voila/render/page.ipynb?")) as visitor,
    ):
        assert visitor.read("word") == "found"
        assert not visitor.is_rate_limited(server)


def test_a_link_in_lab_finds_its_server_without_a_process_id(tmp_path, monkeypatch):
    server = {"root_dir": str(tmp_path), "base_url": "/a/", "url": "http://127.0.0.1:8888/a/"}
    (tmp_path / f"jpserver-{os.getppid()}.json").write_text(json.dumps(server))
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("JPY_PARENT_PID", "1234")  # a handle, as on Windows
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "my work" / "b.ipynb"))
    monkeypatch.setattr(request, "_browser", {})
    assert request.page_url() == "http://127.0.0.1:8888/a/voila/render/my%20work/b.ipynb"
