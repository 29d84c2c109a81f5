"""The tuned twins of `fasref.fas`."""
