"""The 64 graphs of Tables 1-4 in Geladaris et al., with the cut sizes printed there.

The graphs and their optima are those of Baharev, Schichl, Neumaier and Achterberg.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fasref import generators
from fasref.core._graph import Graph

# The generator's arguments, then the optimum, PageRankFAS, GreedyFAS and SortFAS.
_TABLES: dict[str, list[tuple[int, ...]]] = {
    "erdos_renyi": [
        (100, 7, 94, 145, 167, 186, 182), (95, 7, 68, 151, 180, 200, 192),
        (100, 7, 3, 161, 189, 216, 204), (100, 7, 57, 167, 201, 224, 220),
        (95, 7, 87, 163, 189, 215, 217), (95, 7, 82, 158, 188, 207, 214),
        (100, 7, 96, 172, 204, 238, 230), (100, 7, 17, 163, 185, 213, 212),
        (95, 7, 98, 148, 182, 193, 205), (100, 7, 87, 173, 199, 229, 238),
        (100, 7, 32, 159, 184, 208, 204), (75, 9, 53, 180, 208, 219, 226),
        (75, 9, 3, 195, 217, 239, 242), (100, 7, 44, 162, 191, 218, 209),
        (90, 7, 73, 149, 181, 196, 198), (100, 7, 98, 156, 186, 212, 220),
        (100, 7, 43, 167, 201, 219, 215), (75, 9, 63, 184, 211, 230, 236),
        (95, 7, 40, 157, 188, 218, 213), (75, 9, 57, 195, 221, 243, 233),
    ],
    "tournament": [
        (34, 78, 188, 211, 217, 211), (34, 75, 179, 198, 207, 186),
        (34, 48, 181, 204, 217, 197), (34, 94, 180, 201, 209, 191),
        (33, 86, 173, 189, 196, 195), (33, 39, 171, 187, 196, 191),
        (34, 67, 183, 200, 209, 203), (32, 18, 163, 175, 190, 178),
        (34, 58, 175, 194, 202, 191), (34, 31, 179, 196, 208, 200),
        (34, 69, 179, 197, 206, 200), (34, 24, 177, 197, 206, 194),
        (34, 43, 174, 194, 201, 193), (34, 87, 179, 206, 211, 203),
        (34, 83, 180, 192, 207, 201), (34, 11, 178, 201, 221, 208),
        (33, 95, 165, 182, 189, 176), (33, 64, 168, 178, 198, 184),
        (33, 73, 167, 184, 187, 186), (34, 68, 181, 201, 211, 194),
    ],
    "de_bruijn": [
        (100, 3, 58, 63, 88, 73), (100, 4, 91, 102, 140, 98),
        (100, 5, 116, 121, 152, 120), (100, 6, 158, 181, 211, 172),
        (110, 3, 63, 72, 99, 77), (110, 4, 97, 108, 141, 111),
        (110, 5, 134, 142, 214, 142), (110, 6, 172, 189, 230, 187),
        (120, 3, 66, 75, 120, 85), (120, 4, 108, 117, 174, 118),
        (120, 5, 150, 165, 213, 156), (120, 6, 180, 204, 256, 187),
    ],
    "imase_itoh": [
        (100, 3, 66, 67, 93, 84), (100, 4, 90, 100, 148, 111),
        (100, 5, 126, 139, 177, 141), (100, 6, 156, 187, 211, 172),
        (100, 7, 192, 222, 261, 218), (110, 3, 62, 72, 97, 90),
        (110, 4, 100, 112, 148, 121), (110, 5, 135, 147, 218, 154),
        (110, 6, 172, 201, 241, 189), (110, 7, 210, 247, 282, 229),
        (120, 3, 72, 78, 121, 99), (120, 4, 114, 123, 175, 133),
    ],
}  # fmt: skip


class PaperRow(NamedTuple):
    family: str
    name: str
    graph: Graph
    optimum: int
    pagerank_fas: int
    greedy_fas: int
    sort_fas: int


def paper_rows() -> Iterator[PaperRow]:
    for family, rows in _TABLES.items():
        generate = getattr(generators, family)
        for *arguments, optimum, pagerank, greedy, sort in rows:
            if family in ("erdos_renyi", "tournament"):
                graph = generate(*arguments[:-1], seed=arguments[-1])
            else:
                graph = generate(*arguments)
            name = "_".join(map(str, [family, *arguments]))
            yield PaperRow(family, name, graph, optimum, pagerank, greedy, sort)
