"""The ways to carry out a trade. All of them sample the same distribution."""

from itertools import product
from typing import Any, NamedTuple

from ._rows import Rows


class Variant(NamedTuple):
    """How to find common neighbours, whether rows stay sorted, and how to deal out the others."""

    search: str
    sorted_rows: bool
    deal: str

    def __str__(self) -> str:
        return f"{self.search}-{'sorted' if self.sorted_rows else 'unsorted'}-{self.deal}"


SEARCHES = (
    "SortSort",
    "SortSearch",
    "SearchSort",
    "SetSearch",
    "SearchSet",
    "USetSearch",
    "SearchUSet",
)
DEALS = ("Permutation", "Distribution")
CURVEBALL_VARIANTS = tuple(Variant(*fields) for fields in product(SEARCHES, (True, False), DEALS))

# The two defaults, which the thesis lacks.
MARKER = Variant("Marker", False, "Mask")
BITSET = Variant("Bitset", True, "Mask")


def variant_named(variant: Any) -> Variant | None:
    for known in CURVEBALL_VARIANTS:
        if variant == known or variant == str(known):
            return known
    if variant is None:
        return None
    raise ValueError(
        f"variant must be None or one of CURVEBALL_VARIANTS, such as "
        f"{str(CURVEBALL_VARIANTS[0])!r}; not {variant!r}"
    )


def fastest_variant(rows: Rows) -> Variant:
    """Bitsets win from a density of about 1 in 32, where they also take no more memory."""
    row_count, column_count = rows.shape
    return BITSET if row_count * column_count <= 32 * len(rows.cells) else MARKER
