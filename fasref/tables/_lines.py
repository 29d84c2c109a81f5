"""Lines of text, whichever way they end."""

import re
from collections.abc import Iterator

LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")


def line_at(text: str, place: int) -> int:
    return 1 + line_breaks(text, 0, place)


def line_breaks(text: str, start: int, end: int) -> int:
    count = text.count
    return count("\n", start, end) + count("\r", start, end) - count("\r\n", start, end)


def numbered_lines(text: str, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
    """The trimmed lines that are neither blank nor comments."""
    for number, match in enumerate(LINE.finditer(text), 1):
        if (line := match[1].strip()) and not line.startswith(comments):
            yield number, line
