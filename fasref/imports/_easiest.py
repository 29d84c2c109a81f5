"""The cut that takes the least work, as a feedback arc set of a larger graph.

A statement gets a node of its own, and so does each module that it names:

    importer -> statement -> import -> imported module
                              \\-> the modules that define its names

Cutting the first arc is the whole statement's cure by hand. Cutting the second is this import's
removal, at its work. Cutting the third is a redirect, after which the arcs to the definers stay.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, id_array, mask_of

from ._cures import MANUAL_WORK, Cure, Cures
from ._fewest import Statements


class Plan(NamedTuple):
    """`cut` has the imports as its arcs, and counts work."""

    cut: Cut
    cures: dict[int, Cure]


def homes_of(cure: Cure, statements: Statements, node_of: Mapping[str, int], arc: int) -> list[int]:
    """The nodes to which a redirect leads, apart from the importer's own."""
    nodes = {node_of.get(home.source.file or "") for home in cure.homes.values() if home.source}
    return sorted(node for node in nodes if node is not None and node != statements.arcs.tails[arc])


def easiest(statements: Statements, cures: Cures, node_of: Mapping[str, int]) -> Plan:
    """An import counts as one edit until it is in a cut and has been looked at.

    That never overrates it, so once all imports of the best cut are known, no cut is easier.
    """
    arcs = np.flatnonzero(statements.on_cycles).tolist()
    while True:
        found, removed, redirected = _solved(statements, cures, node_of, arcs)
        if not (new := [arc for arc in removed if arc not in cures.removals]):
            break
        # Its neighbours would be tried next, and looking at them is quicker than solving again.
        files = {cures.found.imports[arc].path for arc in new}
        for arc in arcs:
            if cures.found.imports[arc].path in files:
                cures.removal(arc)
    chosen = {arc: cures.removal(arc) for arc in removed}
    chosen |= {arc: cure for arc in redirected if (cure := cures.redirect(arc))}
    is_cut = mask_of(list(chosen), statements.arcs.arc_count)
    order = statements.kernels.topological_order(statements.arcs.with_arcs(~is_cut))
    cut = found._replace(arcs=id_array(sorted(chosen)), order=id_array(order))
    return Plan(cut, dict(sorted(chosen.items())))


def _solved(
    statements: Statements, cures: Cures, node_of: Mapping[str, int], arcs: list[int]
) -> tuple[Cut, list[int], list[int]]:
    """The solver's answer, the imports that go, and those that are redirected."""
    graph, new_node = statements.arcs, itertools.count(statements.arcs.node_count)
    # Tail, head and work, which is 0 for an arc that must stay; and the imports that it stands for.
    links: list[tuple[int, int, int]] = []
    removes: dict[int, list[int]] = {}
    redirects: dict[int, int] = {}
    for _, group in itertools.groupby(arcs, key=statements.number.__getitem__):
        own = list(group)
        tail, is_free = int(graph.tails[own[0]]), not statements.must_stay[own[0]]
        if len(own) > 1:
            removes[len(links)] = own
            links.append((tail, tail := next(new_node), MANUAL_WORK * is_free))
        for arc in own:
            work = cures.removals[arc].work if arc in cures.removals else 1
            head, redirect = int(graph.heads[arc]), cures.redirect(arc) if is_free else None
            removes[len(links)] = [arc]
            if redirect is None:
                links.append((tail, head, work * is_free))
                continue
            links.append((tail, middle := next(new_node), work))
            redirects[len(links)] = arc
            links.append((middle, head, 1))
            links += [(middle, home, 0) for home in homes_of(redirect, statements, node_of, arc)]
    tails, heads, works = np.array(links, dtype=np.int32).reshape(-1, 3).T
    larger = Digraph(next(new_node), id_array(tails), id_array(heads), np.maximum(works, 1.0))
    found = statements.solve(larger, np.flatnonzero(works == 0).tolist())
    cut = found.arcs.tolist()
    removed = [arc for link in cut for arc in removes.get(link, ())]
    return found, removed, [redirects[link] for link in cut if link in redirects]
