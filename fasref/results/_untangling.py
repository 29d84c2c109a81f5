"""The imports to cure in a package, and the modules that crash."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fasref.core._hints import Axes
from fasref.core._stored import Stored
from fasref.imports._crashes import Crash

from . import _upward
from ._cut import FeedbackArcSet


class ImportStatement(NamedTuple):
    """A statement, and one module that it should no longer import."""

    file: str
    line: int
    module: str
    imported: str
    cure: str
    reason: str
    source: str
    cycle: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Untangling(Stored):
    """What `untangle` finds.

    Attributes
    ----------
    statements : list
        Named tuples of `file`, `line`, `module`, `imported`, `cure`, `reason`, `source` and
        `cycle`. A statement has one for each module that it should no longer import.
    crashes : list
        Named tuples of `module`, `file`, `line`, `name`, `error`, `owner` and `chain`, for each
        module that fails when it is imported first.
    cost : float
        The statements that must go, or with `easiest` their work in edits.
    lower_bound : float
        No cut costs less.
    optimal : bool
        True only if this one is proven to be cheapest.
    """

    statements: list[ImportStatement]
    crashes: list[Crash]
    cost: float
    lower_bound: float
    optimal: bool
    _cut: FeedbackArcSet
    _folder: str
    # What the paths of its files start with.
    _given: str
    _summary: str
    # By file. None unless the work was minimised.
    _hunks: dict[str, str] | None

    def diff(self) -> str:
        """A patch with all cures but the manual ones, for `git apply` in the current folder.

        Returns
        -------
        str
            A unified diff. Write it as UTF-8 with `errors="surrogateescape"` and `newline=""`, to
            keep other encodings and line endings. If the package lies outside the current folder,
            paths count from the folder above it.

        Raises
        ------
        ValueError
            The result was not made with `easiest=True`, which is what checks a patch.
        """
        from fasref.imports._patch import unified_diff

        if self._hunks is None:
            raise ValueError("a patch needs untangle(path, easiest=True)")
        return unified_diff(self._hunks, self._base()).decode("utf-8", "surrogateescape")

    def _base(self) -> str:
        here = os.getcwd()
        return here if Path(self._folder).is_relative_to(here) else os.path.dirname(self._folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each tangle in layers, with the imports to cure marked.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        ax = self._cut.plot(ax)
        ax.set_title("\n".join([self._summary, *ax.get_title().splitlines()[1:]]), wrap=True)
        return ax

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """A page that needs no network: the crashes, and each statement with its cure and cycle.

        Parameters
        ----------
        path : path or None
            A file to write it to.

        Returns
        -------
        str
            The page.

        Raises
        ------
        OSError
            The file cannot be written.
        """
        return _upward.report.page_of_imports(self, path)

    def _state(self) -> dict[str, Any]:
        plain = {name: [*map(tuple, getattr(self, name))] for name in ("statements", "crashes")}
        return super()._state() | plain

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        statements = [ImportStatement(*row) for row in state["statements"]]
        return state | {
            "statements": statements,
            "crashes": [Crash(*row) for row in state["crashes"]],
        }

    def __repr__(self) -> str:
        return f"<Untangling: {self._summary}; {len(self.crashes):,} of its modules crash>"
