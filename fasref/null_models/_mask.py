"""Our own way to deal out the disjoint neighbours, beside Hagemann's two."""

from fasref.core._random import Stream

Row = list[int]


def mask(disjoint: Row, count: int, random: Stream) -> tuple[Row, Row]:
    """Toss a coin for 64 items at a time, then flip random tosses until the count is right.

    Neither step tells one item from another, and any two subsets of `count` items differ only by
    a renaming of the items. So all have the same chance, whatever the coin's odds are. The `count`
    items for the smaller row are returned last.
    """
    size = len(disjoint)
    # The coin's odds, in 16ths. Each of their binary digits takes one random word.
    sixteenths = (16 * count + size // 2) // size
    digits = [int(digit) for digit in f"{sixteenths:04b}".rstrip("0")]
    is_picked: list[int] = []
    for first in range(0, size, 64):
        word = 0
        for digit in reversed(digits):
            word = word | random.word() if digit else word & random.word()
        is_picked += [word >> bit & 1 for bit in range(min(64, size - first))]

    missing = count - sum(is_picked)
    wanted = int(missing > 0)
    while missing:
        place = random.below(size)
        missing -= wanted - is_picked[place]
        is_picked[place] = wanted
    picked = [item for item, bit in zip(disjoint, is_picked, strict=True) if bit]
    return [item for item, bit in zip(disjoint, is_picked, strict=True) if not bit], picked
