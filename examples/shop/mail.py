"""Letters to customers."""

from . import views


def letter(text: str) -> str:
    return views.page(text)
