"""Types from modules that are slow to import or may be missing. At run time they are `Any`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.axes import Axes
    from networkx import DiGraph as NetworkxDiGraph
    from networkx import Graph as NetworkxGraph
    from numpy.random import Generator
else:
    Axes = Executor = Generator = NetworkxDiGraph = NetworkxGraph = Any

__all__ = ["Axes", "Executor", "Generator", "NetworkxDiGraph", "NetworkxGraph"]
