"""The tuned twins of `fasref.centrality`."""
