"""The error for input that is malformed or ambiguous, and pieces of its messages."""

from collections.abc import Sequence

HEADER_OPTIONS = "header=True or False (--header, --no-header)"
UNWEIGHTED_HINT = "weight=None (--unweighted) ignores the weights"


class FormatError(ValueError):
    """A file is malformed or ambiguous. The message names the place and the cause."""


def ambiguous(line: int, doubt: str, options: str) -> FormatError:
    return FormatError(f"line {line} {doubt}; settle it with {options}")


def not_a_weight(place: str, value: object) -> FormatError:
    return FormatError(f"{place}: the weight {shown(value)} is not a number; {UNWEIGHTED_HINT}")


def shown(value: object) -> str:
    """A piece of a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def some_of(values: Sequence[object], most: int = 20) -> str:
    return ", ".join(map(shown, values[:most])) + ", ..." * (len(values) > most)
