"""How numbers, long lists and tables look in a terminal and a notebook."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import takewhile
from typing import Any

HTML_ROWS = 10
_LONGEST_NAME = 28
# Control characters, the marks that turn the direction of text, and what is no character at all.
_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def plain_number(value: float) -> int | float:
    """3 for 3.0, so that counts print as counts."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def short_number(value: float) -> str:
    number = plain_number(float(value))
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def counted(number: float, noun: str) -> str:
    return f"{short_number(number)} {noun}{'s' * (number != 1)}"


def visible(text: str) -> str:
    """With escapes for what a terminal would obey or XML refuse. JSON reads them the same."""
    return _CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def abridged(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length // 2 - 1]}…{text[-length // 2 :]}"


def short_name(label: Any) -> str:
    return abridged(visible(" ".join(str(label).split())), _LONGEST_NAME)


def shared_start(names: Sequence[str], mark: str) -> list[str]:
    """The parts between marks with which all these names begin."""
    columns = zip(*(name.split(mark) for name in names), strict=False)
    return [parts[0] for parts in takewhile(lambda parts: len(set(parts)) == 1, columns)]


def preview(items: Sequence[str], total: int) -> str:
    return ", ".join([*items, "..."] if total > len(items) else items)


def html_table(
    caption: str, header: Sequence[str], rows: Sequence[Sequence[Any]], total: int
) -> str:
    def line(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    more = f"<p>and {total - len(rows):,} more</p>" if total > len(rows) else ""
    return f"<p>{escape(caption)}</p><table>{line('th', header)}{body}</table>{more}"
