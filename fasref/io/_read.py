"""read_graph and read_bipartite."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from fasref.core._bipartite import Bipartite
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.core._options import choice
from fasref.core._warn import warn

from ._formats import FORMATS, reading_of
from ._names import look_alikes
from ._reading import Options, Reading
from ._sides import two_sided
from ._source import Source, content_of, is_sheet, name_of
from ._text import WESTERN, decoded


def read_graph(
    path: Source,
    *,
    format: str | None = None,
    encoding: str | None = None,
    directed: bool | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    weight: str | int | None = "auto",
    decimal: str | None = None,
    names: str = "auto",
    sheet: str | int | None = None,
) -> Graph:
    """Read a graph from a file. docs/files.md has the formats and the rules.

    Parameters
    ----------
    path : path, open file or "-"
        The file, perhaps compressed. "-" is standard input.
    format : str or None
        One of the formats in docs/files.md. By default the content decides.
    encoding : str or None
        The text's encoding, where it is in doubt.
    directed : bool or None
        Overrides what the file says.
    header : bool or None
        Whether a table's first row names the columns.
    delimiter : str or None
        What separates a table's cells.
    columns : pair of str or int, or None
        The columns of the two ends, by name or by position from 1.
    weight : str, int or None
        The column or attribute that becomes the attribute "weight". "auto" takes one with a known
        name, and None takes none.
    decimal : {".", ","} or None
        The decimal mark.
    names : {"auto", "id", "label"}
        What names a node, in formats that have both.
    sheet : str, int or None
        A workbook's sheet or a Pajek project's network, by name or by position from 1.

    Returns
    -------
    Graph
        With the arcs in the file's order.

    Raises
    ------
    FormatError
        The file is malformed or ambiguous. The message names the place and the option that settles
        it.
    OSError
        The file cannot be read.

    Examples
    --------
    >>> from io import StringIO
    >>> read_graph(StringIO("Loser;Winner;Weight\\nann;bob;2,5")).arcs
    (('bob', 'ann'),)
    """
    options = Options(
        format, encoding, directed, header, delimiter, columns, weight, decimal, names, sheet
    )
    reading = read(path, options)
    warn_of(path, reading)
    attributes = dict(reading.parts.arc_columns)
    if reading.weight is None:
        attributes.pop("weight", None)
    else:
        attributes["weight"] = attributes.pop(reading.weight)
    return Graph(replace(reading.parts, arc_columns=attributes))


def read_bipartite(
    path: Source,
    *,
    binarize: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
    names: str = "auto",
    weight: str | int | None = "auto",
    sheet: str | int | None = None,
) -> Bipartite:
    """Read a 0/1 matrix, a list of (row, column) edges or a two-sided graph from a file.

    Parameters
    ----------
    path : path, open file or "-"
        The file, perhaps compressed. "-" is standard input.
    binarize : bool
        Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error.
    format : str or None
        One of the formats in docs/files.md. By default the content decides.
    encoding : str or None
        The text's encoding, where it is in doubt.
    header : bool or None
        Whether a table's first row names the columns.
    delimiter : str or None
        What separates a table's cells.
    columns : pair of str or int, or None
        The columns of the two ends, by name or by position from 1.
    decimal : {".", ","} or None
        The decimal mark.
    names : {"auto", "id", "label"}
        What names a node, in formats that have both.
    weight : str, int or None
        In a list of edges, the column that counts each one, where 0 means absent.
    sheet : str, int or None
        A workbook's sheet or a Pajek project's network, by name or by position from 1.

    Returns
    -------
    Bipartite
        With the file's labels.

    Raises
    ------
    FormatError
        The file is malformed or ambiguous. The message names the place and the option that settles
        it.
    OSError
        The file cannot be read.

    Examples
    --------
    >>> from io import StringIO
    >>> read_bipartite(StringIO(",rose,ivy\\nbee,1,0\\nfly,1,1")).edges
    [('bee', 'rose'), ('fly', 'rose'), ('fly', 'ivy')]
    """
    options = Options(
        format, encoding, None, header, delimiter, columns, weight, decimal, names, sheet
    )
    matrix, reading = read_sides(path, options, binarize)
    warn_of(path, reading)
    return matrix


def warn_of(path: Source, reading: Reading) -> None:
    for message in reading.warnings:
        warn(f"{name_of(path)}: {message}")


def read_sides(path: Source, options: Options, binarize: bool) -> tuple[Bipartite, Reading]:
    reading = read(path, replace(options, bipartite=True, binarize=binarize))
    with named(path):
        return two_sided(reading, binarize), reading


def read(path: Source, options: Options) -> Reading:
    check_options(options)
    with named(path):
        text, options, notes = text_of(path, options)
        reading = reading_of(text, options)
    reading.notes[1:1] = notes
    reading.warnings += encoding_warnings(notes, options)
    if not isinstance(names := reading.parts.labels.plain, range | np.ndarray):
        sides = [names] if (rows := reading.row_count) is None else [names[:rows], names[rows:]]
        reading.warnings += filter(None, map(look_alikes, sides))
    if options.directed is not None:
        reading.parts = replace(reading.parts, directed=bool(options.directed))
    return reading


def encoding_warnings(notes: list[str], options: Options) -> list[str]:
    guessed = f"not UTF-8, so read as {WESTERN}; if names look wrong, pass encoding= (--encoding)"
    return [guessed] * (WESTERN in notes and options.encoding is None)


def text_of(path: Source, options: Options) -> tuple[str, Options, list[str]]:
    """The file as text, the options that are left for it, and notes on how it was got."""
    content = content_of(path)
    if isinstance(content, bytes) and is_sheet(content):
        from ._sheets import sheet_text

        text, note = sheet_text(content, options.sheet)
        header = options.header if content[:4] != b"PAR1" else True
        return text, replace(options, delimiter=",", header=header, sheet=None), [note]
    text, encoding = decoded(content, options.encoding)
    return text, options, [encoding] * (encoding != "UTF-8")


def check_options(options: Options) -> None:
    choice("names", options.names, ("auto", "id", "label"))
    if options.format is not None:
        choice("format", options.format, FORMATS)
    if options.decimal is not None and options.decimal not in (".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {options.decimal!r}")
    if options.columns is not None and (
        isinstance(options.columns, str) or len(options.columns) != 2
    ):
        raise ValueError(f"columns must be the tail's and the head's, not {options.columns!r}")
    if options.delimiter is not None and (
        not options.delimiter or set(options.delimiter) & set('"\r\n')
    ):
        raise ValueError(f"{options.delimiter!r} cannot be the delimiter")


@contextmanager
def named(path: Source) -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise FormatError(f"{name_of(path)}: {error}") from None
