"""read_graph and read_bipartite."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from fasref.core._bipartite import Bipartite
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.core._options import choice

from ._formats import FORMATS, reading_of
from ._reading import Options, Reading
from ._sides import two_sided
from ._source import Source, content_of, name_of
from ._text import decoded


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
        format, encoding, directed, header, delimiter, columns, weight, decimal, names
    )
    reading = read(path, options)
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
    options = Options(format, encoding, None, header, delimiter, columns, "auto", decimal, names)
    return read_sides(path, options, binarize)[0]


def read_sides(path: Source, options: Options, binarize: bool) -> tuple[Bipartite, Reading]:
    reading = read(path, replace(options, bipartite=True, binarize=binarize))
    with _named(path):
        return two_sided(reading, binarize), reading


def read(path: Source, options: Options) -> Reading:
    _check(options)
    with _named(path):
        text, encoding = decoded(content_of(path), options.encoding)
        reading = reading_of(text, options)
    if encoding != "UTF-8":
        reading.notes.insert(1, encoding)
    if options.directed is not None:
        reading.parts = replace(reading.parts, directed=bool(options.directed))
    return reading


def _check(options: Options) -> None:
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
def _named(path: Source) -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise FormatError(f"{name_of(path)}: {error}") from None
