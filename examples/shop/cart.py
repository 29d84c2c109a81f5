"""What a visitor has chosen."""

from . import mail, prices
