"""Names that betray a misread file: a list, an arrow or a comment taken for one node."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any
from unicodedata import normalize

from ._text import as_seen, shown

ARROW = re.compile(r"<(?:-++|=++)>?|(?<![-=.])(?:-++|=++|-\.++-|\.\.++)>++|[→⟶⇒➔➜←⟵⇐↔⟷⇔]")
_LIST_MARK = re.compile(r"[,;|\r\n]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_COMMENT = re.compile(r"\s(?:#|//)")
# As in `b (3)`, `b [optional]` and `b>=1.0`.
_ANNOTATION = re.compile(r" ?[(\[]| ?[<>=~!]=|: ")
_PUNCTUATION = "()[]{}'\",;: "
# Empirical: in Marvel's list of heroes, a tenth of the names with a mark hold another by chance.
_MANY_MARKED, _CHANCE_SHARE = 20, 0.2


def items_in(cell: str) -> list[str]:
    """The names in a cell such as `a, b` or `['a', 'b']`."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        cell = cell[1:-1]
    items = (item.strip() for item in _LIST_MARK.split(cell))
    return [i[1:-1] if len(i) > 1 and i[0] == i[-1] in "'\"" else i for i in items if i]


def lists_among(names: Collection[str], others: Collection[str]) -> Iterator[tuple[str, bool]]:
    """Each of `names` that seems to list nodes, and whether all that it lists are nodes."""
    for name in names:
        if name not in others and (_LIST_MARK.search(name) or name[:1] in "[{"):
            known = [item != name and (item in others or item in names) for item in items_in(name)]
            if any(known):
                yield name, all(known)


def marks_belong_to_names(tails: Collection[str], heads: Collection[str]) -> bool:
    """Whether many names hold a mark, as `Powell, Grace` does, and few of those hold a node."""
    marked = sum(bool(_LIST_MARK.search(name)) for name in {*tails, *heads})
    lists = len([*lists_among(tails, heads), *lists_among(heads, tails)])
    return marked >= _MANY_MARKED and lists <= _CHANCE_SHARE * marked


def misread(tails: Collection[str], heads: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each name that looks like more than a name, and what it looks like."""
    bare = {name.strip(_PUNCTUATION): name for name in heads if name not in tails}
    for name in tails:
        if name not in heads and (core := name.strip(_PUNCTUATION)) != name and core in heads:
            yield name, f"{shown(core)} with stray punctuation"
        elif core_twin := name.strip(_PUNCTUATION) and bare.get(name.strip(_PUNCTUATION)):
            yield core_twin, f"{shown(name)} with stray punctuation"
    annotated = [
        name for name in heads if name not in tails and _before(_ANNOTATION, name) in tails
    ]
    if 2 * len(annotated) > len(heads):
        yield annotated[0], "a name with something after it"
    for name in (*tails, *heads):
        if ARROW.search(name) and (name not in tails or name not in heads):
            yield name, "an arrow between two names"
        elif name not in tails and (
            _before(_COMMENT, name) in tails or " # " in name or " // " in name
        ):
            yield name, "a name and a comment"


def _before(mark: re.Pattern[str], name: str) -> str | None:
    return name[: found.start()].rstrip() if (found := mark.search(name)) else None


def look_alikes(names: Iterable[Any]) -> str | None:
    """A warning of names that differ only in letter case or spacing."""
    first: dict[str, str] = {}
    pairs = []
    for name in names:
        if isinstance(name, str):
            seen = name if name.isascii() else normalize("NFKC", as_seen(name))
            seen = _COLOUR.sub("", seen) if "\x1b" in seen else seen
            key = "".join(seen.casefold().split()).removesuffix(".")
            if first.setdefault(key, name) != name:
                pairs.append(f"{shown(first[key])} and {shown(name)}")
    more = f", and {len(pairs) - 3:,} more pairs" * (len(pairs) > 3)
    listed = "; ".join(pairs[:3]) + more
    return (
        f"separate nodes that differ only in letter case, spacing or marks: {listed}"
        if pairs
        else None
    )
