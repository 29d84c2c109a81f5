"""Feedback arc sets, centrality, clustering and bipartite randomisation, in plain Python.

`fasref_fast` has the same API on compiled kernels.
"""

from . import generators
from ._api import centrality as _centrality
from ._api import clustering as _clustering
from ._api import heuristics as _heuristics
from ._api import line_graphs as _line_graphs
from ._api import randomization as _randomization
from ._api import solver as _solver
from ._kernels import Kernels as _Kernels
from ._version import __version__
from .bipartite import Bipartite
from .clustering.results import Clustering, Level
from .errors import ConvergenceError, CycleError, FormatError, LineGraphTooLargeError
from .graph import Graph
from .io._read import read_bipartite, read_graph
from .io._write import write_graph
from .randomization._settings import CURVEBALL_VARIANTS
from .randomization.results import MixingTrace, NullModelResult
from .results import FeedbackArcSet, Scores, TheoremReport

_bind = _Kernels(__name__).bind

feedback_arc_set = _bind(_solver.feedback_arc_set)
exact_fas = _bind(_solver.exact_fas)

pagerank = _bind(_centrality.pagerank)
power_iteration = _bind(_centrality.power_iteration)
random_surfer = _bind(_centrality.random_surfer)
closeness = _bind(_centrality.closeness)
betweenness = _bind(_centrality.betweenness)
edge_betweenness = _bind(_centrality.edge_betweenness)
strongly_connected_components = _bind(_centrality.strongly_connected_components)
period = _bind(_centrality.period)

betweenness_clustering = _bind(_clustering.betweenness_clustering)
modularity = _bind(_clustering.modularity)

greedy_fas = _bind(_heuristics.greedy_fas)
sort_fas = _bind(_heuristics.sort_fas)
pagerank_fas = _bind(_heuristics.pagerank_fas)
closeness_fas = _bind(_heuristics.closeness_fas)
betweenness_fas = _bind(_heuristics.betweenness_fas)
simple_fas = _bind(_heuristics.simple_fas)
berger_shor_fas = _bind(_heuristics.berger_shor_fas)
dfs_fas = _bind(_heuristics.dfs_fas)
kwiksort_fas = _bind(_heuristics.kwiksort_fas)
make_minimal = _bind(_heuristics.make_minimal)
is_feedback_arc_set = _bind(_heuristics.is_feedback_arc_set)
HEURISTICS = _heuristics.by_thesis_name(globals())

line_graph = _bind(_line_graphs.line_graph)
simplified_pagerank = _bind(_line_graphs.simplified_pagerank)
edge_pagerank = _bind(_line_graphs.edge_pagerank)
check_theorem_4_1 = _bind(_line_graphs.check_theorem_4_1)

global_curveball = _bind(_randomization.global_curveball)
curveball = _bind(_randomization.curveball)
curveball_samples = _bind(_randomization.curveball_samples)
null_model_test = _bind(_randomization.null_model_test)
mixing_trace = _bind(_randomization.mixing_trace)

__all__ = [
    "CURVEBALL_VARIANTS",
    "HEURISTICS",
    "Bipartite",
    "Clustering",
    "ConvergenceError",
    "CycleError",
    "FeedbackArcSet",
    "FormatError",
    "Graph",
    "Level",
    "LineGraphTooLargeError",
    "MixingTrace",
    "NullModelResult",
    "Scores",
    "TheoremReport",
    "__version__",
    "berger_shor_fas",
    "betweenness",
    "betweenness_clustering",
    "betweenness_fas",
    "check_theorem_4_1",
    "closeness",
    "closeness_fas",
    "curveball",
    "curveball_samples",
    "dfs_fas",
    "edge_betweenness",
    "edge_pagerank",
    "exact_fas",
    "feedback_arc_set",
    "generators",
    "global_curveball",
    "greedy_fas",
    "is_feedback_arc_set",
    "kwiksort_fas",
    "line_graph",
    "make_minimal",
    "mixing_trace",
    "modularity",
    "null_model_test",
    "pagerank",
    "pagerank_fas",
    "period",
    "power_iteration",
    "random_surfer",
    "read_bipartite",
    "read_graph",
    "simple_fas",
    "simplified_pagerank",
    "sort_fas",
    "strongly_connected_components",
    "write_graph",
]
