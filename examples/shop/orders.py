"""What has been bought."""

from . import mail, prices
