"""The kernels of one server: how many pages may be open, and which kernels have died."""

import asyncio
import uuid
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import traitlets
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

from ..kernel.request import SPARE

_ROUND = 1.0  # seconds between two looks at every kernel's process


class Full(Exception):
    """There is no room for another page."""


class Kernels(AsyncMappingKernelManager):
    """A page has its place from the request for it until its kernel is told to end."""

    max_pages = traitlets.Int(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        # A page takes about six of ZeroMQ's sockets, of which it allows 1023 unless told more.
        self.context.MAX_SOCKETS = self.context.SOCKET_LIMIT
        self.changed = asyncio.Event()  # set when a place is taken or given up
        self._pages: set[str] = set()
        self._ending: set[str] = set()

    @property
    def free_places(self) -> int:
        return max(0, self.max_pages - len(self._pages))

    def admit(self, kernel_id: str) -> None:
        if not self.free_places:
            raise Full
        self._pages.add(kernel_id)
        self.changed.set()

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        kernel_id = kwargs["kernel_id"] = str(uuid.uuid4())
        if SPARE not in kwargs.get("env", ()):
            self.admit(kernel_id)
        try:
            return await super().start_kernel(**kwargs)
        except BaseException:
            self._pages.discard(kernel_id)
            raise

    async def shutdown_kernel(self, kernel_id: str, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        if kernel_id in self._ending:
            return
        self._pages.discard(kernel_id)
        self.changed.set()
        self._ending.add(kernel_id)
        try:
            await super().shutdown_kernel(kernel_id, *args, **kwargs)
        finally:
            self._ending.discard(kernel_id)

    async def close(self) -> None:
        """End every kernel, and leave no place for another."""
        self.max_pages = 0
        await self.shutdown_all(now=True)

    async def clear_the_dead(self) -> None:
        """Forget each kernel whose process has gone, for ever. That is how its page finds out."""
        while True:
            await asyncio.sleep(_ROUND)
            for kernel_id in self.list_kernel_ids():
                if self._is_running(kernel_id) and not await self.is_alive(kernel_id):
                    self.log.error(
                        "A page's kernel has died. Its visitor can bring the page back. If this "
                        "recurs, memory may be short: lower --max-pages."
                    )
                    with suppress(Exception):  # One failure must not end the watch.
                        await self.shutdown_kernel(kernel_id, now=True)

    def notify_disconnect(self, kernel_id: str) -> None:
        """Count idle time from here, so that a long-idle tab survives a lapse of the network."""
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if self._is_running(kernel_id):  # Jupyter trips on the others.
            await super().cull_kernel_if_idle(kernel_id)

    def _is_running(self, kernel_id: str) -> bool:
        """Whether a kernel is past its launch, and has not been told to end."""
        if kernel_id not in self or kernel_id in self._ending:
            return False
        return bool(getattr(self.get_kernel(kernel_id), "execution_state", None))
