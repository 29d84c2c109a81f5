"""The tuned twins of `fasref.randomization`."""
