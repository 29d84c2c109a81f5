"""Taxes and discounts."""

from . import db
