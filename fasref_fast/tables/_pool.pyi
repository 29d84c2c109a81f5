from collections.abc import Sequence

from fasref.tables._pool import Codes, Pool
from fasref.tables._typed import Texts

def pooled_texts(chunks: Sequence[Texts], /) -> tuple[Pool, Codes]: ...
