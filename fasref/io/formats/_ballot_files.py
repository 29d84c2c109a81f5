"""Ballots as lines of text: PrefLib's files, old and new, and lines such as `3: a > b = c`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import starmap
from typing import Any

from fasref.core._comparisons import Comparisons, of_ballots
from fasref.core._errors import FormatError
from fasref.tables._errors import shown
from fasref.tables._lines import numbered_lines
from fasref.tables._numbers import typed_names

_ENTRY = r"\s*+(?:\d++|\{[\d,\s]*+\})\s*+"
_ORDER = re.compile(rf"(\d{{1,15}})\s*+[:,]((?:{_ENTRY}(?:,{_ENTRY})*+)?)")
_NAME = re.compile(r"#\s*ALTERNATIVE NAME (\d+)\s*:(.*)", re.IGNORECASE)
_FACT = re.compile(r"#\s*(DATA TYPE|NUMBER VOTERS)\s*:\s*(\S+)", re.IGNORECASE)
_OLD_START = re.compile(r"\s*\d{1,6}\s*\n\s*1, ?[^\r\n]*[^\W\d]")
_NO_ORDER = re.compile(r"[-=]>|>=|<|\t|;")
_ORDER_LINE = re.compile(r"^[^#<>\r\n]*[^-=#<>\r\n]>(?!=)", re.MULTILINE)

_Line = tuple[int, str]


def is_preflib(start: str) -> bool:
    has_header = _NAME.search(start) or re.search(r"^#\s*DATA TYPE\s*:", start, re.MULTILINE)
    lines = [content for _, content in numbered_lines(start, ("#",))][:5]
    is_bare = lines and all(_ORDER.fullmatch(line) and ":" in line for line in lines)
    return bool(has_header or is_bare or _OLD_START.match(start))


def read_preflib(text: str, notes: list[str]) -> Comparisons:
    lines = list(numbered_lines(text))
    facts = {m[1].upper(): m[2] for _, content in lines if (m := _FACT.match(content))}
    if facts.get("DATA TYPE", "soc") not in ("soc", "soi", "toc", "toi"):
        raise FormatError(f"PrefLib's type {shown(facts['DATA TYPE'])} holds no orders")
    names = {int(m[1]): m[2].strip() for _, content in lines if (m := _NAME.match(content))}
    body = [(line, content) for line, content in lines if not content.startswith("#")]
    if body and body[0][1].isdecimal() and len(body[0][1]) < 7:
        count = int(body[0][1])
        pairs = [content.partition(",") for _, content in body[1 : count + 1]]
        if len(body) < count + 2 or not all(number.isdecimal() for number, *_ in pairs):
            raise FormatError(f"line {body[0][0]}: expected {count} names, and then the totals")
        names = {int(number): name.strip() for number, _, name in pairs}
        facts["NUMBER VOTERS"], body = body[count + 1][1].split(",")[0], body[count + 2 :]
    if len(set(names.values())) < len(names) or not all(names.values()):
        names = {number: f"{name} ({number})".strip() for number, name in names.items()}
    counts: list[float] = []

    def order_in(line: int, content: str) -> list[list[Any]]:
        if not (match := _ORDER.fullmatch(content)):
            raise FormatError(f"line {line}: expected `count: 1,{{2,3}},4`, found {shown(content)}")
        ties = [
            [*map(int, re.findall(r"\d{1,18}", tie))]
            for tie in re.findall(r"\{.*?\}|\d+", match[2])
        ]
        if names and (unknown := [item for tie in ties for item in tie if item not in names]):
            raise FormatError(f"line {line}: no alternative has the number {unknown[0]}")
        counts.append(float(match[1]))
        return _checked([[names.get(item, item) for item in tie] for tie in ties], line)

    ballots = of_ballots(starmap(order_in, body), counts, list(names.values()))
    if (voters := facts.get("NUMBER VOTERS", "")).isdecimal() and float(voters) != sum(counts):
        raise FormatError(
            f"the header counts {voters} voters, but the ballots {sum(counts):.0f}; "
            "is the file cut short?"
        )
    notes.append("PrefLib's ballots")
    return ballots


def is_typed_ballots(text: str) -> bool:
    """Most lines are orders. Or none is a table's row, and all have a count or some a `>`."""
    lines = [content for _, content in numbered_lines(text[:20_000], ("#",))][:20]
    is_order = [">" in line and not _NO_ORDER.search(line) for line in lines]
    if lines and is_order[0] and 2 * sum(is_order) > len(lines):
        return True
    if not lines or any(_NO_ORDER.search(line) or {*',{["'} & {*line} for line in lines):
        return False
    is_counted = all(re.match(r"\d+ ?: ?[^\W\d]", line) for line in lines)
    return is_counted or (">" in text and bool(_ORDER_LINE.search(text)))


def read_typed_ballots(text: str, notes: list[str]) -> Comparisons:
    orders, counts = [], []
    # Each name is kept once, however many ballots have it.
    known: dict[str, str] = {}
    for line, content in numbered_lines(text, ("#",)):
        count, order = (
            (m[1], m[2]) if (m := re.fullmatch(r"(\d{1,15}) ?: ?(.*)", content)) else (1, content)
        )
        ties = [[name.strip() for name in re.split("[=~]", tie)] for tie in order.split(">")]
        if not all(
            name and not re.search(r"[,<*]|: |^\d+x? \D| \(?x?\d+\)$| x\d+$", name)
            for tie in ties
            for name in tie
        ):
            raise FormatError(f"line {line}: expected `count: a > b = c`, found {shown(content)}")
        orders.append([tuple(map(known.setdefault, tie, tie)) for tie in _checked(ties, line)])
        counts.append(float(count))
    typed = dict(zip(known, typed_names(known), strict=True))
    notes.append("ballots, best first")
    return of_ballots(
        ([[typed[name] for name in tie] for tie in order] for order in orders), counts
    )


def _checked(ties: list[list], line: int) -> list[list]:
    items: Iterable = (item for tie in ties for item in tie)
    if len(set(items)) < sum(map(len, ties)):
        raise FormatError(f"line {line}: this ballot names an item twice")
    return ties
