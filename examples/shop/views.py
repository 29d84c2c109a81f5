"""Pages."""

from . import cart, orders


def buy(items: list[str]) -> str:
    return cart.check_out(items) + orders.confirm(items)


def page(text: str) -> str:
    return f"<p>{text}</p>"
