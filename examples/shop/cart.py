"""What a visitor has chosen."""

from . import mail, prices


def check_out(items: list[str]) -> str:
    return mail.letter(f"You owe {prices.total(items)}")
