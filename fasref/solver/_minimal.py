"""Put back every cut arc that closes no cycle."""

from fasref.core._digraph import Digraph, IdArray
from fasref.core._options import Run


def minimal_cut(graph: Digraph, cut: IdArray, order: IdArray, run: Run) -> list[int]:
    """Try the arcs of `cut` in turn, and return those that must stay cut. O(m) an arc.

    `order` is a topological order of the other arcs. We keep it one, because a search can then
    stop at the position of its target (Marchetti-Spaccamela, Nanni and Rohnert).
    """
    is_cut = set(cut.tolist())
    nodes: list[int] = order.tolist()
    position = {node: place for place, node in enumerate(nodes)}

    def reachable(source: int, last_position: int) -> set[int]:
        found, stack = {source}, [source]
        while stack and nodes[last_position] not in found:
            for arc in graph.arcs_out_of(stack.pop()):
                head = graph.head[arc]
                if arc not in is_cut and head not in found and position[head] <= last_position:
                    found.add(head)
                    stack.append(head)
        return found

    for done, arc in enumerate(cut.tolist()):
        run.report(done, len(cut))
        tail, head = graph.arcs[arc]
        first, last = position[head], position[tail]
        if first <= last:
            after_head = reachable(head, last)
            if tail in after_head:
                continue
            nodes[first : last + 1] = sorted(nodes[first : last + 1], key=after_head.__contains__)
            position.update((nodes[place], place) for place in range(first, last + 1))
        is_cut.remove(arc)
    return sorted(is_cut)
