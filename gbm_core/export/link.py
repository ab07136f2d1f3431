"""An experiment as text for an address: ``?state=<format version>.<base64url of zlib of JSON>``."""

import base64
import json
import zlib
from urllib.parse import parse_qs

from ..errors import InputError
from ..experiment import Experiment
from ..reading import MAX_BYTES
from .record import FORMAT_VERSION, from_data, require_known_version, to_data

MAX_LENGTH = 30_000  # servers refuse much longer addresses


def write_link(experiment: Experiment, page: str = "") -> str:
    """The address that opens the dashboard at `page` in this state."""
    text = json.dumps(to_data(experiment), separators=(",", ":"))
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")
    if len(packed) > MAX_LENGTH:
        raise InputError("There is too much data for a link. Share the run record instead.")
    # Chat programs drop a final "-" or "_" from an address, so it ends in a letter.
    return f"{page}?state={FORMAT_VERSION}.{packed}.z"


def read_link(link: str) -> Experiment:
    """The experiment of an address, or of just the value of its `state`."""
    state = parse_qs(link.partition("?")[2]).get("state", [link])[0].strip()
    try:
        number, packed, _ = state.partition("#")[0].split(".")
        format_version = int(number)
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_BYTES)
        data = json.loads(text if unpacker.eof else "")
    except (ValueError, zlib.error, RecursionError):
        raise InputError(
            "The link is damaged or cut short. Copy all of it again, or ask for the run record."
        ) from None
    require_known_version(format_version, "link")
    return from_data(data, "link")
