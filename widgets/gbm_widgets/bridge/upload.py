"""An upload button that leaves a file unsent if it is too large.

A message above the server's limit, which is 10 MB in plain Jupyter, would end the connection.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from gbm_core import InputError
from gbm_core.reading import MAX_BYTES


class Upload(anywidget.AnyWidget, ipywidgets.FileUpload):
    """A `FileUpload` whose `value` is for `files_in`."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    limit = traitlets.Int(MAX_BYTES, read_only=True).tag(sync=True)


def files_in(value: Sequence[Mapping[str, Any]]) -> list[tuple[str, Callable[[], bytes]]]:
    """The name of each file, and what gives its content, or says why there is none."""

    def content(file: Mapping[str, Any]) -> bytes:
        if sum(each["size"] for each in value) > MAX_BYTES:
            what = "The file is" if len(value) == 1 else "Together the files are"
            raise InputError(
                f"{what} larger than {MAX_BYTES // 2**20} MB, so nothing was sent. "
                "Keep only the rows and columns you need."
            )
        return bytes(file["content"])

    return [(file["name"], partial(content, file)) for file in value]
