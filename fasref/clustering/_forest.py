"""Undo the removals, so that one pass gives the modularity of every level."""

from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._settings import Forest


def merge_forest(graph: Digraph, longest_first: IdArray, degrees: FloatArray) -> Forest:
    """Union by size keeps every path short. O(m log n)."""
    parent, size, degree = list(graph.nodes), [1] * graph.node_count, degrees.tolist()
    joined_by, product = [-1] * graph.node_count, [0.0] * graph.node_count
    joined_at = [graph.arc_count] * graph.node_count
    united_by = [0] * graph.arc_count
    for time, edge in enumerate(longest_first.tolist()):
        u, v = graph.arcs[edge]
        # Climb by the older link, so that the last link taken is the one that united the ends.
        while u != v and (parent[u] != u or parent[v] != v):
            if joined_at[u] > joined_at[v]:
                u, v = v, u
            united_by[edge], u = joined_by[u], parent[u]
        if u != v:
            if size[u] > size[v]:
                u, v = v, u
            parent[u], joined_at[u], product[u] = v, time, degree[u] * degree[v]
            united_by[edge] = joined_by[u] = edge
            size[v] += size[u]
            degree[v] += degree[u]
    return Forest(parent, joined_by, product, united_by)
