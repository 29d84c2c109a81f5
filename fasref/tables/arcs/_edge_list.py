"""Read a table with one edge in each row."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fasref.tables._errors import HEADER_OPTIONS, FormatError, ambiguous, shown
from fasref.tables._links import Links
from fasref.tables._numbers import is_plain_integer
from fasref.tables._options import Options
from fasref.tables._pool import Codes
from fasref.tables._splitter import SPACES
from fasref.tables._table import Row, Table, table_of_rows
from fasref.tables._vocabulary import HEAD_WORDS, ISOLATED, word_of

from ._attributes import attributes_of
from ._ends import ADJACENCY_OPTION, ColumnRoles, roles_of
from ._lists import one_row_each
from ._nodes import numbered_nodes


def read_edges(table: Table, options: Options) -> Links:
    if not len(table):
        return Links([], table.codes_in(0), table.codes_in(1), ["an edge list without edges"], str)
    roles, body = roles_of(table, options)
    body = _without_counts(body, roles, options)
    body, alone = _without_lone_nodes(body, roles)
    _check_rows(body, roles, int(table.lines[0]), options)
    names, tails, heads = numbered_nodes(body, roles, alone, options)
    if body.counts and int(body.counts.cells[0]) < len(names):
        raise _not_counts(body.counts)
    attributes, weight = attributes_of(body, roles, options)

    ends = roles.names[roles.tail], roles.names[roles.head]
    is_plain = not roles.is_named and (roles.tail, roles.head) == (0, 1)
    how = (
        "no header, from column 1 to 2"
        if is_plain
        else f"from {shown(ends[0])} to {shown(ends[1])}"
    )
    # The arcs keep their lines, but not the table.
    lines, unit = body.lines, body.unit
    links = Links(
        names,
        tails,
        heads,
        ["an edge list", *body.notes, how],
        lambda arc: f"{unit} {lines[arc]}",
        attributes,
        weight,
        directed=not table.says(r"%\s*(sym|bip)\b|#\s*undirected graph"),
        end_names=ends if roles.is_named else None,
    )
    if table.says(r"%\s*bip\b") and not options.bipartite:
        raise FormatError(
            "line 1: this graph is bipartite and numbers each side from 1; "
            "read it with read_bipartite or `fasref curveball`"
        )
    _follow_gephi_types(links, lines, unit, options)
    return links


def _without_counts(body: Table, roles: ColumnRoles, options: Options) -> Table:
    """Contest and benchmark files start with the numbers of nodes and edges."""
    if body.counts:
        if int(body.counts.cells[1]) != len(body):
            raise _not_counts(body.counts)
        return body
    if options.header is not None or roles.is_named or len(roles.names) > 2 or len(body) < 4:
        return body
    line, first = body.sample[0]
    if not is_plain_integer(first[0]) or first[1:2] != [str(len(body) - 1)]:
        return body
    below = body.pool.used(body.codes[1:, :2])
    top = body.pool.numbers[below].max()
    if not body.pool.is_integer[below].all() or int(first[0]) not in (top, top + 1):
        return body
    if len(body) - 1 <= top + 1:
        raise ambiguous(line, "could be an edge, or the numbers of nodes and edges", HEADER_OPTIONS)
    body.notes.append(f"counts on line {line} skipped")
    return body.only(slice(1, None))


def _not_counts(row: Row) -> FormatError:
    doubt = "has fewer fields than the others, and does not count them either"
    return ambiguous(row.line, doubt, "a full row, or header=True to skip it")


def _without_lone_nodes(body: Table, roles: ColumnRoles) -> tuple[Table, Codes]:
    """A row for each arc, and the nodes that are listed without one."""
    if roles.has_lists:
        rows = [body.row(row) for row in range(len(body))]
        single, alone = one_row_each(rows, roles.tail, roles.head, len(roles.names), body.notes)
        both = table_of_rows([*single, *(Row(0, [name]) for name in alone)])
        arcs = replace(body, pool=both.pool, codes=both.codes, widths=both.widths, lines=both.lines)
        return arcs.only(slice(len(single))), both.codes_in(0)[len(single) :]
    tails, heads = body.codes_in(roles.tail), body.codes_in(roles.head)
    roots = len(body) - np.count_nonzero(heads)
    may_be_parents = roles.is_named and word_of(roles.names[roles.head]) not in HEAD_WORDS
    # If each node has one row, an empty head is a root's, as in a table of parents.
    if may_be_parents and roots and tails.all() and len(np.unique(tails)) == len(body) > 2 * roots:
        body.notes.append(f"{roots:,} rows without a head, as nodes")
        return body.only(heads > 0), tails[heads == 0]
    if ISOLATED not in roles.names:
        return body, body.codes_in(0)[:0]
    lone = body.codes_in(roles.names.index(ISOLATED))
    return body.only(np.count_nonzero(body.codes, axis=1) > (lone > 0)), lone[lone > 0]


def _check_rows(body: Table, roles: ColumnRoles, first_line: int, options: Options) -> None:
    width = len(roles.names)
    lacks_end = (body.codes_in(roles.tail) == 0) | (body.codes_in(roles.head) == 0)
    is_wrong = lacks_end.copy()
    is_wrong[body.rows_beyond(width)] = True
    if not (roles.is_named or options.columns or roles.has_optional_weights):
        is_wrong |= body.widths < width
    if not is_wrong.any():
        return
    row = int(is_wrong.argmax())
    place, cells = body.place_of(row), shown(body.row(row).cells)
    if_successors = f"pass {ADJACENCY_OPTION} if each line lists a node's successors"
    if lacks_end[row]:
        is_record = roles.is_named
        advice = "complete the row or remove it" if is_record else if_successors
        raise FormatError(f"{place}: an edge needs two nodes, found {cells}; {advice}")
    mark = "spaces" if body.delimiter == SPACES else repr(body.delimiter or ",")
    raise FormatError(
        f"{place}: expected {width} fields as on line {first_line}, found {cells}; put names with "
        f"{mark} in quotes, choose the ends with columns= (--columns), or {if_successors}"
    )


def _follow_gephi_types(links: Links, lines: Codes, unit: str, options: Options) -> None:
    """Gephi says in a column called Type whether each edge is directed."""
    name = next((name for name in links.attributes if name in ("type", "Type", "TYPE")), None)
    kinds = set() if name is None else {str(kind).casefold() for kind in {*links.attributes[name]}}
    if "undirected" not in kinds or not kinds <= {"directed", "undirected"}:
        return
    is_edge = np.array([kind.casefold() == "undirected" for kind in links.attributes.pop(name)])
    if is_edge.all() or options.directed is False:
        links.directed = False
        return
    tails, heads = links.tails, links.heads
    again = np.flatnonzero(is_edge & (tails != heads))
    arcs = [*range(len(tails)), *again.tolist()]
    links.tails, links.heads = np.append(tails, heads[again]), np.append(heads, tails[again])
    links.place_of = lambda arc: f"{unit} {lines[arcs[arc]]}"
    for key, column in links.attributes.items():
        is_array = isinstance(column, np.ndarray)
        links.attributes[key] = column[arcs] if is_array else [column[arc] for arc in arcs]
    links.notes.append(f"{len(again):,} undirected edges as two arcs each")
