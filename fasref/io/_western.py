"""Whether bytes that are not UTF-8 are plainly Windows-1252.

Any bytes decode in a code page, so the test is that the words come out as a Western language
writes them. Letters that are common only when another code page is misread do not count.
"""

import re
from itertools import pairwise

_ALPHABETS = [
    "àâæçéèêëîïôœùûü",  # French, Dutch
    "áéíñóúü",  # Spanish
    "àáâãçéêíóôõú",  # Portuguese
    "äéöüß",  # German
    "äåæéöø",  # Nordic
]
_ITALIAN = re.compile("[a-z]+[ìò]").fullmatch
_WORD = re.compile(r"[^\W\d_ºª²³¹¼½¾µ]+")
# Turns ASCII's marks into spaces, and all digits into one.
_ONLY_WORDS = re.sub(rb"[0-9_]", b"0", re.sub(rb"[^\w\x80-\xff]", b" ", bytes(range(256))))
_PIECE = re.compile(rb".{1,1000000}\S*", re.DOTALL)
_UTF8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# Marks that may touch a letter, and those that stand only beside numbers and spaces.
_STRAY_MARK = re.compile(
    r"[^\0-\x7f\w\xa0‘’“”–—…®™°€£§©×«»±]|[³¹¼¾]|[€£§©«±][^\W\d]|\w[«»±][^\W\d]"
)


def as_western(data: bytes) -> str | None:
    # Each distinct word is looked at once, however long the file is.
    distinct: set[bytes] = set()
    for piece in _PIECE.finditer(data.translate(_ONLY_WORDS)):
        distinct.update(piece[0].split())
    special = b" ".join(word for word in distinct if not word.isascii())
    try:
        text = special.decode("cp1252")
    except UnicodeDecodeError:
        return None
    if _UTF8.search(special) or _STRAY_MARK.search(text):
        return None
    words = (word for word in set(_WORD.findall(text)) if not word.isascii())
    return data.decode("cp1252") if all(map(_is_western, words)) else None


def _is_western(word: str) -> bool:
    special = {letter for letter in word.lower() if not letter.isascii()}
    is_spelt = any(special <= set(letters) for letters in _ALPHABETS) or _ITALIAN(word.lower())
    # In other scripts every letter is outside ASCII, and misread letters have a random case.
    is_latin = len(word) == 1 or not re.search(r"[^\0-\x7f]{3}|^[^\0-\x7f]+$", word)
    pairs = pairwise(word)
    is_cased = not any(a.islower() and b.isupper() and not b.isascii() for a, b in pairs)
    return bool(is_spelt) and is_latin and is_cased
