"""Bytes from a file, within the size limit."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 5 * 2**20
_PACKINGS = {rb"\x1f\x8b": gzip, rb"BZh\d(1AY&SY|\x17rE8P)": bz2, rb"\xfd7zXZ": lzma}


def require_small(size: int, what: str = "The file", limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"{what} is larger than {limit >> 20} MB. Keep only the rows and columns you need."
        )


def require_content(data: object, what: str = "The file") -> None:
    if not isinstance(data, bytes | str):
        raise InputError(f"{what} must be given as text or bytes, such as path.read_bytes().")
    require_small(len(data), what)


def unpacked(data: bytes, limit: int = MAX_BYTES) -> bytes:
    """The content of a .gz, .bz2 or .xz file, of which no more is unpacked than the limit."""
    for start, packing in _PACKINGS.items():
        if re.match(start, data):
            try:
                with packing.open(io.BytesIO(data)) as file:
                    content: bytes = file.read(limit + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(
                    "The packed file is damaged or cut short. Fetch it again."
                ) from None
            require_small(len(content), "The unpacked file", limit)
            return content
    return data


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes."""
    name = repr(os.fspath(path))
    try:
        if Path(path).is_dir():
            raise InputError(f"{name} is a folder. Name a file in it.")
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"The file {name} does not exist. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The file {name} cannot be opened ({cause}). Try a copy.") from None
    require_small(len(data), limit=limit)
    return data
