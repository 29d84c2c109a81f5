"""The papers' algorithms as printed, one module for each paper. `fasref` itself runs this code.

Functions take whatever `Graph` takes, and have the paper's line numbers in the margin. A loop worth
watching is a generator of its steps, and `result_of` runs one to its end. What we add to a paper is
an argument, with the paper's choice as its default; so weights count only if they are passed.
Nothing is faster than the paper says.

Nodes go by label, and arcs by id, which is their place in the input. A printed step shows an arc as
`#1 ('b', 'c')`, and `Graph(data).ends(1)` looks it up.

>>> ring = [("a", "b"), ("b", "c"), ("c", "a")]
>>> [(step.node, step.role) for step in geladaris.greedy_fas(ring)]
[('a', 'maximum'), ('c', 'sink'), ('b', 'sink')]
>>> result_of(geladaris.greedy_fas(ring))
['a', 'b', 'c']
"""

from fasref.core._random import Stream

from . import cited, geladaris, hagemann, karch_kersting, koenig, lecture
from ._common import result_of

__all__ = [
    "Stream",
    "cited",
    "geladaris",
    "hagemann",
    "karch_kersting",
    "koenig",
    "lecture",
    "result_of",
]
