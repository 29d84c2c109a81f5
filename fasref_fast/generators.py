"""The generators have no hot loop, so they are those of `fasref`."""

from fasref.generators import *  # noqa: F403
from fasref.generators import __all__ as __all__
