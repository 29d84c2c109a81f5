"""Tables of matches and of ballots."""
