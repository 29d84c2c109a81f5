"""Storage."""

from . import log, settings

NAME = settings.DATABASE


class Row(dict[str, float]):
    def save(self) -> str:
        return log.noted(f"saved to {NAME}")
