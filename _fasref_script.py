"""The script `fasref`: the one place that chooses between the two packages."""

import sys

from fasref import cli


def main() -> int:
    try:
        from fasref_fast import _api
    except ImportError:
        from fasref import _api

        print(
            "fasref: warning: the compiled kernels do not load, so this runs in pure Python, far "
            "more slowly; to get them, install GCC or Clang and then fasref again",
            file=sys.stderr,
        )
    return cli.run(_api)
