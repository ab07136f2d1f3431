"""What may pass between a visitor's browser and a kernel: widget traffic, and nothing else."""

import json
import re
import struct
from typing import Any

from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
)
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

ALLOWED = ("comm_msg", "comm_close", "comm_info_request", "kernel_info_request")

#: A kernel's warnings when a comm's first message overtakes its opening, or a page has no widgets.
HARMLESS = re.compile(r"No such comm(: [\w-]+| target registered: jupyter\.widget\.control)")


def is_allowed(kind: str, content: dict[str, Any]) -> bool:
    """A browser may drive the page's widgets, but creates none, bar bqplot's pan-and-zoom tool."""
    if kind != "comm_open":
        return kind in ALLOWED
    if content["target_name"] == "jupyter.widget":
        return content["data"]["state"]["_model_name"] == "PanZoomModel"
    return content["target_name"] == "jupyter.widget.control"


class GuardedConnection(ZMQChannelsWebsocketConnection):
    """Drops what `is_allowed` refuses, and sends tracebacks to the log instead of the browser."""

    def handle_incoming_message(self, incoming_msg: Any) -> None:
        try:
            channel, kind, content = self._read(incoming_msg)
            allowed = channel in ("shell", "control") and is_allowed(kind, content)
        except (ValueError, LookupError, TypeError, RecursionError, struct.error):
            allowed, kind = False, "malformed"
        if allowed:
            super().handle_incoming_message(incoming_msg)
        else:
            self.log.info("Dropped a visitor's message: %.40r", kind)

    def handle_outgoing_message(self, stream: str, outgoing_msg: list[Any]) -> None:
        parts: list[Any] = self.session.feed_identities(outgoing_msg)[1]
        _, header, _, _, content, *_ = parts
        kind = json.loads(header)["msg_type"]
        fields = json.loads(content) if kind in ("error", "stream") else {}
        if kind == "error" or fields.get("name") == "stderr":
            text = fields.get("text") or "\n".join(fields.get("traceback", ()))
            if text := HARMLESS.sub("", text).strip():
                self.log.error("A visitor's page reported:\n%s", text)
        else:
            super().handle_outgoing_message(stream, outgoing_msg)

    def _read(self, raw: Any) -> tuple[str, str, dict[str, Any]]:
        """Channel, type and content, in any of the three encodings of Jupyter's websocket."""
        if self.subprotocol:
            # The first word counts the parts, and Jupyter's reader would loop that often.
            if 8 * struct.unpack_from("<Q", raw)[0] > len(raw):
                raise ValueError
            channel, (header, _, _, content, *_) = deserialize_msg_from_ws_v1(raw)
            return channel, json.loads(header)["msg_type"], json.loads(content)
        if isinstance(raw, bytes) and 4 * struct.unpack_from("!I", raw)[0] > len(raw):
            raise ValueError
        message = deserialize_binary_message(raw) if isinstance(raw, bytes) else json.loads(raw)
        return message["channel"], message["header"]["msg_type"], message["content"]
