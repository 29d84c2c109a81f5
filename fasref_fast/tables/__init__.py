"""The splitter of `fasref.tables`, compiled."""
