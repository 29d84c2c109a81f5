"""What clustering needs beyond the report: the modularity of every level, in one pass."""
