"""The explorer's page, and its panels for use in a notebook. docs/python.md describes them."""

from importlib import import_module
from typing import Any

from gbm_core.aliases import MOVED

# Imported on first use, so that the command starts without the widget libraries.
_MODULES = {
    "Explorer": "explorer",
    "Session": "state.session",
    "Controls": "panels.controls",
    "PipelinePanel": "panels.pipeline",
    "LSQPanel": "panels.lsq",
    "FitPanel": "panels.fit",
    "SpectrumPanel": "panels.spectrum",
    "open_spectrum": "state.spectrum",
    "DiagnosticsPanel": "panels.diagnostics",
    "DataPanel": "panels.data",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if f"{__name__}.{name}" in MOVED:
        return import_module(f".{name}", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
