"""The command `fasref`. Each subcommand is a module with `configure` and `run`.

Both packages share it. A subcommand finds the functions of the package that runs it in `args.api`.
"""

from __future__ import annotations

import argparse
import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence

from fasref import ConvergenceError, __version__
from fasref.api import Api

from . import _centrality, _cluster, _compare, _curveball, _experiment, _fas, _imports, _rank
from ._common import FAILED, INTERRUPTED
from ._terminal import caution, tell

_COMMANDS = (_fas, _imports, _rank, _compare, _centrality, _cluster, _curveball, _experiment)
_CLOSED_PIPE = 141


def run(api: Api, arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal in a legacy code page shows what it lacks as escapes.
        sys.stdout.reconfigure(errors="backslashreplace")
    words = _curveball.with_bare_adjust(sys.argv[1:] if arguments is None else arguments)
    args = _parser(api).parse_args(words)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *place, **more: caution(message)
            status = args.run(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        tell("fasref: interrupted")
        return INTERRUPTED
    except OSError as error:
        if _is_closed_pipe(error):
            # Python would try once more to flush at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _CLOSED_PIPE
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (ValueError, ImportError, ConvergenceError) as error:
        cause = str(error)
    except MemoryError as error:
        cause = f"out of memory: {error}".rstrip(": ")
    tell(f"fasref: error: {cause}")
    return FAILED


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls writing to one an invalid argument."""
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_invalid or isinstance(error, BrokenPipeError)


def _parser(api: Api) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fasref",
        description="Break cycles, rank nodes, find communities and randomise networks.",
        allow_abbrev=False,
    )
    version = f"fasref {__version__} ({api._build})"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name, summary = module.__name__.rpartition("._")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=module.run, api=api)
        module.configure(command)
    return parser
