"""Change some arcs in a DOT file's own text, and leave all the rest as its author wrote it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

Span = tuple[int, int]


class Link(NamedTuple):
    """One arc of a statement, with its ends as DOT text, ports included."""

    arc: int
    tail: str
    head: str


@dataclass
class Statement:
    """`operators` are its `->`, and `attributes` its lists, which may be empty, at its end."""

    operators: list[Span]
    attributes: Span
    links: list[Link]


@dataclass
class Drawing:
    text: str
    statements: list[Statement] = field(default_factory=list)
    # Where the closing brace stands, if the file declares an encoding; we write UTF-8.
    recode_at: int | None = None

    def edited(self, arcs: Collection[int], view: str) -> str:
        """With these arcs "marked", "reversed", or gone ("dag")."""
        edits = [] if self.recode_at is None else [((self.recode_at,) * 2, 'charset="UTF-8"\n')]
        for statement in self.statements:
            if any(link.arc in arcs for link in statement.links):
                edits += self._edits(statement, arcs, view)
        pieces, done = [], 0
        for (start, end), new in sorted(edits):
            pieces += [self.text[done:start], new]
            done = end
        return "".join([*pieces, self.text[done:]])

    def _edits(self, statement: Statement, arcs: Collection[int], view: str) -> list:
        mark, (start, end) = " [color=red, cut=True]", statement.attributes
        mark += " [style=solid]" * ("invis" in self.text[start:end])
        if view == "marked" and len(statement.links) == 1:
            return [((end, end), mark)]
        # The ends stay where they are, as statements of their own, and each arc is written anew.
        operator, attributes = self.text[slice(*statement.operators[0])], self.text[start:end]
        written = [""]
        for arc, tail, head in statement.links:
            if arc not in arcs or view == "marked":
                written.append(f"{tail} {operator} {head}{attributes}{mark * (arc in arcs)}")
            elif view == "reversed" and tail != head:
                written.append(f"{head} {operator} {tail}{attributes}")
        return [*((span, ";") for span in statement.operators), ((start, end), "; ".join(written))]
