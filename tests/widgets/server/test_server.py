"""The dashboard's server, seen from outside, on small notebooks that report what they see."""

import base64
import hashlib
import os
import random
import re
import signal
import socket
import subprocess
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import quote, urlsplit

import psutil
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from gbm_core import InputError
from gbm_widgets.server import capacity, serve
from tests.support import harness
from tests.support.harness import listening
from tests.support.visitor import V1, fetch, visit

pytestmark = pytest.mark.slow

PAGE = """
import hashlib, os
import ipywidgets, numpy, threadpoolctl
from gbm_widgets.kernel import request

def show(name, value=""):
    widget = ipywidgets.Text(str(value)).add_class(name)
    display(widget)
    return widget

def arrived(query):
    state.value = hashlib.sha256(query.pop("state", "").encode()).hexdigest()
    rest.value, address.value = str(query), request.page_url()

show("pid", os.getpid())
show("spare", request.SPARE in os.environ)
show("threads", {pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
state, rest, address, echo = map(show, ["state", "rest", "address", "echo"])
show("typed").observe(lambda change: setattr(echo, "value", change.new.upper()), "value")
show("broken").observe(lambda change: 1 / 0, "value")
request.when_requested(arrived)
"""
SECRET = "not for visitors"


@pytest.fixture(scope="module")
def notebooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "notebooks"
    (folder / "lessons").mkdir(parents=True)
    (folder / ".hidden").mkdir()
    for name in ("explorer.ipynb", "lessons/index.ipynb"):
        harness.write_notebook(folder / name, PAGE)
    harness.write_notebook(folder / "failing.ipynb", "raise KeyError(6 * 7070)")
    for name in ("../outside.ipynb", ".hidden/draft.ipynb"):
        harness.write_notebook(folder / name, f"# {SECRET}")
    for name in ("marks.csv", "../marks.csv", "picture.png"):
        (folder / name).write_text(SECRET)
    return folder


@pytest.fixture(scope="module")
def server(notebooks):
    many_threads = {"OPENBLAS_NUM_THREADS": "2", "OMP_NUM_THREADS": "2"}
    with harness.dashboard_of(notebooks, many_threads, spare=0) as running:
        yield running


@pytest.fixture(scope="module")
def ada(server):
    with visit(server.url) as visitor:
        yield visitor


@pytest.fixture(scope="module")
def ben(server):
    """He came by a short, garbled link to a lesson, and speaks the older websocket encoding."""
    with visit(server.url + "lessons/index.ipynb?theme=%ff", protocol=None) as visitor:
        yield visitor


def kernel_of(visitor):
    return psutil.Process(int(visitor.read("pid")))


def answers(visitor):
    word = uuid.uuid4().hex
    visitor.set(visitor.find("typed")[0], value=word)
    visitor.catch_up()
    return visitor.read("echo") == word.upper()


def test_server_and_kernels_listen_on_loopback_only(server, ada):
    assert listening(psutil.Process(server.process.pid)) == {"127.0.0.1"}
    assert listening(kernel_of(ada)) == {"127.0.0.1"}


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a second loopback address.")
def test_host_flag_moves_the_server(notebooks):
    with harness.dashboard_of(notebooks, host="127.0.0.2", spare=0) as moved:
        assert listening(psutil.Process(moved.process.pid)) == {"127.0.0.2"}


def test_pages_live_under_voila_render(server, ada, ben):
    assert ada.page.url == server.url + "voila/render/explorer.ipynb"
    assert ben.read("address") == server.url + "voila/render/lessons/index.ipynb"


def test_a_kernel_has_one_blas_thread_whatever_the_environment_says(ada):
    assert ada.read("threads") == "{1}"


def test_visitors_share_no_state(ada, ben):
    assert answers(ada)
    assert answers(ben)
    ada.catch_up()
    assert ada.read("echo") != ben.read("echo")
    assert kernel_of(ada) != kernel_of(ben)


@pytest.mark.parametrize("who", ["ada", "ben"])
def test_a_visitor_cannot_run_code(who, request, tmp_path):
    visitor = request.getfixturevalue(who)
    assert visitor.socket.subprotocol == {"ada": V1, "ben": None}[who]
    trace = tmp_path / "ran"
    code = f"open({str(trace)!r}, 'w')"
    debug = {"type": "request", "seq": 1, "command": "evaluate", "arguments": {"expression": code}}
    output = {
        f"_{side}_{key}": value
        for side in ("model", "view")
        for key, value in [
            ("module", "@jupyter-widgets/output"),
            ("module_version", "1.0.0"),
            ("name", f"Output{side.title()}"),
        ]
    }
    attempts = [
        ("execute_request", {"code": code, "silent": False}),
        ("execute_request", {"code": "", "silent": True, "user_expressions": {"x": code}}),
        ("complete_request", {"code": code + ".", "cursor_pos": len(code) + 1}),
        ("inspect_request", {"code": "os", "cursor_pos": 2, "detail_level": 1}),
        ("is_complete_request", {"code": code}),
        ("history_request", {"hist_access_type": "tail", "n": 9, "raw": True, "output": False}),
        ("debug_request", debug),
        ("create_subshell_request", {}),
        ("shutdown_request", {"restart": True}),
        ("comm_open", {"comm_id": "a", "target_name": "os.system", "data": {}}),
        ("comm_open", {"comm_id": "b", "target_name": "jupyter.widget", "data": {"state": output}}),
    ]
    sent = {
        visitor.send(*attempt, channel) for attempt in attempts for channel in ("shell", "control")
    }

    assert answers(visitor)
    assert not trace.exists()
    assert [kind for kind, parent in visitor.heard if parent in sent] == []


@pytest.mark.parametrize("who", ["ada", "ben"])
def test_malformed_messages_are_dropped(who, request, server):
    visitor = request.getfixturevalue(who)
    before = server.log
    for junk in (b"", b"\xff" * 64, bytes(64), "", "{", "[]", '{"channel": "shell"}', "[" * 10**5):
        visitor.socket.send(junk)
    assert answers(visitor)
    assert server.log == before


def test_a_traceback_goes_to_the_terminal_and_not_to_the_visitor(server, ada):
    ada.set(ada.find("broken")[0], value="now")
    harness.wait_until(lambda: "ZeroDivisionError" in server.log, "the traceback in the log")
    assert answers(ada)
    assert not {"error", "stream"} & {kind for kind, _ in ada.heard}


def test_a_page_that_fails_to_build_says_so_and_the_terminal_says_why(server):
    page = fetch(server.url + "failing.ipynb").text
    assert "Reload the page" in page
    assert "KeyError" not in page
    assert "KeyError: 42420" in re.sub(r"\x1b\[[\d;]*m", "", server.log)


def test_a_visitor_cannot_fetch_files(server, notebooks, ada):
    assert "threadpool_info" not in ada.page.text
    before = server.log
    marks = str(notebooks / "marks.csv")
    names = [
        *("", "marks.csv", "picture.png", "../marks.csv", "lessons/", ".hidden/draft.ipynb"),
        *("../outside.ipynb", "%2e%2e/outside.ipynb", "lessons/..%2f..%2foutside.ipynb"),
        *(marks, "../" * 20 + marks[1:], quote("../" * 20 + marks[1:], safe="")),
    ]
    pages = ["", "voila/render/"]
    others = [
        *("files/", "static/", "api/contents/", "voila/files/", "voila/tree/", "voila/static/"),
        *("voila/api/contents/", "voila/api/themes/", "voila/labextensions/", "voila/templates/"),
        "voila/templates/gbm/static/",
    ]
    paths = {route + name for route in pages + others for name in names} - {""}
    for path in sorted(paths | {route + "explorer.ipynb" for route in others}):
        reply = fetch(server.url + path)
        assert reply.status in (403, 404), path
        assert SECRET not in reply.text, path
    assert server.log == before


def test_a_visitor_cannot_list_start_or_reach_other_kernels(server, ada, ben):
    assert ada.kernel_id not in ben.page.text
    assert uuid.UUID(ada.kernel_id).version == 4  # random, so it cannot be guessed
    kernels = server.kernels()
    for route in ("api/kernels", "api/kernels/", "api/sessions", "api/terminals", "lab"):
        assert {fetch(server.url + route, method).status for method in ("GET", "POST")} == {404}
    guess = uuid.uuid4()
    assert fetch(f"{server.url}voila/api/shutdown/{guess}", "POST").status == 404
    with pytest.raises(InvalidStatus, match="404"):
        connect(f"ws://{urlsplit(server.url).netloc}/api/kernels/{guess}/channels")
    assert server.kernels() == kernels


def test_a_long_link_reaches_spare_and_new_kernels_and_ctrl_c_ends_them(notebooks):
    with harness.dashboard_of(notebooks, spare=1, base_url="user/ada") as server:
        assert urlsplit(server.url).path == "/user/ada/"
        # No spare page is dark, so the second visitor's is built on request.
        for seed, (theme, spare) in enumerate([("light", "True"), ("dark", "False")]):
            state = base64.urlsafe_b64encode(random.Random(seed).randbytes(48_000)).decode()
            with visit(f"{server.url}?state={state}&token=private&theme={theme}") as visitor:
                assert visitor.read("spare") == spare
                assert visitor.read("state") == hashlib.sha256(state.encode()).hexdigest()
                assert visitor.read("rest") == str({"theme": theme})
                assert visitor.read("address") == server.url + "voila/render/explorer.ipynb"

        kernels = server.kernels()
        assert len(kernels) >= 2
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert [kernel for kernel in kernels if kernel.is_running()] == []
        assert server.log == f"GBM explorer is at {server.url}\nPress Ctrl+C to stop it.\n"


def test_kernels_of_visitors_who_left_are_reclaimed(notebooks):
    with harness.dashboard_of(notebooks, spare=1, grace=6) as server, visit(server.url) as staying:
        with visit(server.url) as vanishing:
            lost = kernel_of(vanishing)
        harness.wait_until(lambda: not lost.is_running(), "the end of the lost page's kernel")
        assert answers(staying)  # though idle for longer than the other

        kernel = kernel_of(staying)
        assert staying.leave().status == 204
        assert not kernel.is_running()


def test_the_visitor_past_the_cap_is_refused_at_once_and_gets_the_next_free_place(notebooks):
    with harness.dashboard_of(notebooks, spare=1, max_pages=2) as server, visit(server.url) as ada:
        with ThreadPoolExecutor(4) as crowd:
            statuses = [reply.status for reply in crowd.map(fetch, [server.url] * 4)]
        assert sorted(statuses) == [200, 503, 503, 503]

        for page in ("", "lessons/index.ipynb"):
            asked = time.monotonic()
            refusal = fetch(server.url + page)
            assert time.monotonic() - asked < 1
            assert refusal.status == 503
            assert "The room is full" in refusal.text
        assert len(server.kernels()) == 2  # not even a spare one
        assert answers(ada)

        ada.leave()
        with visit(server.url) as ben:
            assert answers(ben)
        assert "ERROR" not in server.log


@pytest.mark.parametrize(("hard", "pages"), [(80, 1), (1000, 2)])
def test_the_limit_on_open_files_is_raised_or_else_caps_the_pages(notebooks, hard, pages):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (30, {hard}))"
    with (
        harness.dashboard_of(notebooks, first=limit, spare=0, max_pages=2) as server,
        ExitStack() as room,
    ):
        visitors = [room.enter_context(visit(server.url)) for _ in range(pages)]
        assert "The room is full" in fetch(server.url).text
        assert all(map(answers, visitors))
        assert ("caps the pages at 1" in server.log) == (pages == 1)


@pytest.mark.parametrize("spare", [0, 1, 2])
def test_ctrl_c_while_a_page_is_built_is_silent(tmp_path, spare):
    """The last spare page is slow. The first is built before the server listens."""
    slow = f"""import os, time
if {spare} > 1 and not os.path.exists("built"): os.mkdir("built")
else: os.mkdir("building"); time.sleep(100)"""
    harness.write_notebook(tmp_path / "explorer.ipynb", slow)
    port = harness.free_port()
    command = harness.dashboard_command(tmp_path, port=port, spare=spare)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            with ThreadPoolExecutor() as visitor:
                if spare != 1:
                    process.stdout.readline(), process.stdout.readline()
                if not spare:
                    visitor.submit(fetch, f"http://127.0.0.1:{port}/")
                harness.wait_until((tmp_path / "building").exists, "the slow cell")
                kernels = psutil.Process(process.pid).children()
                process.send_signal(signal.SIGINT)
                assert process.communicate(timeout=30)[0] == b""
        finally:
            process.kill()
    assert process.returncode == 0 and not any(kernel.is_running() for kernel in kernels)


def test_a_dead_kernel_is_logged_and_gives_up_its_place(notebooks):
    with harness.dashboard_of(notebooks, spare=0, max_pages=1) as server:
        with visit(server.url) as ada:
            kernel_of(ada).kill()
            address = f"{server.url}api/kernels/{ada.kernel_id}"
            harness.wait_until(lambda: fetch(address).status == 404, "the news", 10)
        assert server.log.count("A page's kernel has died") == 1
        with visit(server.url) as ben:
            assert answers(ben)
        assert "Traceback" not in server.log


@pytest.mark.parametrize(("limit", "pages"), [("max", 48), ("2000000000", 6), ("1000", 1)])
def test_the_cap_follows_the_memory_of_machine_or_container(limit, pages, tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text(limit + "\n")
    monkeypatch.setattr(capacity, "_CONTAINER_LIMITS", [tmp_path / "memory.max", tmp_path / "no"])
    machine = psutil.virtual_memory()._replace(total=16e9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: machine)
    assert serve.pages_that_fit() == pages


@pytest.mark.parametrize("start", [serve.dashboard, serve.lab])
def test_a_busy_port_gets_a_sentence(start, capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert start(port=port) == 2
    assert capsys.readouterr().err.startswith(f"Port {port} is in use. Give another")


def test_without_a_port_a_busy_one_is_passed_over():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        usual = busy.getsockname()[1]
        (found,) = serve._listen("127.0.0.1", None, usual)
        with found:
            assert usual < found.getsockname()[1] < usual + 20


def test_a_reserved_port_is_passed_over_unless_it_was_asked_for(monkeypatch):
    def bind(port, host):
        if port < 8870:
            raise PermissionError(13, "as in a range that Windows reserves")
        return port

    monkeypatch.setattr("tornado.netutil.bind_sockets", bind)
    assert serve._listen("127.0.0.1", None, 8866) == 8870
    with pytest.raises(InputError, match="Port 8866 is reserved"):
        serve._listen("127.0.0.1", 8866, 8866)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"port": 70000}, "There is no port 70000"),
        ({"host": "a" * 70}, "is not an address of this machine"),
        ({"theme": "pink"}, "Choose light or dark"),
        ({"spare": -1}, "Give a number from 0 up"),
        ({"max_pages": 0}, "Give a number from 1 up"),
        ({"base_url": "/a b/"}, "Give one like /user/ada/"),
    ],
)
def test_a_bad_option_gets_a_sentence(options, words, capsys):
    assert serve.dashboard(**options) == 2
    assert words in capsys.readouterr().err


def test_copying_the_notebooks_overwrites_nothing(notebooks, tmp_path, monkeypatch):
    monkeypatch.setattr(serve, "NOTEBOOKS", notebooks)
    (tmp_path / "explorer.ipynb").write_text("my work")
    serve.copy_notebooks(tmp_path)
    lesson = tmp_path / "lessons/index.ipynb"
    assert (tmp_path / "explorer.ipynb").read_text() == "my work"
    assert lesson.read_bytes() == (notebooks / "lessons/index.ipynb").read_bytes()
    assert sorted(os.listdir(tmp_path)) == ["explorer.ipynb", "failing.ipynb", "lessons"]

    lesson.unlink()
    lesson.symlink_to(tmp_path / "elsewhere")
    serve.copy_notebooks(tmp_path)
    assert not (tmp_path / "elsewhere").exists()


def test_lab_on_a_file_gets_a_sentence(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert serve.lab(tmp_path / "file", port=0) == 2
    assert "Name a folder that you may write to" in capsys.readouterr().err
