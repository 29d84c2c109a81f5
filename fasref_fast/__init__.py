"""Five papers on feedback arc sets, centrality, clustering and Curveball, on compiled kernels.

The functions are those of `fasref`, and `fasref.textbook` has their algorithms as printed.

Breaking cycles
---------------
feedback_arc_set, exact_fas
    The solver: a small cut with a lower bound, or a proven minimum.
greedy_fas, sort_fas, pagerank_fas, simple_fas, berger_shor_fas, dfs_fas, kwiksort_fas
    The heuristics of Geladaris, Lionakis and Tollis. `HEURISTICS` has them by their printed names.
closeness_fas, betweenness_fas
    König's heuristics by other centralities.
make_minimal, is_feedback_arc_set
    Shrink or check any cut.
rank, kemeny
    The order with the fewest upsets, from results or from ballots.
untangle, import_graph
    The import cycles of a Python package.

Scores
------
pagerank, power_iteration, random_surfer
    PageRank, in the three ways of the lecture.
simplified_pagerank, edge_pagerank, line_graph, check_theorem_4_1
    König's PageRanks, and his theorem that the one on arcs needs no line graph.
closeness, betweenness, edge_betweenness
    Centralities by shortest paths.
strongly_connected_components, period
    The structure of a graph's cycles.

Communities
-----------
betweenness_clustering, modularity
    The two algorithms of Karch and Kersting, and their measure.

Null models
-----------
global_curveball, curveball, curveball_samples
    Random matrices and graphs with given degrees. `CURVEBALL_VARIANTS` has Hagemann's 28 trades.
null_model_test, mixing_trace
    Test a statistic against such samples, and see how fast they forget their start.

Data
----
Graph, Bipartite, Comparisons
    What the functions work on. They also take the objects of other libraries.
read_graph, read_bipartite, read_results, write_graph
    Files.
generators
    The graphs of the papers' experiments.

Results and errors
------------------
FeedbackArcSet, Ranking, Untangling, Scores, TheoremReport, Clustering, Level
    What the functions on graphs return.
NullModelResult, MixingTrace
    What the null models return.
ConvergenceError, CycleError, FormatError, LineGraphTooLargeError
    The errors that a caller may want to tell apart.
"""

from fasref._version import __version__
from fasref.api import Api as _Api
from fasref.core._bipartite import Bipartite
from fasref.core._comparisons import Comparisons
from fasref.core._errors import ConvergenceError, CycleError, FormatError, LineGraphTooLargeError
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels as _Kernels
from fasref.core._variants import CURVEBALL_VARIANTS
from fasref.imports._scan import import_graph
from fasref.io._write import write_graph
from fasref.results import (
    Clustering,
    FeedbackArcSet,
    Level,
    MixingTrace,
    NullModelResult,
    Ranking,
    Scores,
    TheoremReport,
    Untangling,
)

from . import generators

try:
    from .native import _runtime
except ImportError as error:
    raise ImportError(
        "the compiled kernels of fasref_fast are missing or do not load, as after an install "
        "without a C++ compiler. Install GCC or Clang (`apt install g++`, or on macOS "
        "`xcode-select --install`), and run `pip install --force-reinstall --no-cache-dir .` in "
        "the source folder. On Windows, install the wheel that `make windows-wheel` builds on "
        "Linux or in WSL. "
        "Until then `import fasref` gives the same functions in pure Python"
    ) from error


def _load_kernels() -> _Kernels:
    from . import kernels

    return kernels


_threads = "with OpenMP" if _runtime.HAS_OPENMP else "without OpenMP, on one thread"
_build = f"compiled kernels, {_runtime.INSTRUCTIONS_IN_USE} instructions, {_threads}"
_api = _Api(__name__, _load_kernels, _build)

read_graph = _api.read_graph
read_bipartite = _api.read_bipartite
read_results = _api.read_results

feedback_arc_set = _api.feedback_arc_set
exact_fas = _api.exact_fas

rank = _api.rank
kemeny = _api.kemeny
untangle = _api.untangle

pagerank = _api.pagerank
power_iteration = _api.power_iteration
random_surfer = _api.random_surfer
closeness = _api.closeness
betweenness = _api.betweenness
edge_betweenness = _api.edge_betweenness
strongly_connected_components = _api.strongly_connected_components
period = _api.period

betweenness_clustering = _api.betweenness_clustering
modularity = _api.modularity

greedy_fas = _api.greedy_fas
sort_fas = _api.sort_fas
pagerank_fas = _api.pagerank_fas
closeness_fas = _api.closeness_fas
betweenness_fas = _api.betweenness_fas
simple_fas = _api.simple_fas
berger_shor_fas = _api.berger_shor_fas
dfs_fas = _api.dfs_fas
kwiksort_fas = _api.kwiksort_fas
make_minimal = _api.make_minimal
is_feedback_arc_set = _api.is_feedback_arc_set
HEURISTICS = _api._heuristics

line_graph = _api.line_graph
simplified_pagerank = _api.simplified_pagerank
edge_pagerank = _api.edge_pagerank
check_theorem_4_1 = _api.check_theorem_4_1

global_curveball = _api.global_curveball
curveball = _api.curveball
curveball_samples = _api.curveball_samples
null_model_test = _api.null_model_test
mixing_trace = _api.mixing_trace

__all__ = [
    "CURVEBALL_VARIANTS",
    "HEURISTICS",
    "Bipartite",
    "Clustering",
    "Comparisons",
    "ConvergenceError",
    "CycleError",
    "FeedbackArcSet",
    "FormatError",
    "Graph",
    "Level",
    "LineGraphTooLargeError",
    "MixingTrace",
    "NullModelResult",
    "Ranking",
    "Scores",
    "TheoremReport",
    "Untangling",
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
    "import_graph",
    "is_feedback_arc_set",
    "kemeny",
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
    "rank",
    "read_bipartite",
    "read_graph",
    "read_results",
    "simple_fas",
    "simplified_pagerank",
    "sort_fas",
    "strongly_connected_components",
    "untangle",
    "write_graph",
]
