"""Deal the disjoint neighbours out again (Hagemann's second step).

Each way picks `count` of them for the smaller row, uniformly, and leaves the rest to the larger.
"""

from .._random import Stream

Row = list[int]


def permutation(disjoint: Row, count: int, random: Stream) -> tuple[Row, Row]:
    """Fisher and Yates's shuffle, stopped once the smaller row has its share."""
    for place in range(count):
        other = place + random.below(len(disjoint) - place)
        disjoint[place], disjoint[other] = disjoint[other], disjoint[place]
    return disjoint[:count], disjoint[count:]


def distribution(disjoint: Row, count: int, random: Stream) -> tuple[Row, Row]:
    """Give each item to a row with odds in proportion to the room left there. Keeps the order."""
    picked: Row = []
    rest: Row = []
    for left in range(len(disjoint), 0, -1):
        (picked if random.below(left) < count - len(picked) else rest).append(disjoint[-left])
    return picked, rest


def mask(disjoint: Row, count: int, random: Stream) -> tuple[Row, Row]:
    """Toss a coin for 64 items at a time, then flip random tosses until the count is right.

    No step tells one item from another, so every subset is equally likely.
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
    return picked, [item for item, bit in zip(disjoint, is_picked, strict=True) if not bit]


DEALS = {"Permutation": permutation, "Distribution": distribution, "Mask": mask}
