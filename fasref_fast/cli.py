"""The command `fasref`, on the kernels."""

from collections.abc import Sequence

from fasref import cli

from . import _api

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    return cli.run(_api, arguments)
