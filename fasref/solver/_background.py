"""A second job on a thread of its own. The kernels and HiGHS let go of the GIL."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fasref.core._budget import Budget


@contextmanager
def in_background(job: Callable[[Budget], None], budget: Budget) -> Iterator[None]:
    """Run `job` for as long as the block does. Its errors are raised here."""
    errors = []

    def guarded() -> None:
        try:
            job(budget)
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=guarded)
    thread.start()
    try:
        yield
    finally:
        budget.stop()
        thread.join()
    if errors:
        raise errors[0]
