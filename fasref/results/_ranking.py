"""An order of items with the fewest upsets, and what the results leave open."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons
from fasref.core._digraph import FloatArray, IdArray, groups_of, positions_in
from fasref.core._display import HTML_ROWS, counted, html_table, plain_number, preview, short_number
from fasref.core._hints import Axes
from fasref.core._stored import Stored
from fasref.ranking._leads import leads_of
from fasref.ranking._ranges import Ranges, ranges_of
from fasref.tables._errors import shown

from . import _upward

FEW_RESULTS = 3
_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Stored):
    """An order in which as few results as possible are upsets: wins over a higher item.

    Attributes
    ----------
    cost : float
        The weight of the upsets. For ballots, the pairs on which one disagrees with the order.
    lower_bound : float
        No order costs less.
    optimal : bool
        True only if this one is proven to be cheapest.
    intervals : dict or None
        After a bootstrap, each item's best and worst rank, from 1, in 95% of the resamples.
    """

    cost: float
    lower_bound: float
    optimal: bool
    intervals: dict[Any, tuple[int, int]] | None
    _data: Comparisons
    _order: IdArray
    _strength: FloatArray
    _group: IdArray
    # Whose kernels work out the ranges. Older pickles do not say.
    _package: str = "fasref"

    @cached_property
    def order(self) -> list[Any]:
        """All items, best first."""
        return self._names(self._order)

    @cached_property
    def ranges(self) -> dict[Any, tuple[int, int]]:
        """Each item's best and worst rank, from 1, among the orders with the fewest upsets."""
        best, worst = ((places[self._order] + 1).tolist() for places in self._ranges[:2])
        return dict(zip(self.order, zip(best, worst, strict=True), strict=True))

    @property
    def ranges_exact(self) -> bool:
        """False if `ranges` holds only the equally good orders that were found."""
        return self._ranges.is_exact

    @property
    def unique(self) -> bool | None:
        """Whether only one order has the fewest upsets. None if that is not known."""
        if (self._ranges.best < self._ranges.worst).any():
            return False if self.optimal else None
        return self.ranges_exact or None

    @cached_property
    def upsets(self) -> list[tuple[Any, Any]]:
        """Each (winner, loser) where the winner ranks lower, the widest gap in rank first."""
        winners, losers, _ = self._data._won
        return [
            *zip(self._names(winners[self._upsets]), self._names(losers[self._upsets]), strict=True)
        ]

    @cached_property
    def upset_counts(self) -> list[float]:
        """How often each of `upsets` happened. They add up to `cost`."""
        return [plain_number(count) for count in self._data._won[2][self._upsets].tolist()]

    @cached_property
    def wins(self) -> dict[Any, float]:
        """By item, best first."""
        return self._by_item(self._totals[0])

    @cached_property
    def losses(self) -> dict[Any, float]:
        """By item, best first."""
        return self._by_item(self._totals[1])

    @cached_property
    def draws(self) -> dict[Any, float]:
        """By item, best first."""
        return self._by_item(self._totals[2])

    @cached_property
    def strengths(self) -> dict[Any, float]:
        """The regularised Bradley-Terry strengths, as log odds, which chose among equal orders."""
        return dict(zip(self.order, self._strength[self._order].tolist(), strict=True))

    @cached_property
    def groups(self) -> list[list[Any]]:
        """The items that results link, largest group first. No result ranks two groups."""
        groups = groups_of(self._group[self._order], self._order)
        return sorted(map(self._names, groups), key=len, reverse=True)

    @cached_property
    def few_results(self) -> list[Any]:
        """The items with fewer than three results, whose ranks say little."""
        return self._names(self._order[self._totals.sum(axis=0)[self._order] < FEW_RESULTS])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the best items with their ranges and intervals, or without those with their records.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_ranking(self, ax)

    @cached_property
    def _ranges(self) -> Ranges:
        kernels = _upward.kernels_of(self._package)
        return ranges_of(kernels, leads_of(kernels, self._data._wins()), self._order, self.optimal)

    @cached_property
    def _upsets(self) -> Any:
        place, (winners, losers, _) = positions_in(self._order), self._data._won
        gaps = place[winners] - place[losers]
        return np.lexsort((place[losers], -gaps))[: np.count_nonzero(gaps > 0)]

    @cached_property
    def _totals(self) -> FloatArray:
        n, (winners, losers, won), (first, second, drawn) = (
            len(self),
            self._data._won,
            self._data._drawn,
        )
        draws = np.bincount(first, drawn, n) + np.bincount(second, drawn, n)
        return np.array([np.bincount(winners, won, n), np.bincount(losers, won, n), draws], float)

    def _names(self, items: IdArray) -> list[Any]:
        return [self._data.items[item] for item in items.tolist()]

    def _by_item(self, values: FloatArray) -> dict[Any, float]:
        return dict(zip(self.order, map(plain_number, values[self._order].tolist()), strict=True))

    def __len__(self) -> int:
        return len(self._order)

    def _summary(self) -> str:
        proof = "proven fewest" if self.optimal else f"at least {short_number(self.lower_bound)}"
        return (
            f"{counted(len(self), 'item')}, {counted(self.cost, 'upset')} in "
            f"{counted(self._data.decided, 'comparison')} ({proof})"
        )

    def _what_is_open(self) -> list[str]:
        """Sentences that keep the order from looking more certain than it is."""
        found = []
        leaders = [shown(item) for item, (best, _) in self.ranges.items() if best == 1]
        if len(leaders) > 1:
            more = len(leaders) - _SHOWN
            some = ", ".join(leaders[:_SHOWN]) + f" and {more:,} more" * (more > 0)
            found.append(f"First place is open: equally good orders start with {some}")
        elif any(best < worst for best, worst in self.ranges.values()):
            found.append("Other orders are equally good")
        if not self.ranges_exact:
            found.append("Not all orders could be tried, so each range is at least this wide")
        return found

    def __repr__(self) -> str:
        groups = f", in {len(self.groups):,} groups that never met" * (len(self.groups) > 1)
        first = preview([repr(item) for item in self.order[:_SHOWN]], len(self))
        partial = f"; {note}" if (note := self._data._partial_ballots()) else ""
        return f"<Ranking: {self._summary()}{groups}: [{first}]{partial}>"

    def _repr_html_(self) -> str:
        header = ["rank", "name", "wins", "losses", "draws", *["range"] * (not self.unique)]
        rows = [
            (n, item, self.wins[item], self.losses[item], self.draws[item], self._range_of(item))
            for n, item in enumerate(self.order[:HTML_ROWS], 1)
        ]
        notes = [self._summary(), self._data._partial_ballots(), *self._what_is_open()]
        caption = ". ".join(filter(None, notes))
        return html_table(caption, header, [row[: len(header)] for row in rows], len(self))

    def _range_of(self, item: Any) -> str:
        best, worst = self.ranges[item]
        return f"{best}-{worst}" if best < worst else str(best)
