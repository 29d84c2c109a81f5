"""Records of what happened."""

from . import settings


def noted(text: str) -> str:
    return f"{settings.SHOP}: {text}"
