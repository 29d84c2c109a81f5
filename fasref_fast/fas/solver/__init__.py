"""The solver's hot loops."""
