"""The page's stylesheet, and the plain building blocks that it dresses."""

from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets

from gbm_core.export import Cell, format_cell

from .glossary import explained
from .styles import LOOKS, ROLES

_GLYPHS = {
    "circle": "●",
    "square": "■",
    "diamond": "◆",
    "ring": "○",
    "cross": "✕",
    "speck": "▪",
    "dot": "•",
}


@cache
def shared() -> dict[str, ipywidgets.Widget]:
    """One layout for all widgets. A layout for each would slow the loading of the page."""
    return {"layout": ipywidgets.Layout()}


@cache
def _style(kind: type) -> ipywidgets.Widget:
    return kind.class_traits()["style"].klass()  # type: ignore[attr-defined]


def make(kind: type, css: str = "", **traits: Any) -> Any:
    """A widget whose looks come from the stylesheet alone."""
    traits.setdefault("tooltip", "")  # a button shows None as "null"
    if "style" in kind.class_traits():  # type: ignore[attr-defined]
        traits["style"] = _style(kind)
    return kind(_dom_classes=css.split(), **shared(), **traits)


def html(value: str = "", css: str = "") -> ipywidgets.HTML:
    return make(ipywidgets.HTML, css, value=value)


def box(*children: ipywidgets.Widget, css: str = "") -> dict[str, Any]:
    """The traits of a box, for a subclass to pass on."""
    return {"children": children, "_dom_classes": css.split(), **shared()}


def column(*children: ipywidgets.Widget, css: str = "") -> ipywidgets.VBox:
    return ipywidgets.VBox(**box(*children, css=css))


def row(*children: ipywidgets.Widget, css: str = "") -> ipywidgets.HBox:
    return ipywidgets.HBox(**box(*children, css=f"gbm-row {css}"))


def colour(role: str, look: str = "line") -> str:
    return f"var(--gbm-{role}-{look})"


def swatch(role: str, look: str, label: str) -> str:
    """One key of a legend."""
    if look in LOOKS:
        shape = "M0,1H22V9H0Z" if look == "band" else "M0,5H22"
        path = f'<path class="gbm-key" d="{shape}" style="stroke: {colour(role, look)}"/>'
        sample = f'<svg width="22" height="10" aria-hidden="true">{path}</svg>'
    else:
        sample = f'<b style="color: {colour(role)}" aria-hidden="true">{_GLYPHS[look]}</b>'
    return f"<span>{sample} {explained(label)}</span>"


def badge(word: str) -> str:
    return f'<b class="gbm-verdict gbm-{word.replace(" ", "-")}">{word}</b>'


def table(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    def line(tag: str, cells: Sequence[Cell]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(format_cell(c))}</{tag}>" for c in cells) + "</tr>"

    body = "".join(line("td", cells) for cells in rows)
    return f'<table class="gbm-table"><thead>{line("th", columns)}</thead>{body}</table>'


def sentences(texts: Iterable[object], css: str = "") -> str:
    return "".join(f'<p class="{css}">{escape(str(text))}</p>' for text in texts if text)


@cache
def stylesheet() -> ipywidgets.HTML:
    rules = [Path(__file__).with_name("page.css").read_text(encoding="utf-8")]
    for role, (light, dark, dash, weight) in ROLES.items():
        for look, (width, opacity, solid) in LOOKS.items():
            name = f"--gbm-{role}-{look}"
            fill = f"var({name})" if look == "band" else "none"
            dashes = () if solid else dash
            rules += [
                f".gbm {{{name}: {light}}} [data-jp-theme-light=false] .gbm {{{name}: {dark}}}",
                f'.gbm :is(path.line, .gbm-key)[style*="{name}"] {{fill: {fill} !important;'
                f"stroke-width: {width * weight:.3g}px !important; opacity: {opacity} !important;"
                f"stroke-dasharray: {' '.join(map(str, dashes)) or 'none'} !important}}",
            ]
    return html(f"<style>{''.join(rules)}</style>", "gbm-stylesheet")
