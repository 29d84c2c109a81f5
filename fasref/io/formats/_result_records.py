"""Chess games in PGN and JSON records, as tables of results."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from itertools import chain
from typing import Any

from fasref.tables._lines import line_breaks
from fasref.tables._table import Row, Table, table_of_rows

PGN_TAG = re.compile(r'^\[(\w+) "((?:[^"\\]|\\.)*)"\]', re.MULTILINE)
_GAME_TAGS = ["White", "Black", "Result"]


def table_of_games(text: str) -> Table:
    games: list[tuple[int, dict[str, str]]] = []
    line, place = 1, 0
    for tag in PGN_TAG.finditer(text):
        if not games or tag[1] in games[-1][1]:
            line, place = line + line_breaks(text, place, tag.start()), tag.start()
            games.append((line, {}))
        games[-1][1][tag[1]] = re.sub(r"\\(.)", r"\1", tag[2])
    rows = (Row(line, [tags.get(key, "") for key in _GAME_TAGS]) for line, tags in games)
    return replace(table_of_rows(rows), headings=_GAME_TAGS, notes=["PGN"])


def table_of_records(data: Any) -> Table | None:
    """From a list of objects, which may be the one list in an object."""
    lists = [
        value
        for value in (data.values() if isinstance(data, dict) else [data])
        if isinstance(value, list)
    ]
    if len(lists) != 1 or not all(isinstance(record, dict) for record in lists[0]):
        return None

    def cell(value: Any) -> str:
        return "" if value is None else value if isinstance(value, str) else json.dumps(value)

    keys = list(dict.fromkeys(chain.from_iterable(lists[0])))
    rows = (Row(n, [cell(record.get(key)) for key in keys]) for n, record in enumerate(lists[0], 1))
    table = replace(table_of_rows(rows), unit="record", headings=keys, notes=["JSON records"])
    return table if keys else None
