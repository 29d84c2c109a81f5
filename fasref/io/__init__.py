"""Graph files: `_read` and `_write` are the way in, with one module for each format."""
