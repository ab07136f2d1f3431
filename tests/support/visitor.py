"""A dashboard's visitor without a browser: it speaks HTTP and the kernel's websocket protocol."""

import json
import re
import uuid
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import parse_qs, urljoin, urlsplit

from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_binary_message,
    serialize_msg_to_ws_v1,
)
from websockets.sync.client import connect

#: The encoding that browsers choose. Without it, the server falls back to an older one.
V1 = "v1.kernel.websocket.jupyter.org"
PARTS = ("header", "parent_header", "metadata", "content")


class Reply(NamedTuple):
    url: str
    status: int
    text: str


def fetch(url, method="GET"):
    """The reply after any redirects. The path is sent as it is written, dots and all."""
    parts = urlsplit(url)
    with closing(HTTPConnection(parts.netloc, timeout=300)) as connection:
        connection.request(method, url.split(parts.netloc, 1)[1])
        reply = connection.getresponse()
        text = reply.read().decode(errors="replace")
    if reply.status in (301, 302):
        return fetch(urljoin(url, reply.headers["Location"]), method)
    return Reply(url, reply.status, text)


@contextmanager
def visit(url, protocol=V1):
    """Open the page at `url`. The block ends like a lost network: the server gets no goodbye."""
    page = fetch(url)
    found = re.search(r'id="jupyter-config-data"[^>]*>(.*?)</script>', page.text, re.DOTALL)
    assert found, f"No page at {url}: status {page.status}"
    config = json.loads(found[1])
    base, kernel = urlsplit(url).netloc + config["baseUrl"], config["kernelId"]
    token = parse_qs(urlsplit(url).query).get("token", [""])[0]
    with connect(
        f"ws://{base}api/kernels/{kernel}/channels?session_id={uuid.uuid4()}&token={token}",
        subprotocols=protocol and [protocol],
        max_size=None,
        max_queue=None,
        open_timeout=120,
        ping_interval=None,
    ) as socket:
        yield Visitor(page, f"http://{base}", kernel, socket)


class Visitor:
    """Holds the state of every widget of one page in `widgets`, by the widget's id."""

    def __init__(self, page, base_url, kernel_id, socket):
        self.page, self.base_url, self.kernel_id, self.socket = page, base_url, kernel_id, socket
        self.widgets = {}
        self.heard = []  # The type of each message, and the id of the request that it answers.
        comm = {"comm_id": uuid.uuid4().hex}
        self.send("comm_open", comm | {"target_name": "jupyter.widget.control", "data": {}})
        self.send("comm_msg", comm | {"data": {"method": "request_states"}})
        self.listen_until(lambda: self.widgets)

    def find(self, css_class):
        """The ids of the widgets that carry a CSS class."""
        return [i for i, s in self.widgets.items() if css_class in s.get("_dom_classes", ())]

    def read(self, css_class):
        return self.widgets[self.find(css_class)[0]]["value"]

    def curves(self, css_class):
        """The heights of a figure's bqplot lines, or those of a box of figures."""
        return list(self._curves_within(self.find(css_class)[0]))

    def _curves_within(self, widget):
        state = self.widgets[widget]
        if state["_model_name"] == "LinesModel":
            yield state["y"]
        for child in [*state.get("children", ()), *state.get("marks", ())]:
            yield from self._curves_within(child.removeprefix("IPY_MODEL_"))

    def set(self, widget, **state):
        """Change a widget as its view would. Returns the id of the request."""
        self.widgets[widget].update(state)
        data = {"method": "update", "state": state, "buffer_paths": []}
        return self.send("comm_msg", {"comm_id": widget, "data": data})

    def send(self, kind, content, channel="shell"):
        """Send any message to the kernel. Returns its id."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "", "version": "5.3"}
        widget_protocol = "2.1.0" if content.get("target_name") == "jupyter.widget" else "1.0.0"
        message = dict(zip(PARTS, (header, {}, {"version": widget_protocol}, content), strict=True))
        if self.socket.subprotocol:
            parts = [json.dumps(part).encode() for part in message.values()]
            self.socket.send(serialize_msg_to_ws_v1(parts, channel))
        else:
            self.socket.send(
                serialize_binary_message(message | {"channel": channel, "buffers": []})
            )
        return header["msg_id"]

    def is_rate_limited(self, server):
        """Whether Jupyter holds back a flood of output. It takes a server that runs any code."""
        request = self.send("execute_request", {"code": "print('x' * 4_000_000)", "silent": False})
        self.listen_until(lambda: ("stream", request) in self.heard)
        return "rate exceeded" in server.log

    def catch_up(self):
        """Wait until the kernel has dealt with all that was sent."""
        for channel in ("control", "shell"):
            request = self.send("kernel_info_request", {}, channel)
            self.listen_until(lambda r=request: ("kernel_info_reply", r) in self.heard)
        self.listen_until(lambda: self.heard.count(("status", request)) >= 2)  # busy, then idle

    def listen_until(self, condition):
        while not condition():
            self.listen()

    def listen(self, seconds=60):
        """Take in one message, or raise TimeoutError."""
        message = self._decode(self.socket.recv(seconds))
        kind = message["header"]["msg_type"]
        self.heard.append((kind, message["parent_header"].get("msg_id")))
        if kind not in ("comm_open", "comm_msg"):
            return
        data = message["content"]["data"]
        if data.get("method") == "update_states":
            self.widgets = {widget: entry["state"] for widget, entry in data["states"].items()}
        elif kind == "comm_open" or data.get("method") == "update":
            for (*path, last), buffer in zip(data["buffer_paths"], message["buffers"], strict=True):
                holder = data["state"]
                for key in path:
                    holder = holder[key]
                holder[last] = bytes(buffer)
            self.widgets.setdefault(message["content"]["comm_id"], {}).update(data["state"])

    def leave(self):
        """Say goodbye, as the page does when its tab moves on."""
        return fetch(f"{self.base_url}voila/api/shutdown/{self.kernel_id}", "POST")

    def _decode(self, raw):
        if self.socket.subprotocol:
            _, parts = deserialize_msg_from_ws_v1(raw)
            return dict(zip(PARTS, map(json.loads, parts[:4]), strict=True), buffers=parts[4:])
        return deserialize_binary_message(raw) if isinstance(raw, bytes) else json.loads(raw)
