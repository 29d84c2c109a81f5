"""From results and ballots to comparisons, the choice among equally good orders, and ranges."""
