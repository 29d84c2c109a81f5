"""What networkx loads and shows for the backend "fasref".

Every `import networkx` loads this module, so it stands outside the packages and imports none.
"""

from functools import cache

_NOTES = {
    "pagerank": "Declines `dangling`. Comes closer to the exact scores where `max_iter` allows.",
    "betweenness_centrality": "Path lengths tie despite rounding.",
    "edge_betweenness_centrality": "Path lengths tie despite rounding.",
    "closeness_centrality": "Declines `u` and `wf_improved=False`.",
    "girvan_newman": "Declines `most_valuable_edge` and multigraphs.",
    "modularity": "Declines graphs without weight.",
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "fasref",
        "project": "fasref",
        "package": "fasref_fast",
        "short_summary": "Centrality and communities on compiled, threaded kernels.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }


@cache
def _functions() -> object:
    """Without the kernels there are none, so networkx runs its own."""
    try:
        from fasref_fast import _networkx
    except ImportError:
        return object()
    return _networkx


class _Backend:
    def __getattr__(self, name: str) -> object:
        return getattr(_functions(), name)


backend = _Backend()
