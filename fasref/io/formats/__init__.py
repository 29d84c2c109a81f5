"""A module for each grammar. Tables have none, and are read by `fasref.tables`."""
