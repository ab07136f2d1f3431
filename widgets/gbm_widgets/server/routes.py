"""The addresses that the server answers: the notebooks as pages, and what those pages load."""

import asyncio
from pathlib import Path
from typing import Any

import tornado.web
from voila.app import Voila
from voila.handler import BaseVoilaHandler
from voila.static_file_handler import TemplateStaticFileHandler
from voila.tornado.handler import TornadoVoilaHandler

from .kernels import Full
from .spares import Spares

#: Of Voila's routes, those that a page needs. The rest list or serve the server's files.
KEPT = (
    "api/kernels/",
    "voila/api/shutdown/",
    "voila/api/themes/",
    "voila/labextensions/",
    "voila/static/",
)

#: A file or folder name. It cannot be hidden, lead upwards or hold an escaped character.
NAME = r"\w[\w.-]{0,100}"
NOTEBOOK = rf"(?:{NAME}/){{0,5}}{NAME}\.ipynb"

_RETRY = 5  # seconds until a visitor who found no room tries again
_GOODBYE = 0.3  # seconds by which a reload may overtake the goodbye of the page that it replaces


def routes(app: Voila, spares: Spares) -> list[Any]:
    base = app.base_url
    shared = {"voila_configuration": app.voila_configuration}
    rendering = {**shared, "template_paths": app.template_paths, "config": app.config}

    def redirect(notebook: str) -> tuple[type, dict[str, Any]]:
        target = f"{base}voila/render/{notebook}"
        return tornado.web.RedirectHandler, {"url": target, "permanent": False}

    return [
        *(r for r in app.init_handlers() if r[0].removeprefix(base).startswith(KEPT)),
        (f"{base}voila/templates/(gbm/static/{NAME})", TemplateStaticFileHandler),
        (f"{base}voila/render/({NOTEBOOK})", Notebook, {**rendering, "spares": spares}),
        (f"{base}(?!voila/)({NOTEBOOK})", *redirect("{0}")),
        (f"{base}?", *redirect(spares.notebook)),
        (".*", NotFound, shared),
    ]


class Lenient(BaseVoilaHandler):
    def decode_argument(self, value: bytes, name: str | None = None) -> str:
        """A garbled query is no reason to withhold a page."""
        return value.decode(errors="replace")


class Notebook(Lenient, TornadoVoilaHandler):
    """Sends a spare page if one fits the request, and otherwise builds one if there is room."""

    def initialize(self, **kwargs: Any) -> None:
        self.spares: Spares = kwargs.pop("spares")
        super().initialize(**kwargs)

    async def get(self, path: str) -> None:
        if not Path(self.spares.app.root_dir, path).is_file():
            raise tornado.web.HTTPError(404)
        kernels = self.spares.app.kernel_manager
        if not kernels.free_places:
            await asyncio.sleep(_GOODBYE)
        try:
            if not kernels.free_places:
                raise Full  # before any work is done for the page
            await self._send(path)
        except Full:
            self.set_status(503)
            self.set_header("Retry-After", _RETRY)
            self.set_header("Cache-Control", "no-store")
            self.write(self.render_template("full.html", max_pages=kernels.max_pages, retry=_RETRY))

    async def _send(self, path: str) -> None:
        theme = self.voila_configuration.theme
        if self.get_argument("theme", theme) not in ("light", "dark"):
            del self.request.arguments["theme"]
        if path == self.spares.notebook and self.get_argument("theme", theme) == theme:
            html = await self.spares.take(self.request.full_url())
            if html:
                self.set_header("Cache-Control", "no-store")
                self.write(html)
                return
        await super().get(path)


class NotFound(Lenient):
    async def prepare(self) -> None:
        await super().prepare()
        raise tornado.web.HTTPError(404)
