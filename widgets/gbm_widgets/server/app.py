"""The server itself: its settings, and its life from start to Ctrl+C."""

import asyncio
import logging
import mimetypes
import os
import signal
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import tornado.web
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila

from ..kernel import cpu_queue
from .guard import GuardedConnection
from .kernels import Kernels
from .routes import routes
from .spares import Spares

#: Bytes in a request's address and headers. It leaves room for a link with a saved state, and
#: stays below what Linux allows for the variable that hands the address to a kernel.
MAX_HEADERS = 120_000


def configure(notebooks: Path, theme: str, base_url: str, grace: float, max_pages: int) -> Voila:
    """A Voila that takes no setting from the user's files or the working directory."""
    config = Config()
    config.Voila.update(
        root_dir=str(notebooks),
        base_url=base_url,
        config_file_paths=[],
        log_level="ERROR",
        kernel_websocket_connection_class=GuardedConnection,
    )
    config.VoilaConfiguration.update(
        template="gbm",
        allow_template_override="NO",
        theme=theme,
        multi_kernel_manager_class=Kernels,
    )
    config.MappingKernelManager.update(
        cull_idle_timeout=round(grace), cull_interval=max(1, round(grace / 8)), cull_busy=True
    )
    config.Kernels.max_pages = max_pages
    config.KernelManager.autorestart = False  # A restarted kernel would hold no page.
    config.ZMQChannelsWebsocketConnection.limit_rate = False  # It drops updates in a fast drag.
    config.NotebookNotary.db_file = ":memory:"
    config.VoilaExecutor.update(
        startup_timeout=300,  # A whole class may start at once.
        cell_error_instruction="Reload the page. The server's terminal shows the cause.",
    )
    logging.getLogger("tornado").setLevel(logging.ERROR)  # A mistyped address is no news.
    # Windows' registry may call them plain text, which a browser refuses to run or to apply.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Voila.instance(config=config)  # Its renderer logs only through the instance.
    app.initialize([])
    return app


def run(
    app: Voila, sockets: list[socket.socket], spares: Spares, announce: Callable[[], None]
) -> None:
    """Serve until a signal asks to stop, then end every kernel."""
    # Windows cannot delete a file that a dying kernel still holds.
    with tempfile.TemporaryDirectory(prefix="gbm-explorer-", ignore_cleanup_errors=True) as folder:
        app.connection_dir = os.environ[cpu_queue.FOLDER] = folder
        try:
            asyncio.run(_serve(app, sockets, spares, announce))
        finally:
            logging.disable(logging.NOTSET)


async def _serve(
    app: Voila, sockets: list[socket.socket], spares: Spares, announce: Callable[[], None]
) -> None:
    settings = app.init_settings() | app.tornado_settings
    settings["jinja2_env"] = settings["voila_jinja2_env"]  # Every error gets our page.
    # No cookie grants anything here. Only a kernel's id does, which its page alone knows.
    settings["disable_check_xsrf"] = True
    app.app = tornado.web.Application(routes(app, spares), **settings)
    server = HTTPServer(app.app, xheaders=True, max_header_size=MAX_HEADERS)

    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))

    async def work() -> None:
        try:
            await spares.fill(1)
            if not stop.is_set():
                server.add_sockets(sockets)
                announce()
                await asyncio.gather(spares.keep_full(), app.kernel_manager.clear_the_dead())
        finally:
            stop.set()

    working = asyncio.create_task(work())
    await stop.wait()
    logging.disable()  # Half-built pages fail from here on, which is no news.
    server.stop()
    await app.kernel_manager.close()
    if working.done():
        working.result()
    # A task that builds a page takes its cancelling for the kernel's death, and goes on.
    while unfinished := asyncio.all_tasks() - {asyncio.current_task()}:
        for task in unfinished:
            task.cancel()
        await asyncio.wait(unfinished, timeout=0.1)
