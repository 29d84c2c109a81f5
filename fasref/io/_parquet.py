"""A Parquet file as a table, with its types and pandas's index."""

from __future__ import annotations

from typing import Any

import numpy as np

from fasref.core._kernels import Kernels
from fasref.tables._table import Table
from fasref.tables._typed import Texts, TypedTable, text_of_cell

from ._limits import check_unpacked


def parquet_table(parquet: Any, data: bytes, limit: int, kernels: Kernels) -> Table:
    import pyarrow as pa

    file = parquet.ParquetFile(pa.BufferReader(data))
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    check_unpacked(sum(group.total_byte_size for group in groups), limit)
    check_unpacked(file.metadata.num_rows * file.metadata.num_columns, limit)
    headings, columns = _with_index_first(file.read())
    typed, columns = TypedTable(as_text=True), [_as_numbers_or_text(c, limit) for c in columns]

    # All text is numbered together, so that a name has one code in every column.
    texts = [column for column in columns if pa.types.is_large_string(column.type)]
    chunks = [_as_buffers(chunk) for column in texts for chunk in column.chunks if len(chunk)]
    text_codes = iter(np.split(typed.coded_texts(chunks, kernels.pooled_texts), len(texts) or 1))
    codes = [
        next(text_codes)
        if pa.types.is_large_string(column.type)
        else typed.coded_numbers(column.drop_null().to_numpy(), column.is_valid().to_numpy())
        for column in columns
    ]
    table = typed.table(headings, codes, "row")
    return table if (is_filled := table.codes.any(axis=1)).all() else table.only(is_filled)


def _with_index_first(table: Any) -> tuple[list[str], list[Any]]:
    """pandas stores its index last, or as a range. One that just numbers the rows is dropped."""
    import pyarrow as pa

    indexes = (table.schema.pandas_metadata or {}).get("index_columns", [])
    pairs = zip(table.column_names, table.columns, strict=True)
    own = [(name, column) for name, column in pairs if name not in indexes]
    is_matrix = len(own) > 3 and all(_is_number(column.type) for _, column in own)
    first = []
    for index in indexes:
        if isinstance(index, str):
            name, column = "" if index.startswith("__index_") else index, table.column(index)
            is_wanted = name or is_matrix or not pa.types.is_integer(column.type)
        else:
            numbers = index["start"] + index["step"] * np.arange(table.num_rows)
            name, column = str(index["name"] or ""), pa.chunked_array([numbers])
            is_wanted = name
        is_square = len(column) == len(own) and {*map(str, column.to_pylist())} == {*dict(own)}
        if is_wanted or is_square:
            first.append((name, column))
    return [name for name, _ in first + own], [column for _, column in first + own]


def _as_buffers(chunk: Any) -> Texts:
    chunk = chunk.fill_null("") if chunk.null_count else chunk
    _, starts, data = chunk.buffers()
    starts = np.frombuffer(starts, np.int64, len(chunk) + 1, 8 * chunk.offset)
    return np.frombuffer(data or b"", np.uint8), starts


def _is_number(kind: Any) -> bool:
    import pyarrow as pa

    return pa.types.is_integer(kind) or pa.types.is_floating(kind)


def _as_numbers_or_text(column: Any, limit: int) -> Any:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        for chunk in column.chunks if not _is_number(column.type.value_type) else ():
            check_unpacked(
                chunk.dictionary.nbytes * len(chunk) // max(len(chunk.dictionary), 1), limit
            )
        column = column.cast(column.type.value_type)
    kind = column.type
    if pa.types.is_float32(kind):
        # By way of its digits, 0.1 stays 0.1.
        return column.cast(pa.string()).cast(pa.float64())
    if _is_number(kind):
        return column
    if pa.types.is_nested(kind) or "binary" in str(kind) or isinstance(kind, pa.BaseExtensionType):
        return pa.chunked_array([[*map(text_of_cell, column.to_pylist())]], pa.large_string())
    return column.cast(pa.large_string())
