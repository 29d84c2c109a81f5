"""Feedback arc sets, written to be read beside the papers."""
