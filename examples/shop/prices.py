"""Taxes and discounts."""

from . import db

TABLE = db.Row(tea=2.5)


def total(items: list[str]) -> float:
    return sum(TABLE[item] for item in items)
