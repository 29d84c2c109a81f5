"""The tuned twins of `fasref.clustering`."""
