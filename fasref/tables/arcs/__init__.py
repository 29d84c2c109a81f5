"""Tables with an edge in each row."""
