"""What a kernel knows about the request for its page. Nothing here waits or raises.

The dashboard builds some pages before anyone asks for them, so read the query in `when_requested`.
"""

import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urljoin, urlsplit

import psutil
from jupyter_core.paths import jupyter_runtime_dir

#: Set in the environment of a kernel whose page has no visitor yet.
SPARE = "GBM_SPARE_KERNEL"

Callback = Callable[[dict[str, str]], object]

_waiting: list[Callback] = []
_browser: dict[str, str] = {}


def when_requested(callback: Callback) -> None:
    """Call ``callback(query())`` once: now, or in a spare kernel when its visitor arrives."""
    if SPARE in os.environ:
        _waiting.append(callback)
    else:
        callback(query())


def query() -> dict[str, str]:
    """The parameters of the page's address, without a login token. Empty in JupyterLab."""
    return {k: v for k, v in parse_qsl(os.environ.get("QUERY_STRING", "")) if k != "token"}


def is_dashboard() -> bool:
    """Whether this kernel runs a page of Voila, and not a notebook that someone edits."""
    return SPARE in os.environ or "VOILA_REQUEST_URL" in os.environ


def seen_from(origin: str) -> None:
    """Take the scheme and host from the browser. Behind a proxy, nobody else knows them."""
    if re.fullmatch(r"https?://[^/\s]+", origin):
        _browser["origin"] = origin


def page_url() -> str:
    """The address of this notebook as a dashboard, without a query.

    Until the browser has told its scheme and host, they are the server's guess, or are missing.
    Outside Jupyter, and in a spare kernel until its visitor arrives, it is just "/".
    """
    known = os.environ.get("VOILA_REQUEST_URL", "").partition("?")[0] or _url_in_lab()
    return urljoin(_browser["origin"], urlsplit(known).path) if _browser else known


def share_url() -> str:
    """`page_url` for someone else. A hub sends each user on to a server of their own."""
    url, own = page_url(), os.environ.get("JUPYTERHUB_SERVICE_PREFIX")
    if not own or "BINDER_REQUEST" in os.environ:  # Binder's hub has no users to log in.
        return url
    path = unquote(urlsplit(url).path).removeprefix(unquote(own))
    hub = os.environ.get("JUPYTERHUB_BASE_URL", "/")
    return urljoin(
        os.environ.get("JUPYTERHUB_HOST") or url, f"{hub}hub/user-redirect/{quote(path)}"
    )


def lessons_url() -> str:
    """The lessons' index as the dashboard links to it, without a host. Empty on other pages."""
    path = urlsplit(page_url()).path
    if path.endswith("/explorer.ipynb"):
        return urljoin(path, "lessons/index.ipynb")
    return "?lesson=index" if serves_one_notebook() and "lesson" not in query() else ""


def serves_one_notebook() -> bool:
    """Whether this is `voila NOTEBOOK`, which answers at its root and serves no other page."""
    return "VOILA_REQUEST_URL" in os.environ and not page_url().endswith(".ipynb")


def _url_in_lab() -> str:
    try:
        name, server = os.environ["JPY_SESSION_NAME"], _own_server()
        notebook = Path(server["root_dir"], name)
        relative = notebook.relative_to(server["root_dir"]).as_posix()
        path = f"{server['base_url']}voila/render/{quote(relative)}"
    except (KeyError, OSError, ValueError, psutil.Error):
        return "/"
    return path if "JUPYTERHUB_SERVICE_PREFIX" in os.environ else urljoin(server["url"], path)


def _own_server() -> dict[str, str]:
    """What the Jupyter server above this kernel says of itself; empty if there is none.

    On Windows, JPY_PARENT_PID is a handle and no process id, and a launcher stands between the two.
    """
    for ancestor in psutil.Process().parents():
        record = Path(jupyter_runtime_dir(), f"jpserver-{ancestor.pid}.json")
        if record.is_file():
            return json.loads(record.read_text(encoding="utf-8"))
    return {}


def arrive(url: str) -> None:
    """Give a spare kernel its visitor. The server runs this just before it sends the page."""
    del os.environ[SPARE]
    os.environ.update(VOILA_REQUEST_URL=url, QUERY_STRING=urlsplit(url).query)
    while _waiting:
        _waiting.pop(0)(query())
