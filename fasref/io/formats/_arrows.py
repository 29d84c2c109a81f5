"""Lines such as `a -> b, c;`, as people type them and as jdeps prints them."""

from __future__ import annotations

import re
from itertools import islice, pairwise, product

from fasref.core._errors import FormatError
from fasref.core.inputs._parts import Columns, parts_from_ends
from fasref.io._limits import MAX_GROUP_ARCS
from fasref.io._reading import Reading, at_lines, numbered_names, settle_weight
from fasref.tables._delimiters import comment_marks
from fasref.tables._errors import shown
from fasref.tables._lines import LINE, numbered_lines
from fasref.tables._names import ARROW, misread
from fasref.tables._numbers import typed_value
from fasref.tables._options import Options
from fasref.tables._pool import Quoted
from fasref.tables._table import SAMPLE_ROWS
from fasref.tables._vocabulary import named_ends, weight_name

_QUOTED = r'"(?:[^"]++|"")*+"'
_TOKEN = re.compile(
    rf"\s*+(?:(?P<quoted>{_QUOTED})|(?P<arrow>{ARROW.pattern})|(?P<mark>[,;])|(?P<comment>(?:#|//)(?:\s.*|$))"
    rf"|(?P<name>(?:(?!{ARROW.pattern}|\s(?:#|//)(?:\s|$))(?:-++|=++|\([^()]*+\)|[^,;\"]))++)|(?P<stray>\"))"
)
_BULLET = re.compile(r"(?:[-*+•–]|\d+[.)])\s+(?![-=<→])")
_WEIGHT = re.compile(r"(?:\s+|\s*:\s*|\s*[(\[](?:weight=)?)([0-9][0-9.]*+)[)\]]?$")
# jdeps: an indented package, an arrow, a package, and the archive that holds it. Before Java 9,
# the first package had a line of its own.
_JDEPS = re.compile(r"\s++([\w.$-]++)?(?: \(.*\))?\s*+(?:-> ([\w.$-]++)(?:\s++(\S.*+))?)?")
_JDEPS_SIGN = re.compile(
    r"^ ++[\w.$]*+ *+-> [\w$]++\.[\w.$]++ ++[A-Za-z]|^\S+\.jar -> .*\n +\S", re.M
)

_Arc = tuple[str, str, int]


def is_arrows(start: str) -> bool:
    lines = islice(numbered_lines(start, comment_marks(start)), SAMPLE_ROWS)
    bare = [re.sub(_QUOTED, "x", content[:2000]) for _, content in lines]
    has_arrow = [bool(ARROW.search(content)) for content in bare]
    is_table = any(
        not arrow and named_ends(re.split(r"[\s,;|]+", content))
        for content, arrow in zip(bare[:5], has_arrow, strict=False)
    )
    return not is_table and (3 * sum(has_arrow) > len(bare) or bool(_JDEPS_SIGN.search(start)))


def read(text: str, options: Options) -> Reading:
    notes = ["arrows", "each arc as its arrow points"]
    is_jdeps = _JDEPS_SIGN.search(text, 0, 100_000)
    arcs, alone = _jdeps(text, notes) if is_jdeps else _typed(text, notes)
    columns: Columns = {}
    tails = dict.fromkeys(tail for tail, _, _ in arcs)
    if weighed := _with_weights(arcs, tails):
        arcs, columns["weight"] = weighed
    _check_tails(arcs, tails)
    _check_heads(arcs, tails)
    ends = [end for arc in arcs for end in arc[:2]]
    labels, ids = numbered_names(ends + alone)
    parts = parts_from_ends(labels, ids[: len(ends)], arc_columns=columns)
    reading = Reading(parts, notes, at_lines([arc[2] for arc in arcs]))
    settle_weight(reading, weight_name(list(columns), options.weight), options)
    return reading


def _jdeps(text: str, notes: list[str]) -> tuple[list[_Arc], list[str]]:
    arcs, tail, others = [], None, 0
    for line, found in enumerate(LINE.finditer(text), 1):
        match = _JDEPS.fullmatch(found[1].rstrip())
        tail = (match and match[1]) or tail
        if match and match[2] and tail:
            arcs.append((tail, match[2], line))
        elif "->" in found[1] and found[1][0].isspace():
            raise FormatError(f"line {line}: not a line of jdeps: {shown(found[1].strip())}")
        else:
            others += bool(found[1].strip()) and not match
    notes[0] = "jdeps's output"
    notes.append(f"the archives and {others:,} lines about them left out")
    return arcs, []


def _typed(text: str, notes: list[str]) -> tuple[list[_Arc], list[str]]:
    arcs: list[_Arc] = []
    alone, marks = list[str](), comment_marks(text)
    comments = bullets = extra = 0
    for line, content in numbered_lines(text):
        if content.startswith(marks):
            comments += 1
            continue
        if bullet := _BULLET.match(content):
            content, bullets = content[bullet.end() :], bullets + 1
        statements, has_comment = _statements(content, line)
        comments += has_comment
        for groups, arrows in statements:
            if not arrows and not (arcs or alone) and " " in content and '"' not in content:
                notes.append(f"title on line {line} skipped")
            elif not arrows and (len(groups[0]) > 1 or (" " in content and '"' not in content)):
                raise FormatError(f"line {line}: expected an arrow, found {shown(content)}")
            elif not groups[0] or not all(groups[1:-1]):
                raise FormatError(f"line {line}: an arrow lacks its name in {shown(content)}")
            elif any(len(group) > 1 for group in groups[1:-1]):
                raise FormatError(
                    f"line {line}: {shown(content)} could be one chain or several arcs; give each "
                    "arrow its own line, or put a semicolon between two arcs"
                )
            elif len(groups[0]) > 1 and ", " not in content:
                raise FormatError(
                    f"line {line}: {shown(content)} could be a row of a table, or have several "
                    "tails; for a table pass format='edges' (--format edges), or else write `a, b`"
                )
            elif not arrows or not groups[1]:
                alone += groups[0]
            for (left, right), arrow in zip(pairwise(groups), arrows, strict=True):
                if (extra := extra + max(len(left) * len(right) - 1, 0)) > MAX_GROUP_ARCS:
                    raise FormatError(f"line {line}: lists expand to over {MAX_GROUP_ARCS:,} edges")
                for a, b in product(left, right):
                    arcs += [(a, b, line)] * (arrow[-1] in ">→⟶⇒➔➜↔⟷⇔")
                    arcs += [(b, a, line)] * (arrow[0] in "<←⟵⇐↔⟷⇔")
    notes += [f"{comments:,} comments left out"] * bool(comments)
    notes += [f"{bullets:,} list markers left out"] * bool(bullets)
    notes += [f"{len(alone):,} names without an arrow, as nodes"] * bool(alone)
    return arcs, alone


def _statements(content: str, line: int) -> tuple[list[tuple[list[list[str]], list[str]]], bool]:
    """Each statement as groups of names and the arrows between, and whether a comment follows."""
    statements: list[tuple[list[list[str]], list[str]]] = [([[]], [])]
    kind = None
    for token in _TOKEN.finditer(content):
        (groups, arrows), follows_name, kind = (
            statements[-1],
            kind in ("name", "quoted"),
            token.lastgroup,
        )
        if kind == "stray" or (follows_name and kind in ("name", "quoted")):
            raise FormatError(f"line {line}: a quote in the middle of a name in {shown(content)}")
        if kind == "quoted":
            groups[-1].append(Quoted(token[kind][1:-1].replace('""', '"')))
        elif kind == "name":
            groups[-1].append(token[kind].strip())
        elif kind == "arrow":
            arrows.append(token[kind])
            groups.append([])
        elif token["mark"] == ";":
            statements.append(([[]], []))
    return [found for found in statements if found != ([[]], [])], kind == "comment"


def _with_weights(arcs: list[_Arc], tails: dict[str, None]) -> tuple[list[_Arc], list] | None:
    """`a -> b 3`, where b is a node and "b 3" is none."""
    found = [
        None if isinstance(head, Quoted) else _WEIGHT.search(head[-40:]) for _, head, _ in arcs
    ]
    if not all(found) or any(head in tails for _, head, _ in arcs):
        return None
    numbers = [match for match in found if match]
    bare = [(u, v[: -len(m[0])], line) for (u, v, line), m in zip(arcs, numbers, strict=True)]
    is_weighted = any(head in tails for _, head, _ in bare)
    return (bare, [typed_value(match[1]) for match in numbers]) if is_weighted else None


def _check_tails(arcs: list[_Arc], tails: dict[str, None]) -> None:
    """As in `[INFO] a -> b`: what stands before a name would hide every cycle."""
    heads = {head for _, head, _ in arcs}
    sources = [tail for tail in tails if tail not in heads and not isinstance(tail, Quoted)]
    prefixes = {
        tail: tail[: gap.end()].strip()
        for tail in sources
        for gap in islice(re.finditer(r"[\s:\]]+", tail), 20)
        if tail[gap.end() :] in heads
    }
    for tail, prefix in prefixes.items():
        if 2 * len(prefixes) > len(tails) or (prefix and not prefix[-1].isalnum()):
            line = next(line for name, _, line in arcs if name == tail)
            raise FormatError(
                f"line {line}: {shown(tail)} looks like a name with {shown(prefix)} before it; "
                "remove that, or put double quotes around a single name"
            )


def _check_heads(arcs: list[_Arc], tails: dict[str, None]) -> None:
    """A name may have spaces, so what follows one is told by its holding another name."""
    lines = {head: line for _, head, line in reversed(arcs) if not isinstance(head, Quoted)}
    has_words = not all(map(str.isdigit, tails))
    for head, line in lines.items():
        if head in tails:
            continue
        starts = (head[: gap.start()] for gap in islice(re.finditer(r"\s|: |[(\[{|]", head), 20))
        words = re.split(r"[\s{}\[\]|&]+", head)
        if any(start in tails for start in starts) or any(word in tails for word in words):
            raise _not_a_name(line, head, "a name with more after it")
        if has_words and not any(map(str.isdigit, tails)) and head.replace(".", "").isdigit():
            raise _not_a_name(line, head, "a weight")
    for name, what in misread({t: None for t in tails if not isinstance(t, Quoted)}, lines):
        raise _not_a_name(next(line for *ends, line in arcs if name in ends), name, what)


def _not_a_name(line: int, name: str, what: str) -> FormatError:
    return FormatError(
        f"line {line}: {shown(name)} looks like {what}; put commas between several heads, "
        "` # ` before a comment, and double quotes around a single name. A weight goes after every "
        "head, as in `a -> b 3`"
    )
