"""Rank teams, players or candidates from results or ballots, with the fewest upsets."""

from __future__ import annotations

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from fasref import Ranking
from fasref.core._display import counted, plain_number, preview, short_number
from fasref.io._read_results import FORMATS, read_comparisons
from fasref.io._source import name_of
from fasref.results._ranking import FEW_RESULTS
from fasref.tables._options import Options

from ._common import add_run_options, positive, run_keywords, say
from ._input import DELIMITERS, add_text_options, names_in, reader_for
from ._output import TABLE_FORMATS, Report, add_output_options, emit, save_picture, settle_output

_SHOWN = 5


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="results or ballots, or - for standard input")
    add(
        "--bootstrap",
        type=positive,
        metavar="N",
        help="an interval for each rank, from N resamples",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="search for this long, or until proven")
    add = parser.add_argument_group("reading (by default the content decides)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--columns", metavar="A,B", help="the two sides or a ballot's columns, by name or from 1")
    add("--scores", metavar="A,B", help="the columns of their scores")
    add("--lower-wins", action="store_true", help="the lower score wins")
    add("--winner", metavar="COLUMN", help="the column that says who won, or first, or second")
    add("--first-won", metavar="VALUE", help="what that column holds if the first side won")
    add("--weight", default="auto", metavar="NAME", help="the column that counts each row")
    add(
        "--unweighted",
        dest="weight",
        action="store_const",
        const=None,
        default=SUPPRESS,
        help="count each row once",
    )
    add_text_options(add)
    add = add_output_options(parser, TABLE_FORMATS, "the ranking").add_argument
    add("--upsets", action="store_true", help="list the upsets in place of the ranking")
    add_run_options(parser)


def run(args: Namespace) -> int:
    settle_output(args)
    delimiter = DELIMITERS.get(args.delimiter, args.delimiter)
    options = Options(
        format=args.format,
        encoding=args.encoding,
        header=args.header,
        delimiter=delimiter,
        columns=names_in(args.columns),
        weight=args.weight,
        sheet=args.sheet,
        scores=names_in(args.scores),
        winner=args.winner,
        first_won=args.first_won,
        lower_wins=args.lower_wins,
    )
    data, (kind, *notes), warnings = read_comparisons(args.file, options, reader_for(args))
    how = f" ({'; '.join(notes)})" * bool(notes)
    say(
        args,
        f"Read {name_of(args.file)} as {kind}{how}: {len(data.items):,} items, "
        f"{short_number(data.decided)} decided, {counted(data.draws, 'draw')}, "
        f"{counted(data.unplayed, 'unplayed row')}",
    )
    result = args.api.rank(
        data, args.bootstrap or 0, args.time_limit, seed=args.seed, **run_keywords(args)
    )
    if len(result.groups) > 1:
        warnings.append(
            f"{len(result.groups):,} groups never met, so no result ranks one against another: "
            + "; ".join(_some(group) for group in result.groups[:_SHOWN])
            + "; ..." * (len(result.groups) > _SHOWN)
        )
    if args.plot:
        save_picture(result.plot().figure, args.plot)
    emit(args, _report(result, args.upsets))
    for message in warnings:
        print(f"fasref: warning: {message}", file=sys.stderr)
    if few := result.few_results:
        say(
            args, f"{counted(len(few), 'item')} with fewer than {FEW_RESULTS} results: {_some(few)}"
        )
    if result.upsets and not args.upsets:
        named = [f"{winner!r} over {loser!r}" for winner, loser in result.upsets[:_SHOWN]]
        more = "; --upsets lists them all" * (len(named) < len(result.upsets))
        say(args, f"Upsets, widest first: {', '.join(named)}{more}")
    return 0


def _some(items: Sequence[Any]) -> str:
    return preview([repr(item) for item in items[:_SHOWN]], len(items))


def _report(result: Ranking, shows_upsets: bool) -> Report:
    group = {item: n for n, items in enumerate(result.groups, 1) for item in items}
    place = {item: n for n, item in enumerate(result.order, 1)}
    ranking = [
        {"rank": place[item], "name": item}
        | {"wins": result.wins[item], "losses": result.losses[item], "draws": result.draws[item]}
        | (
            dict(zip(("best", "worst"), result.intervals[item], strict=True))
            if result.intervals
            else {}
        )
        | ({"group": group[item]} if len(result.groups) > 1 else {})
        for item in result.order
    ]
    upset_header = "winner", "loser", "count", "winner_rank", "loser_rank"
    upsets = [
        (winner, loser, count, place[winner], place[loser])
        for (winner, loser), count in zip(result.upsets, result.upset_counts, strict=True)
    ]

    def data() -> dict[str, Any]:
        return {
            "order": result.order,
            "cost": plain_number(result.cost),
            "lower_bound": plain_number(float(result.lower_bound)),
            "optimal": bool(result.optimal),
            "ranking": ranking,
            "upsets": [dict(zip(upset_header, upset, strict=True)) for upset in upsets],
            "groups": result.groups,
            "few_results": result.few_results,
            "draws": result._data.draws,
            "unplayed": result._data.unplayed,
        }

    if shows_upsets:
        return Report(upset_header, lambda: upsets, data, result._summary())
    return Report(
        [*ranking[0]], lambda: [[*row.values()] for row in ranking], data, result._summary()
    )
