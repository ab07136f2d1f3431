"""The server itself: its settings, its few routes, and its life from start to Ctrl+C."""

import asyncio
import signal
import socket
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import tornado.web
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from .guard import GuardedConnection
from .spares import Spares

#: Of Voila's routes, those that a page needs. The rest list or serve the server's files.
KEPT_ROUTES = (
    "api/kernels/",
    "voila/api/shutdown/",
    "voila/api/themes/",
    "voila/labextensions/",
    "voila/static/",
    "voila/templates/",
)


class Kernels(AsyncMappingKernelManager):
    def notify_disconnect(self, kernel_id: str) -> None:
        """Count idle time from here, so that a long-idle tab survives a lapse of the network."""
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self.get_kernel(kernel_id).last_activity = datetime.now(UTC)


class Notebook(TornadoVoilaHandler):
    """Sends a spare page if one fits the request, and otherwise builds one."""

    async def get(self, path: str) -> None:
        spares: Spares = self.settings["spares"]
        if not Path(spares.app.root_dir, path).is_file():
            raise tornado.web.HTTPError(404)
        theme = self.voila_configuration.theme
        if self.get_argument("theme", theme) not in ("light", "dark"):
            del self.request.arguments["theme"]
        if path == spares.notebook and self.get_argument("theme", theme) == theme:
            html = await spares.take(self.request.full_url())
            if html:
                self.set_header("Cache-Control", "no-store")
                self.write(html)
                return
        await super().get(path)


class NotFound(BaseVoilaHandler):
    async def prepare(self) -> None:
        await super().prepare()
        raise tornado.web.HTTPError(404)

    def check_xsrf_cookie(self) -> None:
        """There is nothing here to protect."""


def configure(notebooks: Path, theme: str, base_url: str, grace: float) -> Voila:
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
    config.KernelManager.autorestart = False  # A restarted kernel would hold no page.
    config.ZMQChannelsWebsocketConnection.limit_rate = False  # It drops updates in a fast drag.
    config.NotebookNotary.db_file = ":memory:"
    config.VoilaExecutor.update(
        startup_timeout=300,  # A whole class may start at once.
        cell_error_instruction="Reload the page. The server's terminal shows the cause.",
    )
    app = Voila(config=config)
    app.initialize([])
    return app


async def run(
    app: Voila, sockets: list[socket.socket], spares: Spares, announce: Callable[[], None]
) -> None:
    """Serve until a signal asks to stop, then end every kernel."""
    loop, serving = asyncio.get_running_loop(), asyncio.current_task()
    assert serving
    for name in ("SIGINT", "SIGTERM"):
        signal.signal(getattr(signal, name), lambda *_: loop.call_soon_threadsafe(serving.cancel))
    with tempfile.TemporaryDirectory(prefix="gbm-explorer-") as app.connection_dir:
        settings = app.init_settings() | app.tornado_settings
        app.app = tornado.web.Application(_routes(app, spares.notebook), spares=spares, **settings)
        server = HTTPServer(app.app, xheaders=True)
        try:
            await spares.fill(1)
            server.add_sockets(sockets)
            announce()
            await spares.keep_full()
        except asyncio.CancelledError:
            pass
        finally:
            server.stop()
            await app.kernel_manager.shutdown_all(now=True)


def _routes(app: Voila, first: str) -> list[Any]:
    base = app.base_url
    shared = {"voila_configuration": app.voila_configuration}
    rendering = {**shared, "template_paths": app.template_paths, "config": app.config}
    redirect = {"url": f"{base}voila/render/{first}", "permanent": False}
    return [
        *(r for r in app.init_handlers() if r[0].removeprefix(base).startswith(KEPT_ROUTES)),
        (rf"{base}voila/render/(\w[\w.-]*\.ipynb)", Notebook, rendering),
        (f"{base}?", tornado.web.RedirectHandler, redirect),
        (".*", NotFound, shared),
    ]
