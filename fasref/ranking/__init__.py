"""From results and ballots to comparisons, and the choice among equally good orders."""
