"""The list of hot loops. Each exists twice, at the same path in `fasref` and `fasref_fast`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from importlib import import_module
from inspect import signature
from typing import TYPE_CHECKING, Concatenate, Generic, ParamSpec, TypeVar

from ._digraph import Digraph, FloatArray, Floats, IdArray, Ids
from ._options import Run

if TYPE_CHECKING:
    from .centrality._settings import Convergence, Iteration, Sides, Surfer  # noqa: F401
    from .clustering._settings import Forest, Plan  # noqa: F401
    from .fas._settings import Removal  # noqa: F401
    from .fas.solver._budget import Budget, Cooling  # noqa: F401
    from .fas.solver._pool import Cycles  # noqa: F401
    from .randomization._rows import Rows  # noqa: F401
    from .randomization._settings import Variant  # noqa: F401

P = ParamSpec("P")
R = TypeVar("R")


class Kernel(Generic[P, R]):
    """The function of this name in `module`, imported from the caller's package on first use."""

    def __init__(self, module: str) -> None:
        self.module = module

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, kernels: Kernels, owner: type) -> Callable[P, R]:
        function = getattr(import_module(f"{kernels.package}.{self.module}"), self.name)
        kernels.__dict__[self.name] = function
        return function


@dataclass(frozen=True)
class Kernels:
    package: str

    greedy_order = Kernel[[Digraph], Ids]("fas._greedy")
    sort_order = Kernel[[Digraph, IdArray, int, Run], Ids]("fas._sort")
    berger_shor_order = Kernel[[Digraph, IdArray], Ids]("fas._baselines")
    dfs_order = Kernel[[Digraph], Ids]("fas._baselines")
    kwiksort_order = Kernel[[Digraph, IdArray], Ids]("fas._baselines")
    line_graph_cut = Kernel[[Digraph, str, "Removal", Run], Ids]("fas._removal")
    pagerank_cut = Kernel[[Digraph, "Removal", Run], Ids]("fas._removal")
    minimal_cut = Kernel[[Digraph, IdArray, IdArray, Run], Ids]("fas._minimal")

    net_arcs = Kernel[[Digraph], tuple[Digraph, float]]("fas.solver._rules")
    leaders = Kernel[[Digraph], tuple[Ids, Ids]]("fas.solver._rules")
    best_orders = Kernel[[Digraph, IdArray, Run], Ids]("fas.solver._subsets")
    annealed_order = Kernel[[Digraph, IdArray, "Cooling", int, "Budget"], Ids]("fas.solver._anneal")
    insertion_order = Kernel[[Digraph, IdArray, int, "Budget"], Ids]("fas.solver._insertion")
    short_cycles = Kernel[[Digraph, FloatArray, IdArray, float, "Budget"], "Cycles"](
        "fas.solver._cycles"
    )
    balance = Kernel[[Digraph, "Cycles", FloatArray, FloatArray, float, int, "Budget"], None](
        "fas.solver._cycles"
    )

    component_numbers = Kernel[[Digraph], Ids]("centrality._traversal")
    topological_order = Kernel[[Digraph], Ids]("centrality._traversal")
    shortest_path = Kernel[[Digraph, int, int], Ids]("centrality._traversal")
    search_depths = Kernel[[Digraph], Ids]("centrality._traversal")
    line_digraph = Kernel[[Digraph], Digraph]("centrality._line_graph")
    node_scores = Kernel[[Digraph, "Iteration", Run], Floats]("centrality._simplified")
    arc_scores = Kernel[[Digraph, "Iteration", Run], Floats]("centrality._simplified")
    theorem_sides = Kernel[[Digraph, int], "Sides"]("centrality._theorem")
    closeness_scores = Kernel[[Digraph, IdArray, Run], Floats]("centrality._closeness")
    brandes = Kernel[[Digraph, IdArray, Run], tuple[Floats, Floats]]("centrality._betweenness")
    stationary_scores = Kernel[[Digraph, "Surfer", FloatArray, "Convergence", Run], Floats](
        "centrality._pagerank"
    )
    visit_shares = Kernel[[Digraph, "Surfer", int, int, Run], Floats]("centrality._surfer")

    removal_rounds = Kernel[[Digraph, FloatArray, "Plan", Run], Ids]("clustering._recomputed")
    merge_forest = Kernel[[Digraph, IdArray, FloatArray], "Forest"]("clustering._forest")

    global_trades = Kernel[["Rows", "Variant", int, int, Run], Ids]("randomization._curveball")
    single_trades = Kernel[["Rows", "Variant", int, int, Run], Ids]("randomization._curveball")
    transposed = Kernel[["Rows"], "Rows"]("randomization._transpose")

    def __reduce__(self) -> tuple[type[Kernels], tuple[str]]:
        return Kernels, (self.package,)

    def bind(self, shared: Callable[Concatenate[Kernels, P], R]) -> Callable[P, R]:
        """Make this package's public function from the one in `fasref._api`."""

        @wraps(shared)
        def public(*args: P.args, **options: P.kwargs) -> R:
            return shared(self, *args, **options)

        whole = signature(shared)
        vars(public).clear()
        vars(public)["__signature__"] = whole.replace(parameters=[*whole.parameters.values()][1:])
        public.__annotations__ = {k: v for k, v in shared.__annotations__.items() if k != "kernels"}
        public.__module__ = self.package
        return public
