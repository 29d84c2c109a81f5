"""Records of what happened."""

from . import settings
