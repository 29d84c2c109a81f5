"""A mapping from node to successors, and the other mappings that could be taken for one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from typing import Any

from fasref.core._labels import in_stable_order, is_integer
from fasref.tables._vocabulary import named_ends


def arcs_in(successors: Mapping[Any, Any]) -> tuple[list[Any], list[tuple[Any, ...]]]:
    """The nodes as they are mentioned, and each arc as (tail, head) or (tail, head, value)."""
    _refuse_arcs_as_keys(successors)
    mentions: list[Any] = []
    arcs: list[tuple[Any, ...]] = []
    for tail, heads in successors.items():
        if isinstance(heads, str | bytes) or not isinstance(heads, Iterable):
            raise TypeError(
                f"the successors of {tail!r} are {heads!r}; "
                "expected a list, a set or {successor: weight}"
            )
        if hasattr(heads, "items") and not isinstance(heads, Mapping):
            raise TypeError(
                f"the {type(heads).__name__} of {tail!r} could list successors or weigh them; "
                "convert it with tolist() or to_dict()"
            )
        if isinstance(heads, Mapping):
            outgoing: list[tuple[Any, ...]] = [(tail, *item) for item in heads.items()]
        else:
            outgoing = [(tail, head) for head in in_stable_order(heads)]
        mentions += [tail, *(arc[1] for arc in outgoing)]
        arcs += outgoing
    _refuse_columns(successors, arcs)
    _refuse_weighted_pairs(successors, arcs)
    return mentions, arcs


def holds_keyed_arcs(arcs: list[tuple[Any, ...]]) -> bool:
    """Whether each value is {key: attributes}, as networkx keeps a multigraph's parallel arcs."""
    values = [arc[2] if len(arc) == 3 else None for arc in arcs]
    if not values or not all(_is_mapping_of_mappings(value) for value in values):
        return False
    if not all(is_integer(key) for value in values for key in value or ()):
        raise TypeError(
            f"the arc {arcs[0][:2]!r} has {values[0]!r}, which could be its attributes or "
            "parallel arcs by key; pass a networkx graph, or (tail, head, weight) tuples"
        )
    return True


def _is_mapping_of_mappings(value: Any) -> bool:
    is_filled = isinstance(value, Mapping) and len(value) > 0
    return is_filled and all(isinstance(inner, Mapping) for inner in value.values())


def _refuse_arcs_as_keys(mapping: Mapping[Any, Any]) -> None:
    """`dict(graph.edges)` and `{(u, v): weight}`. A grid's successors are pairs themselves."""
    if not mapping or not all(isinstance(key, tuple) and len(key) in (2, 3) for key in mapping):
        return
    values = mapping.values()
    are_records = all(isinstance(v, Mapping) and all(isinstance(k, str) for k in v) for v in values)
    is_chained = not {key[0] for key in mapping}.isdisjoint(key[1] for key in mapping)
    if (are_records and is_chained) or not any(isinstance(value, Iterable) for value in values):
        raise TypeError(
            f"the keys of this {type(mapping).__name__} look like arcs, not nodes; "
            "pass [(*arc[:2], value) for arc, value in mapping.items()]"
        )


def _refuse_columns(mapping: Mapping[Any, Any], arcs: list[tuple[Any, ...]]) -> None:
    """`{"source": [...], "target": [...]}` and node-link data."""
    names = [key for key in mapping if isinstance(key, str)]
    for tail, head, *_ in arcs:
        if isinstance(head, Mapping | list):
            raise TypeError(
                f"{head!r} under {tail!r} cannot be a node; pass {{node: [successors]}} or "
                "{node: {successor: weight}}, or open a JSON file with read_graph(path)"
            )
    sizes = {len(value) if isinstance(value, Sized) else None for value in mapping.values()}
    is_table = arcs and len(names) == len(mapping) and len(sizes) == 1 and named_ends(names)
    if is_table and not any(arc[1] in mapping for arc in arcs):
        raise TypeError(
            f"the keys {names} of this {type(mapping).__name__} look like columns, not nodes; "
            "pass them as a data frame, or zip the two columns of nodes"
        )


def _refuse_weighted_pairs(mapping: Mapping[Any, Any], arcs: list[tuple[Any, ...]]) -> None:
    """`{"a": [("b", 3)]}`, in which ("b", 3) is no node."""
    if any(isinstance(key, tuple) for key in mapping):
        return
    for tail, head, *_ in arcs:
        if isinstance(head, tuple) and len(head) == 2 and any(end in mapping for end in head):
            raise TypeError(
                f"the successor {head!r} of {tail!r} looks like a node with a weight; "
                "pass {node: {successor: weight}}"
            )
