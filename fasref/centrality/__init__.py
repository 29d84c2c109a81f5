"""Centrality measures and the traversals beneath them."""
