"""Data frames of pandas, polars, Arrow and their like, all through narwhals."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fasref.core._labels import as_list, is_integer, whole_floats_as_integers

from ._headings import COUNT_WORDS, HEAD_WORDS, TAIL_WORDS, named_ends, word_of

if TYPE_CHECKING:
    import narwhals.stable.v2 as nw

Frame: TypeAlias = "nw.DataFrame[Any]"


def as_frame(value: Any) -> Frame | None:
    # The test comes first because narwhals is slow to import.
    if not hasattr(type(value), "columns"):
        return None
    import narwhals.stable.v2 as nw

    if (arrow := sys.modules.get("pyarrow")) and isinstance(value, arrow.RecordBatch):
        value = arrow.Table.from_batches([value])
    frame = nw.from_native(value, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        raise TypeError(f"a {type(value).__name__} is lazy; collect it into a data frame first")
    return _with_ends_as_columns(frame) if isinstance(frame, nw.DataFrame) else None


def _with_ends_as_columns(frame: Frame) -> Frame:
    """`set_index` and `groupby` move the ends of the edges into pandas's index."""
    import narwhals.stable.v2 as nw

    index, names = index_of(frame), headings_of(frame)
    levels = [] if index is None else [str(name) for name in index.names if name is not None]
    if levels and not named_ends(names) and not {*levels} & {*names} and named_ends(levels + names):
        return nw.from_native(frame.to_native().reset_index(), eager_only=True)
    return frame


def has_misplaced_ends(frame: Frame) -> bool:
    """Whether a heading rules out that the first two columns are tails and heads."""
    first, second = map(word_of, headings_of(frame)[:2])
    return first in HEAD_WORDS or second in TAIL_WORDS or bool({first, second} & {*COUNT_WORDS})


def index_of(frame: Frame) -> Any:
    """The row labels that pandas keeps beside the columns, or None."""
    return frame.to_native().index if frame.implementation.is_pandas_like() else None


def has_row_labels(frame: Frame) -> bool:
    return (index := index_of(frame)) is not None and index.dtype.kind != "i"


def headings_of(frame: Frame) -> list[str]:
    return [str(name) for name in frame.columns]


def holds_numbers(frame: Frame, place: int) -> bool:
    values = values_of(frame, place)
    return values.dtype.kind in "biuf" or all(
        isinstance(value, int | float | np.number | None) for value in values
    )


def values_of(frame: Frame, place: int) -> NDArray[Any]:
    """A copy of a column. Gaps among numbers are NaN, and None among other values."""
    import narwhals.stable.v2 as nw

    column = frame[:, place]
    is_missing = column.is_null().to_numpy().astype(np.bool_)
    if column.dtype.is_float() or column.dtype.is_integer() or column.dtype == nw.Boolean:
        numbers = np.array(
            column.drop_nulls().to_numpy() if is_missing.any() else column.to_numpy()
        )
        if numbers.dtype.kind in "biuf" and not is_missing.any():
            return numbers
        if column.dtype != nw.Int128:
            values = np.full(len(column), np.nan)
            values[~is_missing] = numbers
            return values
    items = column.to_list()
    if getattr(column.dtype, "time_unit", None) == "ns" and index_of(frame) is None:
        # Python's own times stop at microseconds.
        times = column.to_numpy()
        items = as_list(times) if (times[~is_missing].view(np.int64) % 1000).any() else items
    values = np.fromiter(items, dtype=object, count=len(items))
    values[is_missing] = None
    return values


def names_in(frame: Frame, place: int) -> NDArray[Any]:
    """A column of nodes, none of which may be missing."""
    values = values_of(frame, place)
    is_missing = np.isnan(values) if values.dtype.kind == "f" else frame[:, place].is_null()
    if len(gaps := np.flatnonzero(np.asarray(is_missing))):
        row = gaps[0] if (index := index_of(frame)) is None else index[gaps[0]]
        raise ValueError(f"row {row} of the table lacks a node in {frame.columns[place]!r}")
    return whole_floats_as_integers(values)


def ends_in(frame: Frame, ends: tuple[int, int]) -> NDArray[Any]:
    """The two columns side by side, with no name changed to fit a common type."""
    tails, heads = (names_in(frame, place) for place in ends)
    if tails.dtype.kind == heads.dtype.kind != "O":
        return np.column_stack([tails, heads])
    pairs = np.column_stack([tails.astype(object), heads.astype(object)])
    for numbers, texts in (tails, heads), (heads, tails):
        if numbers.dtype.kind in "iu" and texts.dtype == object and not all(map(is_integer, texts)):
            twice = set(map(str, numbers.tolist())).intersection(texts.tolist())
            if twice:
                raise ValueError(
                    f"the node {min(twice)} is a number in one column and text in the other; "
                    "give both columns the same type"
                )
    return pairs


def edge_columns(frame: Frame) -> tuple[int, int] | None:
    """The columns of the tails and the heads, or None if the frame does not list edges."""
    names, index = headings_of(frame), index_of(frame)
    if index is not None and len(names) == len(frame) and set(map(str, index)) == set(names):
        return None
    if ends := named_ends(names):
        return ends
    if len(names) != 2 and (len(names) != 3 or names[2].casefold() != "weight"):
        return None
    has_headings = all(isinstance(name, str) for name in frame.columns)
    is_listing = not holds_numbers(frame, 0) or (has_headings and not has_row_labels(frame))
    return (0, 1) if is_listing and not has_misplaced_ends(frame) else None


def cells_in(frame: Frame) -> NDArray[Any]:
    """All columns as one array."""
    if frame.implementation.is_pandas_like() and (cells := frame.to_numpy()).dtype != object:
        return cells
    columns = [values_of(frame, place) for place in range(len(frame.columns))]
    cells = np.column_stack(columns) if columns else np.zeros((len(frame), 0))
    return np.where(cells == None, np.nan, cells) if cells.dtype == object else cells  # noqa: E711
