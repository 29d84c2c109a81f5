"""Write a file completely or not at all."""

from __future__ import annotations

import io
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO

_PACKERS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def suffix_of(path: str | os.PathLike[str]) -> str:
    """The format's suffix without the dot: "csv" for out.csv.gz."""
    name = Path(os.fspath(path).lower())
    return (name.with_suffix("") if name.suffix in _PACKERS else name).suffix[1:]


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write beside `path`, and take its place only when all went well."""
    if os.path.exists(path) and not os.path.isfile(path):
        # A pipe or a device cannot be replaced, and a folder gives its own error.
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(13, "Permission denied", os.fspath(path))
    try:
        with open(draft, "xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.filename != str(draft):
            raise
        # Windows replaces no file that is open, as one in a spreadsheet is.
        is_held = os.name == "nt" and isinstance(error, PermissionError) and error.filename2
        cause = "it is open in another program, and stays as it was" if is_held else error.strerror
        raise OSError(error.errno, cause, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def replacing_text(path: str | os.PathLike[str]) -> Iterator[IO[str]]:
    """`replacing` for UTF-8 text, packed if the suffix says so."""
    packer = _PACKERS.get(Path(path).suffix.lower())
    with replacing(path) as stream:
        if packer:
            with import_module(packer).open(stream, "wt", encoding="utf-8", newline="") as text:
                yield text
        else:
            text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
            try:
                yield text
            finally:
                text.detach()
