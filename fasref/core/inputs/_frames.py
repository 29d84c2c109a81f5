"""Data frames of pandas, polars, Arrow and their like, all through narwhals."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import positions_in
from fasref.core._labels import as_list, is_integer, whole_floats_as_integers
from fasref.tables._pool import Codes, by_appearance
from fasref.tables._table import Table
from fasref.tables._typed import TypedTable
from fasref.tables._vocabulary import COUNT_WORDS, HEAD_WORDS, TAIL_WORDS, named_ends, word_of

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


def numbered_names(frame: Frame, ends: tuple[int, int]) -> tuple[list[str], Codes, Codes] | None:
    """Two columns of text, numbered by the frame's own library. None for other columns."""
    import narwhals.stable.v2 as nw

    columns = [frame[:, [place]].rename({frame.columns[place]: "node"}) for place in ends]
    if not len(frame) or any(column["node"].dtype != nw.String for column in columns):
        return None
    names, ids = _numbered_text(nw.concat(columns)["node"])
    if ids.min() < 0 or {*map(type, names)} != {str}:
        return None
    tails, heads = np.split(ids.astype(np.int32), 2)
    order = by_appearance(len(names), tails, heads)
    number = positions_in(order)
    return np.array(names, dtype=object)[order].tolist(), number[tails], number[heads]


def _numbered_text(column: nw.Series[Any]) -> tuple[list[Any], NDArray[np.integer]]:
    """The distinct values, and each cell's place among them, or -1."""
    native = column.to_native()
    if column.implementation.is_pandas_like():
        ids, values = native.factorize()
        return values.to_numpy().tolist(), ids
    if column.implementation.is_pyarrow() or "pyarrow" in sys.modules:
        arrow = column.to_arrow().dictionary_encode()
        names = arrow.dictionary.to_numpy(zero_copy_only=False)
        return names.tolist(), arrow.indices.fill_null(-1).to_numpy()
    values = native.drop_nulls().unique()
    ids = native.cast(sys.modules["polars"].Enum(values)).to_physical().cast(int).fill_null(-1)
    return values.to_list(), ids.to_numpy()


def table_of_frame(frame: Frame) -> Table:
    """With the frame's own values, and with pandas's index first if it names the rows."""
    import narwhals.stable.v2 as nw

    typed, headings, columns = TypedTable(as_text=False), headings_of(frame), []
    for place in range(len(headings)):
        column = frame[:, place]
        # pandas's objects may be text at first, and anything further down.
        if column.dtype == nw.String and str(getattr(column.to_native(), "dtype", "")) != "object":
            columns.append(typed.coded(*_numbered_text(column)))
        elif column.dtype.is_float() or (column.dtype.is_integer() and column.dtype != nw.Int128):
            numbers, is_filled = column.drop_nulls().to_numpy(), ~column.is_null().to_numpy()
            is_filled[is_filled] = numbers == numbers
            columns.append(typed.coded_numbers(numbers[numbers == numbers], is_filled))
        else:
            cells = values_of(frame, place).tolist()
            columns.append(
                typed.coded_objects(
                    [str(c) if isinstance(c, list | dict | set) else c for c in cells]
                )
            )
    index = index_of(frame)
    if index is not None and index.nlevels == 1 and (index.name or index.dtype.kind != "i"):
        headings.insert(0, str(index.name or ""))
        columns.insert(0, typed.coded_objects(index.tolist()))
    body = typed.table(headings, columns, "row").only(slice(1, None))
    has_headings = any(isinstance(name, str) for name in frame.columns)
    return replace(body, lines=body.lines - 1, headings=headings if has_headings else None)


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
