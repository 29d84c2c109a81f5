"""Pages."""

from . import cart, orders
