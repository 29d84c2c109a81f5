"""Storage."""

from . import log, settings
