"""Start the dashboard or JupyterLab. Both return the exit status of the command."""

import errno
import os
import re
import shutil
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from gbm_core.errors import InputError

from .capacity import make_room_for, pages_that_fit

_PACKAGE = Path(__file__).parents[1]

#: A wheel carries the notebooks inside the package, and a checkout beside it.
NOTEBOOKS = (
    _PACKAGE / "notebooks"
    if (_PACKAGE / "notebooks").is_dir()
    else _PACKAGE.parent.parent / "notebooks"
)
EXPLORER = "explorer.ipynb"
LAB_FOLDER = Path("gbm-notebooks")

#: Bytes in one websocket message. A larger one, such as a vast pasted text, drops the connection.
MAX_MESSAGE = 64 * 2**20


def dashboard(
    port: int | None = None,
    host: str = "127.0.0.1",
    open_browser: bool = True,
    theme: str = "light",
    base_url: str = "/",
    *,
    spare: int = 2,
    grace: float = 120,
    notebooks: Path = NOTEBOOKS,
    max_pages: int | None = None,
) -> int:
    """Serve the explorer and the lessons until Ctrl+C.

    Without `port`, it takes the first free one from 8866. `spare` pages are kept built ahead of
    their visitors. A kernel ends `grace` seconds after its page has lost contact. At most
    `max_pages` are open at once, by default `pages_that_fit()`, and no more than the limit on open
    files allows.
    """
    try:
        if theme not in ("light", "dark"):
            raise InputError(f"There is no theme {theme!r}. Choose light or dark.")
        if spare < 0:
            raise InputError(f"The number of spare pages is {spare}. Give a number from 0 up.")
        if max_pages is not None and max_pages < 1:
            raise InputError(f"The most pages at once is {max_pages}. Give a number from 1 up.")
        base_url = _normalised(base_url)
        sockets = _listen(host, port, 8866)
    except InputError as error:
        return _refuse(error)
    prepare_jupyter()
    shown = socket.gethostname() if host in ("", "0.0.0.0", "::") else host
    shown = f"[{shown}]" if ":" in shown else shown
    url = f"http://{shown}:{sockets[0].getsockname()[1]}{base_url}"

    wanted = max_pages or pages_that_fit()
    allowed = make_room_for(wanted)

    def announce() -> None:
        print(f"GBM explorer is at {url}\nPress Ctrl+C to stop it.", flush=True)
        if allowed < wanted:
            print(f"The system's limit on open files caps the pages at {allowed}.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    with suppress(KeyboardInterrupt):  # One that comes before the server handles it itself.
        from . import app, spares  # slow to import

        voila = app.configure(notebooks, theme, base_url, grace, allowed)
        voila.tornado_settings = {"websocket_max_message_size": MAX_MESSAGE}
        app.run(voila, sockets, spares.Spares(voila, EXPLORER, spare), announce)
    return 0


def lab(folder: Path | None = None, port: int | None = None, open_browser: bool = True) -> int:
    """Run JupyterLab in `folder`, after copying there the notebooks that it lacks."""
    folder = Path(folder or LAB_FOLDER).expanduser().absolute()
    try:
        (probe,) = _listen("127.0.0.1", port, 8888)
        with probe:
            port = probe.getsockname()[1]
        copy_notebooks(folder)
    except InputError as error:
        return _refuse(error)
    prepare_jupyter()
    from jupyterlab.labapp import LabApp  # slow to import

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder}",
            "--ServerApp.ip=127.0.0.1",
            f"--ServerApp.port={port}",
            "--ServerApp.allow_root=True",
            f"--ServerApp.open_browser={open_browser}",
            f"--LabApp.open_browser={open_browser}",
            f"--ServerApp.tornado_settings={{'websocket_max_message_size': {MAX_MESSAGE}}}",
            f"--LabApp.default_url=/lab/tree/{EXPLORER}",
            "--LabApp.extension_manager=readonly",  # The default one asks the package index.
            "--VoilaConfiguration.template=gbm",
            "--ZMQChannelsWebsocketConnection.limit_rate=False",  # It drops updates in a fast drag.
        ]
    )
    return 0


def copy_notebooks(folder: Path) -> None:
    """Copy the shipped notebooks into `folder`, and leave alone whatever has one's name."""
    try:
        for notebook in NOTEBOOKS.rglob("*.ipynb"):
            copy = folder / notebook.relative_to(NOTEBOOKS)
            if not (notebook.parent.name.startswith(".") or os.path.lexists(copy)):
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(notebook, copy)
    except OSError as error:
        raise InputError(
            f"The notebooks cannot be copied to {folder} ({error.strerror}). "
            "Name a folder that you may write to."
        ) from None


def prepare_jupyter() -> None:
    """Put our Jupyter data first. Its "python3" kernel is this Python, with one BLAS thread.

    That kernel looks for modules in the notebook's folder last, so no file there can break it.
    """
    paths = str(_PACKAGE / "jupyter"), os.environ.get("JUPYTER_PATH")
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    # An optional check of jsonschema, which no Jupyter schema uses, takes half the start-up time.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def _listen(host: str, port: int | None, usual: int) -> list[socket.socket]:
    from tornado.netutil import bind_sockets

    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Give a number from 1024 to 65535.")
    for candidate in [*range(usual, usual + 20), 0] if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except PermissionError:  # Windows reserves whole ranges of high ports too.
            obstacle = "is reserved. Give another from 1024 up"
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InputError(
                    f"{host!r} is not an address of this machine. Use --host 127.0.0.1 for "
                    "yourself alone, or --host 0.0.0.0 for everyone on your network."
                ) from None
            obstacle = "is in use. Give another"
    raise InputError(f"Port {candidate} {obstacle}, or leave out --port to get a free one.")


def _normalised(base_url: str) -> str:
    parts = [part for part in base_url.split("/") if part]
    if not all(re.fullmatch(r"\w[\w.@%~-]*", part, re.ASCII) for part in parts):
        raise InputError(
            f"The base URL {base_url!r} is not a plain path. Give one like /user/ada/."
        )
    return "/".join(["", *parts, ""])


def _refuse(error: InputError) -> int:
    print(error, file=sys.stderr)
    return 2
