"""SplitMix64 (Steele, Lea and Flood): simple enough for both packages to draw the same numbers."""

_MASK = 2**64 - 1
_GOLDEN = 0x9E3779B97F4A7C15


def mix(word: int) -> int:
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & _MASK
    word = (word ^ word >> 27) * 0x94D049BB133111EB & _MASK
    return word ^ word >> 31


def branch(seed: int, number: int) -> int:
    """The seed of an independent stream."""
    return mix(seed ^ mix(number + _GOLDEN & _MASK))


class Stream:
    """Random numbers from a seed, the same on every machine."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def word(self) -> int:
        """64 random bits."""
        self.state = self.state + _GOLDEN & _MASK
        return mix(self.state)

    def below(self, bound: int) -> int:
        """Exactly uniform in 0..bound-1 (Lemire)."""
        while True:
            value, remainder = divmod((self.word() >> 32) * bound, 2**32)
            if remainder >= 2**32 % bound:
                return value

    def uniform(self) -> float:
        """From 0 up to 1."""
        return (self.word() >> 11) / 2**53
