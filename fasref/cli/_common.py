"""Exit statuses, messages, and the options of how a command runs."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ._terminal import tell

if TYPE_CHECKING:
    from concurrent.futures import Executor

FOUND_A_CYCLE, FAILED, INTERRUPTED = 1, 2, 130


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def add_run_options(
    parser: ArgumentParser, *, seed: int | None = 0, threads: bool = True, spread: bool = False
) -> None:
    group = parser.add_argument_group("running")
    default = "a new one each time" if seed is None else seed
    group.add_argument("--seed", type=int, default=seed, metavar="N", help=f"default: {default}")
    if threads:
        group.add_argument("--threads", type=positive, metavar="N", help="default: all usable CPUs")
    if spread:
        where = group.add_mutually_exclusive_group()
        where.add_argument(
            "--processes", type=positive, metavar="N", help="spread over N processes"
        )
        where.add_argument(
            "--dask", metavar="ADDRESS", help="spread over a Dask cluster, or 'local'"
        )
    group.add_argument("--progress", action="store_true", help="show the bar off a terminal too")
    group.add_argument("-q", "--quiet", action="store_true", help="only results and errors")


def wants_progress(args: Namespace) -> bool:
    return args.progress or (not args.quiet and sys.stderr.isatty())


def run_keywords(args: Namespace) -> dict[str, Any]:
    return {"threads": args.threads, "progress": wants_progress(args)}


def say(args: Namespace, message: str) -> None:
    if not args.quiet:
        tell(message)


def refuse_options(args: Namespace, names: tuple[str, ...], context: str) -> None:
    """An option without effect would let the user believe that it had one."""
    for name in names:
        if (value := getattr(args, name)) is not None and value is not False:
            raise ValueError(f"--{name.replace('_', '-')} does not go with {context}")


@contextmanager
def executor_for(args: Namespace) -> Iterator[Executor | None]:
    if args.dask:
        try:
            from distributed import Client
        except ImportError as error:
            raise ImportError("--dask needs `pip install dask[distributed]`") from error
        local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        with Client(**local) if args.dask == "local" else Client(args.dask) as client:
            yield client.get_executor(pure=False)
    elif args.processes:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        pool = ProcessPoolExecutor(args.processes, multiprocessing.get_context("spawn"))
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        yield None
