"""How numbers, long lists and tables look in a terminal and a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

HTML_ROWS = 10


def plain_number(value: float) -> int | float:
    """3 for 3.0, so that counts print as counts."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def short_number(value: float) -> str:
    number = plain_number(float(value))
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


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
