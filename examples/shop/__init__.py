"""A small package with two import cycles, each of which has an easy cure."""
