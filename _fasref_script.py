"""The script `fasref`: the one place that chooses between the two packages."""

import sys

from fasref import cli

_HOW_TO_GET_THEM = (
    "install the wheel that `make windows-wheel` builds on Linux or in WSL"
    if sys.platform == "win32"
    else "install GCC or Clang and then fasref again"
)


def main() -> int:
    try:
        from fasref_fast import _api
    except ImportError:
        from fasref import _api

        print(
            "fasref: warning: the compiled kernels do not load, so this runs in pure Python, far "
            f"more slowly; to get them, {_HOW_TO_GET_THEM}",
            file=sys.stderr,
        )
    return cli.run(_api)
