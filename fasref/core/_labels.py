"""The user's names for nodes, and the rule that numbers them."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._digraph import MAX_SIZE, IdArray, Ids, id_array, renumber

# Up to so many labels, looking each one up is quicker than building an array.
_FEW_LABELS = 200


class Labels:
    """Distinct labels in node order. Integer arrays become Python objects only on demand."""

    def __init__(self, values: Sequence[Any] | NDArray[Any]) -> None:
        check_size(len(values), "nodes")
        if isinstance(values, np.ndarray) and values.dtype.kind not in "iu":
            values = as_list(values)
        self._values = values if isinstance(values, np.ndarray | range) else tuple(values)

    @classmethod
    def distinct(cls, values: Iterable[Any], what: str) -> Labels:
        """Take labels from the user, and refuse a repeated one."""
        if isinstance(values, range):
            return cls(values)
        labels = cls(as_list(values) if isinstance(values, np.ndarray) else list(values))
        _refuse_missing(labels.all)
        for place, label in enumerate(labels.all):
            if labels.index[label] != place:
                raise ValueError(f"{what} holds {label!r} more than once")
        return labels

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, node: int) -> Any:
        return self.take([node])[0]

    def __reduce__(self) -> tuple[type[Labels], tuple[Any]]:
        return Labels, (self._values,)

    @property
    def plain(self) -> Any:
        """The range, array or tuple from which these labels can be made again."""
        return self._values

    @cached_property
    def all(self) -> tuple[Any, ...]:
        values = self._values
        return tuple(values.tolist() if isinstance(values, np.ndarray) else values)

    @cached_property
    def index(self) -> dict[Any, int]:
        return {label: node for node, label in enumerate(self.all)}

    @cached_property
    def _are_ids(self) -> bool:
        """Whether each node's label is its number, which spares all look-ups."""
        if isinstance(self._values, np.ndarray):
            return np.array_equal(self._values, np.arange(len(self)))
        return self._values == range(len(self))

    def take(self, nodes: Ids) -> list[Any]:
        values = self._values
        if isinstance(values, np.ndarray):
            return values[id_array(nodes)].tolist()
        if self._are_ids:
            return id_array(nodes).tolist()
        return [values[node] for node in id_array(nodes).tolist()]

    def ids_of(self, labels: Iterable[Any], what: str) -> IdArray:
        if self._are_ids and len(labels := list(labels)) > _FEW_LABELS:
            # `array` takes only integers. Anything else is left to the look-up, which names it.
            with suppress(TypeError, OverflowError):
                ids = np.frombuffer(array("I", labels), np.uint32)
                if ids.max() < len(self):
                    return id_array(ids)
        try:
            return np.fromiter(map(self.index.__getitem__, labels), dtype=np.int32)
        except KeyError as error:
            raise ValueError(f"{what} names {error.args[0]!r}, which is not a node") from None

    def find(self, labels: NDArray[Any], what: str) -> IdArray:
        """`ids_of` for an array, with one look-up for each distinct label."""
        distinct, places = number_array(labels)
        known = distinct._values
        if (
            self._are_ids
            and isinstance(known, np.ndarray)
            and 0 <= known[0] <= known[-1] < len(self)
        ):
            return id_array(known)[places]
        return self.ids_of(distinct.all, what)[places]


class LaterLabels(Labels):
    """Labels that are slow to make, and so are made only when somebody asks for one."""

    def __init__(self, size: int, make: Callable[[], Sequence[Any]]) -> None:
        check_size(size, "nodes")
        self._size, self._make = size, make

    @cached_property
    def _values(self) -> tuple[Any, ...]:  # type: ignore[override]
        return tuple(self._make())

    def __len__(self) -> int:
        return self._size


def check_size(size: int, what: str) -> None:
    if size > MAX_SIZE:
        raise ValueError(f"{size:,} {what} are too many: the limit is {MAX_SIZE:,}")


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def number_labels(mentions: Sequence[Hashable]) -> tuple[Labels, IdArray]:
    """Number labels in ascending order if all are integers, else by first appearance."""
    try:
        distinct: list[Any] = list(dict.fromkeys(mentions))
    except TypeError as error:
        raise TypeError(f"a node must be hashable, as a number or a string is: {error}") from None
    if {*map(type, distinct)} == {int}:
        distinct.sort()
    else:
        _refuse_missing(distinct)
        distinct = sorted(map(int, distinct)) if all(map(is_integer, distinct)) else distinct
    ids = map(dict(zip(distinct, count())).__getitem__, mentions)
    return Labels(distinct), np.fromiter(ids, dtype=np.int32, count=len(mentions))


def number_array(mentions: NDArray[Any]) -> tuple[Labels, IdArray]:
    """`number_labels` for an array of any shape, read row by row."""
    mentions = whole_floats_as_integers(mentions)
    if mentions.dtype.kind in "iu" and mentions.size:
        distinct, ids = renumber(mentions)
        return Labels(distinct), ids
    labels, ids = number_labels(as_list(mentions.ravel()))
    return labels, ids.reshape(mentions.shape)


def whole_floats_as_integers(values: NDArray[Any]) -> NDArray[Any]:
    """`numpy.loadtxt` and pandas turn integer ids into floats at the least excuse."""
    if values.dtype.kind != "f":
        return values
    are_exact = (values == np.rint(values)) & (np.abs(values) <= np.float64(2**53))
    return values.astype(np.int64) if are_exact.all() else values


def as_list(values: NDArray[Any]) -> list[Any]:
    """`tolist`, except that times which Python has no type for do not become integers."""
    items = values.tolist()
    if values.dtype.kind in "mM" and values.ndim > 1:
        return [as_list(row) for row in values]
    if values.dtype.kind in "mM" and any(isinstance(item, int) for item in items):
        return list(values)
    return items


def _refuse_missing(labels: Sequence[Any]) -> None:
    if set(map(type, labels)) <= {str, int, tuple}:
        return
    for label in labels:
        if hasattr(label, "shape") and not isinstance(label, np.generic):
            raise TypeError(f"a {type(label).__name__} cannot be a node; convert it with tolist()")
        # NaN and NaT differ from themselves, and pandas's NA does not know.
        if label is None or (same := label == label) is False or same is np.False_ or _is_na(label):
            raise ValueError(f"{label!r} cannot be a node: is an end of an arc missing?")


def _is_na(value: object) -> bool:
    return type(value).__name__ == "NAType"


def in_stable_order(items: Iterable[Any]) -> Iterable[Any]:
    """Sort a set, whose own order would depend on PYTHONHASHSEED."""
    if not isinstance(items, set | frozenset):
        return items
    try:
        return sorted(items)
    except TypeError:
        return sorted(items, key=repr)
