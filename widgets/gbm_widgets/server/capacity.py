"""How many pages this machine has room for: in its memory, and in its limit on open files."""

import sys
from contextlib import suppress
from pathlib import Path

#: Bytes to allow for each page, which is well above what its kernel starts with.
PAGE_MEMORY = 250e6
_SHARE_OF_MEMORY = 0.75  # The rest is for the system, the server and the teacher's browser.
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"

#: A page holds 13 files in the server, and its browser up to 6 connections more.
_PAGE_FILES = 20
_SERVER_FILES = 50  # its own, and those of a few visitors who find the room full
_AMPLE_FILES = 4096
#: Windows limits no files, but its event loop watches at most 512 sockets, some 12 for each page.
_WINDOWS_FILES = 850


def pages_that_fit() -> int:
    """How many pages the memory of this machine, or of its container, has room for."""
    import psutil

    memory = psutil.virtual_memory().total
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # There is none, or it says "max".
            memory = min(memory, int(Path(limit).read_bytes()))
    return max(1, int(_SHARE_OF_MEMORY * memory / PAGE_MEMORY))


def make_room_for(pages: int) -> int:
    """Raise the limit on open files, and say how many of `pages` it then allows."""
    files = _raise_file_limit(max(_SERVER_FILES + _PAGE_FILES * pages, _AMPLE_FILES))
    return max(1, min(pages, (files - _SERVER_FILES) // _PAGE_FILES))


def _raise_file_limit(wanted: int) -> int:
    """The limit once it is as near to `wanted` as the system permits. macOS starts at 256."""
    if sys.platform == "win32":
        return _WINDOWS_FILES
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return wanted
    # An unlimited hard limit hides a real one on macOS, so ask for less until it is granted.
    while wanted > soft:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        except (OSError, ValueError, OverflowError):
            wanted = hard if 0 < hard < wanted else wanted // 2
        else:
            return wanted
    return soft
