"""From a path, standard input or an open file to unpacked bytes."""

from __future__ import annotations

import io
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from fasref.core._errors import FormatError

from ._limits import MAX_PACKINGS, check_unpacked, unpacked_limit

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

_UNREADABLE = {
    b"\x28\xb5\x2f\xfd": "Zstandard data; unpack it first, as in `zstd -dc FILE | fasref fas -`",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or as CSV",
    b"\x93NUMPY": "a NumPy array; load it with numpy.load and pass the array",
    b"%PDF-": "a PDF document, not a graph",
}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the file"))


def content_of(source: Source) -> bytes | str:
    """The whole content; text only if the source is a file open in text mode."""
    if isinstance(source, str | os.PathLike):
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    elif hasattr(source, "read"):
        data = source.read()
    else:
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    return data if isinstance(data, str) else _unpacked(data)


def is_sheet(data: bytes) -> bool:
    """Whether it is a Parquet table or an Excel workbook, whose members are listed at its end."""
    is_workbook = data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data[-100_000:]
    return data.startswith(b"PAR1\x15") or (
        is_workbook and b"[Content_Types].xml" in data[-100_000:]
    )


def _unpacked(data: bytes) -> bytes:
    limit = unpacked_limit(len(data))
    for _ in range(MAX_PACKINGS + 1):
        for magic, what in _UNREADABLE.items():
            if data.startswith(magic):
                raise FormatError(f"this is {what}")
        if is_sheet(data) or (opener := _opener(data)) is None:
            return data
        data = _drained(opener, data, limit)
    raise FormatError(f"packed more than {MAX_PACKINGS} times over")


def _opener(data: bytes) -> Callable[[IO[bytes]], Any] | None:
    if data.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.open
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        import bz2

        return bz2.open
    if data.startswith(b"\xfd7zXZ\x00"):
        import lzma

        return lzma.open
    if data.startswith(b"PK\x03\x04"):
        return _zip_member
    return _tar_member if data[257:263] in (b"ustar\x00", b"ustar ") and b"\0" in data else None


def _drained(opener: Callable[[IO[bytes]], Any], data: bytes, limit: int) -> bytes:
    unpacked = io.BytesIO()
    try:
        with opener(io.BytesIO(data)) as stream:
            while unpacked.tell() <= limit and (piece := stream.read(1 << 22)):
                unpacked.write(piece)
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # each library has its own errors for damaged data
        raise FormatError(f"the archive is damaged or cut short: {error}") from None
    check_unpacked(unpacked.tell(), limit)
    return unpacked.getvalue()


def _zip_member(packed: IO[bytes]) -> IO[bytes]:
    import zipfile

    archive = zipfile.ZipFile(packed)
    names = [name for name in archive.namelist() if not name.endswith("/")]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise FormatError("this is an office document other than .xlsx; save the sheet as CSV")
    return archive.open(_the_graph(names))


def _tar_member(packed: IO[bytes]) -> IO[bytes] | None:
    import tarfile

    archive = tarfile.TarFile(fileobj=packed)
    return archive.extractfile(_the_graph([item.name for item in archive if item.isfile()]))


def _the_graph(names: list[str]) -> str:
    def is_aside(path: PurePosixPath) -> bool:
        asides = (".", "readme", "license", "meta.", "ent.")
        return path.name.lower().startswith(asides) or "__MACOSX" in path.parts

    wanted = [name for name in names if not is_aside(PurePosixPath(name))]
    if len(wanted) != 1:
        raise FormatError(
            f"the archive holds {len(wanted)} files ({', '.join(wanted[:5])}); "
            "unpack it and name one"
        )
    return wanted[0]
