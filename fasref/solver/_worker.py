"""A thread of our own, which lives for as long as something holds it.

`ThreadPoolExecutor` would refuse work once the main thread has ended, though the user's may go on.
"""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable
from queue import SimpleQueue

_CALLER = threading.local()


class Worker:
    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self.thread = threading.Thread(target=_serve, args=[self._jobs], daemon=True)
        self.thread.start()
        weakref.finalize(self, self._jobs.put, None)

    def call(self, function: Callable[[], object]) -> None:
        done, errors = threading.Event(), []

        def job() -> None:
            try:
                function()
            except Exception as error:
                errors.append(error)
            done.set()

        self._jobs.put(job)
        try:
            done.wait()
        except KeyboardInterrupt:
            # Python must not exit under a running job.
            done.wait()
            raise
        if errors:
            raise errors[0]


def shared_worker() -> Worker:
    """One for each calling thread. In a forked process, the parent's is no longer alive."""
    worker = _CALLER.worker() if hasattr(_CALLER, "worker") else None
    if worker is None or not worker.thread.is_alive():
        worker = Worker()
        _CALLER.worker = weakref.ref(worker)
    return worker


def _serve(jobs: SimpleQueue[Callable[[], None] | None]) -> None:
    while job := jobs.get():
        job()
