"""The trade, the global trade, and their Markov chains (Hagemann, chapters 2 and 3)."""

from .._options import Run
from .._random import Stream, branch
from ._common import Row, join, split
from ._deal import DEALS
from ._rows import Rows
from ._settings import Variant


def trade(u: Row, v: Row, variant: Variant, random: Stream) -> None:
    """Each row keeps the common neighbours and gets as many of the others as it had."""
    large, small = (u, v) if len(u) >= len(v) else (v, u)
    common, disjoint = split(large, small, variant)
    count = len(small) - len(common)
    shares = DEALS[variant.deal](disjoint, count, random) if count else ([], disjoint)
    for row, share in zip((small, large), shares, strict=True):
        row[:] = join(common, sorted(share) if variant.sorted_rows else share, variant.sorted_rows)


def global_trade(rows: list[Row], variant: Variant, seed: int) -> None:
    """Pair all rows at random and let each pair trade. Of an odd number, one sits out."""
    random = Stream(branch(seed, 0))
    order = list(range(len(rows)))
    for place in range(len(rows)):
        other = random.below(place + 1)
        order[place], order[other] = order[other], order[place]
    for pair in range(len(rows) // 2):
        u, v = rows[order[2 * pair]], rows[order[2 * pair + 1]]
        trade(u, v, variant, Stream(branch(seed, pair + 1)))


def global_trades(matrix: Rows, variant: Variant, rounds: int, seed: int, run: Run) -> list[int]:
    """The cells after `rounds` global trades. O(n + m) a round, times log m to sort or search."""
    rows = matrix.lists()
    for done in range(rounds):
        global_trade(rows, variant, branch(seed, done))
        run.report(done, rounds)
    return [column for row in rows for column in sorted(row)]


def single_trades(matrix: Rows, variant: Variant, trades: int, seed: int, run: Run) -> list[int]:
    """The cells after `trades` trades, each between two random rows."""
    rows, random = matrix.lists(), Stream(seed)
    for done in range(trades):
        u, v = random.below(len(rows)), random.below(len(rows) - 1)
        trade(rows[u], rows[v + (v >= u)], variant, random)
        run.report(done, trades)
    return [column for row in rows for column in sorted(row)]
