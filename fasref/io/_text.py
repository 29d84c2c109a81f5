"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from fasref.core._errors import FormatError
from fasref.tables._lines import line_at

from ._western import as_western

WESTERN = "Windows-1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,80}?encoding\s*=\s*[\"']([\w.-]+)")
_DOT_LATIN = re.compile(rb"\bcharset\s*=\s*\"?(latin-?1|l1|iso[-_]?8859-1)\b", re.IGNORECASE)


def decoded(content: bytes | str, encoding: str | None) -> tuple[str, str]:
    """The text and the name of its encoding. The only code page ever guessed is `WESTERN`."""
    used = "UTF-8"
    if isinstance(content, bytes):
        marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
        used = marked or encoding or _apparent_encoding(content)
        data = content
        try:
            content = _decode(data, used)
        except FormatError:
            is_open = used == "UTF-8" and not (marked or encoding or _XML_ENCODING.match(data))
            if not is_open or (western := as_western(data)) is None:
                raise
            content, used = western, WESTERN
    if (place := content.find("\0")) >= 0:
        raise FormatError(f"line {line_at(content, place)}: a NUL byte; this is not a text file")
    if not content.isascii():
        # Joined files keep the mark of each part.
        content = content.lstrip("\ufeff").replace("\n\ufeff", "\n")
    return content.removesuffix("\x1a"), used


def _apparent_encoding(data: bytes) -> str:
    start = data[:400]
    if len(start) > 3 and start[1::2].count(0) > len(start) / 5 > start[::2].count(0):
        return "UTF-16-LE"
    if len(start) > 3 and start[::2].count(0) > len(start) / 5 > start[1::2].count(0):
        return "UTF-16-BE"
    # A declaration that reads as ASCII cannot be true if it says UTF-16.
    if (declared := _XML_ENCODING.match(start)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "latin-1" if _DOT_LATIN.search(data, 0, 4096) else "UTF-8"


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise FormatError(f"{encoding!r} is not the name of a text encoding") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        raise FormatError(
            f"line {line_at(before, len(before))}: the byte 0x{data[error.start]:02X} is not "
            f"{encoding}; name the file's encoding with encoding= (--encoding), "
            "such as cp1252 for Western, cp1250 for Central European or cp1251 for Cyrillic text"
        ) from None
