"""Configuration."""

from . import db
