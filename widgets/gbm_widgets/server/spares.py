"""Pages built ahead of their visitors, each in a kernel of its own.

Voila's own preheating does not fit: it makes the kernel wait on a socket for the query, and starts
each new kernel with the previous visitor's address in its environment.
"""

import asyncio
import os
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from tornado.web import HTTPError
from voila.app import Voila
from voila.notebook_renderer import NotebookRenderer
from voila.utils import get_page_config

from ..kernel.request import SPARE, arrive

#: Seconds before a page that was taken is replaced, which leaves its visitor the processor.
REFILL_DELAY = 4.0


class Page(NamedTuple):
    kernel_id: str
    html: str


class Spares:
    """Keeps `size` rendered copies of one notebook. Each is handed out once."""

    def __init__(self, app: Voila, notebook: str, size: int) -> None:
        self.app, self.notebook, self.size = app, notebook, size
        self._pages: deque[Page] = deque()

    async def fill(self, count: int) -> None:
        """Build pages, one at a time, until `count` are ready. A failure only costs speed."""
        try:
            while len(self._pages) < min(count, self._wanted()):
                self._pages.append(await self._build())
        except Exception:
            self.app.log.exception("Could not build a page ahead of its visitor.")

    async def keep_full(self) -> None:
        kernels = self.app.kernel_manager
        while True:
            await asyncio.sleep(REFILL_DELAY)
            kernels.changed.clear()
            while len(self._pages) > self._wanted():
                await self._end(self._pages.pop())
            await self.fill(self.size)
            await kernels.changed.wait()

    async def take(self, url: str) -> str | None:
        """The HTML of a page that has been told its address, or None if none is ready."""
        if not self._pages:
            return None
        self.app.kernel_manager.admit(self._pages[0].kernel_id)
        page = self._pages.popleft()
        if await self._hand_over(page, url):
            return page.html
        await self._end(page)
        return None

    def _wanted(self) -> int:
        """A spare page takes memory too, so none waits for a place that is taken."""
        return min(self.size, self.app.kernel_manager.free_places)

    async def _end(self, page: Page) -> None:
        with suppress(HTTPError):  # It has died already.
            await self.app.kernel_manager.shutdown_kernel(page.kernel_id, now=True)

    async def _hand_over(self, page: Page, url: str) -> bool:
        kernels = self.app.kernel_manager
        kernels.notify_disconnect(page.kernel_id)
        if page.kernel_id not in kernels or not await kernels.is_alive(page.kernel_id):
            return False
        client = kernels.get_kernel(page.kernel_id).client()
        client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        try:
            code = f"__import__('importlib').import_module({arrive.__module__!r}).arrive({url!r})"
            reply = await client.execute(code, silent=True, reply=True, timeout=30)
        except TimeoutError:
            return False
        finally:
            client.stop_channels()
        if reply["content"]["status"] != "ok":
            self.app.log.error("\n".join(reply["content"].get("traceback", ())))
            return False
        return True

    async def _build(self) -> Page:
        app = self.app
        renderer = NotebookRenderer(
            voila_configuration=app.voila_configuration,
            traitlet_config=app.config,
            notebook_path=self.notebook,
            template_paths=app.template_paths,
            config_manager=app.config_manager,
            contents_manager=app.contents_manager,
            base_url=app.base_url,
            kernel_spec_manager=app.kernel_spec_manager,
            page_config=get_page_config(
                app.base_url, app.app.settings, app.log, app.voila_configuration
            ),
        )
        await renderer.initialize()
        kernels = app.kernel_manager
        kernel_id = await kernels.start_kernel(path="", env={**os.environ, SPARE: "1"})
        kernels.notify_connect(kernel_id)  # A kernel with a connection is never reclaimed.
        try:
            html = await renderer.generate_content_str(kernel_id, kernels.get_kernel(kernel_id))
        except Exception:
            kernels.notify_disconnect(kernel_id)
            raise
        return Page(kernel_id, html)
