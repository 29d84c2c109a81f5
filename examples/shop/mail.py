"""Letters to customers."""

from . import views
