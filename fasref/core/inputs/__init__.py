"""From the objects that users hold to the arrays of a graph or a matrix."""
