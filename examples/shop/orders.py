"""What has been bought."""

from . import mail, prices


def confirm(items: list[str]) -> str:
    return mail.letter(f"You paid {prices.total(items)}")
