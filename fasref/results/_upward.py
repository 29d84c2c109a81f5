"""The one place where results reach up the layers: to be drawn, and to get their kernels back."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fasref.core._kernels import Kernels

if TYPE_CHECKING:
    from fasref import plots, report

__all__ = ["kernels_of", "plots", "report"]


def __getattr__(name: str) -> Any:
    """Imported on first use: `plots` needs matplotlib, and both need the results."""
    if name not in ("plots", "report"):
        raise AttributeError(name)
    return import_module(f"fasref.{name}")


def kernels_of(package: str) -> Kernels:
    """For a result that was pickled. Where its package is not built, the reference will do."""
    try:
        return import_module(f"{package}.kernels")
    except ImportError:
        return import_module("fasref.kernels")
