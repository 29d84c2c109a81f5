"""Curveball on simple graphs.

See Carstens, Berger and Strona, "A unifying framework for fast randomization of ecological networks
with fixed (node) degrees", and Carstens et al., "Parallel and I/O-efficient randomisation of
massive networks using global Curveball trades".
"""

from collections.abc import Iterator
from itertools import permutations

from fasref.core._options import Run
from fasref.core._random import Stream, branch
from fasref.core._walk import Walk
from fasref.textbook import hagemann

from ._mask import Row, mask


def graph_trades(walk: Walk, seed: int, run: Run) -> list[int]:
    """The cells of the adjacency matrix after the walk's rounds."""
    rows = walk.start.lists()
    rounds = _directed_rounds if walk.kind == "directed" else _undirected_rounds
    for done in rounds(rows, walk.rounds, seed):
        run.report(done, walk.rounds)
    coins = Stream(branch(seed, 2**63))
    for triple in walk.triples.reshape(-1, 3).tolist() if walk.rounds else ():
        if coins.below(2):
            _turn_triangle(rows, triple)
    return [node for row in rows for node in sorted(row)]


def _shuffled(nodes: list[int], round_seed: int) -> list[int]:
    order, random = list(nodes), Stream(branch(round_seed, 0))
    for place in range(len(order)):
        other = random.below(place + 1)
        order[place], order[other] = order[other], order[place]
    return order


def _trade(rows: list[Row], u: int, v: int, random: Stream) -> None:
    """An arc between the two traders stays, since dealing it out could make a loop."""
    fixed = [[v] * _take_out(rows[u], v), [u] * _take_out(rows[v], u)]
    traded = hagemann.trade(rows[u], rows[v], random, hagemann.search_uset, mask)
    rows[u], rows[v] = traded[0] + fixed[0], traded[1] + fixed[1]


def _take_out(row: Row, node: int) -> bool:
    if node not in row:
        return False
    row[row.index(node)] = row[-1]
    row.pop()
    return True


def _directed_rounds(rows: list[Row], rounds: int, seed: int) -> Iterator[int]:
    traders = [node for node, row in enumerate(rows) if row]
    for done in range(rounds):
        round_seed = branch(seed, done)
        order = _shuffled(traders, round_seed)
        for pair, (u, v) in enumerate(zip(order[::2], order[1::2], strict=False), 1):
            _trade(rows, u, v, Stream(branch(round_seed, pair)))
        yield done


def _undirected_rounds(rows: list[Row], rounds: int, seed: int) -> Iterator[int]:
    """Each edge waits in the row of the end that trades next, so no row has to be searched."""
    traders = [node for node, row in enumerate(rows) if row]

    def turns(done: int) -> dict[int, int]:
        order = _shuffled(traders, branch(seed, done))
        return {node: done * len(order) + place for place, node in enumerate(order)}

    turn = turns(0)
    for node in traders:
        rows[node] = [other for other in rows[node] if turn[node] < turn[other]]
    for done in range(rounds):
        order, next_turn = sorted(traders, key=turn.__getitem__), turns(done + 1)
        for pair in range((len(order) + 1) // 2):
            nodes = order[2 * pair : 2 * pair + 2]
            if len(nodes) == 2:
                _trade(rows, nodes[0], nodes[1], Stream(branch(branch(seed, done), pair + 1)))
            edges = [(node, other) for node in nodes for other in rows[node]]
            for node in nodes:
                rows[node], turn[node] = [], next_turn[node]
            for edge in edges:
                first, second = sorted(edge, key=turn.__getitem__)
                rows[first].append(second)
        yield done
    for first, second in [(node, other) for node in traders for other in rows[node]]:
        rows[second].append(first)


def _turn_triangle(rows: list[Row], triple: list[int]) -> None:
    """If the three form a directed triangle and have no other arc among them, turn it around."""
    arcs = [(u, v) for u, v in permutations(triple, 2) if v in rows[u]]
    if len(arcs) == len({u for u, _ in arcs}) == len({v for _, v in arcs}) == 3:
        for u, v in arcs:
            rows[u][rows[u].index(v)] = sum(triple) - u - v
