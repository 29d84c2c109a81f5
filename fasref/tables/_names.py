"""Names that betray a misread file: a list, an arrow or a comment taken for one node."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any
from unicodedata import normalize

from ._errors import shown
from ._vocabulary import MISSING, PLACEHOLDERS, as_seen

ARROW = re.compile(r"<(?:-++|=++)>?|(?<![-=.])(?:-++|=++|-\.++-|\.\.++)>++|[→⟶⇒➔➜←⟵⇐↔⟷⇔]")
NEEDS_QUOTES = re.compile(r'["\r\n,;|\t#{]|->|^(?:[\s%\ufeff]|//)|[\s\x1a]$')
_LIST_MARK = re.compile(r"[,;|\r\n]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_COMMENT = re.compile(r"\s(?:#|//)")
# As in `b (3)`, `b [optional]` and `b>=1.0`.
_ANNOTATION = re.compile(r" ?[(\[]| ?[<>=~!]=|: ")
_PUNCTUATION = "()[]{}'\",;: "
# Empirical: in Marvel's list of heroes, a tenth of the names with a mark hold another by chance.
_MANY_MARKED, _CHANCE_SHARE = 20, 0.2


# A name without any of these is beyond suspicion, and so most tables need no closer look.
_MARKS = ",;|\r\n\t[]{}()'\":<>=#→⟶⇒➔➜←⟵⇐↔⟷⇔"
_MARKED = re.compile(f"[{re.escape(_MARKS)}]")


def marked(names: Collection[str]) -> list[str]:
    """Those that hold a mark by which they could be more than a name."""
    joined = "\0".join(names)
    if not any(mark in joined for mark in (*_MARKS, " //")):
        return []
    return [name for name in names if _MARKED.search(name) or " //" in name]


def items_in(cell: str) -> list[str]:
    """The names in a cell such as `a, b` or `['a', 'b']`."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        cell = cell[1:-1]
    items = (item.strip() for item in _LIST_MARK.split(cell))
    return [i[1:-1] if len(i) > 1 and i[0] == i[-1] in "'\"" else i for i in items if i]


def lists_among(names: Collection[str], others: Collection[str]) -> Iterator[tuple[str, bool]]:
    """Each of `names` that seems to list nodes, and whether all that it lists are nodes."""
    for name in marked(names):
        if name not in others and (_LIST_MARK.search(name) or name[:1] in "[{"):
            known = [item != name and (item in others or item in names) for item in items_in(name)]
            if any(known):
                yield name, all(known)


def marks_belong_to_names(tails: Collection[str], heads: Collection[str]) -> bool:
    """Whether many names hold a mark, as `Powell, Grace` does, and few of those hold a node."""
    count = sum(bool(_LIST_MARK.search(name)) for name in {*tails, *heads})
    lists = len([*lists_among(tails, heads), *lists_among(heads, tails)])
    return count >= _MANY_MARKED and lists <= _CHANCE_SHARE * count


def misread(tails: Collection[str], heads: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each name that looks like more than a name, and what it looks like."""
    odd_tails, odd_heads = marked(tails), marked(heads)
    cores = {name.strip(_PUNCTUATION): name for name in odd_tails}
    for core, name in cores.items():
        if name not in heads and core != name and core in heads:
            yield name, f"{shown(core)} with stray punctuation"
    for name in odd_heads:
        if name not in tails and (core := name.strip(_PUNCTUATION)):
            if core in cores or core in tails:
                yield name, f"{shown(cores.get(core, core))} with stray punctuation"
            elif name.endswith(":"):
                yield name, "the last of several targets in a rule of make"
    annotated = [
        name for name in odd_heads if name not in tails and _before(_ANNOTATION, name) in tails
    ]
    if 2 * len(annotated) > len(heads):
        yield annotated[0], "a name with something after it"
    for name in (*odd_tails, *odd_heads):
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
    texts = list(names)
    if {*map(type, texts)} != {str} or "\0" in "".join(texts):
        texts = [name for name in texts if isinstance(name, str) and "\0" not in name]
    # All names are folded as one string, which is many times as quick as one by one.
    joined = seen = "\0".join(texts) + "\0"
    seen = seen if seen.isascii() else normalize("NFKC", as_seen(seen))
    seen = _COLOUR.sub("", seen) if "\x1b" in seen else seen
    if not seen.isascii() or any(space in seen for space in " \t\r\n"):
        seen = "".join(seen.split())
    seen = seen.casefold().replace(".\0", "\0")
    if seen == joined or len({*(keys := seen.split("\0"))}) == len(keys):
        return None
    first: dict[str, str] = {}
    pairs = [
        f"{shown(first[key])} and {shown(name)}"
        for key, name in zip(keys, texts, strict=False)
        if first.setdefault(key, name) != name
    ]
    more = f", and {len(pairs) - 3:,} more pairs" * (len(pairs) > 3)
    listed = "; ".join(pairs[:3]) + more
    return (
        f"separate nodes that differ only in letter case, spacing or marks: {listed}"
        if pairs
        else None
    )


def placeholders_among(tails: Collection[Any], heads: Collection[Any]) -> list[str]:
    """Those that may be real names count only on both sides, where they could close a cycle."""
    return [
        name
        for name in sorted(PLACEHOLDERS)
        if (name in tails) + (name in heads) > (name not in MISSING)
    ]
