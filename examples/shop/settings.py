"""Configuration."""

from . import db

SHOP, DATABASE = "Tea shop", "shop.db"


def tax_in(row: "db.Row") -> float:
    return row.get("tax", 0.0)
