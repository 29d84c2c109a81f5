"""Text for a person's eyes: no name may steer the terminal, or push the rest out of sight."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from fasref.core._display import abridged, visible

# A longer cell overhangs its column, in place of widening it for all.
_WIDEST_COLUMN = 48
# In a terminal, a longer name is abridged to the width of a column.
_LONGEST_NAME = 120
_LONG_WORD = re.compile(r"\S{500,}")
_LINE_END = re.compile(r"(\r?\n|\t)")


def tell(message: str) -> None:
    message = _LONG_WORD.sub(lambda word: abridged(word[0], _LONGEST_NAME), message)
    print(harmless(message), file=sys.stderr)


def caution(message: object) -> None:
    tell(f"fasref: warning: {message}")


def harmless(text: str) -> str:
    """With only the control characters that lay out lines."""
    pieces = _LINE_END.split(text)
    pieces[::2] = map(visible, pieces[::2])
    return "".join(pieces)


def aligned(table: Sequence[Sequence[str]]) -> Iterator[str]:
    columns = zip(*table, strict=True)
    widths = [min(max(map(_width, column)), _WIDEST_COLUMN) for column in columns]
    for cells in table:
        padded = (
            own + " " * (width - _width(own)) for own, width in zip(cells, widths, strict=True)
        )
        yield "  ".join(padded).rstrip() + "\n"


def fitted(table: Iterable[Sequence[str]]) -> Iterator[str]:
    """Like `aligned`, with each row on one line and long names abridged."""
    whole = [[*map(visible, cells)] for cells in table]
    short = [[" -> ".join(map(_fitted, own.split(" -> "))) for own in cells] for cells in whole]
    yield from aligned(short)
    if short != whole:
        yield "# Long names are abridged here, but not in a file or a pipe\n"


def _fitted(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else abridged(name, _WIDEST_COLUMN)


def _width(text: str) -> int:
    """Chinese letters take two cells of a terminal, and accents none."""
    if text.isascii():
        return len(text)
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return len(letters) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in letters)
