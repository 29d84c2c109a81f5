"""SimpleFAS in NumPy. Agrees with `fasref.textbook.geladaris.simple_fas`."""

from fasref.core._digraph import Digraph, IdArray


def simple_order(graph: Digraph, order: IdArray) -> IdArray:
    backward = graph.backward_arcs(order)
    return order if graph.weight_of(backward) <= graph.weight_of(~backward) else order[::-1]
