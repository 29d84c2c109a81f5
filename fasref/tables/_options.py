"""What the user has settled: the keywords of the three readers."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    directed: bool | None = None
    header: bool | None = None
    delimiter: str | None = None
    columns: Sequence[str | int] | None = None
    weight: str | int | None = "auto"
    decimal: str | None = None
    names: str = "auto"
    sheet: str | int | None = None

    # For presences.
    bipartite: bool = False
    binarize: bool = False
    skip: Sequence[str] = ()
    keep: Sequence[str] = ()

    # For results.
    scores: Sequence[str | int] | None = None
    winner: str | int | None = None
    first_won: str | None = None
    lower_wins: bool = False
