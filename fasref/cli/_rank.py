"""Rank teams, players or candidates from results or ballots, with the fewest upsets."""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from fasref import Ranking
from fasref.core._comparisons import UNLISTED
from fasref.core._display import counted, plain_number, preview, short_number
from fasref.io._read_results import FORMATS, read_comparisons
from fasref.io._source import name_of
from fasref.results._ranking import FEW_RESULTS
from fasref.tables._errors import shown
from fasref.tables._options import Options

from ._common import add_run_options, positive, run_keywords, say
from ._input import DELIMITERS, add_text_options, names_in, reader_for
from ._output import TABLE_FORMATS, Report, add_output_options, emit, save_picture, settle_output
from ._terminal import caution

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
    add(
        "--unlisted",
        choices=UNLISTED,
        default="ignore",
        help="what a ballot says of the items that it leaves out; default: ignore",
    )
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
    data, (kind, *notes), warnings = read_comparisons(
        args.file, options, reader_for(args), args.unlisted
    )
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
    emit(args, _report(result, args.upsets, args.to == "table"))
    for message in warnings:
        caution(message)
    if few := result.few_results:
        say(
            args, f"{counted(len(few), 'item')} with fewer than {FEW_RESULTS} results: {_some(few)}"
        )
    if result.upsets and not args.upsets:
        named = [f"{shown(winner)} over {shown(loser)}" for winner, loser in result.upsets[:_SHOWN]]
        more = "; --upsets lists them all" * (len(named) < len(result.upsets))
        say(args, f"Upsets, widest first: {', '.join(named)}{more}")
    return 0


def _some(items: Sequence[Any]) -> str:
    return preview([shown(item) for item in items[:_SHOWN]], len(items))


def _report(result: Ranking, shows_upsets: bool, is_for_reading: bool) -> Report:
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

    def ends(item: Any) -> dict[str, Any]:
        return dict(zip(("best_rank", "worst_rank"), result.ranges[item], strict=True))

    def shown_range(item: Any) -> dict[str, Any]:
        """A spreadsheet would take 1-2 for a date."""
        return {"range": result._range_of(item)} if is_for_reading else ends(item)

    def data() -> dict[str, Any]:
        return {
            "order": result.order,
            "cost": plain_number(result.cost),
            "lower_bound": plain_number(float(result.lower_bound)),
            "optimal": bool(result.optimal),
            "unique": result.unique,
            "ranges_exact": result.ranges_exact,
            "ranking": [row | ends(row["name"]) for row in ranking],
            "upsets": [dict(zip(upset_header, upset, strict=True)) for upset in upsets],
            "groups": result.groups,
            "few_results": result.few_results,
            "draws": result._data.draws,
            "unplayed": result._data.unplayed,
        }

    notes = [result._summary(), result._data._partial_ballots(), *result._what_is_open()]
    summary = ". ".join(filter(None, notes))
    if shows_upsets:
        return Report(upset_header, lambda: upsets, data, summary)
    rows = ranking if result.unique else [row | shown_range(row["name"]) for row in ranking]
    return Report([*rows[0]], lambda: [[*row.values()] for row in rows], data, summary)
