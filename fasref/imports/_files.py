"""The source files' contents and outlines, and the cache that spares parsing them again.

The cache is JSON in the user's cache folder, and is safe to delete. An entry is found by a hash of
all that it was made from, this code included, so it is never stale.
"""

from __future__ import annotations

import hashlib
import json
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

from fasref._version import __version__

from ._statements import Outline, Statement, outline_of, outlines_of

# With fewer files, starting a process takes longer than it saves.
_FILES_PER_PROCESS = 150
_FILES_PER_BATCH = 20
# Files of the cache beyond this many are deleted, the oldest first.
_MOST_CACHE_FILES = 200


class Cache:
    def __init__(self, folder: str, *, is_on: bool) -> None:
        self.stem = digest_of(os.fsencode(folder)) if is_on else None

    def get(self, kind: str, key: str) -> Any:
        """None if nothing sound is stored under that key."""
        with suppress(OSError, ValueError, RuntimeError):
            if self.stem:
                check, _, data = (
                    (_cache_folder() / f"{self.stem}.{kind}").read_bytes().partition(b"\n")
                )
                if check.decode() == digest_of(_own_digest(), key.encode(), data):
                    return json.loads(data)
        return None

    def put(self, kind: str, key: str, value: Any) -> None:
        """A cache that cannot be written is no error. One that is cut short fails its check."""
        if not self.stem:
            return
        data = json.dumps(value, separators=(",", ":")).encode()
        with suppress(OSError, RuntimeError):
            (folder := _cache_folder()).mkdir(parents=True, exist_ok=True, mode=0o700)
            check = digest_of(_own_digest(), key.encode(), data).encode()
            (folder / f"{self.stem}.{kind}").write_bytes(check + b"\n" + data)
            stored = sorted(folder.iterdir(), key=lambda file: file.stat().st_mtime)
            for file in stored[:-_MOST_CACHE_FILES]:
                file.unlink()


def digest_of(*parts: bytes) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(b"%d:" % len(part))
        digest.update(part)
    return digest.hexdigest()[:32]


def with_tuples(fields: list[Any]) -> list[Any]:
    """JSON gives each tuple back as a list."""
    return [tuple(field) if type(field) is list else field for field in fields]


def _cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache", "fasref", "imports")


@cache
def _own_digest() -> bytes:
    sources = [file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))]
    return digest_of(f"{__version__} {sys.version} {sys.platform}".encode(), *sources).encode()


class Files:
    """Each file is read once, so that all findings are about the same contents."""

    def __init__(self, stored: Cache, threads: int = 1) -> None:
        self.stored, self.threads = stored, threads
        self.contents: dict[str, bytes] = {}
        # Why each file that could not be read could not.
        self.unreadable: dict[str, str] = {}
        self._outlines: dict[bytes, Outline] = {}

    def content_of(self, file: str) -> bytes:
        if file not in self.contents:
            try:
                with open(file, "rb", buffering=0) as stream:
                    self.contents[file] = stream.read()
            except OSError as error:
                # What no Python can parse makes the module unknown.
                self.contents[file], self.unreadable[file] = b"\0", error.strerror or str(error)
        return self.contents[file]

    def outline_of(self, content: bytes) -> Outline:
        if content not in self._outlines:
            self._outlines[content] = outline_of(content)
        return self._outlines[content]

    def outlines(self, files: Sequence[str]) -> list[Outline]:
        contents = [self.content_of(file) for file in files]
        keys = {content: digest_of(content) for content in contents}
        stored = self.stored.get("outlines", "") or {}
        for content, key in keys.items():
            if key in stored:
                statements, *rest = stored[key]
                own = [Statement(*with_tuples(fields)) for fields in statements]
                self._outlines[content] = Outline(own, *rest)
        if new := [content for content in keys if content not in self._outlines]:
            self._outlines.update(zip(new, _in_parallel(new, self.threads), strict=True))
            self.stored.put("outlines", "", {key: self._outlines[c] for c, key in keys.items()})
        return [self._outlines[content] for content in contents]


def _in_parallel(contents: list[bytes], threads: int) -> list[Outline]:
    """Only a fork starts quickly enough, and only Linux forks safely."""
    workers = min(threads, len(contents) // _FILES_PER_PROCESS)
    if workers < 2 or sys.platform != "linux" or threading.active_count() > 1:
        return outlines_of(contents)
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import current_process, get_context

    if current_process().daemon:
        return outlines_of(contents)
    starts = range(0, len(contents), _FILES_PER_BATCH)
    batches = [contents[start : start + _FILES_PER_BATCH] for start in starts]
    with ProcessPoolExecutor(workers, get_context("fork")) as pool:
        return [*chain.from_iterable(pool.map(outlines_of, batches))]
