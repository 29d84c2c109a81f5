"""From a file to a graph or a presence table, with the checks that all formats share."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from fasref.core._bipartite import Bipartite
from fasref.core._digraph import mask_of
from fasref.core._errors import FormatError
from fasref.core._options import choice
from fasref.tables._errors import shown
from fasref.tables._names import look_alikes
from fasref.tables._options import Options

from ._content import Content, Reader
from ._detection import FORMATS, reading_of
from ._reading import Reading
from ._sides import two_sided
from ._source import Source, name_of


def read_sides(path: Source, options: Options, reader: Reader) -> tuple[Bipartite, Reading]:
    reading = read(path, replace(options, bipartite=True), reader)
    with named(path):
        return two_sided(reading, options.binarize), reading


def read(path: Source, options: Options, reader: Reader) -> Reading:
    check_options(options, FORMATS)
    if options.columns is not None and len(options.columns) != 2:
        raise ValueError(f"columns must be the tail's and the head's, not {options.columns!r}")
    with named(path):
        content = Content(path, options, reader)
        with content.reporting() as report:
            reading = reading_of(content, options, report)
    reading.notes[1:1] = content.notes
    reading.warnings += content.warnings
    if not isinstance(names := reading.parts.labels.plain, range | np.ndarray):
        sides = [names] if (rows := reading.row_count) is None else [names[:rows], names[rows:]]
        reading.warnings += filter(None, map(look_alikes, sides))
        if not options.bipartite and options.format is None:
            reading.warnings += _unlinked(reading)
    if options.directed is not None:
        reading.parts = replace(reading.parts, directed=bool(options.directed))
    return reading


def _unlinked(reading: Reading) -> list[str]:
    """A warning if no head is ever a tail, as when the two sides spell their names differently."""
    parts = reading.parts
    is_tail = mask_of(parts.tails, len(parts.labels))
    if (
        not parts.directed
        or is_tail.sum() < 2
        or is_tail[parts.heads[:1000]].any()
        or is_tail[parts.heads].any()
    ):
        return []
    tails, heads = (
        {str(name).casefold() for name in parts.labels.take(np.unique(ends)[:10_000])}
        for ends in (parts.tails, parts.heads)
    )
    for short, long in (tails, heads), (heads, tails):
        alike = [
            name
            for name in long
            if short.intersection([*re.split(r"[\s@#:/\\]+", name), name.rpartition(".")[0]])
        ]
        if 2 * len(alike) >= len(long) or reading.lists_dependencies:
            return [
                "no target is ever a source, so there can be no cycle; check that both sides spell "
                f"their names alike, as with {shown(min(alike or heads))}"
            ]
    return []


def check_options(options: Options, formats: Sequence[str]) -> None:
    choice("names", options.names, ("auto", "id", "label"))
    if options.format is not None:
        choice("format", options.format, formats)
    if options.decimal is not None and options.decimal not in (".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {options.decimal!r}")
    for name in "columns", "skip", "keep":
        if isinstance(names := getattr(options, name), str):
            raise ValueError(f"{name} must be a list of names, not {names!r}")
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
