"""The public functions, written once: check the input, call kernels, wrap the result.

They are the methods of one class. Each package gives it its kernels and exports the bound methods,
as the standard library's `random` does.
"""

from ._centrality import Centrality
from ._clustering import Communities
from ._fas import Heuristics
from ._files import Files
from ._imports import Imports
from ._line_graphs import LineGraphs
from ._null_models import NullModels
from ._ranking import Rankings
from ._solver import Solver


class Api(
    Files, Imports, Solver, Rankings, Heuristics, Centrality, LineGraphs, Communities, NullModels
):
    """All topics together."""
