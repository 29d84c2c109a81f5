"""The papers' algorithms in their plainest form, on networkx, and graphs that tell options apart.

Nothing here imports the code under test. A graph's nodes are 0..n-1, and ties go to the first.
"""

import json
import random
from itertools import combinations, count

import igraph
import networkx as nx
import numpy as np


def attributed(graph, seed):
    """Unrelated attributes, so that taking the wrong one shows."""
    rng = random.Random(seed)
    for *_, attributes in graph.edges(data=True):
        attributes.update({name: rng.randint(100, 400) for name in ("weight", "cost", "km")})
    return graph


def two_knots(seed):
    """Two random digraphs with arcs from one to the other, which `scc` leaves out."""
    rng = random.Random(seed)
    nodes = rng.sample(range(16), 16)
    first, second = nodes[:9], nodes[9:]
    graph = nx.empty_graph(16, nx.DiGraph)
    for tails, heads, size in (first, first, 24), (second, second, 16), (first, second, 8):
        graph.add_edges_from(rng.sample([(u, v) for u in tails for v in heads if u != v], size))
    return attributed(graph, seed)


KNOTS = [two_knots(seed) for seed in (0, 6)]
WEB = attributed(nx.gnm_random_graph(8, 18, seed=1, directed=True), 1)
TOWN = attributed(nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4)), 1)
TOWN.add_edge(4, 6, weight=150, cost=250, km=350)
# Too large for the solver's reductions and its table of subsets, so it takes a search.
TANGLE = nx.gnm_random_graph(18, 90, seed=3, directed=True)
HARD = nx.gnm_random_graph(50, 400, seed=1, directed=True)
SITES = (np.random.default_rng(1).random((12, 14)) < 0.5).astype(int)


def as_json(graph):
    return json.dumps(nx.node_link_data(graph, edges="edges"))


def as_csv(matrix):
    rows = [["", *(f"c{n}" for n in range(matrix.shape[1]))]]
    rows += [[f"r{n}", *map(str, row)] for n, row in enumerate(matrix)]
    return "".join(",".join(row) + "\n" for row in rows)


def arcs_of(graph, weight):
    return [(u, v, data[weight] if weight else 1) for u, v, data in graph.edges(data=True)]


def backward(graph, order):
    return [i for i, (u, v) in enumerate(graph.edges) if order.index(u) > order.index(v)]


def cost_of(graph, cut, weight):
    return sum(arcs_of(graph, weight)[arc][2] for arc in cut)


def optimum(graph, weight=None):
    weights = [w for *_, w in arcs_of(graph, weight)]
    cut = igraph.Graph(list(graph.edges), directed=True).feedback_arc_set(weights, method="ip")
    return cost_of(graph, cut, weight)


def _pull(graph, weight):
    """[u, v] is the weight from u to v less that from v to u."""
    matrix = nx.to_numpy_array(graph, range(len(graph)), weight=weight)
    return matrix - matrix.T


def _per_component(graph, scc, order_of):
    if not scc:
        return backward(graph, order_of(graph))
    parts = nx.condensation(graph)
    members = [parts.nodes[part]["members"] for part in nx.topological_sort(parts)]
    return backward(graph, [node for nodes in members for node in order_of(graph.subgraph(nodes))])


def greedy_fas(graph, weight="weight", scc=False):
    def order_of(part):
        rest, left, right = nx.DiGraph(part), [], []
        while rest:
            if sinks := [v for v in rest if not rest.out_degree(v)]:
                right.insert(0, node := sinks[0])
            else:
                delta = {v: rest.out_degree(v, weight) - rest.in_degree(v, weight) for v in rest}
                sources = [v for v in rest if not rest.in_degree(v)]
                left.append(node := max(sorted(sources or rest), key=delta.get))
            rest.remove_node(node)
        return left + right

    return _per_component(graph, scc, order_of)


def sort_fas(graph, weight="weight", passes=1, scc=False, initial_order=None):
    # The paper's "else if" counts only the arc from the moving node when its opposite is equal.
    pull, out = _pull(graph, weight), nx.to_numpy_array(graph, weight=weight)
    pull = np.where(pull == 0, out, pull)

    def order_of(part):
        order = [v for v in initial_order or graph if v in part]
        for _ in range(passes):
            for place, node in enumerate(order.copy()):
                gains = [pull[node, order[to:place]].sum() for to in range(place + 1)]
                order.insert(int(np.argmax(gains)), order.pop(place))
        return order

    return _per_component(graph, scc, order_of)


def _shuffled(graph, seed):
    return np.random.default_rng(seed).permutation(len(graph)).tolist()


def simple_fas(graph, weight="weight", seed=0):
    order = _shuffled(graph, seed)
    cuts = backward(graph, order), backward(graph, order[::-1])
    return min(cuts, key=lambda cut: cost_of(graph, cut, weight))


def berger_shor_fas(graph, weight="weight", seed=0):
    pull, visits = _pull(graph, weight), _shuffled(graph, seed)
    left = [v for place, v in enumerate(visits) if pull[v, visits[place:]].sum() >= 0]
    return backward(graph, left + [v for v in visits[::-1] if v not in left])


def kwiksort_fas(graph, weight="weight", seed=0):
    pull = np.sign(_pull(graph, weight))

    def ordered(nodes):
        if not nodes:
            return []
        pivot, *rest = nodes
        left, middle, right = ([v for v in rest if pull[pivot, v] == s] for s in (-1, 0, 1))
        return [*ordered(left), pivot, *ordered(middle), *ordered(right)]

    return backward(graph, ordered(_shuffled(graph, seed)))


def dfs_fas(graph, weight="weight"):
    return backward(graph, list(nx.dfs_postorder_nodes(graph))[::-1])


def follows(arcs):
    """The adjacency matrix of the line graph."""
    return np.array([[a[1] == b[0] for b in arcs] for a in arcs], dtype=float)


def simplified_pagerank(adjacency, iterations=5, threshold=None, damping=1):
    step = adjacency / adjacency.sum(axis=1, keepdims=True).clip(min=1)
    scores = np.full(len(step), 1 / len(step))
    for done in count(1):
        before, scores = scores, damping * scores @ step + (1 - damping) / len(step)
        if (
            done == iterations
            if threshold is None
            else scores.max() <= before.max() * (1 + threshold)
        ):
            return scores


def _removal(graph, score, weight, scc, batch=0):
    arcs = arcs_of(graph, weight)

    def cut(ids):
        rest = nx.DiGraph([arcs[i][:2] for i in ids])
        if nx.is_directed_acyclic_graph(rest):
            return []
        components = list(nx.strongly_connected_components(rest))
        if scc and len(components) > 1:
            parts = ([i for i in ids if {*arcs[i][:2]} <= nodes] for nodes in components)
            return [arc for part in parts for arc in cut(part)]
        scores = np.array(score(follows([arcs[i] for i in ids]))) / [arcs[i][2] for i in ids]
        ranking = np.argsort(-(scores / scores.max()).round(9), kind="stable")
        chosen = [ids[place] for place in ranking[: max(1, int(batch * len(ids)))]]
        return chosen + cut([i for i in ids if i not in chosen])

    return sorted(cut(range(len(arcs))))


def pagerank_fas(graph, weight="weight", scc=True, two_way=False, batch=0, **iteration):
    def score(lines):
        back = simplified_pagerank(lines.T, **iteration) if two_way else 1
        return simplified_pagerank(lines, **iteration) * back

    return _removal(graph, score, weight, scc, batch)


def closeness_fas(graph, weight="weight", scc=True):
    def score(lines):
        return list(nx.closeness_centrality(nx.DiGraph(lines.T)).values())

    return _removal(graph, score, weight, scc)


def betweenness_fas(graph, weight="weight", scc=True):
    def score(lines):
        return 1 + np.array(igraph.Graph(len(lines), np.argwhere(lines), True).betweenness())

    return _removal(graph, score, weight, scc)


def make_minimal(graph, cut, weight="weight"):
    arcs, needed = arcs_of(graph, weight), []
    rest = nx.restricted_view(graph, [], [arcs[i][:2] for i in cut]).copy()
    for arc in sorted(cut, key=lambda i: -arcs[i][2]):
        tail, head, _ = arcs[arc]
        if nx.has_path(rest, head, tail):
            needed.append(arc)
        else:
            rest.add_edge(tail, head)
    return sorted(needed)


# König's names. LG changes how a score is computed, and not the score.
HEURISTICS = {
    "GreedyFAS": (greedy_fas, {}),
    "SCCGreedyFAS": (greedy_fas, {"scc": True}),
    "SortFAS": (sort_fas, {}),
    "SCCSortFAS": (sort_fas, {"scc": True}),
    "SortFAS*": (sort_fas, {"passes": 5}),
    "SCCSortFAS*": (sort_fas, {"scc": True, "passes": 5}),
    "PageRankFAS": (pagerank_fas, {}),
    "SCCEdgePRItFAS": (pagerank_fas, {}),
    "SCCEdgePRDyFAS": (pagerank_fas, {"threshold": 0.01}),
    "SCCLGPRItFAS": (pagerank_fas, {}),
    "SCCLGPRDampItFAS": (pagerank_fas, {"damping": 0.85}),
    "LGPRItFAS": (pagerank_fas, {"scc": False}),
    "SCCLGClosenessFAS": (closeness_fas, {}),
    "LGClosenessFAS": (closeness_fas, {"scc": False}),
    "SCCLGBetweennessFAS": (betweenness_fas, {}),
    "LGBetweennessFAS": (betweenness_fas, {"scc": False}),
    "SimpleFAS": (simple_fas, {}),
    "BergerShorFAS": (berger_shor_fas, {}),
    "dfsFAS": (dfs_fas, {}),
    "KwikSortFAS": (kwiksort_fas, {}),
}


def estimates(graph, measure, samples):
    """What each choice of that many nodes makes of a digraph's scores."""
    distance = nx.floyd_warshall_numpy(graph, weight=None)
    for chosen in combinations(graph, samples):
        if measure == "closeness":
            rows = ([distance[v, t] for t in chosen if t != v] for v in graph)
            reached = (([d for d in row if d < np.inf], len(row)) for row in rows)
            yield [len(near) ** 2 / sum(near) / others if near else 0 for near, others in reached]
        else:
            scores = getattr(nx, f"{measure}_centrality_subset")(graph, chosen, graph)
            yield [score * len(graph) / samples for score in scores.values()]


def levels(
    graph,
    weight="weight",
    length=None,
    recompute=True,
    ties="all",
    batch=1,
    max_clusters=np.inf,
    max_removals=np.inf,
    sources=None,
):
    """Girvan and Newman: (edges removed, clusters) for each round that splits a cluster."""
    rest, found, removed = graph.copy(), [(0, 1)], 0
    while rest.edges and removed < max_removals and found[-1][1] < max_clusters:
        if recompute or not removed:
            paths = nx.edge_betweenness_centrality_subset(
                rest, sources or rest, rest, False, length
            )
            if length:
                paths = nx.edge_betweenness_centrality(rest, normalized=False, weight=length)
        score = {e: round(paths[e] / rest.edges[e].get(weight, 1), 10) for e in rest.edges}
        ranking = sorted(score, key=score.get, reverse=True)
        chosen = ranking[:batch]
        if ties == "all":
            chosen = [edge for edge in ranking if score[edge] >= score[chosen[-1]]]
        rest.remove_edges_from(chosen[: min(len(chosen), max_removals - removed)])
        removed = len(graph.edges) - len(rest.edges)
        if (clusters := nx.number_connected_components(rest)) > found[-1][1]:
            found.append((removed, clusters))
    return found


def sides_that_traded_once(before, after):
    """One round keeps the sum of each pair of rows, or columns, that traded."""

    def paired(change):
        return change.any() and all((-line == change).all(axis=1).any() for line in change)

    change = np.asarray(after) - before
    return [side for side, lines in (("rows", change), ("columns", change.T)) if paired(lines)]


def c_score(matrix):
    return np.mean([(a > b).sum() * (b > a).sum() for a, b in combinations(matrix, 2)])


_LABELLED = b'digraph { %s [label="x"]; %s [label="y"]; %s -> %s }'
# Files that read wrongly or not at all without their option, and their links by hand.
READINGS = {
    "format": (b"a: b\nc: d\n", {"format": "edges"}, [("a:", "b"), ("c:", "d")]),
    "encoding": ("мир,b\n".encode("cp1251"), {"encoding": "cp1251"}, [("мир", "b")]),
    "header": (b"p,q\na,b\n", {"header": True}, [("a", "b")]),
    "no header": (b"from,to\na,b\n", {"header": False}, [("a", "b"), ("from", "to")]),
    "delimiter": (b"a,b!c\nd,e!f\n", {"delimiter": "!"}, [("a,b", "c"), ("d,e", "f")]),
    "columns": (b"from,to,via\na,b,c\n", {"columns": ("via", "from")}, [("c", "a")]),
    "decimal": (b"from;to;weight\na;b;1,000\n", {"decimal": ","}, [("a", "b")]),
    "names by id": (_LABELLED % ((b"n0", b"n1") * 2), {"names": "id"}, [("n0", "n1")]),
    "names by label": (_LABELLED % ((b"a", b"b") * 2), {"names": "label"}, [("x", "y")]),
}
