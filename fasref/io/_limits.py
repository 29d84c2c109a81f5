"""How much a small file may ask for. docs/files.md states these limits."""

from fasref.core._errors import FormatError

MAX_CLAIMED_NODES = 100_000_000
MAX_DEPTH = 200
MAX_GROUP_ARCS = 10_000_000
MAX_PACKINGS = 3
# An archive may unpack to the larger of these two.
UNPACKED_BYTES = 256 << 20
UNPACKED_RATIO = 100


def claimed_count(word: str, line: int) -> int:
    """The number of nodes that a header announces."""
    if not (word.isascii() and word.isdigit()):
        raise FormatError(f"line {line}: expected a number of nodes, found {word[:40]!r}")
    if len(word) > 18 or int(word) > MAX_CLAIMED_NODES:
        raise FormatError(
            f"line {line}: the header claims {word[:40]} nodes; the limit is {MAX_CLAIMED_NODES:,}"
        )
    return int(word)


def check_depth(depth: int, line: int) -> None:
    if depth > MAX_DEPTH:
        raise FormatError(f"line {line}: nested more than {MAX_DEPTH} levels deep")


def unpacked_limit(packed_size: int) -> int:
    return max(UNPACKED_BYTES, UNPACKED_RATIO * packed_size)


def check_unpacked(size: int, limit: int) -> None:
    if size > limit:
        raise FormatError(
            f"the archive unpacks to more than {limit >> 20:,} MiB, the limit for its size; "
            "if that is right, unpack it or save it as CSV first"
        )
