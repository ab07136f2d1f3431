"""Bytes from a file, within the size limit, and lines from one beyond it."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from ...errors import InputError

MAX_BYTES = 5 * 2**20
_MOST_STREAMED = 500 * 2**20
_PACKINGS = {rb"\x1f\x8b": gzip, rb"BZh\d(1AY&SY|\x17rE8P)": bz2, rb"\xfd7zXZ": lzma}


class TooLarge(InputError):
    """The content passes a limit."""


def require_small(size: int, what: str = "The file", limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise TooLarge(
            f"{what} is larger than {limit >> 20} MB. Keep only the rows and columns you need."
        )


def require_content(data: object, what: str = "The file") -> None:
    if not isinstance(data, bytes | str):
        raise InputError(f"{what} must be given as text or bytes, such as path.read_bytes().")
    require_small(len(data), what)


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes."""
    with _file(path) as file:
        data = file.read(limit + 1)
    require_small(len(data), limit=limit)
    return data


def unpacked(data: bytes, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, also of a .gz, .bz2 or .xz. No more is unpacked than the limit."""
    content = start_of(data, limit + 1)
    is_packed = data[:20] != content[:20]
    require_small(len(content), "The unpacked file" if is_packed else "The file", limit)
    return content


def start_of(data: bytes, size: int) -> bytes:
    """The first bytes of a file, unpacked."""
    if not any(re.match(mark, data) for mark in _PACKINGS):
        return data[:size]  # `read` would first set aside all of `size`
    with _unpacking(data) as file:
        return file.read(size)


def streamed_lines(data: bytes | os.PathLike[str]) -> Iterator[str]:
    """The lines of a large file of ASCII text, one at a time."""
    with _unpacking(data) as file:
        size = 0
        while line := file.readline(1000):
            require_small(size := size + len(line), limit=_MOST_STREAMED)
            yield line.decode("ascii", "replace")


@contextmanager
def _unpacking(data: bytes | os.PathLike[str]) -> Iterator[IO[bytes]]:
    with _file(data) as file, ExitStack() as stack:
        start = file.peek(20)
        packing = next((p for mark, p in _PACKINGS.items() if re.match(mark, start)), None)
        try:
            yield stack.enter_context(packing.open(file)) if packing else file
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError("The packed file is damaged or cut short. Fetch it again.") from None


def _file(data: bytes | str | os.PathLike[str]) -> io.BufferedReader:
    if isinstance(data, bytes):
        return io.BufferedReader(io.BytesIO(data))
    name = repr(os.fspath(data))
    try:
        if not Path(data).is_dir():
            return open(data, "rb")
    except FileNotFoundError:
        raise InputError(f"The file {name} does not exist. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The file {name} cannot be opened ({cause}). Try a copy.") from None
    raise InputError(f"{name} is a folder. Name a file in it.")
