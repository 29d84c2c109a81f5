"""Parse source that may be written for a later Python than the one that runs.

The newer forms are rewritten to older ones that import the same, on the same lines.
"""

from __future__ import annotations

import ast
import re
import warnings
from contextlib import suppress

_STRING_OR_COMMENT = re.compile(r"""#[^\n]*|(?:(?<!\w)([A-Za-z]{1,2}))?('''|\"\"\"|'|")""")
_TYPE_PARAMETERS = re.compile(
    r"(?:\b(?:def|class)|(?:^|[;:])[ \t]*type)[ \t]+\w+[ \t]*(?=\[)", re.M
)
_ALIAS = re.compile(r"(?:^|(?<=[;:]))([ \t]*)type[ \t]+(\w+)((?:[ \t]|\\\n)*)=", re.M)
_LAZY = re.compile(r"(?:^|(?<=[;:]))([ \t]*)lazy[ \t]+(?=(?:import|from)\b)", re.M)
_EXCEPT = re.compile(r"^([ \t]*except\*?)[ \t]+([\w.]+(?:[ \t]*,[ \t]*[\w.]+)+)[ \t]*:", re.M)
_IMPORT = re.compile(
    r"^([ \t]*)(from[ \t][\w. \t]+import[ \t]*\([^()]*\)|(?:from|import)[ \t](?:\\\n|.)*)", re.M
)
# The statement that stands before a rewritten `lazy import`, on its line.
LAZY = "__lazy__"


def parsed(source: str) -> tuple[ast.Module, str]:
    """The tree, and the text that it was made of. Raises the error of the source as it is."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(source), source
        except SyntaxError as error:
            try:
                return ast.parse(older := _in_older_syntax(source)), older
            except SyntaxError as other:
                raise other if (other.lineno or 0) > (error.lineno or 0) else error from None


def imports_only(source: str) -> ast.Module:
    """For a file that does not parse: each import that does. An indented one counts as deferred."""
    text, statements = source, []
    with suppress(SyntaxError):
        text = _without_strings(source)
    for found in _IMPORT.finditer(text):
        above = "\n" * text.count("\n", 0, found.start())
        with suppress(SyntaxError):
            statements += ast.parse(above + "def _(): " * bool(found[1]) + found[2]).body
    return ast.Module(statements, [])


def _in_older_syntax(source: str) -> str:
    text = _without_strings(source)
    for found in reversed([*_TYPE_PARAMETERS.finditer(text)]):
        end = _after_brackets(text, found.end())
        text = text[: found.end()] + "\\\n" * text.count("\n", found.end(), end) + text[end:]
    # An alias is not worked out until it is used, and so is like a lambda.
    text = _ALIAS.sub(r"\1\2\3= lambda:", text)
    text = _LAZY.sub(rf"\1{LAZY}; ", text)
    return _EXCEPT.sub(r"\1 (\2):", text)


def _after_brackets(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile(r"[\[\]]").finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    return start


def _without_strings(source: str) -> str:
    """Comments go. A string stays only if it is a plain name, as in `__all__`."""
    pieces, done = [], 0
    while found := _STRING_OR_COMMENT.search(source, done):
        pieces.append(source[done : found.start()])
        done = _end_of_string(source, found) if found[2] else found.end()
        string = source[found.start() : done]
        if re.fullmatch(r"""(['"])[\w.]*\1""", string):
            pieces.append(string)
        elif found[2]:
            # With a field in it, the string's value is not known.
            gap = " " * pieces[-1][-1:].isalnum()
            pieces.append(gap + 'f"""{_}' + "\n" * string.count("\n") + '"""')
    return "".join([*pieces, source[done:]])


def _end_of_string(source: str, start: re.Match[str]) -> int:
    """The fields of an f-string or a t-string may hold strings, even in the same quotes."""
    has_fields, quote = bool({*"ft"} & {*(start[1] or "").lower()}), start[2]
    at, depth = start.end(), 0
    while at < len(source):
        if not depth and source.startswith(quote, at):
            return at + len(quote)
        if not depth and source[at] == "\n" and len(quote) == 1:
            break
        if depth and source[at] in "'\"" and (inner := _STRING_OR_COMMENT.match(source, at)):
            at = _end_of_string(source, inner)
        elif (source[at] == "\\" and source[at + 1 : at + 2] not in "{}") or (
            not depth and source.startswith("{{", at)
        ):
            at += 2
        else:
            depth = max(depth + has_fields * ((source[at] == "{") - (source[at] == "}")), 0)
            at += 1
    raise SyntaxError("unterminated string literal", ("", source.count("\n", 0, at) + 1, 0, ""))
